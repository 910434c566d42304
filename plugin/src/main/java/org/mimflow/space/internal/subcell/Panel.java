package org.mimflow.space.internal.subcell;

import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;

/**
 * A tensor-product rule on part of a cell or of a side.
 *
 * @param axes the rule along each reference axis; across a side, one point of weight 1
 */
public record Panel(Quadrature[] axes) {
  /** One rule on the whole of a side, or with a side of -1 of the cell. */
  public static Panel whole(int dimension, int side, Quadrature rule) {
    Quadrature[] axes = new Quadrature[dimension];
    Arrays.setAll(
        axes, axis -> side >= 0 && axis == side / 2 ? point(2 * (side % 2) - 1, 1) : rule);
    return new Panel(axes);
  }

  public double[][] grid() {
    return Arrays.stream(axes).map(Quadrature::points).toArray(double[][]::new);
  }

  public double[] weights() {
    return Tensors.outer(Arrays.stream(axes).map(Quadrature::weights).toArray(double[][]::new));
  }

  public Panel with(int axis, Quadrature rule) {
    Quadrature[] changed = axes.clone();
    changed[axis] = rule;
    return new Panel(changed);
  }

  /** For each axis but that across a side, or -1: some functions at the points. */
  public Table[] tables(int across, DoubleFunction<double[]> functions) {
    return IntStream.range(0, axes.length)
        .filter(axis -> axis != across)
        .mapToObj(axis -> Table.at(axes[axis].points(), functions))
        .toArray(Table[]::new);
  }

  /**
   * A polynomial at the points, times their weights, from its values at those of a rule on the
   * whole cell or side.
   */
  public double[] weigh(Quadrature rule, int across, double[] values) {
    double[] weighted =
        Tensors.apply(tables(across, new Lagrange(rule.points())::values), values, 1);
    double[] weights = weights();
    Arrays.setAll(weighted, i -> weighted[i] * weights[i]);
    return weighted;
  }

  public static Quadrature point(double at, double weight) {
    return new Quadrature(new double[] {at}, new double[] {weight});
  }
}
