package org.mimflow.app.internal.study;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.casefile.CaseSource;
import org.mimflow.app.internal.run.Results;
import org.mimflow.app.internal.run.Runner;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.util.Progress;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.plan.Settings;

/**
 * A case, to be solved again and again with other values of its parameters.
 *
 * @param order and {@code refine}: as for {@link Runner#run}, from each variant of the case
 */
public record Variants(
    CaseSource source, ToIntFunction<Case> order, ToIntFunction<Case> refine, Settings settings) {
  /**
   * Up to so many sub-cells, one solve cannot keep several threads busy, and several fit in memory.
   */
  private static final double SMALL = 2e4;

  /** Up to so many, handing work to a second thread takes longer than the work. */
  private static final double TINY = 1e3;

  /** The same around other values. */
  public Variants around(Map<String, double[]> values) {
    return new Variants(source.with(values), order, refine, settings);
  }

  public Case read(Map<String, double[]> values) {
    return source.with(values).read();
  }

  /** It shows no progress. */
  public Runner runner(Case variant) {
    return new Runner(variant, settings.with(settings.tolerance(), Progress.silent()));
  }

  public Results run(Runner runner, Case variant) {
    return run(runner, variant, null);
  }

  /** As {@link Runner#run}. */
  public Results run(Runner runner, Case variant, @Nullable Consumer<Results> frames) {
    return Parallel.withThreads(
        subCells(variant) <= TINY ? 1 : Parallel.threads(),
        () -> runner.run(order.applyAsInt(variant), refine.applyAsInt(variant), frames));
  }

  private double subCells(Case variant) {
    Mesh mesh = variant.unrefined().mesh();
    return mesh.cellCount()
        * Math.pow(
            Math.scalb((double) order.applyAsInt(variant), refine.applyAsInt(variant)),
            mesh.dimension());
  }

  /**
   * Works on each of some items, side by side if the model is small, and shows how far it has come.
   */
  public <T, R> List<R> each(List<T> items, Function<T, R> work) {
    boolean small = subCells(source.read()) <= SMALL;
    List<R> results = new ArrayList<>(Collections.nCopies(items.size(), null));
    Thread owner = Thread.currentThread();
    AtomicInteger done = new AtomicInteger();
    int threads = small && items.size() > 1 ? 1 : Parallel.threads();
    Parallel.forRange(
        items.size(),
        small ? 1 : Math.max(1, items.size()),
        (from, to) -> {
          for (int i = from; i < to; i++) {
            T item = items.get(i);
            results.set(i, Parallel.withThreads(threads, () -> work.apply(item)));
            done.incrementAndGet();
            if (Thread.currentThread() == owner) {
              settings.progress().advance((double) done.get() / items.size());
            }
          }
        });
    return results;
  }
}
