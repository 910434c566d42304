package org.mimflow.darcy.internal.nonlinear;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.IntDoubleHashMap;
import com.carrotsearch.hppc.IntIntHashMap;
import com.carrotsearch.hppc.procedures.IntIntProcedure;
import com.carrotsearch.hppc.procedures.IntProcedure;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.subgrid.Network;
import org.mimflow.darcy.internal.subgrid.SubFaces;
import org.mimflow.darcy.internal.subgrid.SubGrid;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.amg.Elimination;
import org.mimflow.solver.internal.amg.SparseMatrix;
import org.mimflow.solver.internal.direct.EliminationTree;
import org.mimflow.solver.internal.direct.MultifrontalLu;
import org.mimflow.solver.internal.distributed.DistributedRows;
import org.mimflow.solver.internal.distributed.ParallelLibrary;
import org.mimflow.solver.internal.krylov.FlexibleGmres;
import org.mimflow.solver.internal.krylov.LinearMap;
import org.mimflow.space.internal.TraceSpace;

/**
 * Solves with the derivative of the {@link Equations}, which is not symmetric: by elimination, or
 * by GMRES with multigrid on the two-point scheme's.
 */
final class Jacobian implements AutoCloseable {
  /**
   * The share by which the diagonal is raised, for a pool that only dry ground ties to the rest.
   */
  private static final double SHIFT = 4e-15;

  private static final int MOST_ITERATIONS = 80;

  /**
   * A preconditioner serves later steps while they take at most so many more iterations than its
   * first.
   */
  private static final int MOST_LOSS = 3;

  private final Equations equations;
  private final Network network;
  private Element[] elements;
  private final BitSet held;
  private final boolean direct;
  private final boolean transposed;
  private final LinearMap inverse;
  private final FlexibleGmres gmres;
  private ParallelLibrary.@Nullable Solver library;

  /** The iterations of its latest solve, and of its first. */
  int iterations;

  private int first;

  private final double[] spread;

  /** It factorizes if it has a tree. */
  Jacobian(
      Equations equations,
      Equations.Point point,
      @Nullable EliminationTree tree,
      @Nullable ParallelLibrary ranks,
      boolean transposed) {
    this.transposed = transposed;
    this.equations = equations;
    this.network = equations.network;
    this.elements = point.elements();
    this.held = point.held();
    this.direct = tree != null;
    this.spread = new double[network.faces.size];
    this.inverse =
        tree != null
            ? new MultifrontalLu(tree, network.lanes, network.grid.perSide, this::front)
            : ranks == null
                ? new Elimination(twoPoint(), network.model.traces.size())
                : distributed(ranks);
    this.gmres =
        new FlexibleGmres(this::multiply, inverse, network.model.communicator, equations.workspace);
  }

  /**
   * Lists a cell's entries over the unknowns, with its coarse sides handed to their tiles and held
   * heads left out.
   */
  private void forEachEntry(int cell, boolean sparse, Element.Entry entry) {
    int[] unknowns = network.faces.of(cell);
    List<SubFaces.Tie> ties =
        network.faces.ties.isEmpty() ? List.of() : network.faces.ties.getOrDefault(cell, List.of());
    int count = network.grid.perSide;
    Element.Entry free =
        (row, column, value) -> {
          if (!held.get(row) && !held.get(column)) {
            entry.add(
                transposed ? column : row,
                transposed ? row : column,
                sparse && row == column ? value * (1 + SHIFT) : value);
          }
        };
    if (ties.isEmpty()) {
      elements[cell].forEachEntry(
          network.grid,
          sparse,
          (row, column, value) -> free.add(unknowns[row], unknowns[column], value));
      return;
    }
    IntDoubleHashMap[] images = new IntDoubleHashMap[unknowns.length];
    Arrays.setAll(
        images, node -> IntDoubleHashMap.from(new int[] {unknowns[node]}, new double[] {1}));
    for (SubFaces.Tie tie : ties) {
      double[][] shares = sparse ? tie.overlap() : equations.shares(tie);
      int first =
          network.grid.first(
              network.model.traces.side(tie.coarseFace(), 0) % network.model.traces.sides);
      for (int i = 0; i < count * count; i++) {
        if (shares[i / count][i % count] != 0) {
          images[first + i % count].put(
              tie.fineFace() * count + i / count, shares[i / count][i % count]);
        }
      }
    }
    int[][] places =
        Arrays.stream(images)
            .map(image -> IntStream.of(image.keys().toArray()).sorted().toArray())
            .toArray(int[][]::new);
    double[][] weights = new double[places.length][];
    Arrays.setAll(
        weights, node -> Arrays.stream(places[node]).mapToDouble(images[node]::get).toArray());
    elements[cell].forEachEntry(
        network.grid,
        sparse,
        (row, column, value) -> {
          for (int i = 0; i < places[row].length; i++) {
            for (int j = 0; j < places[column].length; j++) {
              free.add(
                  places[row][i], places[column][j], weights[row][i] * value * weights[column][j]);
            }
          }
        });
  }

