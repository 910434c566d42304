package org.mimflow.benchmarks;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.kernel.RowPairs;
import org.mimflow.internal.kernel.Skyline;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * The dense kernels on one core. Each counts its operations or bytes, so the line ":work" is in
 * GFLOP/s or GB/s. The sizes are those of cells of order 4 in 2D, and 3 and 6 in 3D.
 */
@State(Scope.Thread)
@Fork(
    value = 1,
    jvmArgs = {
      "--add-modules=jdk.incubator.vector",
      "-Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0",
      "-XX:+UseTransparentHugePages",
      "-XX:+UseSerialGC"
    })
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 2, time = 1)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
public class KernelBenchmark {
  @State(Scope.Thread)
  @AuxCounters(AuxCounters.Type.OPERATIONS)
  public static class Count {
    public long work;
  }

  @Param({"24", "108", "540"})
  public int size;

  private final Lanes lanes = Lanes.widest();
  private Skyline shape;
  private double[] original;
  private double[] matrix;

  /** Far more matrices than any cache holds. */
  private float[] many;

  private RowPairs triangle;

  @Setup
  public void fill() {
    shape = Skyline.full(lanes, size);
    original = new double[shape.entries() * lanes.width];
    Arrays.fill(original, 1e-4);
    for (int i = 0; i < size; i++) {
      Arrays.fill(original, shape.at(i, i) * lanes.width, (shape.at(i, i) + 1) * lanes.width, 1);
    }
    matrix = original.clone();
    triangle = new RowPairs(lanes, 0, size, size);
    many =
        new float
            [triangle.entries() * lanes.width * (80_000_000 / triangle.entries() / lanes.width)];
    Arrays.fill(many, 1e-4f);
  }

  @Benchmark
  public double[] choleskyOperations(Count count) {
    System.arraycopy(original, 0, matrix, 0, matrix.length);
    shape.eliminate(matrix, 0, 0, size);
    count.work += (long) lanes.width * size * size * size / 3;
    return matrix;
  }

  @Benchmark
  public double[] substitutionBytes(Count count) {
    double[] x = new double[size * lanes.width];
    for (int base = 0; base < many.length / lanes.width; base += triangle.entries()) {
      triangle.add(-1, many, base, x, x);
    }
    count.work += 4L * many.length;
    return x;
  }
}
