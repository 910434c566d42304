package org.mimflow.darcy.internal.unsteady;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.Budget;
import org.mimflow.darcy.internal.hybrid.CondensedSystem;
import org.mimflow.darcy.internal.hybrid.TraceSolution;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.post.budget.WaterBudget;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.krylov.ThreadedVector;
import org.mimflow.solver.internal.plan.Tolerance;

/**
 * One step of Hairer and Wanner's five-stage SDIRK method. It has order 4, is L-stable, and its
 * last stage is the result, so cells without storage are solved exactly. All stages share one
 * matrix.
 */
final class Sdirk {
  static final double DIAGONAL = 0.25;
  static final int ORDER = 4;

  /**
   * From 8 equal steps on, n of them miss the decay of any mode by at most this over n^4 of its
   * size, however fast it is. That is the greatest value of n^4 |R(-z / n)^n - exp(-z)|, with R the
   * stability function.
   */
  private static final double DECAY_ERROR = 0.02;

  private static final int LEAST_STEPS = 8;

  /** An error estimate needs few digits. */
  private static final double ERROR_TOLERANCE = 1e-3;

  private static final double[][] STAGES = {
    {DIAGONAL},
    {1.0 / 2, DIAGONAL},
    {17.0 / 50, -1.0 / 25, DIAGONAL},
    {371.0 / 1360, -137.0 / 2720, 15.0 / 544, DIAGONAL},
    {25.0 / 24, -49.0 / 48, 125.0 / 16, -85.0 / 12, DIAGONAL}
  };
  static final Tableau TABLEAU = new Tableau(STAGES);
  private static final double[] WEIGHTS = TABLEAU.weights();
  private static final double[] THIRD_ORDER_WEIGHTS = {
    59.0 / 48, -17.0 / 96, 225.0 / 32, -85.0 / 12, 0
  };

  final List<TraceSolution> stages = new ArrayList<>();
  private final CondensedSystem system;
  final double length;

  private final Discretization discretization;
  private final double[] start;

  /** By stage: the moments of the rate at which the cells take up water. */
  private final List<double[]> uptakes = new ArrayList<>();

  /** The system's storage factor must be 1 / (DIAGONAL length). */
  Sdirk(Discretization discretization, CondensedSystem system, double length, double[] start) {
    this.discretization = discretization;
    this.system = system;
    this.length = length;
    this.start = start;
  }

  /**
   * The power of two of equal steps that reach the end of a period of steady data within a
   * tolerance, from any state.
   */
  static long enoughSteps(double tolerance) {
    return Math.max(
        LEAST_STEPS, 2 * Long.highestOneBit((long) Math.pow(DECAY_ERROR / tolerance, 1.0 / ORDER)));
  }

  void run(List<LoadCase> byStage, double[] guess, Tolerance tolerance) {
    double[] held = discretization.stored(1 / (DIAGONAL * length), start);
    for (double[] row : STAGES) {
      LoadCase loads = byStage.get(stages.size());
      double[] carried = held.clone();
      for (int earlier = 0; earlier < uptakes.size(); earlier++) {
        ThreadedVector.combine(row[earlier] / DIAGONAL, uptakes.get(earlier), 1, carried);
      }
      TraceSolution stage = system.solve(loads.carrying(carried, loads.time()), guess, tolerance);
      stages.add(stage);
      double[] sources =
          Objects.requireNonNullElse(stage.loads().sources(), new double[held.length]);
      uptakes.add(Vectors.plus(sources, -1, requireNonNull(stage.divergence())));
      guess = stage.values();
    }
  }

  TraceSolution end() {
    return stages.get(stages.size() - 1);
  }

  /**
   * The pressure's difference from the third-order result. It is passed through the stage matrix,
   * since modes that decay within the step would else count as error. What the weights missed of
   * the loads counts too: it is large where they jump unforeseen.
   */
  double[] error(@Nullable LoadCase missed, double leastFlow) {
    double[] gains = new double[start.length];
    for (int stage = 0; stage < WEIGHTS.length; stage++) {
      ThreadedVector.combine(
          (WEIGHTS[stage] - THIRD_ORDER_WEIGHTS[stage]) / DIAGONAL, uptakes.get(stage), 1, gains);
    }
    double[] outflows =
        missed == null
            ? new double[end().values().length]
            : Vectors.scaled(1 / DIAGONAL, missed.outflows());
    if (missed != null && missed.sources() != null) {
      ThreadedVector.combine(1 / DIAGONAL, missed.sources(), 1, gains);
    }
    return system
        .solve(
            LoadCase.ofDifference(outflows, gains), null, new Tolerance(ERROR_TOLERANCE, leastFlow))
        .pressures();
  }

  /** The method's mean of the stages' rates, against the change in what the cells hold. */
  List<Budget> budget() {
    Model model = discretization.model();
    LoadCase mean = TABLEAU.mean(stages.stream().map(TraceSolution::loads).toList());
    double[] divergence =
        Vectors.plus(
            Objects.requireNonNullElse(mean.sources(), new double[start.length]),
            -1,
            discretization.stored(1 / length, Vectors.plus(end().pressures(), -1, start)));
    return WaterBudget.of(
        model,
        mean,
        TABLEAU.meanOutflows(stages.stream().map(stage -> stage.outflows(model.traces)).toList()),
        divergence,
        true);
  }
}