  private MultifrontalLu.Front front(int cell) {
    SubGrid grid = network.grid;
    int[] own = network.faces.of(cell);
    if (!transposed && network.faces.isPlain(cell)) {
      MultifrontalLu.Front front = MultifrontalLu.Front.of(network.lanes, own, grid.subCells);
      elements[cell].write(grid, front.matrix().rows);
      return hold(front);
    }
    IntArrayList unknowns = IntArrayList.from(Arrays.copyOf(network.faces.of(cell), grid.subCells));
    for (int face : network.model.traces.facesOf(cell)) {
      IntStream.range(face * grid.perSide, (face + 1) * grid.perSide).forEach(unknowns::add);
    }
    IntIntHashMap places = new IntIntHashMap(unknowns.size());
    unknowns.forEach((IntProcedure) unknown -> places.putIfAbsent(unknown, places.size()));
    int[] distinct = new int[places.size()];
    places.forEach((IntIntProcedure) (unknown, place) -> distinct[place] = unknown);
    MultifrontalLu.Front front = MultifrontalLu.Front.of(network.lanes, distinct, grid.subCells);
    double[][] rows = front.matrix().rows;
    forEachEntry(
        cell, false, (row, column, value) -> rows[places.get(row)][places.get(column)] += value);
    return hold(front);
  }

  /** Leaves held heads as they are, and raises the diagonal. */
  private MultifrontalLu.Front hold(MultifrontalLu.Front front) {
    double[][] rows = front.matrix().rows;
    for (int i = 0; i < rows.length; i++) {
      if (held.get(front.unknowns()[i])) {
        Vectors.clear(rows[i]);
        rows[i][i] = 1;
      }
      rows[i][i] *= 1 + SHIFT;
    }
    return front;
  }

  private SparseMatrix twoPoint() {
    TraceSpace traces = network.model.traces;
    int size = network.faces.size;
    int[] starts = new int[size + 2];
    Consumer<Element.Entry> all =
        entry -> {
          IntStream.range(0, traces.cells).forEach(cell -> forEachEntry(cell, true, entry));
          held.stream().forEach(unknown -> entry.add(unknown, unknown, 1));
        };
    all.accept((row, column, value) -> starts[row + 2]++);
    Arrays.parallelPrefix(starts, Math::addExact);
    SparseMatrix loose =
        new SparseMatrix(size, starts, new int[starts[size + 1]], new double[starts[size + 1]]);
    all.accept(
        (row, column, value) -> {
          loose.columns()[starts[row + 1]] = column;
          loose.values()[starts[row + 1]++] = value;
        });
    return SparseMatrix.build(size, size, () -> (index, row) -> loose.addRow(1, index, row));
  }

  private LinearMap distributed(ParallelLibrary ranks) {
    DistributedRows rows =
        new DistributedRows(
            ranks, twoPoint(), false, network.faces::keepOwned, network.faces::spread);
    library = rows.solver;
    return rows::cycle;
  }

  /** Whether it may serve at another point. */
  boolean serves(Equations.Point point) {
    return held.equals(point.held()) && iterations <= first + MOST_LOSS;
  }

  /** GMRES takes that point's slopes, which it must have. */
  Jacobian at(Equations.Point point) {
    elements = point.elements();
    return this;
  }

  boolean isStalled() {
    return iterations >= MOST_ITERATIONS;
  }

  /**
   * Solves at least until the residual has fallen by a factor. Its entries that ranks share are
   * their owners'.
   */
  double[] solve(double[] right, double reduction) {
    double[] x = new double[right.length];
    if (direct) {
      inverse.apply(right, x);
    } else {
      iterations = gmres.solve(right, x, reduction, MOST_ITERATIONS);
      first = first == 0 ? iterations : first;
      network.faces.spread(x);
    }
    return x;
  }

  void multiply(double[] owned, double[] y) {
    double[] x = spread;
    System.arraycopy(owned, 0, x, 0, x.length);
    held.stream().forEach(unknown -> x[unknown] = 0);
    network.faces.spread(x);
    network.faces.prolong(x, equations::shares);
    SubGrid grid = network.grid;
    network.faces.add(
        () -> {
          double[] local = new double[grid.nodes];
          double[] product = new double[grid.nodes];
          return cell ->
              transposed
                  ? elements[cell].transposeTimes(grid, network.faces.gather(cell, x, local))
                  : elements[cell].times(
                      grid, network.lanes, network.faces.gather(cell, x, local), product);
        },
        y);
    network.faces.restrict(y, equations::shares);
    held.stream().forEach(unknown -> y[unknown] = 0);
    network.faces.keepOwned(y);
  }

  /** Frees what a parallel library holds for it. */
  @Override
  public void close() {
    if (library != null) {
      library.close();
    }
  }
}
