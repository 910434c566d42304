package org.mimflow.darcy.internal.post.bounds;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mimflow.InputException;
import org.mimflow.darcy.internal.integrals.Resistance;
import org.mimflow.darcy.internal.integrals.RoughCells;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.model.Properties;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Enclosure;
import org.mimflow.field.internal.Interval;
import org.mimflow.field.internal.Range;
import org.mimflow.field.internal.Subdivision;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.CellSampler;
import org.mimflow.space.internal.subcell.CompositeRule;
import org.mimflow.space.internal.subcell.Panel;

/**
 * Upper bounds on the energies of polynomial fields in a cell whose resistance is rough. Each
 * smooth piece takes two Gauss rules, with their difference as a margin. A piece that stays rough
 * takes the least and the greatest tensor that interval arithmetic allows there. One thread uses
 * one.
 */
final class PiecewiseMetric {
  /** Where the three energies of a {@link ConstitutiveError.Energies} are in a result. */
  static final int DIFFERENCE = 0;

  static final int FLUX = 1;
  static final int GRADIENT = 2;

  /** Keeps points off the jumps that bound a piece. */
  private static final double INSIDE = 0.999;

  private static final Field RADIUS = Field.parse("x");

  private final Model model;
  private final Caveats caveats;

  private final RoughCells.Cutter cutter;
  private final Resistance resistance;
  private final IdentityHashMap<Properties, Enclosure> tensors = new IdentityHashMap<>();

  PiecewiseMetric(Flow flow, Caveats caveats) {
    RoughCells rough = flow.discretization().fitted().survey;
    this.model = flow.model();
    this.caveats = caveats;

    this.cutter = rough.newCutter();
    this.resistance = new Resistance(model, Lanes.SCALAR, Quadrature.gauss(1));
  }

  /** Whether a cell needs this, and not the plain {@link Metric}. */
  static boolean serves(Flow flow, int cell) {
    return flow.discretization().fitted().survey.isRough(cell) || flow.model().axis.touches(cell);
  }

  /** The fields are by reference axis, at a rule's points. */
  double[] energies(int cell, Quadrature rule, double[][] flux, double[][] gradient) {
    CompositeRule composite = cutter.rule(cell, caveats.budget);
    Lagrange basis = new Lagrange(rule.points());
    double[] sums = new double[3];
    for (boolean rough : new boolean[] {false, true}) {
      for (Subdivision.Piece piece : rough ? composite.pieces.rough : composite.pieces.smooth) {
        Optional<double[][]> extremes = rough ? extremes(cell, composite, piece) : Optional.empty();
        double[][] byRule = new double[2][];
        for (int more = 0; more < 2; more++) {
          Panel panel = composite.panel(piece, rule.size() + more);
          Table[] tables = panel.tables(-1, basis::values);
          double[][] q = interpolate(tables, flux);
          double[][] g = interpolate(tables, gradient);
          byRule[more] =
              extremes
                  .map(both -> enclose(cell, panel, both, q, g))
                  .orElseGet(() -> integrate(cell, panel, q, g));
        }
        Arrays.setAll(sums, i -> sums[i] + byRule[1][i] + Math.abs(byRule[1][i] - byRule[0][i]));
      }
    }
    return sums;
  }

  private static double[][] interpolate(Table[] tables, double[][] field) {
    return Arrays.stream(field)
        .map(component -> Tensors.apply(tables, component, 1))
        .toArray(double[][]::new);
  }

  private double[] integrate(int cell, Panel panel, double[][] q, double[][] g) {
    Resistance local = resistance.on(panel.grid());
    double[] w = new double[local.conductance.length];
    local.evaluate(cell, 1, w, 0);
    double[][] excess = new double[q.length][q[0].length];
    Metric.times(Lanes.SCALAR, w, 0, q, excess);
    Arrays.setAll(excess, a -> Vectors.plus(g[a], -1, excess[a]));
    double[] weights = panel.weights();
    return new double[] {
      energy(local.conductance, excess, weights),
      energy(w, q, weights),
      energy(local.conductance, g, weights)
    };
  }

  private static double energy(double[] tensor, double[][] vector, double[] weights) {
    double sum = 0;
    for (int a = 0; a < vector.length; a++) {
      for (int b = 0; b < vector.length; b++) {
        for (int i = 0, at = Resistance.block(a, b) * weights.length; i < weights.length; i++) {
          sum += weights[i] * vector[a][i] * tensor[at + i] * vector[b][i];
        }
      }
    }
    return sum;
  }

