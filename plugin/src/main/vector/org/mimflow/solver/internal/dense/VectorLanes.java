package org.mimflow.solver.internal.dense;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;
import org.mimflow.internal.Table;

/**
 * The kernels on the Vector API. Each is small and passes no vector to another method, since the
 * JIT keeps vectors in registers only within what it compiles as one piece.
 */
final class VectorLanes extends Lanes {
  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
  private static final int W = SPECIES.length();

  private VectorLanes() {
    super(W);
  }

  /**
   * Without fused multiply-add in hardware, or without the optimising JIT, vectors are far slower.
   */
  static Lanes ifSupported() {
    boolean fused = W == 4 || W == 8 || (W == 2 && "aarch64".equals(System.getProperty("os.arch")));
    String engine = System.getProperty("java.vm.info", "");
    return fused && engine.contains("mixed") && !engine.contains("emulated-client")
        ? new VectorLanes()
        : SCALAR;
  }

  @Override
  public void addDot(
      double sign, double[] a, int i, double[] b, int j, int count, double[] out, int o) {
    DoubleVector sum = DoubleVector.zero(SPECIES);
    for (int p = i * W, q = j * W, end = (i + count) * W; p != end; p += W, q += W) {
      sum = DoubleVector.fromArray(SPECIES, a, p).fma(DoubleVector.fromArray(SPECIES, b, q), sum);
    }
    sum.fma(DoubleVector.broadcast(SPECIES, sign), DoubleVector.fromArray(SPECIES, out, o * W))
        .intoArray(out, o * W);
  }

  @Override
  public void addScaled(
      double sign, double[] a, int i, double[] f, int j, int count, double[] out, int o) {
    DoubleVector factor =
        DoubleVector.fromArray(SPECIES, f, j * W).mul(DoubleVector.broadcast(SPECIES, sign));
    for (int p = (i + count - 1) * W, q = (o + count - 1) * W, end = (i - 1) * W;
        p != end;
        p -= W, q -= W) {
      DoubleVector.fromArray(SPECIES, a, p)
          .fma(factor, DoubleVector.fromArray(SPECIES, out, q))
          .intoArray(out, q);
    }
  }

  @Override
  public void substitute(double[] a, int i, double[] b, int j, int count, double[] out, int o) {
    DoubleVector sum = DoubleVector.zero(SPECIES);
    int end = (i + count) * W;
    for (int p = i * W, q = j * W; p != end; p += W, q += W) {
      sum = DoubleVector.fromArray(SPECIES, a, p).fma(DoubleVector.fromArray(SPECIES, b, q), sum);
    }
    DoubleVector.fromArray(SPECIES, out, o * W)
        .sub(sum)
        .div(DoubleVector.fromArray(SPECIES, a, end))
        .intoArray(out, o * W);
  }

