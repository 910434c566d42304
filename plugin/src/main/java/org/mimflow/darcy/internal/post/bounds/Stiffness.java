package org.mimflow.darcy.internal.post.bounds;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.integrals.Resistance;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.kernel.Batches;
import org.mimflow.internal.kernel.Contraction;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Memory;
import org.mimflow.solver.internal.amg.Multigrid;
import org.mimflow.solver.internal.amg.SparseAccumulator;
import org.mimflow.solver.internal.amg.SparseMatrix;
import org.mimflow.solver.internal.distributed.DistributedRows;
import org.mimflow.solver.internal.distributed.ParallelLibrary;
import org.mimflow.solver.internal.krylov.LinearMap;

/**
 * The stiffness matrix of the continuous pressure, by sum factorization, and its preconditioner.
 */
final class Stiffness {
  /** With more unknowns, multigrid would take longer to set up than the flow took to solve. */
  private static final int MOST_FOR_MULTIGRID = 3_000_000;

  /** By batch: {@link Metric#conductance}. */
  final Batches conductances;

  private final PressureNodes nodes;
  private final RobinEnergy springs;
  private final Lanes lanes;
  private final int dimension;
  private final Quadrature rule;
  private final Table[][] gradient;
  private final Table[][] tests;
  private final Table[][] squares;

  /** By cell and node: what the cells have to add up. */
  private final double[] shares;

  /** The rule has as many points as there are nodes along an axis. */
  Stiffness(PressureNodes nodes, RobinEnergy springs, Quadrature rule) {
    Model model = nodes.model;
    this.nodes = nodes;
    this.springs = springs;
    this.lanes = model.lanes;
    this.dimension = model.dimension;
    this.rule = rule;
    this.conductances =
        new Batches(lanes, model.mesh.cellCount(), Resistance.entries(dimension, rule));
    this.gradient = PressureNodes.gradient(dimension, rule.size() - 1, rule);
    this.tests =
        Arrays.stream(gradient)
            .map(tables -> Arrays.stream(tables).map(Table::transpose).toArray(Table[]::new))
            .toArray(Table[][]::new);
    this.squares =
        Arrays.stream(tests)
            .map(tables -> Arrays.stream(tables).map(Stiffness::squared).toArray(Table[]::new))
            .toArray(Table[][]::new);
    this.shares =
        new double
            [Memory.length(
                (double) model.mesh.cellCount() * nodes.perCell, "the continuous pressure")];
  }

  private static Table squared(Table table) {
    return new Table(
        table.rows(),
        table.columns(),
        Arrays.stream(table.entries()).map(entry -> entry * entry).toArray());
  }

  /** Tests conductance times a gradient with the nodal functions. One thread uses one. */
  private final class Tester {
    private final Contraction contraction = new Contraction(lanes);
    private final double[] local = new double[nodes.perCell * lanes.width];
    private final double[] sum = new double[local.length];
    private final double[][] slopes = new double[dimension][local.length];
    private final double[][] flux = new double[dimension][local.length];

    void differentiate(int firstCell, int count, double[] values, @Nullable Batches less) {
      nodes.gather(firstCell, count, lanes.width, values, local);
      for (int a = 0; a < dimension; a++) {
        contraction.apply(gradient[a], local, 0, slopes[a], 0);
        if (less != null) {
          lanes.subtractMultiple(
              1,
              less.slab(firstCell),
              less.base(firstCell) * lanes.width + a * local.length,
              local.length,
              slopes[a],
              0);
        }
      }
    }

    /** After {@link #test}. */
    double[] energies() {
      return Metric.work(lanes, slopes, flux);
    }

    void test(int firstCell, int count, double[] slab, int base) {
      Metric.times(lanes, slab, base, slopes, flux);
      Vectors.clear(sum);
      for (int a = 0; a < dimension; a++) {
        contraction.apply(tests[a], flux[a], 0, local, 0);
        lanes.subtractMultiple(1, local, 0, sum.length, sum, 0);
      }
      share(firstCell, count, sum);
    }
  }

  /** Hands in a batch's nodal values, for {@link #addUp}. */
  void share(int firstCell, int count, double[] local) {
    for (int lane = 0; lane < count; lane++) {
      for (int node = 0; node < nodes.perCell; node++) {
        shares[(firstCell + lane) * nodes.perCell + node] = local[node * lanes.width + lane];
      }
    }
  }

  /** The sums at each node of what was handed in. */
  double[] addUp(double[] byNode) {
    Vectors.clear(byNode);
    for (int cell = 0, at = 0; at < shares.length; cell++) {
      for (int node = 0; node < nodes.perCell; node++) {
        byNode[nodes.space.index(cell, node)] += shares[at++];
      }
    }
    return byNode;
  }

  /** Sums over the copies of each unknown. It changes the nodal values. */
  double[] toUnknowns(double[] byNode, double[] byUnknown) {
    nodes.continuity.collect(byNode);
    return pick(byNode, byUnknown);
  }

  private double[] pick(double[] byNode, double[] byUnknown) {
    Vectors.clear(byUnknown);
    for (int node = 0; node < byNode.length; node++) {
      if (nodes.unknowns[node] >= 0) {
        byUnknown[nodes.unknowns[node]] += byNode[node];
      }
    }
    return byUnknown;
  }

  /** The same for forces, with those of hanging nodes handed to their masters. It changes them. */
  double[] condense(double[] forces, double[] byUnknown) {
    nodes.continuity.condense(forces);
    return pick(forces, byUnknown);
  }

