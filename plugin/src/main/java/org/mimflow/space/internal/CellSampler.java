package org.mimflow.space.internal;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.mimflow.internal.kernel.Bundle;
import org.mimflow.internal.kernel.Contraction;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.Mesh;

/**
 * The geometry of a batch of cells on a tensor grid of reference points, by sum factorization.
 * Sample {@code point * width + lane} belongs to the cell in that lane. One thread uses one
 * sampler.
 */
public final class CellSampler {
  /** The share of a cell's diagonal by which a mesher's nodes stray. */
  private static final double ROUND_OFF = 1e-10;

  public final Mesh mesh;
  public final Bundle bundle;
  public final int width;
  public final int points;

  /** The cell in each lane. */
  public final int[] cells;

  /** By coordinate and sample. */
  public final double[][] position;

  /** By reference axis, coordinate and sample. In 2D the third is the unit normal. */
  public final double[][][] tangent;

  private final int dimension;
  private final Table[] values;
  private final Table[][] slopes;
  private final Contraction contraction;
  private final double[][] nodes;
  private final double[][] anchors;
  private final double[] anchor = new double[3];
  private final double[] offsets;

  /** The grid has the given coordinates along each reference axis. */
  public CellSampler(Mesh mesh, Bundle bundle, double[][] grid) {
    this.mesh = mesh;
    this.bundle = bundle;
    this.width = bundle.width;
    this.dimension = mesh.dimension();
    Lagrange basis = new Lagrange(Lagrange.evenNodes(mesh.geometryOrder()));
    Table[] byAxis = new Table[dimension];
    int count = 1;
    for (int axis = 0; axis < dimension; axis++) {
      byAxis[axis] = Table.at(grid[axis], basis::values);
      count *= grid[axis].length;
    }
    boolean fuses = bundle instanceof Lanes;
    this.values = fuses ? Contraction.fused(byAxis) : byAxis;
    this.slopes = new Table[dimension][];
    for (int axis = 0; axis < dimension; axis++) {
      Table[] sloped = byAxis.clone();
      sloped[axis] = Table.at(grid[axis], basis::derivatives);
      slopes[axis] = fuses ? Contraction.fused(sloped) : sloped;
    }
    this.points = count;
    this.cells = new int[width];
    this.position = new double[3][count * width];
    this.tangent = new double[3][3][count * width];
    Arrays.fill(tangent[2][2], 1);
    this.contraction = new Contraction(bundle);
    this.offsets = new double[3 * Tensors.power(mesh.geometryOrder() + 1, dimension)];
    this.nodes = new double[3][offsets.length / 3 * width];
    this.anchors = new double[3][width];
  }

  /** For many cells at once, if the grid has few points. */
  public static CellSampler wide(Mesh mesh, double[][] grid) {
    int points = 1;
    for (double[] axis : grid) {
      points *= axis.length;
    }
    return new CellSampler(mesh, Bundle.wide(points, mesh.cellCount()), grid);
  }

  /** The same coordinates along every axis. */
  public static double[][] grid(int dimension, double... coordinates) {
    double[][] grid = new double[dimension][];
    Arrays.fill(grid, coordinates);
    return grid;
  }

  /** Such a grid on one side of the cell. */
  public static double[][] sideGrid(int dimension, int side, double... coordinates) {
    double[][] grid = grid(dimension, coordinates);
    grid[side / 2] = new double[] {2 * (side % 2) - 1};
    return grid;
  }

  /** A grid of one point. */
  public static double[][] pointGrid(double[] reference) {
    double[][] grid = new double[reference.length][];
    Arrays.setAll(grid, axis -> new double[] {reference[axis]});
    return grid;
  }

  /** Samples positions and tangents. Lanes beyond the count repeat the last cell. */
  public void load(int firstCell, int count) {
    loadPositions(firstCell, count);
    loadTangents();
  }

  /** Of the cells whose positions are loaded. */
  public void loadTangents() {
    for (int axis = 0; axis < dimension; axis++) {
      for (int c = 0; c < mesh.spaceDimension(); c++) {
        contraction.apply(slopes[axis], nodes[c], 0, tangent[axis][c], 0);
      }
    }
    addNormals();
  }

  private void addNormals() {
    for (int i = 0; mesh.spaceDimension() > dimension && i < points * width; i++) {
      double[] normal =
          Vectors.frame(new double[][] {point(tangent[0], i, 3), point(tangent[1], i, 3)})[2];
      for (int c = 0; c < 3; c++) {
        tangent[2][c][i] = normal[c];
      }
    }
  }

  public void loadPositions(int firstCell, int count) {
    for (int lane = 0; lane < width; lane++) {
      cells[lane] = firstCell + Math.min(lane, count - 1);
    }
    samplePositions();
  }

  /** The same for so many cells of a list. */
  public void loadPositions(int[] list, int first, int count) {
    for (int lane = 0; lane < width; lane++) {
      cells[lane] = list[first + Math.min(lane, count - 1)];
    }
    samplePositions();
  }

  private void samplePositions() {
    for (int lane = 0; lane < width; lane++) {
      mesh.nodes(cells[lane], anchor, offsets);
      spread(lane);
    }
    for (int c = 0; c < 3; c++) {
      if (c < mesh.spaceDimension()) {
        contraction.apply(values, nodes[c], 0, position[c], 0);
      } else {
        Vectors.clear(position[c]);
      }
      shift(position[c], anchors[c]);
    }
  }

