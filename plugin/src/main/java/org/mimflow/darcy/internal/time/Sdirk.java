package org.mimflow.darcy.internal.time;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.Budget;
import org.mimflow.darcy.internal.Accounts;
import org.mimflow.darcy.internal.Loads;
import org.mimflow.darcy.internal.Settings;
import org.mimflow.darcy.internal.hybrid.Cells;
import org.mimflow.darcy.internal.hybrid.Hybridization;
import org.mimflow.darcy.internal.hybrid.SideFlows;
import org.mimflow.internal.Vectors;
import org.mimflow.solver.internal.sparse.ThreadedVector;

/**
 * One step of Hairer and Wanner's five-stage SDIRK method. It has order 4, is L-stable, and its
 * last stage is the result, so cells without storage are solved exactly. All stages share one
 * matrix.
 */
final class Sdirk {
  static final double DIAGONAL = 0.25;
  static final int ORDER = 4;

  private static final double[][] STAGES = {
    {DIAGONAL},
    {1.0 / 2, DIAGONAL},
    {17.0 / 50, -1.0 / 25, DIAGONAL},
    {371.0 / 1360, -137.0 / 2720, 15.0 / 544, DIAGONAL},
    {25.0 / 24, -49.0 / 48, 125.0 / 16, -85.0 / 12, DIAGONAL}
  };
  private static final double[] WEIGHTS = STAGES[STAGES.length - 1];
  private static final double[] THIRD_ORDER_WEIGHTS = {
    59.0 / 48, -17.0 / 96, 225.0 / 32, -85.0 / 12, 0
  };

  final List<SideFlows> stages = new ArrayList<>();
  final Hybridization system;
  final double length;

  private final Cells cells;
  private final double[] start;

  /** By stage: the moments of the rate at which the cells take up water. */
  private final List<double[]> uptakes = new ArrayList<>();

  /** The system's storage factor must be 1 / (DIAGONAL length). */
  Sdirk(Cells cells, Hybridization system, double length, double[] start) {
    this.cells = cells;
    this.system = system;
    this.length = length;
    this.start = start;
  }

  /** The share of the step that has passed at each stage. */
  static double[] shares() {
    return Arrays.stream(STAGES).mapToDouble(row -> Arrays.stream(row).sum()).toArray();
  }

  static double weight(int stage) {
    return WEIGHTS[stage];
  }

  void run(List<Loads> byStage, double[] guess, Settings settings) {
    double[] held = cells.stored(1 / (DIAGONAL * length), start);
    for (double[] row : STAGES) {
      Loads loads = byStage.get(stages.size());
      double[] sources = loads.sources() == null ? new double[held.length] : loads.sources();
      double[] gains = Vectors.plus(held, 1, sources);
      for (int earlier = 0; earlier < uptakes.size(); earlier++) {
        ThreadedVector.combine(row[earlier] / DIAGONAL, uptakes.get(earlier), 1, gains);
      }
      SideFlows stage =
          system.solve(loads, gains, system.startFrom(guess, loads), null, false, settings);
      stages.add(stage);
      uptakes.add(Vectors.plus(sources, -1, requireNonNull(stage.divergence())));
      guess = stage.values();
    }
  }

  SideFlows end() {
    return stages.get(stages.size() - 1);
  }

  /**
   * The pressure's difference from the third-order result. It is passed through the stage matrix,
   * since modes that decay within the step would else count as error. What the weights missed of
   * the loads counts too: it is large where they jump unforeseen.
   */
  double[] error(@Nullable Loads missed, Settings settings) {
    double[] gains = new double[start.length];
    for (int stage = 0; stage < WEIGHTS.length; stage++) {
      ThreadedVector.combine(
          (WEIGHTS[stage] - THIRD_ORDER_WEIGHTS[stage]) / DIAGONAL, uptakes.get(stage), 1, gains);
    }
    double[] zeros = new double[cells.model.skeleton.size()];
    Loads none =
        new Loads(
            0,
            zeros,
            missed == null ? zeros : Vectors.scaled(1 / DIAGONAL, missed.outflows()),
            null,
            new double[0]);
    if (missed != null && missed.sources() != null) {
      ThreadedVector.combine(1 / DIAGONAL, missed.sources(), 1, gains);
    }
    return system
        .solve(
            none,
            gains,
            zeros.clone(),
            null,
            true,
            new Settings(settings.solver(), 1e-3, settings.progress(), settings.leastFlow()))
        .pressures();
  }

  /** The method's mean of the stages' rates, against the change in what the cells hold. */
  List<Budget> budget() {
    double[] sources = new double[start.length];
    double[] rates = new double[end().loads().rates().length];
    List<IntToDoubleFunction> outflows = new ArrayList<>();
    for (int stage = 0; stage < WEIGHTS.length; stage++) {
      Loads loads = stages.get(stage).loads();
      sources =
          loads.sources() == null
              ? sources
              : Vectors.plus(sources, WEIGHTS[stage], loads.sources());
      rates = Vectors.plus(rates, WEIGHTS[stage], loads.rates());
      outflows.add(stages.get(stage).outflows(cells.model.skeleton));
    }
    double[] divergence =
        Vectors.plus(
            sources, -1, cells.stored(1 / length, Vectors.plus(end().pressures(), -1, start)));
    IntToDoubleFunction mean =
        side -> {
          double sum = 0;
          for (int stage = 0; stage < WEIGHTS.length; stage++) {
            sum += WEIGHTS[stage] * outflows.get(stage).applyAsDouble(side);
          }
          return sum;
        };
    return Accounts.of(
        cells.model,
        new Loads(0, new double[0], new double[0], sources, rates),
        mean,
        divergence,
        true);
  }
}
