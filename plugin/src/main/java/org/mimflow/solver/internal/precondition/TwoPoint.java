package org.mimflow.solver.internal.precondition;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.solver.internal.amg.Conductances;
import org.mimflow.solver.internal.amg.Multigrid;
import org.mimflow.solver.internal.amg.SparseMatrix;
import org.mimflow.solver.internal.distributed.HaloExchange;
import org.mimflow.solver.internal.distributed.ParallelLibrary;
import org.mimflow.solver.internal.krylov.LinearMap;
import org.mimflow.solver.internal.plan.Planner;

/**
 * Preconditions a system of face means with the two-point flux scheme, which has one unknown a
 * cell. Where the cells are orthogonal in the metric of the tensor, the two systems differ by a
 * factor of at most 3.
 *
 * <p>On a cluster it takes the whole residual of a shared face, and gives this rank's part of its
 * value.
 */
public final class TwoPoint implements LinearMap {
  private final int sides;
  private final int[] faceOf;

  /** By side: its share of the face's total conductance. */
  private final double[] shares;

  /**
   * By face: the cells on its two sides, and the first one's share. A boundary face lists its cell
   * twice, and a shared one the count of cells.
   */
  private final int[] cells;

  private final double[] firstShares;

  /** By face: the inverse of the total, or 0 if it is fixed. */
  private final double[] resistances;

  private final LinearMap multigrid;

  /** The multigrid, if it is a parallel library's. */
  final ParallelLibrary.@Nullable Solver library;

  private final double[] cellResidual;
  private final double[] cellValues;

  /**
   * Takes over the network. It acts on so many faces, and the others bear no load.
   *
   * @param order how many of its cells lie along each axis of one of the mesh's
   */
  TwoPoint(TwoPointNetwork network, int faces, HaloExchange halo, int order, Planner planner) {
    ParallelLibrary ranks = planner.settings.library();
    int perContact = Tensors.power(order, network.sides() / 2 - 1);
    sides = network.sides();
    faceOf = network.faceOf();
    shares = network.conductances();
    int[] shared =
        Arrays.stream(halo.faces)
            .flatMap(face -> IntStream.range(face * perContact, (face + 1) * perContact))
            .map(face -> network.sidesOf()[2 * face])
            .toArray();
    double[] beyond =
        halo.tradeSubFaces(Arrays.stream(shared).mapToDouble(side -> shares[side]).toArray());
    library = ranks == null ? null : distribute(network, shared, beyond, halo, ranks);
    multigrid =
        library != null
            ? library
            : planner
                .multigrid
                .geometric(network, order)
                .orElseGet(
                    () -> Multigrid.of(network.cells(), () -> new Conductances.Rows(network)));
    cellResidual = network.leaks();
    cellValues = new double[cellResidual.length];
    resistances = new double[faces];
    cells = new int[2 * faces];
    firstShares = new double[faces];
    Parallel.forRange(
        faces,
        Parallel.GRAIN,
        (from, to) -> {
          for (int face = from; face < to; face++) {
            share(network, face);
          }
        });
    for (int i = 0; i < shared.length; i++) {
      int face = faceOf[shared[i]];
      shares[shared[i]] = 1 / (1 + beyond[i] * resistances[face]);
      firstShares[face] = shares[shared[i]];
      resistances[face] *= shares[shared[i]] / 2;
      cells[2 * face + 1] = cellResidual.length;
    }
  }

  /** The cells beyond the shared sides are further columns. */
  private static ParallelLibrary.Solver distribute(
      TwoPointNetwork network,
      int[] shared,
      double[] beyond,
      HaloExchange halo,
      ParallelLibrary ranks) {
    int count = network.leaks().length;
    int first = ranks.number(count)[0];
    double[] theirs =
        halo.tradeSubFaces(
            Arrays.stream(shared).mapToDouble(side -> first + network.cellOf(side)).toArray());
    int[] numbers =
        IntStream.concat(
                IntStream.range(first, first + count),
                Arrays.stream(theirs).mapToInt(number -> (int) number))
            .toArray();
    Map<Integer, List<Integer>> byCell =
        IntStream.range(0, shared.length)
            .boxed()
            .collect(Collectors.groupingBy(i -> network.cellOf(shared[i])));
    Conductances joined =
        new Conductances() {
          @Override
          public int cells() {
            return numbers.length;
          }

          @Override
          public double list(int cell, Links links) {
            for (int i : byCell.getOrDefault(cell, List.of())) {
              links.add(count + i, 1 / (1 / network.conductances()[shared[i]] + 1 / beyond[i]));
            }
            return cell < count ? network.list(cell, links) : 0;
          }
        };
    return ranks.solver(
        SparseMatrix.build(numbers.length, numbers.length, () -> new Conductances.Rows(joined)),
        numbers,
        count,
        false);
  }

  private void share(TwoPointNetwork network, int face) {
    int first = network.sidesOf()[2 * face];
    int second = network.sidesOf()[2 * face + 1];
    resistances[face] =
        network.fixed().get(face) ? 0 : 1 / (shares[first] + (second < 0 ? 0 : shares[second]));
    firstShares[face] = shares[first] *= resistances[face];
    cells[2 * face] = network.cellOf(first);
    cells[2 * face + 1] = network.cellOf(second < 0 ? first : second);
    if (second >= 0) {
      shares[second] *= resistances[face];
    }
  }

  /** b has an entry for every face of the network. */
  @Override
  public void apply(double[] b, double[] x) {
    Parallel.forRange(cellValues.length, 8192, (from, to) -> restrict(b, from, to));
    multigrid.apply(cellResidual, cellValues);
    Parallel.forRange(resistances.length, Parallel.GRAIN, (from, to) -> prolong(b, x, from, to));
  }

  private void restrict(double[] b, int from, int to) {
    for (int cell = from, side = from * sides; cell < to; cell++) {
      double sum = 0;
      for (int end = side + sides; side != end; side += 2) {
        sum += shares[side] * b[faceOf[side]] + shares[side + 1] * b[faceOf[side + 1]];
      }
      cellResidual[cell] = sum;
    }
  }

  private void prolong(double[] b, double[] x, int from, int to) {
    for (int face = from; face < to; face++) {
      double second = cells[2 * face + 1] < cellValues.length ? cellValues[cells[2 * face + 1]] : 0;
      double value =
          resistances[face] * b[face]
              + second
              + firstShares[face] * (cellValues[cells[2 * face]] - second);
      x[face] = resistances[face] == 0 ? 0 : value;
    }
  }
}
