package org.mimflow.darcy.internal.post.paths;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.IntFunction;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.element.FormElement;
import org.mimflow.element.MimeticBasis;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.HangingFace;
import org.mimflow.mesh.Mesh;
import org.mimflow.space.internal.CellSampler;

/**
 * The continuous 0-form whose rot is a 2D flux. Its differences between nodes are the flows through
 * the sub-faces, so it is found by adding them up, with no solve and no error.
 *
 * @param values by cell, at its Gauss-Lobatto nodes; the least is 0
 */
public record StreamFunction(Model model, double[] values) {
  /** Empty in 3D, with sources, wells or storage, or if water enters through a hole. */
  public static Optional<StreamFunction> of(Flow flow) {
    Model model = flow.model();
    if (model.mesh.spaceDimension() != 2
        || (flow.divergence() != null && Vectors.largest(flow.divergence()) > 0)) {
      return Optional.empty();
    }
    int nodes = (model.order + 1) * (model.order + 1);
    StreamFunction stream = new StreamFunction(model, new double[model.mesh.cellCount() * nodes]);
    double[] local = new double[flow.space().element().size()];
    for (int cell = 0; cell < model.mesh.cellCount(); cell++) {
      flow.restrict(cell, local);
      stream.integrate(flow.space().element(), local, cell * nodes);
    }
    double mismatch = stream.join();
    double least = Arrays.stream(stream.values).min().orElseThrow();
    Arrays.setAll(stream.values, i -> stream.values[i] - least);
    return mismatch <= 1e-9 * Vectors.largest(stream.values)
        ? Optional.of(stream)
        : Optional.empty();
  }

  /** q = (d/dy, -d/dx) of the stream function. */
  private void integrate(FormElement element, double[] flows, int base) {
    int extent = model.order + 1;
    for (int node = 1; node < extent * extent; node++) {
      int i = node % extent;
      int j = node / extent;
      values[base + node] =
          j == 0
              ? values[base + node - 1] - flows[element.function(1, i - 1, 0)]
              : values[base + node - extent] + flows[element.function(0, i, j - 1)];
    }
  }

  /** Shifts each cell to agree with a neighbour, and returns the largest mismatch that is left. */
  private double join() {
    Mesh mesh = model.mesh;
    int nodes = values.length / mesh.cellCount();
    BitSet reached = new BitSet();
    IntArrayList queue = new IntArrayList();
    double mismatch = 0;
    for (int head = 0, seed = 0; head < mesh.cellCount(); head++) {
      if (head == queue.size()) {
        seed = reached.nextClearBit(seed);
        reached.set(seed);
        queue.add(seed);
      }
      int cell = queue.get(head);
      for (int side = 0; side < 4; side++) {
        for (int next : mesh.neighbours(cell, side)) {
          double gap = gap(cell, side, next);
          mismatch = reached.get(next) ? Math.max(mismatch, Math.abs(gap)) : mismatch;
          for (int node = 0; !reached.get(next) && node < nodes; node++) {
            values[next * nodes + node] += gap;
          }
          if (!reached.get(next)) {
            reached.set(next);
            queue.add(next);
          }
        }
      }
    }
    return mismatch;
  }

  /** How far a cell's values are above a neighbour's, at an end of the face between them. */
  private double gap(int cell, int side, int next) {
    Mesh mesh = model.mesh;
    for (HangingFace face : mesh.hangingFaces(cell, side)) {
      if (face.fine() / 4 == next || face.coarse() / 4 == next) {
        double[] corner = {-1, -1};
        corner[face.fine() % 4 / 2] = 2 * (face.fine() % 2) - 1;
        double coarse =
            on(CellSampler.pointGrid(face.beyond(face.fine(), corner).orElseThrow().reference()))
                .apply(face.coarse() / 4)[0];
        return (face.fine() / 4 == cell ? 1 : -1)
            * (values[end(face.fine() / 4, face.fine() % 4, 0)] - coarse);
      }
    }
    return values[end(cell, side, 0)]
        - values[end(next, mesh.neighbourSide(cell, side), mesh.twist(cell, side))];
  }

  /** The node at one end of a side. */
  private int end(int cell, int side, int which) {
    int[] position = {which * model.order, which * model.order};
    position[side / 2] = side % 2 * model.order;
    return (cell * (model.order + 1) + position[1]) * (model.order + 1) + position[0];
  }

  /** For any cell, the values on a tensor grid of reference points. */
  public IntFunction<double[]> on(double[][] grid) {
    MimeticBasis basis = new MimeticBasis(model.order);
    Table[] tables = {Table.at(grid[0], basis::lagrange), Table.at(grid[1], basis::lagrange)};
    int nodes = (model.order + 1) * (model.order + 1);
    return cell ->
        Tensors.apply(tables, Arrays.copyOfRange(values, cell * nodes, (cell + 1) * nodes), 1);
  }
}
