package org.mimflow.internal.kernel;

import static jdk.incubator.vector.VectorOperators.D2F;
import static jdk.incubator.vector.VectorOperators.F2D;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;
import org.mimflow.internal.poly.Table;

/**
 * The kernels on the Vector API. Each is small and passes no vector to another method, since the
 * JIT keeps vectors in registers only within what it compiles as one piece.
 */
final class VectorLanes extends Lanes {
  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
  private static final int W = SPECIES.length();

  /** As many floats as there are lanes. */
  private static final VectorSpecies<Float> FLOATS =
      W == 8 ? FloatVector.SPECIES_256 : FloatVector.SPECIES_128;

  /**
   * Long loops go in short calls, since a loop that is compiled while it runs keeps its vectors on
   * the heap.
   */
  private static final int STRETCH = 512;

  private VectorLanes() {
    super(W);
  }

  /**
   * Without fused multiply-add in hardware, or without the optimising JIT, vectors are far slower.
   */
  static Lanes ifSupported() {
    boolean fused = W == 4 || W == 8;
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
    for (int p = i * W, q = o * W, end = (i + count) * W; p != end; p += W, q += W) {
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
  public void subtractProducts(
      double[] a, int i, double[] b, int j, int count, double[] out, int o) {
    for (int p = i * W, q = j * W, r = o * W, end = (i + count) * W;
        p != end;
        p += W, q += W, r += W) {
      DoubleVector product =
          DoubleVector.fromArray(SPECIES, a, p).mul(DoubleVector.fromArray(SPECIES, b, q));
      DoubleVector.fromArray(SPECIES, out, r).sub(product).intoArray(out, r);
    }
  }

  /** Of two vectors the last is repeated with a factor of zero. */
  @Override
  public void sumProducts(
      double sign, double[] a, int[] starts, double[][] x, int count, double[] out) {
    int last = x.length - 1;
    double[] x0 = x[0];
    double[] x1 = x[1];
    double[] x2 = x[last];
    int p = starts[0] * W;
    int q = starts[1] * W;
    int r = starts[last] * W;
    DoubleVector signs = DoubleVector.broadcast(SPECIES, sign);
    DoubleVector third = DoubleVector.broadcast(SPECIES, last - 1.0);
    for (int k = 0; k != count * W; k += W) {
      DoubleVector sum =
          DoubleVector.fromArray(SPECIES, a, p + k).mul(DoubleVector.fromArray(SPECIES, x0, k));
      sum =
          DoubleVector.fromArray(SPECIES, a, q + k)
              .fma(DoubleVector.fromArray(SPECIES, x1, k), sum);
      DoubleVector.fromArray(SPECIES, a, r + k)
          .mul(third)
          .fma(DoubleVector.fromArray(SPECIES, x2, k), sum)
          .mul(signs)
          .intoArray(out, k);
    }
  }

  @Override
  public void multiplySparse(
      int[] starts,
      int[] columns,
      double[] factors,
      int from,
      int to,
      double[] in,
      double[] out,
      int o) {
    for (int row = from, k = starts[from]; row != to; row++) {
      DoubleVector sum = DoubleVector.zero(SPECIES);
      for (int end = starts[row + 1]; k != end; k++) {
        sum =
            DoubleVector.fromArray(SPECIES, in, columns[k] * W)
                .fma(DoubleVector.broadcast(SPECIES, factors[k]), sum);
      }
      sum.intoArray(out, (o + row) * W);
    }
  }

  @Override
  public void negate(double[] a, int i, int count, double[] out, int o) {
    for (int p = i * W, q = o * W, end = (i + count) * W; p != end; p += W, q += W) {
      DoubleVector.fromArray(SPECIES, a, p).neg().intoArray(out, q);
    }
  }

  @Override
  public void scale(double[] a, int i, int count, boolean divide, double[] x) {
    for (int p = i * W, q = 0; q != count * W; p += W, q += W) {
      DoubleVector factor = DoubleVector.fromArray(SPECIES, a, p);
      if (divide) {
        DoubleVector.fromArray(SPECIES, x, q).div(factor).intoArray(x, q);
      } else {
        DoubleVector.fromArray(SPECIES, x, q).mul(factor).intoArray(x, q);
      }
    }
  }

  @Override
  public void scale(float[] a, int i, int count, double[] x) {
    for (int p = i * W, q = 0; q != count * W; p += W, q += W) {
      DoubleVector.fromArray(SPECIES, x, q)
          .mul(FloatVector.fromArray(FLOATS, a, p).convertShape(F2D, SPECIES, 0))
          .intoArray(x, q);
    }
  }

  @Override
  public void addSymmetric(double[] a, int i, int size, double[] x, double[] y, int o) {
    for (int p = i * W, row = o * W, end = (o + size) * W; row != end; row += W, p += W) {
      DoubleVector own = DoubleVector.fromArray(SPECIES, x, row);
      DoubleVector sum = DoubleVector.fromArray(SPECIES, y, row);
      for (int q = o * W; q != row; q += W, p += W) {
        DoubleVector entry = DoubleVector.fromArray(SPECIES, a, p);
        sum = entry.fma(DoubleVector.fromArray(SPECIES, x, q), sum);
        entry.fma(own, DoubleVector.fromArray(SPECIES, y, q)).intoArray(y, q);
      }
      DoubleVector.fromArray(SPECIES, a, p).fma(own, sum).intoArray(y, row);
    }
  }

  @Override
  public void split(double[] a, int i, double[] d, int count, float[] high, float[] low, int o) {
    for (int k = 0; k != count * W; k += W) {
      DoubleVector value =
          DoubleVector.fromArray(SPECIES, a, i * W + k).div(DoubleVector.fromArray(SPECIES, d, k));
      FloatVector rounded = (FloatVector) value.convertShape(D2F, FLOATS, 0);
      rounded.intoArray(high, o * W + 2 * k);
      DoubleVector rest = value.sub((DoubleVector) rounded.convertShape(F2D, SPECIES, 0));
      ((FloatVector) rest.convertShape(D2F, FLOATS, 0)).intoArray(low, o * W + 2 * k);
    }
  }

  @Override
  public void addPair(
      double sign, float[] a, int i, int from, int count, double[] x, int row, double[] out) {
    DoubleVector first = DoubleVector.zero(SPECIES);
    DoubleVector second = first;
    int p = (i + 2 * from) * W;
    for (int q = from * W; q != count * W; p += 2 * W, q += W) {
      DoubleVector known = DoubleVector.fromArray(SPECIES, x, q);
      first = known.fma(FloatVector.fromArray(FLOATS, a, p).convertShape(F2D, SPECIES, 0), first);
      second =
          known.fma(FloatVector.fromArray(FLOATS, a, p + W).convertShape(F2D, SPECIES, 0), second);
    }
    DoubleVector signs = DoubleVector.broadcast(SPECIES, sign);
    first.fma(signs, DoubleVector.fromArray(SPECIES, out, row * W)).intoArray(out, row * W);
    DoubleVector.fromArray(SPECIES, x, row * W)
        .fma(FloatVector.fromArray(FLOATS, a, p + W).convertShape(F2D, SPECIES, 0), second)
        .fma(signs, DoubleVector.fromArray(SPECIES, out, row * W + W))
        .intoArray(out, row * W + W);
  }

  @Override
  public void addPairTransposed(
      double sign, float[] a, int i, int count, double[] x, int row, double[] out) {
    DoubleVector signs = DoubleVector.broadcast(SPECIES, sign);
    DoubleVector second = DoubleVector.fromArray(SPECIES, x, row * W + W).mul(signs);
    second
        .fma(
            FloatVector.fromArray(FLOATS, a, (i + 2 * count + 1) * W).convertShape(F2D, SPECIES, 0),
            DoubleVector.fromArray(SPECIES, out, row * W))
        .intoArray(out, row * W);
    DoubleVector first = DoubleVector.fromArray(SPECIES, x, row * W).mul(signs);
    for (int p = i * W, q = 0; q != count * W; p += 2 * W, q += W) {
      DoubleVector sum =
          first.fma(
              FloatVector.fromArray(FLOATS, a, p).convertShape(F2D, SPECIES, 0),
              DoubleVector.fromArray(SPECIES, out, q));
      second
          .fma(FloatVector.fromArray(FLOATS, a, p + W).convertShape(F2D, SPECIES, 0), sum)
          .intoArray(out, q);
    }
  }

  @Override
  public void subtractRows(double[][] rows, int length, int i, int last, int from, int to) {
    for (int j = i & -W; j < length; j += 2 * W) {
      subtractBlock(rows, i, last, j, Math.min(j + W, length - W), from, to);
    }
  }

  /** Two registers of four rows; past the end the last of either is simply done again. */
  private static void subtractBlock(
      double[][] rows, int i, int last, int left, int right, int from, int to) {
    int i1 = Math.min(i + 1, last);
    int i2 = Math.min(i + 2, last);
    DoubleVector s0 = DoubleVector.zero(SPECIES);
    DoubleVector s1 = s0, s2 = s0, s3 = s0, t0 = s0, t1 = s0, t2 = s0, t3 = s0;
    for (int k = from; k != to; k++) {
      double[] source = rows[k];
      DoubleVector x = DoubleVector.fromArray(SPECIES, source, left);
      DoubleVector y = DoubleVector.fromArray(SPECIES, source, right);
      DoubleVector e0 = DoubleVector.broadcast(SPECIES, source[i]);
      s0 = x.fma(e0, s0);
      t0 = y.fma(e0, t0);
      DoubleVector e1 = DoubleVector.broadcast(SPECIES, source[i1]);
      s1 = x.fma(e1, s1);
      t1 = y.fma(e1, t1);
      DoubleVector e2 = DoubleVector.broadcast(SPECIES, source[i2]);
      s2 = x.fma(e2, s2);
      t2 = y.fma(e2, t2);
      DoubleVector e3 = DoubleVector.broadcast(SPECIES, source[last]);
      s3 = x.fma(e3, s3);
      t3 = y.fma(e3, t3);
    }
    s0 = DoubleVector.fromArray(SPECIES, rows[i], left).sub(s0);
    t0 = DoubleVector.fromArray(SPECIES, rows[i], right).sub(t0);
    s1 = DoubleVector.fromArray(SPECIES, rows[i1], left).sub(s1);
    t1 = DoubleVector.fromArray(SPECIES, rows[i1], right).sub(t1);
    s2 = DoubleVector.fromArray(SPECIES, rows[i2], left).sub(s2);
    t2 = DoubleVector.fromArray(SPECIES, rows[i2], right).sub(t2);
    s3 = DoubleVector.fromArray(SPECIES, rows[last], left).sub(s3);
    t3 = DoubleVector.fromArray(SPECIES, rows[last], right).sub(t3);
    s0.intoArray(rows[i], left);
    t0.intoArray(rows[i], right);
    s1.intoArray(rows[i1], left);
    t1.intoArray(rows[i1], right);
    s2.intoArray(rows[i2], left);
    t2.intoArray(rows[i2], right);
    s3.intoArray(rows[last], left);
    t3.intoArray(rows[last], right);
  }

  @Override
  public void subtractFour(double[][] rows, int k, double[] factors, double[] row) {
    double[] a = rows[k];
    double[] b = rows[k + 1];
    double[] c = rows[k + 2];
    double[] d = rows[k + 3];
    DoubleVector p = DoubleVector.broadcast(SPECIES, -factors[k]);
    DoubleVector q = DoubleVector.broadcast(SPECIES, -factors[k + 1]);
    DoubleVector r = DoubleVector.broadcast(SPECIES, -factors[k + 2]);
    DoubleVector s = DoubleVector.broadcast(SPECIES, -factors[k + 3]);
    for (int j = k & -W; j != row.length; j += W) {
      DoubleVector sum =
          DoubleVector.fromArray(SPECIES, a, j).fma(p, DoubleVector.fromArray(SPECIES, row, j));
      sum = DoubleVector.fromArray(SPECIES, b, j).fma(q, sum);
      sum = DoubleVector.fromArray(SPECIES, c, j).fma(r, sum);
      DoubleVector.fromArray(SPECIES, d, j).fma(s, sum).intoArray(row, j);
    }
  }

  @Override
  public double combine(double a, double[] x, double b, double[] y, int from, int to) {
    double[] sums = new double[W];
    int end = to - (to - from) % W;
    for (int i = from; i < end; i += STRETCH) {
      combine(a, x, b, y, i, Math.min(end, i + STRETCH), sums);
    }
    return total(sums) + SCALAR.combine(a, x, b, y, end, to);
  }

  private static void combine(
      double a, double[] x, double b, double[] y, int from, int to, double[] sums) {
    DoubleVector first = DoubleVector.broadcast(SPECIES, a);
    DoubleVector second = DoubleVector.broadcast(SPECIES, b);
    DoubleVector squares = DoubleVector.fromArray(SPECIES, sums, 0);
    for (int i = from; i != to; i += W) {
      DoubleVector value =
          DoubleVector.fromArray(SPECIES, x, i)
              .fma(first, DoubleVector.fromArray(SPECIES, y, i).mul(second));
      value.intoArray(y, i);
      squares = value.fma(value, squares);
    }
    squares.intoArray(sums, 0);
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
  public double dot(double[] x, double[] y, int from, int to) {
    int first = Math.min(to, (from + W - 1) & -W);
    int end = Math.max(first, to & -W);
    double[] sums = new double[W];
    for (int i = first; i < end; i += STRETCH) {
      addDot(1, x, i / W, y, i / W, Math.min(STRETCH, end - i) / W, sums, 0);
    }
    return SCALAR.dot(x, y, from, first) + total(sums) + SCALAR.dot(x, y, end, to);
  }

  /** reduceLanes leaves the order of its additions open, and results must repeat exactly. */
  private static double total(double[] lanes) {
    double total = 0;
    for (double lane : lanes) {
      total += lane;
    }
    return total;
  }

  @Override
  public void contract(Table table, double[] in, int i, double[] out, int o, int outer, int inner) {
    int rows = table.rows();
    int columns = table.columns();
    for (int block = 0; block < (inner == 1 ? 1 : outer); block++) {
      for (int row = 0; row < rows; row += 4) {
        contractLines(
            table,
            row,
            in,
            (i + block * columns * inner) * W,
            out,
            (o + block * rows * inner) * W,
            inner == 1 ? outer : inner,
            inner * W);
      }
    }
  }

  /**
   * Four rows along two lines at a time; past the end the last row or line is simply done again.
   */
  private static void contractLines(
      Table table, int row, double[] in, int i, double[] out, int o, int lines, int stride) {
    double[] entries = table.entries();
    int columns = table.columns();
    int r1 = Math.min(row + 1, table.rows() - 1);
    int r2 = Math.min(row + 2, table.rows() - 1);
    int r3 = Math.min(row + 3, table.rows() - 1);
    int inStep = stride == W ? columns * W : W;
    int outStep = stride == W ? table.rows() * W : W;
    for (int left = lines; left > 0; left -= 2, i += 2 * inStep, o += 2 * outStep) {
      int second = Math.min(1, left - 1);
      DoubleVector s0 = DoubleVector.zero(SPECIES);
      DoubleVector s1 = s0, s2 = s0, s3 = s0, t0 = s0, t1 = s0, t2 = s0, t3 = s0;
      for (int c = 0, p = i, end = i + columns * stride; p != end; c++, p += stride) {
        DoubleVector x = DoubleVector.fromArray(SPECIES, in, p);
        DoubleVector y = DoubleVector.fromArray(SPECIES, in, p + second * inStep);
        DoubleVector e0 = DoubleVector.broadcast(SPECIES, entries[row * columns + c]);
        s0 = x.fma(e0, s0);
        t0 = y.fma(e0, t0);
        DoubleVector e1 = DoubleVector.broadcast(SPECIES, entries[r1 * columns + c]);
        s1 = x.fma(e1, s1);
        t1 = y.fma(e1, t1);
        DoubleVector e2 = DoubleVector.broadcast(SPECIES, entries[r2 * columns + c]);
        s2 = x.fma(e2, s2);
        t2 = y.fma(e2, t2);
        DoubleVector e3 = DoubleVector.broadcast(SPECIES, entries[r3 * columns + c]);
        s3 = x.fma(e3, s3);
        t3 = y.fma(e3, t3);
      }
      int next = o + second * outStep;
      s0.intoArray(out, o + row * stride);
      s1.intoArray(out, o + r1 * stride);
      s2.intoArray(out, o + r2 * stride);
      s3.intoArray(out, o + r3 * stride);
      t0.intoArray(out, next + row * stride);
      t1.intoArray(out, next + r1 * stride);
      t2.intoArray(out, next + r2 * stride);
      t3.intoArray(out, next + r3 * stride);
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
