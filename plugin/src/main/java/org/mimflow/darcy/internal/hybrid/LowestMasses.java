package org.mimflow.darcy.internal.hybrid;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.mimflow.darcy.internal.integrals.MassWeights;
import org.mimflow.darcy.internal.integrals.Resistance;
import org.mimflow.darcy.internal.integrals.RobinTerms;
import org.mimflow.internal.kernel.Batches;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.util.Progress;
import org.mimflow.solver.internal.lines.LineMasses;

/**
 * Integrates the flux mass matrices of the lowest order, with their barriers. One thread uses one.
 */
final class LowestMasses {
  /** The pairs of an end of one axis and an end of another. */
  private static final int ENDS = 4;

  private final CellOperators cells;
  private final Lanes lanes;
  private final MassWeights weights;

  /** By pair of axes: from the weights at the points, and from their sum in a uniform cell. */
  private final Table[] fromPoints;

  private final Table[] fromSum;
  private final double[] matrix;

  /** Crossing entries below the share {@code negligible} are dropped. */
  static LineMasses of(CellOperators cells, Batches batches, double negligible, Progress progress) {
    LineMasses masses = new LineMasses(cells.model.traces, negligible);
    cells.visit(
        batches,
        progress,
        () -> {
          LowestMasses own = new LowestMasses(cells);
          return (firstCell, count, slab, base) -> own.store(firstCell, count, masses);
        });
    return masses;
  }

  private LowestMasses(CellOperators cells) {
    int dimension = cells.model.dimension;
    Quadrature rule = cells.discretization.fitted().rule;
    this.cells = cells;
    this.lanes = cells.model.lanes;
    this.weights = new MassWeights(cells.discretization.fitted(), lanes);
    this.fromPoints = new Table[Resistance.block(0, dimension)];
    this.fromSum = new Table[fromPoints.length];
    this.matrix = new double[ENDS * fromPoints.length * lanes.width];
    double[] shares = MassWeights.shares(cells.discretization.fitted());
    for (int a = 0; a < dimension; a++) {
      for (int b = 0; b <= a; b++) {
        Table table = fromPoints[Resistance.block(a, b)] = products(rule, dimension, a, b);
        fromSum[Resistance.block(a, b)] = table.times(new Table(shares.length, 1, shares));
      }
    }
  }

  /** A unit of outflow through an end e of an axis has the flux (x + e) / 2^dimension along it. */
  private static Table products(Quadrature rule, int dimension, int a, int b) {
    return Table.of(
        ENDS,
        ends ->
            IntStream.range(0, Tensors.power(rule.size(), dimension))
                .mapToObj(point -> Tensors.gridPoint(rule.points(), dimension, point))
                .mapToDouble(
                    x ->
                        (x[a] + 2 * (ends / 2) - 1)
                            * (x[b] + 2 * (ends % 2) - 1)
                            / (1 << (2 * dimension)))
                .toArray());
  }

  private void store(int firstCell, int count, LineMasses masses) {
    int width = lanes.width;
    double[] own = weights.compact(firstCell, count);
    int points = own.length / (fromSum.length * width);
    for (int block = 0; block != fromSum.length; block++) {
      lanes.contract(
          (points == 1 ? fromSum : fromPoints)[block],
          own,
          block * points,
          matrix,
          ENDS * block,
          1,
          1);
    }
    Map<Integer, List<RobinTerms.Leak>> barriers = cells.leaks.resistances;
    for (int lane = 0; lane != count; lane++) {
      if (!barriers.isEmpty()) {
        for (RobinTerms.Leak leak : barriers.getOrDefault(firstCell + lane, List.of())) {
          int side = leak.rule().side();
          matrix[LineMasses.at(side, side) * width + lane] += leak.matrix()[0];
        }
      }
      if (!masses.store(firstCell + lane, matrix, width, lane)) {
        throw cells.unsolvable(firstCell + lane);
      }
    }
  }
}
