package org.mimflow.space.internal.subcell;

import java.util.Arrays;
import org.mimflow.field.internal.Hull;
import org.mimflow.field.internal.Subdivision;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.mesh.Mesh;
import org.mimflow.mesh.internal.geometry.Bezier;
import org.mimflow.mesh.internal.topology.Stitcher;

/**
 * One cell at one time. A box of reference coordinates lies within the hull of its Bezier control
 * points. One thread uses one.
 */
public final class CellDomain implements Subdivision.Domain {
  /** In reference lengths. A mesher's round-off leaves nodes about 1e-10 from where they belong. */
  private static final double MARGIN = 1e-8;

  /** A cell may be smaller than the last digit of its position. */
  private static final double MOST_MARGIN = 0.25;

  /** The share of its shortest edge by which the nodes of a parallelepiped may stray. */
  private static final double AFFINE = 1e-9;

  private final Mesh mesh;
  private final int dimension;
  private final int extent;
  private final Bezier bezier;
  private final Hull hull;
  private final double[] anchor = new double[3];
  private final double[] offsets;
  private final double[] scratch;
  private double[] control;
  private double shortest;
  private double margin = MARGIN;

  public CellDomain(Mesh mesh) {
    this.mesh = mesh;
    this.dimension = mesh.dimension();
    this.extent = mesh.geometryOrder() + 1;
    this.bezier = new Bezier(dimension, mesh.geometryOrder());
    this.hull =
        new Hull(Tensors.power(extent, dimension), Stitcher.cornerNodes(dimension, extent - 1));
    this.hull.mesh = mesh;
    this.offsets = new double[hull.points.length];
    this.scratch = offsets.clone();
    this.control = offsets;
  }

  /** The reference cell, or one side of it if that is not negative. */
  public static Subdivision.Piece shape(int dimension, int side) {
    Subdivision.Piece cell = new Subdivision.Piece(new double[dimension], new double[dimension]);
    Arrays.fill(cell.lower(), -1);
    Arrays.fill(cell.upper(), 1);
    return side < 0 ? cell : cell.along(side / 2, 2 * (side % 2) - 1, 2 * (side % 2) - 1);
  }

  public void load(int cell, double time) {
    mesh.nodes(cell, anchor, offsets);
    control = extent == 2 ? offsets : bezier.control(offsets);
    hull.cell = cell;
    hull.during(time, time);
    // At map coordinates the last digit of a position can be a larger share of an edge.
    shortest = Double.POSITIVE_INFINITY;
    for (int axis = 0; axis < dimension; axis++) {
      int end = 3 * hull.corners[1 << axis];
      double edge =
          Math.abs(offsets[end] - offsets[0])
              + Math.abs(offsets[end + 1] - offsets[1])
              + Math.abs(offsets[end + 2] - offsets[2]);
      shortest = edge > 0 && edge < shortest ? edge : shortest;
    }
    margin =
        Math.min(
            MOST_MARGIN,
            MARGIN
                + 16
                    * Math.ulp(Math.abs(anchor[0]) + Math.abs(anchor[1]) + Math.abs(anchor[2]))
                    / shortest);
  }

  /** Stays a margin within the cell, so that data which jump at a face are seen from this side. */
  @Override
  public Hull hull(double[] lower, double[] upper) {
    restrict(lower, upper, hull.points);
    hull.fitBox();
    return hull;
  }

  /** Whether its map is linear, but for a mesher's round-off. */
  public boolean isAffine() {
    double most = AFFINE * shortest;
    for (int axis = 0, stride = 3; axis < dimension; axis++, stride *= extent) {
      for (int block = 0; block < offsets.length; block += stride * extent) {
        for (int at = block; at < block + stride * (extent - 1); at += 3) {
          double gap = 0;
          for (int c = 0; c < 3; c++) {
            gap +=
                Math.abs(
                    offsets[at + stride + c]
                        - offsets[at + c]
                        - (offsets[stride + c] - offsets[c]));
          }
          if (gap > most) {
            return false;
          }
        }
      }
    }
    return true;
  }

  /** The whole cell's hull, drawn in towards its middle, which is quicker than to restrict it. */
  public Hull whole() {
    double[] points = hull.points;
    for (int c = 0; c < mesh.spaceDimension(); c++) {
      double middle = anchor[c] + margin * (control[c] + control[control.length - 3 + c]) / 2;
      for (int i = c; i < points.length; i += 3) {
        points[i] = middle + (1 - margin) * control[i];
      }
    }
    hull.fitBox();
    return hull;
  }

  @Override
  public double[] point(double[] reference) {
    System.arraycopy(control, 0, scratch, 0, scratch.length);
    // De Casteljau's algorithm, on the last axis first.
    for (int axis = dimension - 1, layer = scratch.length / extent;
        axis >= 0;
        axis--, layer /= extent) {
      double share = share(reference[axis]);
      for (int end = (extent - 1) * layer; end > 0; end -= layer) {
        for (int at = 0; at != end; at++) {
          scratch[at] += share * (scratch[at + layer] - scratch[at]);
        }
      }
    }
    return new double[] {
      scratch[0] + anchor[0],
      scratch[1] + anchor[1],
      mesh.spaceDimension() == 2 ? 0 : scratch[2] + anchor[2],
      hull.lower[3]
    };
  }

  @Override
  public double margin(double reference) {
    return margin;
  }

  private void restrict(double[] lower, double[] upper, double[] net) {
    System.arraycopy(control, 0, net, 0, net.length);
    for (int axis = 0, stride = 3; axis < dimension; axis++, stride *= extent) {
      double to = share(upper[axis]);
      double from = share(lower[axis]) / to;
      for (int block = 0; block < net.length; block += stride * extent) {
        for (int start = block; start < block + stride; start++) {
          restrictLine(net, start, stride, from, to);
        }
      }
    }
    // A plane mesh is sampled at z = 0 wherever it lies.
    double height = mesh.spaceDimension() == 2 ? 0 : 1;
    for (int i = 0; i < net.length; i += 3) {
      net[i] += anchor[0];
      net[i + 1] += anchor[1];
      net[i + 2] = height * (net[i + 2] + anchor[2]);
    }
  }

  private double share(double reference) {
    return (1
            + (reference < margin - 1
                ? margin - 1
                : reference > 1 - margin ? 1 - margin : reference))
        / 2;
  }

  /**
   * De Casteljau's algorithm keeps the part up to {@code to}, and of that the part from {@code
   * from}.
   */
  private void restrictLine(double[] net, int start, int stride, double from, double to) {
    int last = start + (extent - 1) * stride;
    for (int stop = start; stop < last; stop += stride) {
      for (int at = last; at > stop; at -= stride) {
        net[at] = net[at - stride] + to * (net[at] - net[at - stride]);
      }
    }
    for (int stop = last; stop > start; stop -= stride) {
      for (int at = start; at < stop; at += stride) {
        net[at] += from * (net[at + stride] - net[at]);
      }
    }
  }
}