  /** The difference is the sum of the other two energies and of 2 q . g, which has no tensor. */
  private double[] enclose(int cell, Panel panel, double[][] extremes, double[][] q, double[][] g) {
    Resistance local = resistance.on(panel.grid());
    double[] w = new double[local.conductance.length];
    double[] weights = panel.weights();
    local.suppose(cell, extremes[0], w);
    double flux = energy(w, q, weights);
    local.suppose(cell, extremes[1], w);
    double gradient = energy(local.conductance, g, weights);
    double work = 0;
    for (int a = 0; a < q.length; a++) {
      for (int i = 0; i < weights.length; i++) {
        work += weights[i] * q[a][i] * g[a][i];
      }
    }
    return new double[] {Math.max(0, flux + gradient + 2 * work), flux, gradient};
  }

  /**
   * Constant {@link Resistance#fields} that conduct less, and more, than the piece does anywhere.
   * By Gershgorin's theorem the diagonal takes up the uncertainty of the other entries.
   */
  private Optional<double[][]> extremes(
      int cell, CompositeRule composite, Subdivision.Piece piece) {
    Enclosure fields =
        tensors.computeIfAbsent(
            model.medium.of(cell),
            kind ->
                Enclosure.of(
                    Stream.concat(Arrays.stream(Resistance.fields(model, kind)), Stream.of(RADIUS))
                        .toArray(Field[]::new)));
    Range[] ranges = composite.ranges(fields, piece);
    double[][] extremes = new double[2][Resistance.VISCOSITY + 1];
    for (int i = 0; i < Resistance.VISCOSITY; i++) {
      Interval entry = ranges[i].values();
      double radius = entry.width() / 2;
      extremes[0][i] += i % 4 == 0 ? entry.low() : entry.middle();
      extremes[1][i] += i % 4 == 0 ? entry.high() : entry.middle();
      extremes[0][4 * (i / 3)] -= i % 4 == 0 ? 0 : radius;
      extremes[1][4 * (i / 3)] += i % 4 == 0 ? 0 : radius;
    }
    Interval viscosity = ranges[Resistance.VISCOSITY].values();
    Interval radius = ranges[Resistance.VISCOSITY + 1].values();
    // A rule may not resolve 1 / r here, so it is allowed to be off by its whole range.
    double spread =
        model.problem.axisymmetric() && !model.axis.touches(cell)
            ? radius.high() / radius.low()
            : 1;
    extremes[0][Resistance.VISCOSITY] = viscosity.high() * spread;
    extremes[1][Resistance.VISCOSITY] = viscosity.low();
    try {
      Resistance probe = resistance.on(CellSampler.pointGrid(piece.centre()));
      Arrays.stream(extremes)
          .forEach(values -> probe.suppose(cell, values, new double[probe.conductance.length]));
      return Optional.of(extremes);
    } catch (InputException notDefinite) {
      caveats.add("permeability", cell);
      return Optional.empty();
    }
  }

  /** A bound on the largest eigenvalue of a cell's resistance, by the trace. */
  double largestResistance(int cell) {
    CompositeRule composite = cutter.rule(cell, caveats.budget);
    double[] nodes = Quadrature.lobattoNodes(2 * model.mesh.geometryOrder() + 2);
    double largest = 0;
    for (boolean rough : new boolean[] {false, true}) {
      for (Subdivision.Piece piece : rough ? composite.pieces.rough : composite.pieces.smooth) {
        double[][] grid = new double[model.dimension][];
        Arrays.setAll(
            grid,
            axis ->
                Arrays.stream(nodes)
                    .map(x -> piece.centre()[axis] + INSIDE * x * piece.width(axis) / 2)
                    .toArray());
        Resistance local = resistance.on(grid);
        double[] w = new double[local.conductance.length];
        Optional<double[][]> extremes = rough ? extremes(cell, composite, piece) : Optional.empty();
        extremes.ifPresentOrElse(
            both -> local.suppose(cell, both[0], w), () -> local.evaluate(cell, 1, w, 0));
        int points = local.sampler.points;
        for (int i = 0; i < points; i++) {
          int point = i;
          largest =
              Math.max(
                  largest,
                  IntStream.range(0, model.dimension)
                      .mapToDouble(a -> w[Resistance.block(a, a) * points + point])
                      .sum());
        }
      }
    }
    return largest;
  }
}
