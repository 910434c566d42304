package org.mimflow.internal.parallel;

import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The threads that help with {@link Parallel} loops. */
final class WorkerPool {
  /**
   * An iteration is many short loops, and waking a parked thread takes longer than most of them.
   */
  static final long ALERT_NANOS = 300_000;

  private static final long IDLE_SECONDS = 30;
  private static final LinkedTransferQueue<Runnable> TASKS = new LinkedTransferQueue<>();
  private static final AtomicInteger ALIVE = new AtomicInteger();

  private WorkerPool() {}

  /** Asks for help. The task must be harmless if it runs late, or never. */
  static void offer(Runnable task, int wanted) {
    TASKS.add(task);
    if (ALIVE.get() < wanted) {
      ALIVE.incrementAndGet();
      Thread thread = new Thread(WorkerPool::serve, "mimflow-worker");
      thread.setDaemon(true);
      thread.start();
    }
  }

  private static void serve() {
    try {
      for (Runnable task; (task = next()) != null; ) {
        task.run();
      }
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    } finally {
      ALIVE.decrementAndGet();
    }
  }

  /** A waiting thread must not keep the JIT compiler from its core. */
  @SuppressWarnings("ThreadPriorityCheck")
  static void giveWay() {
    Thread.yield();
  }

  private static @Nullable Runnable next() throws InterruptedException {
    for (long since = System.nanoTime();
        TASKS.isEmpty() && System.nanoTime() - since < ALERT_NANOS; ) {
      giveWay();
    }
    return TASKS.poll(IDLE_SECONDS, TimeUnit.SECONDS);
  }
}