  @Override
  public void subtractTile(
      double[] a, int base, int[] starts, int row, int column, int from, int to) {
    int r0 = (base + starts[row]) * W;
    int r1 = (base + starts[row + 1]) * W;
    int r2 = (base + starts[row + 2]) * W;
    int r3 = (base + starts[row + 3]) * W;
    int c0 = (base + starts[column]) * W;
    int c1 = (base + starts[column + 1]) * W;
    int c2 = (base + starts[column + 2]) * W;
    int c3 = (base + starts[column + 3]) * W;
    DoubleVector zero = DoubleVector.zero(SPECIES);
    DoubleVector s00 = zero, s01 = zero, s02 = zero, s03 = zero;
    DoubleVector s10 = zero, s11 = zero, s12 = zero, s13 = zero;
    DoubleVector s20 = zero, s21 = zero, s22 = zero, s23 = zero;
    DoubleVector s30 = zero, s31 = zero, s32 = zero, s33 = zero;
    for (int k = from * W; k != to * W; k += W) {
      DoubleVector y0 = DoubleVector.fromArray(SPECIES, a, c0 + k);
      DoubleVector y1 = DoubleVector.fromArray(SPECIES, a, c1 + k);
      DoubleVector y2 = DoubleVector.fromArray(SPECIES, a, c2 + k);
      DoubleVector y3 = DoubleVector.fromArray(SPECIES, a, c3 + k);
      DoubleVector x0 = DoubleVector.fromArray(SPECIES, a, r0 + k);
      s00 = x0.fma(y0, s00);
      s01 = x0.fma(y1, s01);
      s02 = x0.fma(y2, s02);
      s03 = x0.fma(y3, s03);
      DoubleVector x1 = DoubleVector.fromArray(SPECIES, a, r1 + k);
      s10 = x1.fma(y0, s10);
      s11 = x1.fma(y1, s11);
      s12 = x1.fma(y2, s12);
      s13 = x1.fma(y3, s13);
      DoubleVector x2 = DoubleVector.fromArray(SPECIES, a, r2 + k);
      s20 = x2.fma(y0, s20);
      s21 = x2.fma(y1, s21);
      s22 = x2.fma(y2, s22);
      s23 = x2.fma(y3, s23);
      DoubleVector x3 = DoubleVector.fromArray(SPECIES, a, r3 + k);
      s30 = x3.fma(y0, s30);
      s31 = x3.fma(y1, s31);
      s32 = x3.fma(y2, s32);
      s33 = x3.fma(y3, s33);
    }
    r0 += column * W;
    DoubleVector.fromArray(SPECIES, a, r0).sub(s00).intoArray(a, r0);
    DoubleVector.fromArray(SPECIES, a, r0 + 1 * W).sub(s01).intoArray(a, r0 + 1 * W);
    DoubleVector.fromArray(SPECIES, a, r0 + 2 * W).sub(s02).intoArray(a, r0 + 2 * W);
    DoubleVector.fromArray(SPECIES, a, r0 + 3 * W).sub(s03).intoArray(a, r0 + 3 * W);
    r1 += column * W;
    DoubleVector.fromArray(SPECIES, a, r1).sub(s10).intoArray(a, r1);
    DoubleVector.fromArray(SPECIES, a, r1 + 1 * W).sub(s11).intoArray(a, r1 + 1 * W);
    DoubleVector.fromArray(SPECIES, a, r1 + 2 * W).sub(s12).intoArray(a, r1 + 2 * W);
    DoubleVector.fromArray(SPECIES, a, r1 + 3 * W).sub(s13).intoArray(a, r1 + 3 * W);
    r2 += column * W;
    DoubleVector.fromArray(SPECIES, a, r2).sub(s20).intoArray(a, r2);
    DoubleVector.fromArray(SPECIES, a, r2 + 1 * W).sub(s21).intoArray(a, r2 + 1 * W);
    DoubleVector.fromArray(SPECIES, a, r2 + 2 * W).sub(s22).intoArray(a, r2 + 2 * W);
    DoubleVector.fromArray(SPECIES, a, r2 + 3 * W).sub(s23).intoArray(a, r2 + 3 * W);
    r3 += column * W;
    DoubleVector.fromArray(SPECIES, a, r3).sub(s30).intoArray(a, r3);
    DoubleVector.fromArray(SPECIES, a, r3 + 1 * W).sub(s31).intoArray(a, r3 + 1 * W);
    DoubleVector.fromArray(SPECIES, a, r3 + 2 * W).sub(s32).intoArray(a, r3 + 2 * W);
    DoubleVector.fromArray(SPECIES, a, r3 + 3 * W).sub(s33).intoArray(a, r3 + 3 * W);
  }

  @Override
  public void subtractProducts(double[] a, int i, double[] b, int count, double[] out) {
    for (int p = i * W, q = 0; q != count * W; p += W, q += W) {
      DoubleVector product =
          DoubleVector.fromArray(SPECIES, a, p).mul(DoubleVector.fromArray(SPECIES, b, q));
      DoubleVector.fromArray(SPECIES, out, q).sub(product).intoArray(out, q);
    }
  }

