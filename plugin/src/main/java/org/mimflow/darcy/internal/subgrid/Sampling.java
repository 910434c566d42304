package org.mimflow.darcy.internal.subgrid;

import java.util.stream.IntStream;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.kernel.TensorMap;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;

/**
 * The points at which a term is evaluated in a cell or on a side: those of a rule, or the nodes
 * themselves.
 */
public final class Sampling {
  /** Along an axis. */
  public final double[] coordinates;

  public final boolean isNodal;

  public final int points;

  /** Whether each node's part of a term depends on its own head alone. */
  final boolean isDiagonal;

  /** From the nodes' heads to the polynomial's values. */
  public final Table[] toPoints;

  /** From the points to the nodes: the sub-cell integrals of a density. */
  private final TensorMap toNodes;

  private final TensorMap values;

  public final int nodes;
  private final Products slopes;

  private Sampling(double[] coordinates, boolean isNodal, Table toPoints, Table toNodes, int axes) {
    this.coordinates = coordinates;
    this.isNodal = isNodal;
    this.toPoints = toPoints.onAxes(axes);
    this.values = new TensorMap(this.toPoints);
    this.toNodes = new TensorMap(toNodes.onAxes(axes));
    this.nodes = Tensors.power(toNodes.rows(), axes);
    this.points = values.rows;
    this.isDiagonal = isNodal || nodes == 1;
    this.slopes = new Products(toNodes.onAxes(axes), toPoints.transpose().onAxes(axes));
  }

  public static Sampling ofNodes(SubGrid grid, int axes) {
    Table same =
        Table.of(
            grid.order,
            i -> IntStream.range(0, grid.order).mapToDouble(j -> i == j ? 1 : 0).toArray());
    return new Sampling(
        IntStream.range(0, grid.order).mapToDouble(i -> grid.stations[2 * i + 1]).toArray(),
        true,
        same,
        same,
        axes);
  }

  public static Sampling of(Quadrature rule, int order, int axes) {
    Table toPoints =
        Table.at(rule.points(), x -> Legendre.values(order, x))
            .times(Reduction.fromMoments(order, order).transpose());
    return new Sampling(rule.points(), false, toPoints, Reduction.fromValues(order, rule), axes);
  }

  /** The head at the points, from the nodes that start at {@code first}. */
  public double[] heads(double[] local, int first) {
    return heads(local, first, new double[points]);
  }

  /** The same into some room, which it returns. */
  public double[] heads(double[] local, int first, double[] room) {
    if (isNodal) {
      System.arraycopy(local, first, room, 0, nodes);
      return room;
    }
    return values.apply(local, first, room);
  }

  /**
   * Each node's part of a density, in the room if it is needed. At the nodes themselves, values are
   * such parts already.
   */
  public double[] integrals(double[] density, double[] room) {
    return isNodal ? density : toNodes.apply(density, 0, room);
  }

  /** The parts of a density that starts at an entry. */
  public double[] integrals(double[] density, int from) {
    return toNodes.apply(density, from);
  }

  /**
   * Adds the derivative of those parts by the heads, given the density's by the head at each point.
   */
  public void addSlopes(double[] densitySlopes, double[][] matrix, int first) {
    slopes.add(densitySlopes, 0, matrix, first, first);
  }
}
