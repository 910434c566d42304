package org.mimflow.app.internal.picture;

import java.awt.geom.Path2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.mimflow.app.internal.output.Quantity;
import org.mimflow.app.internal.run.Results;
import org.mimflow.darcy.Budget;
import org.mimflow.darcy.Pathline;
import org.mimflow.darcy.Permeability;
import org.mimflow.darcy.Region;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.model.Properties;
import org.mimflow.darcy.internal.post.budget.WaterBudget;
import org.mimflow.darcy.internal.post.paths.Seeds;
import org.mimflow.darcy.internal.post.paths.StreamFunction;
import org.mimflow.darcy.internal.post.paths.Tracer;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;

/** The streamlines of a 2D flow, and the words that say what their spacing means. */
final class FlowNet {

  private static final int TUBES = 12;
  private static final int TRACED = 24;

  final Path2D streamlines;
  final String legend;

  /** {@code drop} is the step between the equipotentials. */
  FlowNet(Results results, Canvas canvas, double drop) {
    Flow flow = results.solution().flow;
    Optional<StreamFunction> stream = results.solution().stream();
    boolean moving = Vectors.largest(flow.flux()) > 0;
    if (moving && stream.isPresent()) {
      double total = Vectors.largest(stream.get().values());
      // In a uniform isotropic medium this spacing makes the net one of squares.
      double square = drop * conductivity(flow.model());
      double tube = total / square > 3 && total / square < 3 * TUBES ? square : total / TUBES;
      streamlines =
          Contours.path(
              Contours.of(
                  canvas,
                  Layer.drained(
                      results, canvas, canvas.raster(Quantity.scalar("", stream.get()::on))),
                  new Scale(0, total, false),
                  tube));
      legend = "blue: streamlines, with a flow of " + Words.number(tube, 3) + " between them";
    } else {
      List<Pathline> traced = moving ? traced(flow) : List.of();
      streamlines = lines(traced, canvas.view);
      legend = traced.isEmpty() ? "" : "blue: streamlines";
    }
  }

  /** Flux for a unit gradient of head, or NaN unless that is one number throughout. */
  private static double conductivity(Model model) {
    List<Permeability> tensors =
        model.medium.inUse().stream().map(Properties::permeability).distinct().toList();
    if (tensors.size() > 1
        || tensors.get(0).size() > 1
        || model.problem.axisymmetric()
        || model.problem.isPlanView()) {
      return Double.NaN;
    }
    double weight = model.datum.isLevel() ? 1 : Vectors.norm(model.datum.weight());
    return weight
        * Formula.of(tensors.get(0).get(0, 0)).constant()
        / Formula.of(model.problem.fluid().viscosity()).constant();
  }

  /**
   * With no stream function: from where water enters, or if little does, back from where it leaves.
   */
  private static List<Pathline> traced(Flow flow) {
    List<Budget> budget =
        WaterBudget.of(flow.model(), flow.loads(), flow.outflows(), flow.divergence(), false);
    Predicate<Budget> located =
        line -> line.kind().equals("boundary") || line.kind().equals("well");
    double in = budget.stream().filter(located).mapToDouble(Budget::in).sum();
    double out = budget.stream().filter(located).mapToDouble(Budget::out).sum();
    boolean backward = out > 1.01 * in;
    if (Math.max(in, out) < 1e-3 * Vectors.largest(flow.flux())) {
      return List.of();
    }
    Tracer tracer = new Tracer(flow, backward, Double.POSITIVE_INFINITY, false);
    List<Pathline> paths = new ArrayList<>();
    double throughWells = 0;
    for (Budget line : budget) {
      double share =
          line.kind().equals("well") ? (backward ? line.out() / out : line.in() / in) : 0;
      throughWells += share;
      if (TRACED * share >= 0.5) {
        paths.addAll(
            tracer.trace(new Seeds.Ring(line.name(), (int) Math.round(TRACED * share), 0)));
      }
    }
    paths.addAll(
        tracer.trace(
            new Seeds.Faces(Region.everywhere(), (int) Math.round(TRACED * (1 - throughWells)))));
    return paths;
  }

  static Path2D lines(List<Pathline> paths, View view) {
    Path2D lines = new Path2D.Float();
    paths.forEach(
        path ->
            lines.append(
                Scene.line(
                    Arrays.stream(path.points()).map(row -> Arrays.copyOfRange(row, 1, row.length)),
                    view),
                false));
    return lines;
  }
}