  @Override
  public void negate(double[] a, int i, int count, double[] out, int o) {
    for (int p = i * W, q = o * W, end = (i + count) * W; p != end; p += W, q += W) {
      DoubleVector.fromArray(SPECIES, a, p).neg().intoArray(out, q);
    }
  }

  @Override
  public double dotDown(double[] a, int i, double[] b, int j, int count) {
    DoubleVector sum = DoubleVector.zero(SPECIES);
    for (int k = count - W; k != -W; k -= W) {
      sum =
          DoubleVector.fromArray(SPECIES, a, i + k)
              .fma(DoubleVector.fromArray(SPECIES, b, j + k), sum);
    }
    // reduceLanes leaves the order of its additions open, and results must repeat exactly.
    double total = sum.lane(0) + sum.lane(1);
    total += W > 2 ? sum.lane(2) + sum.lane(3) : 0;
    return W > 4 ? total + ((sum.lane(4) + sum.lane(5)) + (sum.lane(6) + sum.lane(7))) : total;
  }

  @Override
  public void subtractMultiple(double factor, double[] a, int i, int count, double[] out, int o) {
    DoubleVector minus = DoubleVector.broadcast(SPECIES, -factor);
    for (int k = 0; k != count; k += W) {
      DoubleVector.fromArray(SPECIES, a, i + k)
          .fma(minus, DoubleVector.fromArray(SPECIES, out, o + k))
          .intoArray(out, o + k);
    }
  }

  @Override
  public void contract(Table table, double[] in, int i, double[] out, int o, int outer, int inner) {
    int rows = table.rows();
    int columns = table.columns();
    for (int block = 0; block < outer; block++) {
      for (int s = 0; s < inner; s++) {
        contractLine(
            table.entries(),
            rows,
            columns,
            in,
            (i + block * columns * inner + s) * W,
            out,
            (o + block * rows * inner + s) * W,
            inner * W);
      }
    }
  }

  /** Three rows at a time; past the end the last row is simply done again. */
  private static void contractLine(
      double[] table, int rows, int columns, double[] in, int i, double[] out, int o, int stride) {
    for (int r0 = 0; r0 < rows; r0 += 3) {
      int r1 = Math.min(r0 + 1, rows - 1);
      int r2 = Math.min(r0 + 2, rows - 1);
      DoubleVector s0 = DoubleVector.zero(SPECIES);
      DoubleVector s1 = s0;
      DoubleVector s2 = s0;
      for (int c = 0, p = i, end = i + columns * stride; p != end; c++, p += stride) {
        DoubleVector x = DoubleVector.fromArray(SPECIES, in, p);
        s0 = x.fma(DoubleVector.broadcast(SPECIES, table[r0 * columns + c]), s0);
        s1 = x.fma(DoubleVector.broadcast(SPECIES, table[r1 * columns + c]), s1);
        s2 = x.fma(DoubleVector.broadcast(SPECIES, table[r2 * columns + c]), s2);
      }
      s0.intoArray(out, o + r0 * stride);
      s1.intoArray(out, o + r1 * stride);
      s2.intoArray(out, o + r2 * stride);
    }
  }

  @Override
  public void combine(int[] picks, int first, int count, double[] in, double[] out, int o) {
    for (int p = 4 * first, q = o * W, end = (o + count) * W; q != end; p += 4, q += W) {
      DoubleVector upper =
          DoubleVector.fromArray(SPECIES, in, picks[p] * W)
              .sub(DoubleVector.fromArray(SPECIES, in, picks[p + 1] * W));
      DoubleVector lower =
          DoubleVector.fromArray(SPECIES, in, picks[p + 2] * W)
              .sub(DoubleVector.fromArray(SPECIES, in, picks[p + 3] * W));
      upper.sub(lower).intoArray(out, q);
    }
  }
}
