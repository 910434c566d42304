package org.mimflow.internal.kernel;

/**
 * Arithmetic on several cells at once, one in each lane of a vector register.
 *
 * <p>Every algorithm is its scalar self, for any matrix size, and no cell's result depends on its
 * companions.
 */
// Only this class ever makes its subclasses, so their initialization cannot race with its own.
@SuppressWarnings("ClassInitializationDeadlock")
public abstract class Lanes extends Bundle {
  /** One cell at a time, in plain Java. */
  public static final Lanes SCALAR = new ScalarLanes();

  /** Set this system property to false to do without the Vector API. */
  public static final String VECTOR_PROPERTY = "mimflow.vector";

  Lanes(int width) {
    super(width);
  }

  /** The Vector API's lanes if this JVM and processor have them, and else {@link #SCALAR}. */
  public static Lanes widest() {
    return "false".equals(System.getProperty(VECTOR_PROPERTY)) ? SCALAR : Widest.LANES;
  }

  /** The kernels for whole vectors of this length. */
  public static Lanes forLength(int length) {
    return length < 100_000 ? SCALAR : widest();
  }

  private static final class Widest {
    private static final String MODULE = "jdk.incubator.vector";
    static final Lanes LANES = load();

    private static Lanes load() {
      try {
        if (ModuleLayer.boot().findModule(MODULE).isEmpty()) {
          // Our jar's manifest opens this door. --add-modules would slow every start and print a
          // warning.
          Class.forName("jdk.internal.module.Modules")
              .getMethod("loadModule", String.class)
              .invoke(null, MODULE);
        }
        Class<?> type = Class.forName(Lanes.class.getPackageName() + ".VectorLanes");
        return (Lanes) type.getDeclaredMethod("ifSupported").invoke(null);
      } catch (ReflectiveOperationException | LinkageError missing) {
        return SCALAR;
      }
    }
  }

  /** out[o] += sign times the sum over k of a[i + k] b[j + k]. */
  public abstract void addDot(
      double sign, double[] a, int i, double[] b, int j, int count, double[] out, int o);

  /** out[o + k] += sign f[j] a[i + k]. */
  public abstract void addScaled(
      double sign, double[] a, int i, double[] f, int j, int count, double[] out, int o);

  /**
   * out[o] = (out[o] - the sum over k of a[i + k] b[j + k]) / a[i + count]: a step of substitution.
   */
  public abstract void substitute(
      double[] a, int i, double[] b, int j, int count, double[] out, int o);

  /**
   * The Cholesky update of a 4 x 4 tile. Entry (r, c) of the matrix is at {@code starts[r] + c},
   * and for r from {@code row} and c from {@code column} it loses the sum over {@code from <= k <
   * to} of (r, k) (c, k).
   */
  public abstract void subtractTile(
      double[] a, int base, int[] starts, int row, int column, int from, int to);

  /** out[o + k] -= a[i + k] b[j + k]. */
  public abstract void subtractProducts(
      double[] a, int i, double[] b, int j, int count, double[] out, int o);

  /**
   * out[k] = sign times the sum over the two or three vectors x[n] of a[starts[n] + k] x[n][k]: a
   * row of a small matrix at each point.
   */
  public abstract void sumProducts(
      double sign, double[] a, int[] starts, double[][] x, int count, double[] out);

  /**
   * For {@code from <= r < to}, out[o + r] = the sum of factors[k] in[columns[k]] for {@code
   * starts[r] <= k < starts[r + 1]}: one sparse matrix for all lanes.
   */
  public abstract void multiplySparse(
      int[] starts,
      int[] columns,
      double[] factors,
      int from,
      int to,
      double[] in,
      double[] out,
      int o);

  /** out[o + k] = -a[i + k]. */
  public abstract void negate(double[] a, int i, int count, double[] out, int o);

  /** x[k] *= a[i + k], or /= if asked. */
  public abstract void scale(double[] a, int i, int count, boolean divide, double[] x);

  /** x[k] *= a[i + k]. */
  public abstract void scale(float[] a, int i, int count, double[] x);

  /**
   * Adds to y the product of x with a symmetric matrix, whose lower triangle starts at i. Both
   * start at o.
   */
  public abstract void addSymmetric(double[] a, int i, int size, double[] x, double[] y, int o);

  /** Splits a[i + k] / d[k] into the sum of two floats, at o + 2 k of each array. */
  public abstract void split(
      double[] a, int i, double[] d, int count, float[] high, float[] low, int o);

  /**
   * out += sign A x, where A has only the two rows of a {@link RowPairs pair} that starts at i. The
   * second row reads x after the first has written out, so one array for both gives a step of
   * substitution. The entries of x before {@code from} must be zero.
   */
  public abstract void addPair(
      double sign, float[] a, int i, int from, int count, double[] x, int row, double[] out);

  /** out += sign A' x for the same, and again as substitution needs it. */
  public abstract void addPairTransposed(
      double sign, float[] a, int i, int count, double[] x, int row, double[] out);

  /**
   * Takes from each row r from i to {@code last}, which are four at most, rows[k][r] times row k
   * for {@code from <= k < to}. Here a register runs along a row, from the diagonal up to a length
   * that is a multiple of the width.
   */
  public abstract void subtractRows(double[][] rows, int length, int i, int last, int from, int to);

  /**
   * Takes from a row, from column k on, the four rows from k on times these factors. Rows are
   * padded likewise, and zero left of k.
   */
  public abstract void subtractFour(double[][] rows, int k, double[] factors, double[] row);

  /** out[o + k] -= factor a[i + k]. Here offsets and the count are in doubles. */
  public abstract void subtractMultiple(
      double factor, double[] a, int i, int count, double[] out, int o);

  /** y = a x + b y on a range of doubles. Returns the sum of y's squares. */
  public abstract double combine(double a, double[] x, double b, double[] y, int from, int to);

  /** The dot product of a range of doubles. */
  public abstract double dot(double[] x, double[] y, int from, int to);

  /**
   * out[o + k] = in[p] - in[q] - in[r] + in[s], where p, q, r, s are the four picks from 4 (first +
   * k).
   */
  public abstract void combine(int[] picks, int first, int count, double[] in, double[] out, int o);
}
