package org.mimflow.darcy.internal.adapt;

import com.carrotsearch.hppc.DoubleArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.mimflow.darcy.internal.integrals.FittedCells;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.Mesh;

/**
 * The cells to split, and where. Doerfler's rule takes the fewest that hold most of the error. Each
 * is cut at a jump of its permeability if it has one, and else halved along the axes that its error
 * varies along. All ranks mark together, each its own cells.
 */
final class Marking {
  /** The share of the squared error that the marked cells hold. */
  private static final double BULK = 0.85;

  /**
   * Cells with nearly the error of the last one are marked too, so that a symmetric model stays so.
   */
  private static final double TIE = 0.99;

  /** An axis is split if it has this share of the error along the worst one. */
  private static final double DIRECTED = 0.1;

  /**
   * A cell is split across its length too once it is so much longer than thick, against its root.
   */
  private static final double MOST_STRETCH = 0x1p24;

  /** A jump nearer to a side than this, in reference lengths, would leave a sliver. */
  private static final double SLIVER = 1e-6;

  /** Cells that jumps cross are few up to this count, or this share of all. */
  private static final int FEW_JUMPS = 1000;

  private static final double FEW_SHARE = 0.25;

  /** By cell that takes part. */
  private final Map<Integer, double[]> cuts = new TreeMap<>();

  private final Round round;
  private final Mesh mesh;

  /**
   * The cells that the splits add, and the share of the error in cells that can be split no more.
   */
  int added;

  double stuck;

  /** Whether any cut is at a jump. */
  boolean followsJumps;

  /** With {@code doubts}, the cells whose data cannot be enclosed are marked too. */
  Marking(Round round, boolean doubts) {
    this.round = round;
    this.mesh = round.model().mesh;
    double[] shares = round.shares();
    Communicator communicator = round.model().communicator;
    IntFunction<double[]> errors = round.bounds().errorByAxis();
    // The error that a wall causes shows far from it, so its cells go first, unless they are many.
    FittedCells fitted = round.solution().flow.discretization().fitted();
    int[] crossed = Arrays.stream(fitted.survey.cells).filter(fitted::smooths).toArray();
    double[] counts = communicator.sum(crossed.length, shares.length);
    if (counts[0] <= Math.max(FEW_JUMPS, FEW_SHARE * counts[1])) {
      Arrays.stream(crossed)
          .filter(
              cell -> Arrays.stream(fitted.jumps(cell)).anyMatch(at -> Math.abs(at) < 1 - SLIVER))
          .forEach(cell -> mark(cell, new double[0]));
    }
    if (!communicator.any(followsJumps)) {
      double least = TIE * lastOfBulk(communicator.gather(shares));
      IntStream.range(0, shares.length)
          .filter(cell -> shares[cell] > least)
          .forEach(cell -> mark(cell, errors.apply(cell)));
    }
    if (doubts) {
      Arrays.stream(round.bounds().doubtedCells())
          .forEach(cell -> mark(cell, new double[mesh.dimension()]));
    }
    double[] sums = communicator.sum(added, stuck);
    added = (int) sums[0];
    stuck = sums[1];
    followsJumps = communicator.any(followsJumps);
  }

  /** The least share among the fewest cells that hold the bulk. */
  private static double lastOfBulk(List<double[]> byRank) {
    double[] rising = byRank.stream().flatMapToDouble(Arrays::stream).sorted().toArray();
    double held = 0;
    int last = rising.length;
    while (last > 0 && held < BULK) {
      held += rising[--last];
    }
    return rising[last];
  }

  private void mark(int cell, double[] errors) {
    FittedCells fitted = round.solution().flow.discretization().fitted();
    double[] at = fitted.jumps(cell);
    Arrays.setAll(at, axis -> Math.abs(at[axis]) < 1 - SLIVER ? at[axis] : Double.NaN);
    if (Arrays.stream(at).allMatch(Double::isNaN)) {
      double least = DIRECTED * Vectors.largest(errors);
      Set<Integer> rough = fitted.smooths(cell) ? fitted.roughAxes(cell) : Set.of();
      double thinnest =
          IntStream.range(0, at.length)
              .mapToDouble(axis -> mesh.share(cell, axis))
              .min()
              .orElseThrow();
      Arrays.setAll(
          at,
          axis ->
              (rough.isEmpty() ? errors[axis] >= least : rough.contains(axis))
                      || mesh.share(cell, axis) >= MOST_STRETCH * thinnest
                  ? 0
                  : Double.NaN);
    } else {
      followsJumps = true;
    }
    Arrays.setAll(
        at,
        axis ->
            mesh.share(cell, axis) * (1 - Math.abs(at[axis])) / 2
                    >= Math.scalb(1.0, -Mesh.MOST_LEVELS)
                ? at[axis]
                : Double.NaN);
    long count = Arrays.stream(at).filter(x -> !Double.isNaN(x)).count();
    stuck += count == 0 ? round.shares()[cell] : 0;
    added += (1 << count) - 1;
    cuts.put(cell, at);
  }

  /**
   * Splits the cells that any rank has marked, in the whole mesh. It holds this rank's cuts alone.
   */
  UnaryOperator<Mesh> splitter() {
    Model model = round.model();
    int[] active = model.medium.active().stream().toArray();
    DoubleArrayList own = new DoubleArrayList();
    cuts.forEach(
        (cell, at) -> {
          own.add((double) model.problem.piece().places().applyAsLong(active[cell]));
          own.add(at);
        });
    Communicator communicator = model.communicator;
    return whole -> {
      Map<Integer, double[]> all = new HashMap<>();
      for (double[] row : communicator.gatherRows(1 + whole.dimension(), own.toArray())) {
        all.put((int) row[0], Arrays.copyOfRange(row, 1, row.length));
      }
      return whole.split(cell -> all.getOrDefault(cell, new double[0]));
    };
  }
}
