package org.mimflow.darcy.internal.nonlinear;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.IntDoubleHashMap;
import com.carrotsearch.hppc.IntIntHashMap;
import com.carrotsearch.hppc.procedures.IntIntProcedure;
import com.carrotsearch.hppc.procedures.IntProcedure;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.subgrid.CellJacobians;
import org.mimflow.darcy.internal.subgrid.Network;
import org.mimflow.darcy.internal.subgrid.SubFaces;
import org.mimflow.darcy.internal.subgrid.SubGrid;
import org.mimflow.darcy.internal.subgrid.TwoPointRows;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.amg.Aggregation;
import org.mimflow.solver.internal.amg.Conductances;
import org.mimflow.solver.internal.amg.Elimination;
import org.mimflow.solver.internal.amg.SparseMatrix;
import org.mimflow.solver.internal.direct.EliminationTree;
import org.mimflow.solver.internal.direct.MultifrontalLu;
import org.mimflow.solver.internal.distributed.DistributedRows;
import org.mimflow.solver.internal.distributed.ParallelLibrary;
import org.mimflow.solver.internal.krylov.FlexibleGmres;
import org.mimflow.solver.internal.krylov.LinearMap;
import org.mimflow.solver.internal.lattice.MultigridChoice;
import org.mimflow.solver.internal.lines.AxialSystem;

/**
 * Solves with the derivative of the {@link Equations}, which is not symmetric: by elimination, or
 * by GMRES with multigrid on the two-point scheme's.
 */
final class Jacobian implements AutoCloseable {
  /**
   * The share by which the diagonal is raised, for a pool that only dry ground ties to the rest.
   */
  static final double SHIFT = 4e-15;

  private static final int MOST_ITERATIONS = 80;

  /** Beyond so many with geometric multigrid, algebraic is quicker. */
  private static final int MOST_GEOMETRIC = 40;

  /**
   * A preconditioner serves later steps until they have together taken so many more iterations than
   * its first. A new one costs about that.
   */
  private static final int MOST_LOSS = 10;

  private final Equations equations;
  private final Network network;

  /** GMRES takes whatever slopes these hold at the time. */
  private final CellJacobians slopes;

  private final BitSet held;

  private final boolean transposed;
  private final Inverse inverse;
  private final int most;
  private ParallelLibrary.@Nullable Solver library;

  /** The iterations of its latest solve, and of its first. */
  int iterations;

  private int first;
  private int loss;
  private boolean stalled;

  /** Solves from x = 0, and returns the iterations. */
  private interface Inverse {
    int apply(double[] right, double reduction, int most, double[] x);
  }

  /** It factorizes if it has a tree, and else uses whichever of the next two it has, if any. */
  Jacobian(
      Equations equations,
      Equations.Point point,
      @Nullable EliminationTree tree,
      @Nullable AxialSystem axial,
      @Nullable ParallelLibrary ranks,
      MultigridChoice choice,
      boolean transposed) {
    this.transposed = transposed;
    this.equations = equations;
    this.network = equations.network;
    this.slopes = point.slopes();
    this.held = point.held();
    this.inverse =
        tree != null
            ? factorize(tree)
            : axial != null ? alongLines(axial, choice) : onFaces(ranks, choice);
    this.most = choice.isGeometric() ? MOST_GEOMETRIC : MOST_ITERATIONS;
  }

  private Inverse factorize(EliminationTree tree) {
    LinearMap factors = new MultifrontalLu(tree, network.lanes, network.grid.perSide, this::front);
    return (right, reduction, most, x) -> {
      factors.apply(right, x);
      return 0;
    };
  }

  private Inverse alongLines(AxialSystem axial, MultigridChoice choice) {
    FlexibleGmres gmres = axial.iteration(held, choice);
    return (right, reduction, most, x) -> axial.solve(right, held, gmres, reduction, most, x);
  }

  private Inverse onFaces(@Nullable ParallelLibrary ranks, MultigridChoice choice) {
    LinearMap multigrid =
        ranks == null
            ? new Elimination(
                twoPoint(),
                network.faces.size,
                network.model.traces.size(),
                matrix -> ofSubCells(matrix, choice))
            : distributed(ranks);
    FlexibleGmres gmres = new FlexibleGmres(this::multiply, multigrid, network.model.communicator);
    return (right, reduction, most, x) -> {
      int count = gmres.solve(right, x, reduction, most);
      network.faces.spread(x);
      return count;
    };
  }

