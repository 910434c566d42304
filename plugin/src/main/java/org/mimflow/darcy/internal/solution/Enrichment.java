package org.mimflow.darcy.internal.solution;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.mimflow.InputException;
import org.mimflow.darcy.Budget;
import org.mimflow.darcy.internal.integrals.Resistance;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.FlowSampler;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.nonlinear.NonlinearSolver;
import org.mimflow.darcy.internal.post.bounds.ErrorMap;
import org.mimflow.darcy.internal.post.table.Wetness;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.field.internal.Interval;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Progress;
import org.mimflow.solver.internal.plan.Settings;
import org.mimflow.space.internal.CellSampler;

/**
 * Estimates the error of a nonlinear model, which has no bound, from the same model at the next
 * order. At a water table errors fall only as 1 / N, so the difference is taken N + 1 times.
 */
public final class Enrichment implements ErrorMap {
  /** Heads that differ by less than this share of their size are those of still water. */
  private static final double STILL = 1e-11;

  private final DiscreteSolution solution;
  private final DiscreteSolution finer;
  private final Model model;

  /**
   * By cell: the squared differences of the flux in the energy norm, and of the head in wet ground.
   */
  private final double[] fluxSquares;

  private final double[] headSquares;
  private final double fluxTotal;
  private final double headTotal;
  private final double factor;
  private double energy;
  private double volume;
  private final DoubleSummaryStatistics heads = new DoubleSummaryStatistics();

  Enrichment(DiscreteSolution solution, Settings settings) {
    this.solution = solution;
    this.model = solution.flow.model();
    int order = model.order + (model.order < Problem.mostOrder(model.dimension) ? 1 : -1);
    Problem problem = model.problem;
    this.finer =
        new DiscreteSolution(
            NonlinearSolver.solve(
                Discretization.of(
                    new Model(
                        problem.on(problem.mesh(), order).on(problem.mesh(), problem.piece()))),
                settings.library() == null
                    ? Settings.defaults()
                    : settings.with(Settings.DEFAULT_TOLERANCE, Progress.silent())));
    if (finer.mesh().cellCount() != model.mesh.cellCount()) {
      throw new InputException(
          "the error of this model cannot be estimated, since its bores take other cells at another order; use 'mimflow converge'");
    }
    this.factor = model.order + 1;
    this.fluxSquares = new double[model.mesh.cellCount()];
    this.headSquares = new double[fluxSquares.length];
    compare(Quadrature.gauss(model.order + 2));
    double[] sums =
        model.communicator.sum(
            energy, volume, Arrays.stream(fluxSquares).sum(), Arrays.stream(headSquares).sum());
    this.energy = sums[0];
    this.volume = sums[1];
    this.fluxTotal = sums[2];
    this.headTotal = sums[3];
  }

  private void compare(Quadrature rule) {
    double[][] grid = CellSampler.grid(model.dimension, rule.points());
    double[] weights = rule.tensorWeights(model.dimension);
    FlowSampler ours = new FlowSampler(solution.flow, grid);
    FlowSampler theirs = new FlowSampler(finer.flow, grid);
    Wetness wetness = model.problem.waterTable() ? new Wetness(finer.flow, grid) : null;
    Resistance resistance = new Resistance(model, Lanes.SCALAR, rule);
    for (int cell = 0; cell < fluxSquares.length; cell++) {
      ours.load(cell);
      theirs.load(cell);
      double[][] blocks = resistance.blocks(cell);
      double[] wet = wetness == null ? weights : wetness.load(cell).depths();
      for (int i = 0; i < weights.length; i++) {
        for (int pair = 0; pair < model.dimension * model.dimension; pair++) {
          int a = pair / model.dimension;
          int b = pair % model.dimension;
          double weight = blocks[Resistance.block(a, b)][i];
          energy += weight * ours.referenceFlux[a][i] * ours.referenceFlux[b][i];
          fluxSquares[cell] +=
              weight
                  * (ours.referenceFlux[a][i] - theirs.referenceFlux[a][i])
                  * (ours.referenceFlux[b][i] - theirs.referenceFlux[b][i]);
        }
        if (wet[i] > 0) {
          double gap = ours.pressure[i] - theirs.pressure[i];
          headSquares[cell] += weights[i] * ours.volume[i] * gap * gap;
          volume += weights[i] * ours.volume[i];
          heads.accept(theirs.pressure[i]);
        }
      }
    }
  }

  /**
   * The larger of the budget's error over the flow, and the head's root mean square error in some
   * cells over its range.
   */
  public double relative(IntPredicate counts) {
    List<Budget> ours = solution.budget();
    List<Budget> theirs = finer.budget();
    double flow = theirs.stream().mapToDouble(Budget::in).sum();
    double gap =
        IntStream.range(0, ours.size())
            .mapToDouble(
                i ->
                    Math.abs(
                        ours.get(i).in()
                            - ours.get(i).out()
                            - theirs.get(i).in()
                            + theirs.get(i).out()))
            .max()
            .orElse(0);
    double[] ends = model.communicator.max(heads.getMax(), -heads.getMin());
    double range = ends[0] + ends[1];
    double counted =
        IntStream.range(0, headSquares.length)
            .filter(counts)
            .mapToDouble(cell -> headSquares[cell])
            .sum();
    double head = Math.sqrt(model.communicator.sum(counted)[0] / volume);
    boolean still = !(range > STILL * Vectors.largest(ends));
    return still ? 0 : factor * Math.max(gap / flow, head / range);
  }

  @Override
  public double fluxError() {
    return factor * Math.sqrt(fluxTotal);
  }

  @Override
  public double fluxNorm() {
    return Math.sqrt(energy);
  }

  @Override
  public Optional<String> whyEstimate() {
    return Optional.of(
        model.problem.waterTable()
            ? "a water table makes the equations nonlinear"
            : "an exchange or a floor is outside the bound's theory");
  }

  @Override
  public Optional<Interval> flow() {
    return Optional.empty();
  }

  @Override
  public double[] shares() {
    return normalized(fluxSquares, fluxTotal);
  }

  private static double[] normalized(double[] squares, double sum) {
    return Vectors.scaled(sum > 0 ? 1 / sum : 0, squares);
  }

  /** That of the finer solution, which is continuous only to its own error. */
  @Override
  public double continuousPressure(double... point) {
    return finer.pressure(point);
  }

  @Override
  public List<String> warnings() {
    return List.of();
  }

  @Override
  public Optional<String> whyInfinite() {
    return Optional.empty();
  }

  @Override
  public double[] causes() {
    return Vectors.plus(normalized(fluxSquares, fluxTotal), 1, normalized(headSquares, headTotal));
  }

  @Override
  public int[] doubtedCells() {
    return new int[0];
  }

  @Override
  public IntFunction<double[]> errorByAxis() {
    return cell -> new double[model.dimension];
  }
}