  /**
   * As {@link #load} for a grid of the centre alone, and far quicker, if all the cells are
   * parallelepipeds to the last few digits. Returns whether they are.
   */
  public boolean loadAffine(int firstCell, int count) {
    for (int lane = 0; lane != width; lane++) {
      cells[lane] = firstCell + Math.min(lane, count - 1);
      mesh.nodes(cells[lane], anchor, offsets);
      for (int c = 0; c != mesh.spaceDimension(); c++) {
        if (!takeAffine(lane, c)) {
          return false;
        }
      }
    }
    addNormals();
    return true;
  }

  private boolean takeAffine(int lane, int c) {
    int order = mesh.geometryOrder();
    double first = offsets[c];
    double diagonal = offsets[offsets.length - 3 + c] - first;
    double most = ROUND_OFF * Math.abs(diagonal);
    position[c][lane] = anchor[c] + (first + diagonal / 2);
    // Each axis in turn shifts the nodes that the ones before have spanned.
    for (int axis = 0, stride = 3; axis != dimension; axis++, stride *= order + 1) {
      double edge = offsets[order * stride + c] - first;
      double step = offsets[stride + c] - first;
      tangent[axis][c][lane] = edge / 2;
      for (int at = c + 3, end = c + order * stride; at != end; at += 3) {
        if (Math.abs(offsets[at + stride] - offsets[at] - step) > most) {
          return false;
        }
      }
    }
    return true;
  }

  private void spread(int lane) {
    double[] x = nodes[0];
    double[] y = nodes[1];
    double[] z = nodes[2];
    for (int from = 0, to = lane; from != offsets.length; from += 3, to += width) {
      x[to] = offsets[from];
      y[to] = offsets[from + 1];
      z[to] = offsets[from + 2];
    }
    anchors[0][lane] = anchor[0];
    anchors[1][lane] = anchor[1];
    anchors[2][lane] = anchor[2];
  }

  private void shift(double[] coordinates, double[] origins) {
    for (int i = 0; i < coordinates.length; i++) {
      coordinates[i] += origins[i & (width - 1)];
    }
  }

  /**
   * Writes det J times J^-1, by rows, and returns det J. Row a is the area vector of the surface on
   * which reference coordinate a is constant.
   */
  public double cofactors(int i, double[] out) {
    return cofactors(i, i + 1, out);
  }

  /** The same for all samples, each with det J as a tenth number. */
  public void cofactors(double[] out) {
    out[out.length - 1] = cofactors(0, points * width, out);
  }

  public double determinant(int i) {
    double[][] u = tangent[0];
    double[][] v = tangent[1];
    double[][] w = tangent[2];
    return u[0][i] * (v[1][i] * w[2][i] - v[2][i] * w[1][i])
        + u[1][i] * (v[2][i] * w[0][i] - v[0][i] * w[2][i])
        + u[2][i] * (v[0][i] * w[1][i] - v[1][i] * w[0][i]);
  }

  /** Returns the last determinant, and writes the others. */
  private double cofactors(int from, int to, double[] out) {
    double[][] u = tangent[0];
    double[][] v = tangent[1];
    double[][] w = tangent[2];
    for (int i = from, at = 0; ; at += 10) {
      double ux = u[0][i];
      double uy = u[1][i];
      double uz = u[2][i];
      double vx = v[0][i];
      double vy = v[1][i];
      double vz = v[2][i];
      double wx = w[0][i];
      double wy = w[1][i];
      double wz = w[2][i];
      out[at] = vy * wz - vz * wy;
      out[at + 1] = vz * wx - vx * wz;
      out[at + 2] = vx * wy - vy * wx;
      out[at + 3] = wy * uz - wz * uy;
      out[at + 4] = wz * ux - wx * uz;
      out[at + 5] = wx * uy - wy * ux;
      out[at + 6] = uy * vz - uz * vy;
      out[at + 7] = uz * vx - ux * vz;
      out[at + 8] = ux * vy - uy * vx;
      double determinant = ux * out[at] + uy * out[at + 1] + uz * out[at + 2];
      if (++i == to) {
        return determinant;
      }
      out[at + 9] = determinant;
    }
  }

  /** A sample's position as its owner would write it. */
  public double[] point(int i) {
    return point(position, i, mesh.spaceDimension());
  }

  /** Entry i of the first few arrays. */
  public static double[] point(double[][] byAxis, int i, int count) {
    double[] point = new double[count];
    for (int c = 0; c < count; c++) {
      point[c] = byAxis[c][i];
    }
    return point;
  }

  /** The cells' centres, by coordinate. */
  public static double[][] centres(Mesh mesh) {
    return centres(mesh, mesh.cellCount(), cell -> cell);
  }

  /** The same for so many cells, which a function names. */
  public static double[][] centres(Mesh mesh, int cells, IntUnaryOperator which) {
    double[][] centres = new double[3][cells];
    Parallel.forRangeWith(
        cells,
        2048,
        () -> {
          CellSampler sampler = wide(mesh, grid(mesh.dimension(), 0));
          return (from, to) -> {
            for (int first = from; first < to; first += sampler.width) {
              int count = Math.min(sampler.width, to - first);
              for (int lane = 0; lane < sampler.width; lane++) {
                sampler.cells[lane] = which.applyAsInt(first + Math.min(lane, count - 1));
              }
              sampler.samplePositions();
              for (int c = 0; c < 3; c++) {
                System.arraycopy(sampler.position[c], 0, centres[c], first, count);
              }
            }
          };
        });
    return centres;
  }
}
