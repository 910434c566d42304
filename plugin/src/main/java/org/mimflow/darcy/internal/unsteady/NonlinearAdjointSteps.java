package org.mimflow.darcy.internal.unsteady;

import static java.util.Objects.requireNonNull;

import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.Schedule;
import org.mimflow.darcy.internal.adjoint.Functional;
import org.mimflow.darcy.internal.adjoint.Gradient;
import org.mimflow.darcy.internal.adjoint.NonlinearAdjoint;
import org.mimflow.darcy.internal.adjoint.Partials;
import org.mimflow.darcy.internal.integrals.CellIntegrals;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.nonlinear.Transpose;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.plan.Settings;

/**
 * Walks back through the steps of {@link NonlinearSteps}, all of which were kept. With S the water
 * that heads hold and c = 1 / (DIAGONAL length), a step from the heads u is
 *
 * <pre>
 * w = S(u) + DIAGONAL share owed                   stage 1 carries clip(w), and takes up U = c (S(u_1) - clip(w))
 * b = w + (1 - DIAGONAL) (share owed + length U)   stage 2 carries clip(b)
 * owed = (1 - share) owed + b - clip(b)
 * </pre>
 */
final class NonlinearAdjointSteps {
  /**
   * An accepted step of the period between two stops.
   *
   * @param share of what is owed, that the step pays
   * @param heads u
   * @param water w
   * @param solution its result, if it closes its period
   */
  record Stride(
      double from,
      double to,
      double start,
      double end,
      double length,
      double share,
      double[] heads,
      double[] water,
      double[] secondWater,
      Transpose.Kept first,
      Transpose.Kept last,
      @Nullable DiscreteSolution solution) {}

  private final Model model;
  private final Timeline timeline;
  private final Transpose transpose;
  private final NonlinearAdjoint adjoint;
  private final Functional functional;

  /** The derivatives by the heads and by what is owed, at the time that has been reached. */
  private double[] byHeads;

  private double[] byOwed;

  /** The loads of the neighbour that was last asked for, and the period that they are in. */
  private NonlinearAdjoint.@Nullable Neighbour neighbour;

  private @Nullable Forcing forcing;
  private double period;

  NonlinearAdjointSteps(
      Discretization steady,
      Schedule schedule,
      Timeline timeline,
      Transpose transpose,
      Settings settings,
      Functional functional) {
    this.model = steady.model();
    this.timeline = timeline;
    this.transpose = transpose;
    this.adjoint = new NonlinearAdjoint(steady, schedule, transpose, settings);
    this.functional = functional;
    this.byOwed = new double[model.mesh.cellCount() * model.subCells];
    this.byHeads = new double[model.traces.size() + byOwed.length];
  }

  @SuppressWarnings("ReferenceEquality") // Each neighbour is made once.
  private LoadCase loads(NonlinearAdjoint.Neighbour asked, Stride stride, int stage) {
    if (asked != neighbour) {
      neighbour = asked;
      forcing =
          new Forcing(
              asked.model(),
              asked.solver().discretization.constraints(),
              timeline,
              new CellIntegrals(asked.model()),
              NonlinearSteps.TABLEAU);
      period = Double.NaN;
    }
    if (period != stride.from) {
      period = stride.from;
      requireNonNull(forcing).enter(stride.from, stride.to);
    }
    return requireNonNull(forcing)
        .stages(stride.start, stride.end, stride.solution != null)
        .loads()
        .get(stage);
  }

  /** The derivatives by some water, from those by what was carried of it. */
  private static double[] unclipped(double[] byCarried, double[] water, Transpose.Kept stage) {
    return IntStream.range(0, water.length)
        .mapToDouble(i -> water[i] == stage.stage().carried()[i] ? byCarried[i] : 0)
        .toArray();
  }

  private void addProducts(double[] weights, double[] values, double[] byCell) {
    for (int i = 0; i < weights.length; i++) {
      byCell[i / model.subCells] += weights[i] * values[i];
    }
  }

  void pass(Stride stride) {
    Partials partials = null;
    if (stride.solution != null && functional.reads(stride.to)) {
      partials = adjoint.newPartials();
      functional.differentiate(stride.solution, partials);
    } else if (Vectors.largest(byHeads) == 0 && Vectors.largest(byOwed) == 0) {
      return;
    }
    double factor = stride.last.stage().factor();
    double[] second =
        transpose.ofSubCells(
            adjoint.addStage(stride.last, other -> loads(other, stride, 1), partials, byHeads));
    double[] bySecondCarried = Vectors.plus(Vectors.scaled(factor, second), -1, byOwed);
    double[] bySecondWater =
        Vectors.plus(byOwed, 1, unclipped(bySecondCarried, stride.secondWater, stride.last));
    double[] byFirstStored =
        Vectors.scaled(factor * (1 - NonlinearSteps.DIAGONAL) * stride.length, bySecondWater);
    double[] first =
        transpose.ofSubCells(
            adjoint.addStage(
                stride.first,
                other -> loads(other, stride, 0),
                null,
                transpose.storedByHeads(stride.first, stride.first.heads(), byFirstStored)));
    double[] byFirstCarried = Vectors.plus(Vectors.scaled(factor, first), -1, byFirstStored);
    double[] byWater =
        Vectors.plus(bySecondWater, 1, unclipped(byFirstCarried, stride.water, stride.first));
    adjoint.add(
        (other, byCell) -> {
          addProducts(
              bySecondCarried, other.transpose().clipped(stride.last, stride.secondWater), byCell);
          addProducts(
              byFirstStored, other.transpose().stored(stride.first, stride.first.heads()), byCell);
          addProducts(
              byFirstCarried, other.transpose().clipped(stride.first, stride.water), byCell);
          addProducts(byWater, other.transpose().stored(stride.first, stride.heads), byCell);
        });
    byHeads = transpose.storedByHeads(stride.first, stride.heads, byWater);
    double[] byPaid =
        Vectors.plus(
            Vectors.scaled(NonlinearSteps.DIAGONAL, byWater),
            1 - NonlinearSteps.DIAGONAL,
            bySecondWater);
    byOwed = Vectors.plus(Vectors.scaled(1 - stride.share, byOwed), stride.share, byPaid);
  }

  /** The steady start is null for a run that began with a given pressure. */
  Gradient finish(Transpose.@Nullable Kept steadyStart, Supplier<DiscreteSolution> start) {
    Partials partials = adjoint.newPartials();
    if (functional.reads(0)) {
      functional.differentiate(start.get(), partials);
    }
    if (steadyStart != null) {
      adjoint.addSteady(steadyStart, partials, byHeads);
      return adjoint.finish(functional);
    }
    double[] byCoefficients =
        Vectors.plus(
            partials.initialPressure(),
            1,
            Tensors.apply(
                Reduction.toMoments(model.order).onAxes(model.dimension),
                transpose.ofSubCells(byHeads),
                1));
    adjoint.add(
        (other, byCell) -> {
          double[] given =
              new CellIntegrals(other.model())
                  .initialPressure(
                      requireNonNull(other.schedule()).initialPressure().orElseThrow());
          IntStream.range(0, byCell.length)
              .forEach(
                  cell ->
                      given[cell * model.subCells] +=
                          other.model().datum.level() - model.datum.level());
          addProducts(byCoefficients, given, byCell);
        });
    return adjoint.finish(functional);
  }
}
