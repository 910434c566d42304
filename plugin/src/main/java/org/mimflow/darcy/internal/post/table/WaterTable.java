package org.mimflow.darcy.internal.post.table;

import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.mimflow.InputException;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.soil.Elevations;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Location;
import org.mimflow.space.internal.CellSampler;
import org.mimflow.space.internal.SideGrid;

/**
 * Finds the water table on verticals, and the top of each seepage face. All ranks must ask
 * together.
 */
public final class WaterTable {
  /** A crossing is found to this share of a step of the search. */
  private static final double PRECISION = 1e-7;

  private static final int MOST_ITERATIONS = 60;

  /** A sub-face seeps if it passes this share of the most that any does. */
  private static final double SEEPS = 1e-7;

  private final Flow flow;
  private final Model model;
  private final int up;

  public WaterTable(Flow flow) {
    this.flow = flow;
    this.model = flow.model();
    this.up = model.dimension - 1;
    if (!model.problem.waterTable()) {
      throw new InputException(
          "the model has no water table; add water_table = true, or withWaterTable() in Java");
    }
  }

  /**
   * On the vertical through a point of the mesh: the first height above it, or if it is dry below
   * it, at which the pressure head is zero. If the ground is wet up to its surface, the head there.
   * NaN if it is dry down to its base. In a plan view it is the head, or NaN where that is below
   * the bottom.
   */
  public double height(double... point) {
    if (model.problem.isPlanView()) {
      double[] found =
          model.mean(
              model.locate("the point", point),
              2,
              place ->
                  new double[] {
                    new Wetness(flow, CellSampler.pointGrid(place.reference()))
                        .load(place.cell())
                        .pressureHead[0],
                    head(place)
                  });
      return found[0] > 0 ? found[1] : Double.NaN;
    }
    double[] at = point.clone();
    double[] here = sample(at, at[up]);
    double direction = here[0] >= 0 ? 1 : -1;
    double near = point[up];
    for (double reach = 1; reach > PRECISION; ) {
      double step = reach * Math.max(here[1], Math.abs(here[0]) / 2);
      double[] there = sample(at, near + direction * step);
      if (Double.isNaN(there[0])) {
        reach /= 4;
      } else if (there[0] >= 0 != here[0] >= 0) {
        return crossing(at, near, here[0], near + direction * step, there[0]);
      } else {
        near += direction * step;
        here = there;
      }
    }
    return direction > 0 ? near + here[0] : Double.NaN;
  }

  /** By the Illinois form of the false position. */
  private double crossing(double[] at, double one, double atOne, double other, double atOther) {
    double least = PRECISION * Math.abs(other - one);
    for (int i = 0;
        i < MOST_ITERATIONS && Math.abs(atOther) > least && Math.abs(other - one) > least;
        i++) {
      double next = other - atOther * (other - one) / (atOther - atOne);
      double atNext = sample(at, next)[0];
      if (atNext * atOther < 0) {
        one = other;
        atOne = atOther;
      } else {
        atOne /= 2;
      }
      other = next;
      atOther = atNext;
    }
    return other;
  }

  /**
   * The pressure head at a height on the vertical, and a step that skips no sub-cell; NaN outside
   * the mesh.
   */
  private double[] sample(double[] at, double height) {
    at[up] = height;
    return model.mean(
        model.mesh.locate(at),
        2,
        place ->
            new double[] {
              head(place) - height,
              Arrays.stream(model.mesh.map(place.cell()).tangents(new double[model.dimension]))
                      .mapToDouble(tangent -> Math.abs(tangent[up]))
                      .max()
                      .orElseThrow()
                  / model.order
            });
  }

  private double head(Location place) {
    int start = place.cell() * model.subCells;
    return model.datum.level()
        + Vectors.dot(
            Arrays.copyOfRange(flow.pressure(), start, start + model.subCells),
            Legendre.products(model.order, place.reference()));
  }

  /**
   * For each reported boundary that is open to the air: the middle of the highest sub-face through
   * which water leaves it, or NaN.
   */
  public Map<String, Double> seepageTops() {
    BitSet open = new BitSet();
    model.conditions.rules.stream()
        .filter(rule -> rule.boundary().isSeepage())
        .forEach(rule -> open.set(rule.cell() * model.traces.sides + rule.side()));
    Map<String, Double> tops = new LinkedHashMap<>();
    model.conditions.reported.forEach(
        (name, sides) -> {
          int[] own = Arrays.stream(sides).filter(open::get).toArray();
          if (model.communicator.any(own.length > 0)) {
            tops.put(name, top(own));
          }
        });
    return tops;
  }

  private double top(int[] sides) {
    int[][] functions = SideGrid.subFaces(flow.space().element());
    double[] lobatto = Quadrature.lobattoNodes(model.order);
    double[] centres =
        IntStream.range(0, model.order)
            .mapToDouble(i -> (lobatto[i] + lobatto[i + 1]) / 2)
            .toArray();
    double least = SEEPS * model.communicator.max(Vectors.largest(flow.flux()))[0];
    double top = Double.NEGATIVE_INFINITY;
    double[] local = new double[flow.space().element().size()];
    List<IntFunction<Elevations>> middles =
        IntStream.range(0, functions.length)
            .mapToObj(
                side ->
                    Elevations.reader(
                        model, CellSampler.sideGrid(model.dimension, side, centres), 0))
            .toList();
    for (int number : sides) {
      int side = number % functions.length;
      flow.restrict(number / functions.length, local);
      double[] heights = middles.get(side).apply(number / functions.length).heights();
      for (int i = 0; i < functions[side].length; i++) {
        top =
            (2 * (side % 2) - 1) * local[functions[side][i]] > least
                ? Math.max(top, heights[i])
                : top;
      }
    }
    top = model.communicator.max(top)[0];
    return Double.isInfinite(top) ? Double.NaN : top;
  }

  /**
   * The head in a bore of a plan view, by Thiem's formula in Kirchhoff's potential; the bottom if
   * the bore is dry.
   */
  public double boreHead(int well) {
    double[] rates = flow.loads().rates();
    double around = model.bores.pressure(well, flow.pressure(), new double[rates.length]);
    Location place = model.mesh.locate(model.problem.wells().get(well).path()[0]).get(0);
    Elevations ground =
        Elevations.reader(model, CellSampler.pointGrid(place.reference()), 0).apply(place.cell());
    double layer = ground.layers()[0];
    double s = Math.max(0, around - ground.heights()[0]);
    double potential =
        (s < layer ? s * s / 2 : layer * (s - layer / 2))
            + model.bores.pressure(well, flow.pressure(), rates)
            - around;
    if (potential < 0) {
      model.warn(
          "the bore of well "
              + Words.quote(model.problem.wells().get(well).name())
              + " is dry at this rate, though the ground around it is not; lower the rate");
    }
    return ground.heights()[0]
        + (potential < layer * layer / 2
            ? Math.sqrt(2 * Math.max(0, potential))
            : potential / layer + layer / 2);
  }
}
