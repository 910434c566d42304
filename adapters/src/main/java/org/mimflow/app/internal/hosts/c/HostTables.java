package org.mimflow.app.internal.hosts.c;

import com.carrotsearch.hppc.DoubleArrayList;
import java.util.Arrays;
import java.util.function.IntFunction;
import org.mimflow.element.Form;
import org.mimflow.element.FormElement;
import org.mimflow.element.MimeticBasis;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Memory;

/**
 * What other finite-element programs need of an element beyond its values. Each table is a product
 * of one-dimensional ones, and matrices are dense, by rows.
 */
public final class HostTables {
  public final FormElement element;
  private final MimeticBasis basis;
  private final double[] nodes;

  /** From a polynomial's values at the nodes to its derivative's. */
  private final Table slopes;

  private final Table lagrangeAtNodes;
  private final Table edgeAtNodes;

  public HostTables(FormElement element) {
    this.element = element;
    this.basis = new MimeticBasis(element.order());
    this.nodes = basis.nodes();
    this.slopes = Table.at(nodes, basis::lagrangeDerivatives);
    this.lagrangeAtNodes = Table.at(nodes, basis::lagrange);
    this.edgeAtNodes = Table.at(nodes, basis::edge);
  }

  private interface Factors {
    /**
     * The table along an axis, for edge polynomials if the component spans it and else Lagrange
     * ones.
     */
    Table along(int axis, boolean spans);
  }

  private int components() {
    return element.form().components(element.dimension());
  }

  /** One row of the product of a component's tables. */
  private double[] row(Factors factors, int component, int[] position) {
    double[][] rows = new double[element.dimension()][];
    Arrays.setAll(
        rows,
        axis -> factors.along(axis, element.form().spans(component, axis)).row(position[axis]));
    return Tensors.outer(rows);
  }

  /** A row for each function, and a block of columns for each component. */
  private double[] matrix(Factors factors) {
    int width = row(factors, 0, element.position(0)).length;
    double[] matrix =
        new double[Memory.length((double) element.size() * components() * width, "the matrix")];
    for (int function = 0; function < element.size(); function++) {
      int component = element.component(function);
      System.arraycopy(
          row(factors, component, element.position(function)),
          0,
          matrix,
          (function * components() + component) * width,
          width);
    }
    return matrix;
  }

  /** As {@link FormElement#tabulate}, differentiated so many times along each axis. */
  public double[] derivative(int[] times, double[] point) {
    Table[] atPoint = new Table[point.length];
    for (int axis = 0; axis < point.length; axis++) {
      atPoint[axis] = new Table(1, nodes.length, basis.lagrange(point[axis]));
      for (int i = 0; i < times[axis]; i++) {
        atPoint[axis] = atPoint[axis].times(slopes);
      }
    }
    double[] values = new double[element.size()];
    for (int component = 0; component < components(); component++) {
      double[] block =
          row(
              (axis, spans) -> atPoint[axis].times(spans ? edgeAtNodes : lagrangeAtNodes),
              component,
              new int[point.length]);
      System.arraycopy(block, 0, values, component * block.length, block.length);
    }
    return values;
  }

  /** The points at which {@link #reduction} reads a field: a grid for each component in turn. */
  public double[] reductionPoints(Quadrature rule) {
    DoubleArrayList coordinates = new DoubleArrayList();
    for (int component = 0; component < components(); component++) {
      double[][] grid = new double[element.dimension()][];
      int count = 1;
      for (int axis = 0; axis < grid.length; axis++) {
        grid[axis] = element.form().spans(component, axis) ? rule.points() : nodes;
        count *= grid[axis].length;
      }
      for (int point = 0; point < count; point++) {
        for (int axis = 0, rest = point; axis < grid.length; rest /= grid[axis++].length) {
          coordinates.add(grid[axis][rest % grid[axis].length]);
        }
      }
    }
    return coordinates.toArray();
  }

  /** From each function's own component at those points to the unknowns. */
  public double[] reduction(Quadrature rule) {
    Table integrate = Reduction.fromValues(element.order(), rule);
    return matrix((axis, spans) -> spans ? integrate : lagrangeAtNodes);
  }

  /** From a cell's unknowns to those of the child at a corner, which has one bit for each axis. */
  public double[] prolongation(int corner) {
    return transfer(
        corner, shift -> Arrays.stream(nodes).map(x -> (x + shift) / 2).toArray(), true);
  }

  /** A child's share of its parent's unknowns. Two children share a node between them equally. */
  public double[] restriction(int corner) {
    return transfer(corner, shift -> Arrays.stream(nodes).map(x -> 2 * x - shift).toArray(), false);
  }

  /**
   * {@code images} gives the target's nodes in the source's coordinates, for the lower half (-1) or
   * upper (1).
   */
  private double[] transfer(int corner, IntFunction<double[]> images, boolean down) {
    Table[][] tables = new Table[2][2];
    for (int half = 0; half < 2; half++) {
      double[] at = images.apply(2 * half - 1);
      int middle = 1 - 2 * half;
      tables[half][0] =
          Table.at(
              at,
              x ->
                  Vectors.scaled(
                      Math.abs(x) > 1 + 1e-12 ? 0 : !down && x * middle > 1 - 1e-12 ? 0.5 : 1,
                      basis.lagrange(x)));
      tables[half][1] = Table.of(element.order(), i -> edgeIntegrals(at[i], at[i + 1]));
    }
    double[] matrix = matrix((axis, spans) -> tables[corner >> axis & 1][spans ? 1 : 0]);
    // Pressure is carried by composition, so its unknowns are not halved with the cell.
    return element.form() == Form.PRESSURE
        ? Vectors.scaled(Math.scalb(1.0, (down ? 1 : -1) * element.dimension()), matrix)
        : matrix;
  }

  /** The integral of each edge polynomial over the part of an interval within [-1, 1]. */
  private double[] edgeIntegrals(double from, double to) {
    double low = Math.max(-1, from);
    double half = Math.max(0, Math.min(1, to) - low) / 2;
    Quadrature rule = Quadrature.gauss(element.order());
    double[] sum = new double[element.order()];
    for (int q = 0; half > 0 && q < rule.size(); q++) {
      sum =
          Vectors.plus(
              sum, half * rule.weights()[q], basis.edge(low + half * (1 + rule.points()[q])));
    }
    return sum;
  }
}
