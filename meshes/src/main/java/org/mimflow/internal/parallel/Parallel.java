package org.mimflow.internal.parallel;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Loops shared among threads. Work is cut into pieces that do not depend on the thread count, so
 * neither do results, nor which failure is reported.
 */
public final class Parallel {
  /** A loop body over {@code from <= i < to}. */
  @FunctionalInterface
  public interface Range {
    void run(int from, int to);
  }

  /** A partial sum over {@code from <= i < to}. */
  @FunctionalInterface
  public interface Sum {
    double over(int from, int to);
  }

  /** Enough entries of a vector to be worth handing to another thread. */
  public static final int GRAIN = 1 << 15;

  private static final ThreadLocal<@Nullable Integer> THREADS = new ThreadLocal<>();
  private static final int CORES = Runtime.getRuntime().availableProcessors();

  private Parallel() {}

  /** The number of threads that loops started by this thread use. */
  public static int threads() {
    Integer chosen = THREADS.get();
    return chosen == null ? CORES : chosen;
  }

  /** Runs a task whose loops use the given number of threads. */
  public static <T> T withThreads(int threads, Supplier<T> task) {
    Integer before = THREADS.get();
    THREADS.set(threads);
    try {
      return task.get();
    } finally {
      THREADS.set(before);
    }
  }

  /** Runs the body over consecutive pieces of {@code grain} indices. */
  public static void forRange(int count, int grain, Range body) {
    forRangeWith(count, grain, () -> body);
  }

  /** As {@link #forRange}, with one body made for each thread so that it can own scratch space. */
  public static void forRangeWith(int count, int grain, Supplier<Range> bodies) {
    Loop loop = new Loop(count, grain, bodies);
    for (int share = 1; share < loop.shares; share++) {
      int start = share;
      WorkerPool.offer(() -> loop.run(start), threads() - 1);
    }
    loop.run(0);
    loop.await();
  }

  /**
   * Starts a task that cannot be shared beside whatever this thread does next, if it is worth a
   * thread.
   */
  public static <T> Supplier<T> aside(boolean worthwhile, Supplier<T> task) {
    if (!worthwhile || threads() == 1) {
      T result = task.get();
      return () -> result;
    }
    CompletableFuture<T> future =
        CompletableFuture.supplyAsync(
            () -> withThreads(1, task),
            work -> {
              Thread thread = new Thread(work, "mimflow-aside");
              thread.setDaemon(true);
              thread.start();
            });
    return () -> {
      try {
        return future.join();
      } catch (CompletionException failed) {
        if (failed.getCause() instanceof Error error) {
          throw error;
        }
        throw failed.getCause() instanceof RuntimeException cause ? cause : failed;
      }
    };
  }

  /** New arrays of these lengths. Their pages take a while to touch, which threads share. */
  public static double[][] zeros(int... lengths) {
    double[][] arrays = new double[lengths.length][0];
    forRange(
        lengths.length,
        lengths[0] > GRAIN ? 1 : lengths.length,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            arrays[i] = new double[lengths[i]];
          }
        });
    return arrays;
  }

  /** Adds the partial sums in index order. */
  public static double sum(int count, int grain, Sum part) {
    double[] parts = new double[count / grain + 1];
    forRange(count, grain, (from, to) -> parts[from / grain] = part.over(from, to));
    double total = 0;
    for (double value : parts) {
      total += value;
    }
    return total;
  }

  /**
   * Each thread starts on its own stretch of pieces, the same in every loop, so that data stay in
   * its cache. When that is done it helps with the others'.
   */
  private static final class Loop {
    /** Counters lie this far apart, on cache lines of their own. */
    private static final int SPACING = 32;

    private final int shares;

    private final int count;
    private final int grain;
    private final int pieces;
    private final Supplier<Range> bodies;
    private final Thread owner = Thread.currentThread();
    private final java.util.concurrent.atomic.AtomicIntegerArray taken;
    private final AtomicInteger finished = new AtomicInteger();
    private volatile int failedPiece = Integer.MAX_VALUE;
    private @Nullable Throwable failure;

    Loop(int count, int grain, Supplier<Range> bodies) {
      this.count = count;
      this.grain = grain;
      this.pieces = (int) (((long) count + grain - 1) / grain);
      this.bodies = bodies;
      this.shares = Math.min(threads(), pieces);
      this.taken =
          new java.util.concurrent.atomic.AtomicIntegerArray(shares > 1 ? shares * SPACING : 1);
    }

    void run(int ownShare) {
      Range body = null;
      int done = 0;
      for (int turn = 0; turn < shares; turn++) {
        int share = (ownShare + turn) % shares;
        int first = (int) ((long) pieces * share / shares);
        int end = (int) (pieces * (share + 1L) / shares);
        for (int piece; (piece = first + taken.getAndIncrement(share * SPACING)) < end; done++) {
          try {
            if (piece < failedPiece) {
              body = body == null ? bodies.get() : body;
              body.run(piece * grain, (int) Math.min(count, (piece + 1L) * grain));
            }
          } catch (RuntimeException | Error thrown) {
            fail(piece, thrown);
          }
        }
      }
      if (done > 0 && finished.addAndGet(done) == pieces && ownShare > 0) {
        LockSupport.unpark(owner);
      }
    }

    private synchronized void fail(int piece, Throwable thrown) {
      if (piece < failedPiece) {
        failedPiece = piece;
        failure = thrown;
      }
    }

    void await() {
      for (long since = System.nanoTime(); finished.get() < pieces; ) {
        if (System.nanoTime() - since < WorkerPool.ALERT_NANOS) {
          WorkerPool.giveWay();
        } else {
          LockSupport.park(this);
        }
      }
      if (failure instanceof Error error) {
        throw error;
      }
      if (failure instanceof RuntimeException exception) {
        throw exception;
      }
    }
  }
}