  private LinearMap ofSubCells(SparseMatrix matrix, MultigridChoice choice) {
    return !choice.isOpen()
        ? Aggregation.of(matrix)
        : choice
            .geometric(Conductances.ofColumns(matrix.transpose()), network.grid.order)
            .orElseGet(() -> Aggregation.of(matrix));
  }

  /**
   * Lists a cell's entries over the unknowns, with its coarse sides handed to their tiles and held
   * heads left out.
   */
  private void forEachEntry(int cell, CellJacobians.Entry entry) {
    int[] unknowns = network.faces.of(cell);
    List<SubFaces.Tie> ties =
        network.faces.ties.isEmpty() ? List.of() : network.faces.ties.getOrDefault(cell, List.of());
    int count = network.grid.perSide;
    CellJacobians.Entry free =
        (row, column, value) -> {
          if (!held.get(row) && !held.get(column)) {
            entry.add(transposed ? column : row, transposed ? row : column, value);
          }
        };
    if (ties.isEmpty()) {
      slopes.forEachEntry(
          cell, (row, column, value) -> free.add(unknowns[row], unknowns[column], value));
      return;
    }
    IntDoubleHashMap[] images = new IntDoubleHashMap[unknowns.length];
    Arrays.setAll(
        images, node -> IntDoubleHashMap.from(new int[] {unknowns[node]}, new double[] {1}));
    for (SubFaces.Tie tie : ties) {
      double[][] shares = equations.shares(tie);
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
    slopes.forEachEntry(
        cell,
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
      slopes.write(cell, front.matrix().rows);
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
    forEachEntry(cell, (row, column, value) -> rows[places.get(row)][places.get(column)] += value);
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

  private TwoPointRows twoPoint() {
    return new TwoPointRows(network, slopes, held, transposed, SHIFT);
  }

  private LinearMap distributed(ParallelLibrary ranks) {
    int size = network.faces.size;
    TwoPointRows matrix = twoPoint();
    DistributedRows rows =
        new DistributedRows(
            ranks,
            SparseMatrix.build(size, size, () -> (index, row) -> matrix.list(index, row::add)),
            false,
            network.faces::keepOwned,
            network.faces::spread);
    library = rows.solver;
    return rows::cycle;
  }

  /** Whether it may serve at another point. */
  boolean serves(Equations.Point point) {
    return held.equals(point.held()) && loss < MOST_LOSS;
  }

  /** Whether its preconditioner is that of an earlier step. */
  boolean isStale() {
    return first > 0;
  }

  /** Whether the latest solve was cut short. */
  boolean isStalled() {
    return stalled;
  }

  /**
   * Solves until the residual has fallen by a factor, unless it stalls. Its entries that ranks
   * share are their owners'.
   */
  double[] solve(double[] right, double reduction, double[] x) {
    return solve(right, reduction, MOST_ITERATIONS, x);
  }

  /** The same for a Newton step, which gives up sooner if the preconditioner is stale. */
  double[] step(double[] right, double reduction, double[] x) {
    return solve(right, reduction, isStale() ? first + MOST_LOSS : most, x);
  }

  private double[] solve(double[] right, double reduction, int most, double[] x) {
    Vectors.clear(x);
    iterations = inverse.apply(right, reduction, most, x);
    stalled = iterations >= most;
    first = first == 0 ? Math.max(1, iterations) : first;
    loss = Math.max(0, loss + iterations - first);
    return x;
  }

  void multiply(double[] owned, double[] y) {
    double[] x = equations.spread();
    System.arraycopy(owned, 0, x, 0, x.length);
    held.stream().forEach(unknown -> x[unknown] = 0);
    network.faces.spread(x);
    network.faces.prolong(x, equations::shares);
    SubGrid grid = network.grid;
    network.faces.add(
        () -> {
          double[] local = new double[grid.nodes];
          double[] product = new double[network.paddedNodes];
          return cell ->
              transposed
                  ? slopes.transposeTimes(cell, network.faces.gather(cell, x, local), product)
                  : slopes.times(cell, network.faces.gather(cell, x, local), product);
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
