package org.mimflow.solver.internal.multilevel;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.amg.SparseMatrix;
import org.mimflow.solver.internal.direct.CellGraph;
import org.mimflow.solver.internal.direct.CellSum;
import org.mimflow.solver.internal.direct.EliminationTree;
import org.mimflow.solver.internal.direct.EliminationTree.Node;
import org.mimflow.solver.internal.direct.Multifrontal;
import org.mimflow.solver.internal.direct.NestedDissection;
import org.mimflow.solver.internal.distributed.DistributedRows;
import org.mimflow.solver.internal.distributed.HaloExchange;
import org.mimflow.solver.internal.distributed.ParallelLibrary;
import org.mimflow.solver.internal.krylov.LinearMap;

/**
 * A nested dissection that stops at small subtrees, and joins them by BDDC with {@link
 * AdaptiveConstraints}. Its cost is nearly linear in the cells, whatever their tensors. As the
 * coarse solver of BDDC on the cells, it makes the multilevel method of Sousedik, Sistek and Mandel
 * (2013).
 *
 * <p>On a cluster it takes each rank's part of a residual, and gives both ranks of a shared face
 * the same values.
 */
public final class Substructuring implements LinearMap {
  /** A subtree is a substructure if none of its fronts has more unknowns. */
  private static final int MOST_FRONT = 250;

  /** What factorizes the coarse system on a cluster. */
  public final ParallelLibrary.@Nullable Solver library;

  private final List<Substructure> parts = new ArrayList<>();
  private final Seams seams;
  private final double[] work;
  private final int[] coarseStarts;
  private final LinearMap coarse;
  private final double[] coarseLoads;
  private final double[] coarseValues;

  public Substructuring(
      EliminationTree tree,
      Lanes lanes,
      CellSum matrix,
      HaloExchange halo,
      @Nullable ParallelLibrary ranks) {
    List<Node> nodes = tree.subtrees(matrix.starts(), MOST_FRONT);
    int first = halo.communicator.number(nodes.size())[0];
    int[] partOf = new int[tree.graph.cells()];
    for (int part = 0; part < nodes.size(); part++) {
      for (int cell : tree.cells(nodes.get(part))) {
        partOf[cell] = first + part;
      }
    }
    this.work = new double[divide(tree.graph, matrix, nodes, first, partOf, halo)];
    this.seams = new Seams(parts, first, halo);
    Multifrontal fronts = new Multifrontal(tree, lanes, matrix, Substructure.SHIFT);
    forEach(part -> part.condense(fronts, matrix.starts(), lanes));
    seams.exchange();
    forEach(
        part -> {
          part.seams.forEach(Seam::join);
          part.constrain(lanes);
        });
    List<Seam> faces = seams.number();
    this.coarseStarts = new int[faces.size() + 1];
    for (Seam seam : faces) {
      coarseStarts[seam.face + 1] = coarseStarts[seam.face] + seam.pivots.length;
    }
    CellSum sum =
        new CellSum(coarseStarts, () -> part -> parts.get(part).coarseMatrix(coarseStarts));
    CellGraph graph = graph(tree, nodes, faces.size());
    DistributedRows rows =
        ranks == null
            ? null
            : new DistributedRows(
                ranks, SparseMatrix.of(graph, sum), true, this::keepOwned, this::sum);
    this.library = rows == null ? null : rows.solver;
    this.coarse =
        rows == null
            ? new NestedDissection(
                new EliminationTree(graph, coarseStarts), lanes, sum, Substructure.SHIFT, true)
            : rows;
    this.coarseLoads = new double[sum.size()];
    this.coarseValues = new double[sum.size()];
  }

  /** Makes the substructures, and returns the length of a vector with their copies. */
  private int divide(
      CellGraph graph,
      CellSum matrix,
      List<Node> nodes,
      int first,
      int[] partOf,
      HaloExchange halo) {
    int[] beyond = halo.labelsBeyond(cell -> partOf[cell]);
    Map<Integer, Substructure.Border> shared = new HashMap<>();
    for (int i = 0; i < beyond.length; i++) {
      shared.put(halo.faces[i], new Substructure.Border(halo.faces[i], beyond[i], i));
    }
    int[] ends = graph.ends();
    int length = matrix.size();
    for (Node node : nodes) {
      int own = first + parts.size();
      Substructure part =
          new Substructure(
              own,
              node,
              matrix.starts(),
              face ->
                  ends[2 * face + 1] == CellGraph.SHARED
                      ? requireNonNull(shared.get(face))
                      : new Substructure.Border(
                          face, partOf[ends[2 * face]] + partOf[ends[2 * face + 1]] - own, -1),
              length);
      parts.add(part);
      length += part.unknowns.length;
    }
    return length;
  }

  private void forEach(Consumer<Substructure> task) {
    Parallel.forRange(parts.size(), 1, (part, unused) -> task.accept(parts.get(part)));
  }

  /** The substructures as cells, whose faces are the seams. */
  private CellGraph graph(EliminationTree tree, List<Node> nodes, int faces) {
    int[] starts = new int[parts.size() + 1];
    int[] ends = new int[2 * faces];
    Arrays.fill(ends, -1);
    IntArrayList faceOf = new IntArrayList();
    for (int part = 0; part < parts.size(); part++) {
      for (Seam seam : parts.get(part).seams) {
        ends[2 * seam.face + (ends[2 * seam.face] < 0 ? 0 : 1)] = part;
        faceOf.add(seam.face);
      }
      starts[part + 1] = faceOf.size();
    }
    double[][] centres =
        Arrays.stream(tree.graph.centres())
            .map(
                axis ->
                    nodes.stream()
                        .mapToDouble(
                            node ->
                                Arrays.stream(tree.cells(node))
                                    .mapToDouble(cell -> axis[cell >> tree.graph.familyBits()])
                                    .average()
                                    .orElse(0))
                        .toArray())
            .toArray(double[][]::new);
    return new CellGraph(starts, faceOf.toArray(), ends, 0, centres);
  }

  private void keepOwned(double[] vector) {
    seams.remote.stream()
        .filter(seam -> !seam.first)
        .forEach(
            seam -> Arrays.fill(vector, coarseStarts[seam.face], coarseStarts[seam.face + 1], 0));
  }

  private void sum(double[] vector) {
    double[][] theirs =
        seams.trade(
            seam ->
                Arrays.copyOfRange(vector, coarseStarts[seam.face], coarseStarts[seam.face + 1]));
    for (int i = 0; i < theirs.length; i++) {
      Lanes.SCALAR.subtractMultiple(
          -1, theirs[i], 0, theirs[i].length, vector, coarseStarts[seams.remote.get(i).face]);
    }
  }

  @Override
  public void apply(double[] b, double[] x) {
    System.arraycopy(b, 0, work, 0, b.length);
    Arrays.fill(work, b.length, work.length, 0);
    forEach(part -> part.sendLoads(work));
    seams.exchange();
    forEach(Substructure::takeLoads);
    Vectors.clear(coarseLoads);
    parts.forEach(part -> part.addCoarseLoads(coarseStarts, coarseLoads));
    coarse.apply(coarseLoads, coarseValues);
    forEach(part -> part.sendValues(coarseStarts, coarseValues));
    seams.exchange();
    forEach(part -> part.takeValues(work));
    System.arraycopy(work, 0, x, 0, x.length);
  }
}
