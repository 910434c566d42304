package org.mimflow.app.internal.run;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.ResourceException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.darcy.Bounds;
import org.mimflow.darcy.internal.post.bounds.Hypercircle;
import org.mimflow.darcy.internal.post.bounds.PressureDrop;
import org.mimflow.darcy.internal.problem.MemoryEstimate;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.plan.Settings;

/**
 * Solves a case again and again until its relative bound is below a goal: that of the flow rate if
 * there is one, and else that of the flux. It raises the order while that pays, and then refines.
 */
public final class Accuracy {
  /** Raising the order goes on while it divides the bound by this much. */
  private static final double WORTHWHILE = 2;

  /** The refinements that may go to resolving data which are too rough to enclose. */
  private static final int MOST_TRIES = 3;

  /** The last results, and why they fall short if they do. */
  public record Outcome(Results results, @Nullable String shortfall) {}

  private final Case source;
  private final Runner runner;
  private final double goal;
  private final int dimension;

  public Accuracy(Case source, Settings settings, double goal) {
    this.source = source;
    this.goal = goal;
    this.dimension = source.unrefined().mesh().dimension();
    double tolerance = Math.max(1e-14, Math.min(settings.tolerance(), goal / 1000));
    this.runner = new Runner(source, settings.with(tolerance, settings.progress()), true);
  }

  /**
   * The bound that a goal is compared with, which is infinite for a mere estimate. An interval is
   * widened to hold the reported rate.
   */
  public static double relative(Results results) {
    Bounds bounds = requireNonNull(results.bounds());
    if (bounds.whyEstimate().isPresent()) {
      return Double.POSITIVE_INFINITY;
    }
    Optional<Bounds.Interval> flow = bounds.flow();
    if (flow.isEmpty()) {
      return bounds.fluxError() == 0
          ? 0
          : bounds.fluxError() / Math.max(bounds.fluxNorm() - bounds.fluxError(), 0);
    }
    double rate = PressureDrop.of(results.solution().flow).orElseThrow().rate();
    double width = Math.max(flow.get().upper(), rate) - Math.min(flow.get().lower(), rate);
    return width == 0 ? 0 : width / flow.get().lower();
  }

  public Outcome reach(int order, int refine, Consumer<Results> steps) {
    Results best = runner.run(order, refine, null);
    Optional<String> why = requireNonNull(best.bounds()).whyInfinite();
    if (why.isPresent()) {
      throw new InputException(
          source.file()
              + ": --accuracy needs a bound, and there is none, since "
              + why.get()
              + ". Use 'mimflow converge' to see the results settle");
    }
    steps.accept(best);
    for (int tries = 0; (why = requireNonNull(best.bounds()).whyEstimate()).isPresent(); tries++) {
      if (tries == MOST_TRIES || !fits(order, ++refine)) {
        return new Outcome(best, "no bound is guaranteed, since " + why.get());
      }
      best = runner.run(order, refine, null);
      steps.accept(best);
    }
    boolean raising = true;
    int slowRefinements = 0;
    while (!(relative(best) < goal)) {
      raising &= order < (dimension == 2 ? 16 : 8);
      boolean raise = raising || !fits(order, refine + 1);
      order += raise ? 1 : 0;
      refine += raise ? 0 : 1;
      if (order > Problem.mostOrder(dimension) || !fits(order, refine)) {
        return new Outcome(best, "a finer model would not fit in memory");
      }
      Results next;
      try {
        next = runner.run(order, refine, null);
      } catch (ResourceException beyond) {
        return new Outcome(best, String.valueOf(beyond.getMessage()));
      }
      steps.accept(next);
      double gain =
          Double.isInfinite(relative(best)) ? WORTHWHILE : relative(best) / relative(next);
      best = gain > 1 ? next : best;
      if (raise) {
        raising = gain >= WORTHWHILE;
        continue;
      }
      // Two refinements in a row must show that memory would run out first.
      double needed = Math.log(relative(best) / goal) / Math.log(Math.max(1.001, 1.25 * gain));
      slowRefinements =
          gain > 1 && fits(order, refine + (int) Math.min(64, needed)) ? 0 : slowRefinements + 1;
      if (slowRefinements == 2 && !(relative(best) < goal)) {
        return new Outcome(
            best,
            relative(best) < 1e-11
                ? "round-off stops the bound from falling"
                : "each refinement divides the bound by only "
                    + Words.number(gain, 2)
                    + ", as a singularity does, so memory would run out first");
      }
      raising = gain > Math.scalb(1.0, order - 1) && order < 6;
    }
    return new Outcome(best, null);
  }

  private boolean fits(int order, int refine) {
    double cells = Math.scalb((double) source.unrefined().mesh().cellCount(), dimension * refine);
    return refine <= Mesh.MOST_REFINEMENTS
        && MemoryEstimate.bytes(cells, dimension, order)
                + Hypercircle.bytes(cells, dimension, order)
            < 0.6 * Runtime.getRuntime().maxMemory();
  }
}
