package org.mimflow.solver.internal.dense;

import org.mimflow.internal.Table;

/**
 * Arithmetic on several cells at once, one in each lane of a vector register.
 *
 * <p>An <i>entry</i> is {@link #width} adjacent doubles: the same number of each cell. Offsets and
 * counts are in entries. So every algorithm is its scalar self, for any matrix size, and no cell's
 * result depends on its companions.
 */
// Only this class ever makes its subclasses, so their initialization cannot race with its own.
@SuppressWarnings("ClassInitializationDeadlock")
public abstract class Lanes {
  /** One cell at a time, in plain Java. */
  public static final Lanes SCALAR = new ScalarLanes();

  /** Set this system property to false to do without the Vector API. */
  public static final String VECTOR_PROPERTY = "mimflow.vector";

  public final int width;

  Lanes(int width) {
    this.width = width;
  }

  /** The Vector API's lanes if this JVM and processor have them, and else {@link #SCALAR}. */
  public static Lanes widest() {
    return "false".equals(System.getProperty(VECTOR_PROPERTY)) ? SCALAR : Widest.LANES;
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

  /**
   * out[o + k] += sign f[j] a[i + k], for falling k. Callers go through rows and batches downwards
   * too: memory is read four times faster in one steady direction.
   */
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

  /** out[k] -= a[i + k] b[k]. */
  public abstract void subtractProducts(double[] a, int i, double[] b, int count, double[] out);

  /** out[o + k] = -a[i + k]. */
  public abstract void negate(double[] a, int i, int count, double[] out, int o);

  /**
   * The sum of a[i + k] b[j + k] over all lanes, for falling k. Here offsets and the count are in
   * doubles.
   */
  public abstract double dotDown(double[] a, int i, double[] b, int j, int count);

  /** out[o + k] -= factor a[i + k], for rising k. Here too offsets and the count are in doubles. */
  public abstract void subtractMultiple(
      double factor, double[] a, int i, int count, double[] out, int o);

  /** {@link Table#apply} on entries, reading from entry i and writing from entry o. */
  public abstract void contract(
      Table table, double[] in, int i, double[] out, int o, int outer, int inner);

  /**
   * out[o + k] = in[p] - in[q] - in[r] + in[s], where p, q, r, s are the four picks from 4 (first +
   * k).
   */
  public abstract void combine(int[] picks, int first, int count, double[] in, double[] out, int o);
}