  /**
   * By node: the gradient of half the cells' energy at a pressure.
   *
   * @param wanted the gradients that the energy counts from, or null for zero
   * @param energies receives each cell's, if there are wanted gradients
   */
  double[] forces(double[] values, @Nullable Batches wanted, double[] energies, double[] forces) {
    conductances.forEach(
        () -> {
          Tester tester = new Tester();
          return (firstCell, count, slab, base) -> {
            tester.differentiate(firstCell, count, values, wanted);
            tester.test(firstCell, count, slab, base);
            if (wanted != null) {
              System.arraycopy(tester.energies(), 0, energies, firstCell, count);
            }
          };
        });
    return addUp(forces);
  }

  LinearMap matrix() {
    double[] values = new double[nodes.space.size()];
    double[] forces = new double[values.length];
    return (x, y) -> {
      for (int node = 0; node < values.length; node++) {
        values[node] = nodes.unknowns[node] < 0 ? 0 : x[nodes.unknowns[node]];
      }
      nodes.continuity.constrain(values);
      springs.addForces(values, false, forces(values, null, new double[0], forces));
      condense(forces, y);
    };
  }

  /** Receives the links from one of a cell's nodes to the next ones along each axis. */
  private interface Links {
    void add(int neighbour, double conductance);
  }

  /**
   * The two-point scheme on the grid of nodes, with each link's conductance from the points beside
   * it.
   */
  private void links(int cell, int node, Links links) {
    double[] slab = conductances.slab(cell);
    int extent = rule.size();
    for (int a = 0, stride = 1, rest = node; a < dimension; a++, stride *= extent, rest /= extent) {
      int at =
          (conductances.base(cell) + Resistance.block(a, a) * nodes.perCell + node) * lanes.width
              + (cell & (lanes.width - 1));
      int step = rest % extent;
      for (int next = step == 0 ? 1 : step - 1; next <= step + 1 && next < extent; next += 2) {
        double mean =
            (slab[at] + slab[at + (next - step) * stride * lanes.width])
                / (rule.weights()[step] + rule.weights()[next]);
        links.add(
            nodes.space.index(cell, node + (next - step) * stride),
            mean / Math.abs(nodes.coordinates[next] - nodes.coordinates[step]));
      }
    }
  }

  /** Hands its user multigrid on the two-point scheme, or for a very large model the diagonal. */
  void withPreconditioner(
      double[] diagonal, @Nullable ParallelLibrary library, Consumer<LinearMap> user) {
    double[] extra = new double[nodes.space.size()];
    springs.addDiagonal(extra);
    double[] leaks = toUnknowns(extra, new double[nodes.unknownCount]);
    Communicator communicator = nodes.model.communicator;
    if (communicator.any(nodes.unknownCount > MOST_FOR_MULTIGRID)) {
      user.accept((b, x) -> Arrays.setAll(x, i -> b[i] / (diagonal[i] + leaks[i])));
    } else if (communicator.size() == 1) {
      user.accept(Multigrid.of(nodes.rowCount, twoPoint(diagonal, leaks)));
    } else {
      DistributedRows rows =
          new DistributedRows(
              requireNonNull(library),
              SparseMatrix.build(nodes.rowCount, nodes.rowCount, twoPoint(diagonal, leaks)),
              false,
              byRow -> Arrays.fill(byRow, nodes.unknownCount, nodes.rowCount, 0),
              this::spreadRows);
      user.accept(rows::cycle);
      rows.solver.close();
    }
  }

  private void spreadRows(double[] byRow) {
    double[] byNode =
        Arrays.stream(nodes.unknowns).mapToDouble(row -> row < 0 ? 0 : byRow[row]).toArray();
    nodes.continuity.shared.spread(byNode);
    nodes.continuity.shared.borrowed.stream()
        .filter(node -> nodes.rows[node] >= 0)
        .forEach(node -> byRow[nodes.rows[node]] = byNode[node]);
  }

  /** This rank's part of the two-point matrix. */
  private Supplier<SparseMatrix.RowWriter> twoPoint(double[] diagonal, double[] leaks) {
    // By row: the cells' nodes that move with it, and by how much.
    SparseMatrix uses =
        SparseMatrix.build(
                shares.length,
                nodes.rowCount,
                () ->
                    (i, row) ->
                        addNode(nodes.space.index(i / nodes.perCell, i % nodes.perCell), 1, row))
            .transpose();
    return () ->
        (index, row) -> {
          // The shift gives a pressure that is free up to a constant some weight.
          row.add(index, index < diagonal.length ? leaks[index] + 1e-13 * diagonal[index] : 0);
          for (int at = uses.starts()[index]; at < uses.starts()[index + 1]; at++) {
            int cell = uses.columns()[at] / nodes.perCell;
            int node = uses.columns()[at] % nodes.perCell;
            double weight = uses.values()[at];
            links(
                cell,
                node,
                (neighbour, conductance) -> {
                  addNode(nodes.space.index(cell, node), weight * conductance, row);
                  addNode(neighbour, -weight * conductance, row);
                });
          }
        };
  }

  private void addNode(int node, double value, SparseAccumulator row) {
    if (nodes.rows[node] >= 0) {
      row.add(nodes.rows[node], value);
    } else {
      nodes
          .continuity
          .hanging
          .linearRows
          .getOrDefault(node, Map.of())
          .forEach((free, weight) -> addNode(free, weight * value, row));
    }
  }

  /** The diagonal of a batch's own matrices, without the terms that couple axes. */
  void diagonal(
      double[] slab, int base, Contraction contraction, double[] scratch, double[] diagonal) {
    Vectors.clear(diagonal);
    for (int a = 0; a < dimension; a++) {
      contraction.apply(
          squares[a], slab, base + Resistance.block(a, a) * nodes.perCell, scratch, 0);
      lanes.subtractMultiple(-1, scratch, 0, diagonal.length, diagonal, 0);
    }
  }
}
