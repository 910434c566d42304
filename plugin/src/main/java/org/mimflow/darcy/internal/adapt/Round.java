package org.mimflow.darcy.internal.adapt;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.post.bounds.ErrorMap;
import org.mimflow.darcy.internal.post.bounds.PressureDrop;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.darcy.internal.solution.Enrichment;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.solver.internal.plan.Settings;

/**
 * One solve on the way to an accuracy.
 *
 * @param shares by cell: its share in causing the squared error that counts
 * @param relative what is compared with the goal: the width of the flow rate's interval over its
 *     lower end, or without a rate the flux error over the flux, or {@link Enrichment#relative}
 */
public record Round(DiscreteSolution solution, ErrorMap bounds, double[] shares, double relative) {
  /**
   * {@code counts} tells the cells whose error does. An interval is widened to hold the reported
   * rate.
   */
  static Round of(DiscreteSolution solution, Settings settings, IntPredicate counts) {
    Communicator communicator = solution.flow.model().communicator;
    ErrorMap bounds = solution.bounds(settings);
    double[] all = bounds.shares();
    double error =
        bounds.fluxError()
            * Math.sqrt(
                communicator
                    .sum(
                        IntStream.range(0, all.length)
                            .filter(counts)
                            .mapToDouble(cell -> all[cell])
                            .sum())[0]);
    double[] shares = bounds.causes();
    Arrays.setAll(shares, cell -> counts.test(cell) ? shares[cell] : 0);
    double counted = communicator.sum(Arrays.stream(shares).sum())[0];
    double relative =
        bounds instanceof Enrichment estimate
            ? estimate.relative(counts)
            : bounds
                .flow()
                .map(
                    flow -> {
                      double rate = PressureDrop.of(solution.flow).orElseThrow().rate();
                      double width = Math.max(flow.upper(), rate) - Math.min(flow.lower(), rate);
                      return width == 0 ? 0 : width / flow.lower();
                    })
                .orElse(error == 0 ? 0 : error / Math.max(bounds.fluxNorm() - error, 0));
    return new Round(
        solution, bounds, Vectors.scaled(counted > 0 ? 1 / counted : 0, shares), relative);
  }

  public Model model() {
    return solution.flow.model();
  }

  public boolean isGuaranteed() {
    return bounds.whyEstimate().isEmpty();
  }

  /** All ranks ask together. */
  @Override
  public String toString() {
    return "order "
        + model().order
        + ", "
        + (long) model().communicator.sum(model().mesh.cellCount())[0]
        + " cells, "
        + solution.unknowns()
        + " unknowns: relative "
        + (isGuaranteed() ? "bound " : "estimate ")
        + Words.number(relative, 3);
  }
}
