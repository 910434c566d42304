package org.mimflow.darcy.internal.model;

import java.util.Arrays;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.Mesh;
import org.mimflow.mesh.internal.topology.Adjacency;
import org.mimflow.mesh.internal.topology.Stitcher;

/**
 * The axis of an axisymmetric model, and the flux beside it.
 *
 * <p>The pulled-back flux is 2 pi r times the physical one, so it must vanish on the axis. The
 * space does not force that, and what is left would give an infinite flux of infinite energy. So a
 * cell at the axis loses the rot of b(s) g(t), where s runs from the axis, g is the flux along it,
 * and b vanishes at both ends with a slope of 1 at the axis. That changes no divergence and no
 * face's total, and the two cells of a face change it alike.
 */
public final class Axis {
  /** A corner is on the axis if its radius is below this share of the cell's largest. */
  private static final double ON = 1e-9;

  /** By cell: its corners on the axis, as bits. It is empty in a model with no axis. */
  private final byte[] corners;

  /** The Legendre coefficients of b', the least in norm with zero mean and 1 at -1. */
  private final double[] slope;

  Axis(Mesh mesh, int order, boolean axisymmetric) {
    this.corners = new byte[axisymmetric ? mesh.cellCount() : 0];
    int[] nodes = Stitcher.cornerNodes(mesh.dimension(), mesh.geometryOrder());
    double[] anchor = new double[3];
    double[] offsets = new double[3 * (nodes[nodes.length - 1] + 1)];
    for (int cell = 0; cell < corners.length; cell++) {
      mesh.nodes(cell, anchor, offsets);
      double widest = 0;
      for (int node : nodes) {
        widest = Math.max(widest, anchor[0] + offsets[3 * node]);
      }
      for (int corner = 0; corner < nodes.length; corner++) {
        corners[cell] |=
            (byte) (anchor[0] + offsets[3 * nodes[corner]] <= ON * widest ? 1 << corner : 0);
      }
    }
    int degree = Math.max(2, order);
    this.slope = new double[degree];
    Arrays.setAll(
        slope, n -> n == 0 ? 0 : (1 - 2 * (n % 2)) * (2 * n + 1.0) / (degree * degree - 1));
  }

  public boolean touches(int cell) {
    return corners.length > 0 && corners[cell] != 0;
  }

  private boolean holdsEnd(int cell, int side, int end) {
    return touches(cell) && (corners[cell] >> Adjacency.cellCorner(side, end) & 1) == 1;
  }

  /** Whether a side lies on the axis, and so has no area. */
  public boolean holds(int cell, int side) {
    return holdsEnd(cell, side, 0) && holdsEnd(cell, side, 1);
  }

  public boolean holds(Conditions.Rule rule) {
    return holds(rule.cell(), rule.side());
  }

  /** The Gauss points along an axis that a corrected flux needs. */
  public int points() {
    return slope.length + 1;
  }

  /**
   * Corrects a polynomial flux in a cell that touches the axis.
   *
   * @param given by component, its values at a rule's points
   * @param values by component, its values on a grid, which are changed
   */
  public void correct(
      int cell, Quadrature rule, double[][] given, double[][] grid, double[][] values) {
    double[][] flux = Arrays.stream(given).map(double[]::clone).toArray(double[][]::new);
    Lagrange basis = new Lagrange(rule.points());
    for (int side = 0; side < 4; side++) {
      int s = side / 2;
      int t = 1 - s;
      double sign = 2 * (side % 2) - 1;
      Table[] tables = new Table[2];
      tables[s] = Table.at(new double[] {sign}, basis::values);
      tables[t] = Table.at(rule.points(), basis::values);
      double[] g = Tensors.apply(tables, flux[t], 1);
      if (!holds(cell, side)) {
        double first = holdsEnd(cell, side, 0) ? Vectors.dot(basis.values(-1), g) : 0;
        double last = holdsEnd(cell, side, 1) ? Vectors.dot(basis.values(1), g) : 0;
        Arrays.setAll(g, i -> (first * (1 - rule.points()[i]) + last * (1 + rule.points()[i])) / 2);
      }
      double[][] b = new double[2][grid[s].length];
      for (int i = 0; i < grid[s].length; i++) {
        double[] integrals = Legendre.integratedDuals(slope.length, -sign * grid[s][i]);
        Arrays.setAll(integrals, n -> integrals[n] / (n + 0.5));
        b[0][i] = -sign * Vectors.dot(slope, integrals);
        b[1][i] = Vectors.dot(slope, Legendre.values(slope.length, -sign * grid[s][i]));
      }
      for (int j = 0; j < grid[t].length; j++) {
        double value = Vectors.dot(basis.values(grid[t][j]), g);
        double change = Vectors.dot(basis.derivatives(grid[t][j]), g);
        for (int i = 0; i < grid[s].length; i++) {
          int at = s == 0 ? i + j * grid[0].length : j + i * grid[0].length;
          values[t][at] -= b[1][i] * value;
          values[s][at] += b[0][i] * change;
        }
      }
    }
  }
}
