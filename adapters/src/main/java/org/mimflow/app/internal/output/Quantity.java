package org.mimflow.app.internal.output;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import org.mimflow.app.internal.run.Results;
import org.mimflow.darcy.Bounds;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.FlowSampler;
import org.mimflow.darcy.internal.model.Coefficients;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.post.bounds.Hypercircle;
import org.mimflow.darcy.internal.post.table.Wetness;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.Group;
import org.mimflow.mesh.Mesh;
import org.mimflow.space.internal.CellSampler;

/**
 * A named result that can be written.
 *
 * @param on for a grid of reference points, a function for one thread from a cell to its values by
 *     component and point
 */
public record Quantity(
    String name, int components, Function<double[][], IntFunction<double[][]>> on) {
  public static Quantity position(Model model) {
    return new Quantity(
        "position",
        3,
        grid -> {
          CellSampler sampler = new CellSampler(model.mesh, Lanes.SCALAR, grid);
          return cell -> {
            sampler.loadPositions(cell, 1);
            return sampler.position;
          };
        });
  }

  private static Quantity ofFlow(
      Flow flow, String name, int components, Function<FlowSampler, double[][]> pick) {
    return new Quantity(
        name,
        components,
        grid -> {
          FlowSampler sampler = new FlowSampler(flow, grid);

          return cell -> {
            sampler.loadFinite(cell);
            return pick.apply(sampler);
          };
        });
  }

  public static Quantity pressure(Flow flow) {
    return ofFlow(flow, "pressure", 1, sampler -> new double[][] {sampler.pressure});
  }

  public static Quantity flux(Flow flow) {
    return ofFlow(flow, "flux", 3, sampler -> sampler.flux);
  }

  /** p / (density g) plus the height against gravity; without gravity, the pressure. */
  public static Quantity head(Flow flow) {
    double[] weight = flow.model().datum.weight();
    double scale = flow.model().datum.isLevel() ? 1 : Vectors.norm(weight);
    return ofFlow(
        flow,
        "head",
        1,
        sampler -> {
          double[] head = new double[sampler.pressure.length];
          Arrays.setAll(
              head,
              i ->
                  (sampler.pressure[i]
                          - Vectors.dot(weight, CellSampler.point(sampler.geometry.position, i, 3)))
                      / scale);
          return new double[][] {head};
        });
  }

  public static Quantity permeability(Model model) {
    return new Quantity(
        "permeability",
        9,
        grid -> {
          CellSampler sampler = new CellSampler(model.mesh, Lanes.SCALAR, grid);
          Coefficients tensor =
              new Coefficients(
                  model.medium, sampler, kind -> kind.tensor(model.mesh.spaceDimension()));
          return cell -> {
            sampler.loadPositions(cell, 1);
            double[][] entries = tensor.evaluate(model.time).clone();
            entries[8] = model.mesh.spaceDimension() == 2 ? new double[sampler.points] : entries[8];
            return entries;
          };
        });
  }

  public static Quantity scalar(String name, Function<double[][], IntFunction<double[]>> on) {
    return new Quantity(
        name,
        1,
        grid -> {
          IntFunction<double[]> values = on.apply(grid);
          return cell -> new double[][] {values.apply(cell)};
        });
  }

  public static Quantity ofWetness(Flow flow, String name, Function<Wetness, double[]> pick) {
    return scalar(
        name,
        grid -> {
          Wetness wetness = new Wetness(flow, grid);
          return cell -> pick.apply(wetness.load(cell));
        });
  }

  /** One number for each cell. */
  public static Quantity byCell(String name, IntToDoubleFunction value) {
    return scalar(
        name,
        grid ->
            cell -> {
              double[] values =
                  new double
                      [Arrays.stream(grid)
                          .mapToInt(axis -> axis.length)
                          .reduce(1, (a, b) -> a * b)];
              Arrays.fill(values, value.applyAsDouble(cell));
              return values;
            });
  }

  /** The fields that vary within cells. */
  public static List<Quantity> atPoints(Results results) {
    Flow flow = results.solution().flow;
    List<Quantity> fields = new ArrayList<>(List.of(pressure(flow), flux(flow)));
    if (!flow.model().datum.isLevel()) {
      fields.add(head(flow));
    }
    results.solution().stream()
        .ifPresent(stream -> fields.add(scalar("stream_function", stream::on)));
    if (results.bounds() instanceof Hypercircle bound) {
      fields.add(scalar("continuous_pressure", bound::continuousPressureOn));
    }
    if (flow.model().problem.waterTable()) {
      fields.add(ofWetness(flow, "pressure_head", wetness -> wetness.pressureHead));
      fields.add(
          flow.model().problem.isPlanView()
              ? ofWetness(flow, "saturated_thickness", Wetness::thicknesses)
              : ofWetness(flow, "saturation", Wetness::saturations));
    }
    return fields;
  }

  /** Each cell's share of the squared error bound. */
  public static Quantity errorShare(Bounds bounds) {
    double[] shares = bounds.shares();
    return byCell("error_share", cell -> shares[cell]);
  }

  /** The fields that are written once for each cell, at its centre. */
  public static List<Quantity> atCentres(Results results) {
    Mesh mesh = results.model().mesh;
    List<Group> groups = mesh.groups();
    List<Quantity> fields =
        new ArrayList<>(
            List.of(
                permeability(results.model().at(results.solution().time())),
                byCell("region", cell -> region(mesh, groups, cell)),
                byCell("element", cell -> (double) mesh.tag(cell))));
    if (results.bounds() != null) {
      fields.add(errorShare(results.bounds()));
    }
    if (results.sensitivity() != null) {
      double[] byCell = results.sensitivity().byCell();
      fields.add(byCell("sensitivity", cell -> byCell[cell]));
    }
    Communicator communicator = results.model().communicator;
    if (communicator.size() > 1) {
      fields.add(byCell("rank", cell -> communicator.rank()));
    }
    return fields;
  }

  /** The tag of the first group that holds a cell, or 0. */
  static int region(Mesh mesh, List<Group> groups, int cell) {
    return groups.stream()
        .filter(group -> mesh.contains(group, cell))
        .mapToInt(Group::tag)
        .findFirst()
        .orElse(0);
  }
}
