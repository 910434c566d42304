package org.mimflow.darcy.internal.post.bounds;

import com.carrotsearch.hppc.DoubleArrayList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.kernel.Batches;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.distributed.ParallelLibrary;
import org.mimflow.solver.internal.krylov.LinearMap;
import org.mimflow.solver.internal.krylov.ThreadedVector;

/**
 * The continuous pressure whose Darcy flux comes nearest to the computed one.
 *
 * <p>Any pressure with the given boundary values yields a bound, so it need not be found exactly.
 * It starts as each cell's integral of the gradient that drives its flux, averaged by stiffness,
 * and conjugate gradients improve it while that pays.
 */
final class ContinuousPressure {
  /** The iteration ends when so many steps lower the squared bound by less than this share. */
  private static final int WINDOW = 3;

  private static final double WORTHWHILE = 0.01;

  /**
   * While steps times nodes are so few, it goes on to this share instead. The bound then no longer
   * depends on the preconditioner, nor so on the ranks.
   */
  private static final double CHEAP_NODE_STEPS = 1e6;

  private static final double SETTLED = 1e-9;

  /** The share of the first residual that is round-off. */
  private static final double ROUND_OFF = 1e-12;

  /** Large models take fewer steps, to keep within the time of the solve. */
  private static final double MOST_NODE_STEPS = 6e7;

  private static final int LEAST_STEPS = 10;
  private static final int MOST_STEPS = 200;

  /** By node, above the datum. */
  final double[] values;

  /** By cell: the energy of the difference at the first guess, which knows nothing of far cells. */
  final double[] firstEnergies;

  private final Flow flow;
  private final Model model;
  private final PressureNodes nodes;
  private final RobinEnergy springs;
  private final Quadrature rule;
  private final Stiffness stiffness;

  ContinuousPressure(
      Flow flow, PressureNodes nodes, RobinEnergy springs, @Nullable ParallelLibrary library) {
    this.flow = flow;
    this.model = flow.model();
    this.nodes = nodes;
    this.springs = springs;
    this.rule = Quadrature.gauss(nodes.coordinates.length);
    this.stiffness = new Stiffness(nodes, springs, rule);
    this.values = nodes.given.clone();
    Batches wanted = stiffness.conductances.alike(model.dimension * nodes.perCell);
    double[] diagonal = guess(wanted);
    this.firstEnergies = improve(wanted, diagonal, library);
  }

  /**
   * For each axis, from its slope to a function with that slope, zero mean, and no change along
   * earlier axes.
   */
  private Table[][] integrals() {
    int extent = rule.size();
    Table moments = Reduction.integrals(rule, x -> Legendre.values(extent, x));
    Table integral =
        Table.at(
                nodes.coordinates,
                x -> {
                  double[] row = Legendre.integratedDuals(extent, x);
                  row[0] -= 0.5;
                  row[1] += 0.5;
                  row[extent - 1] = 0;
                  return row;
                })
            .times(moments);
    Table[][] tables = new Table[model.dimension][];
    for (int axis = 0; axis < model.dimension; axis++) {
      tables[axis] =
          Table.at(nodes.coordinates, x -> Legendre.duals(extent, x))
              .times(moments)
              .onAxes(model.dimension);
      tables[axis][axis] = integral;
      Arrays.fill(
          tables[axis],
          0,
          axis,
          Table.at(nodes.coordinates, x -> Vectors.scaled(0.5, rule.weights())));
    }
    return tables;
  }

  /**
   * Sets the first values, keeps the conductances and wanted gradients, and returns the diagonal.
   */
  private double[] guess(Batches wanted) {
    Table[][] integrals = integrals();
    int width = model.lanes.width;
    int length = nodes.perCell * width;
    Batches diagonals = stiffness.conductances.alike(nodes.perCell);
    stiffness.conductances.forEach(
        () -> {
          ConstitutiveError mismatch = new ConstitutiveError(flow, nodes, rule);
          double[] part = new double[length];
          double[] local = new double[length];
          double[] diagonal = new double[length];
          return (firstCell, count, slab, base) -> {
            mismatch.load(firstCell, count);
            System.arraycopy(
                mismatch.metric.conductance,
                0,
                slab,
                base * width,
                mismatch.metric.conductance.length);
            Arrays.fill(local, 0);
            for (int a = 0; a < model.dimension; a++) {
              System.arraycopy(
                  mismatch.wanted[a],
                  0,
                  wanted.slab(firstCell),
                  wanted.base(firstCell) * width + a * length,
                  length);
              mismatch.contraction.apply(integrals[a], mismatch.wanted[a], 0, part, 0);
              model.lanes.subtractMultiple(-1, part, 0, length, local, 0);
            }
            stiffness.diagonal(slab, base, mismatch.contraction, part, diagonal);
            for (int lane = 0; lane < count; lane++) {
              double mean = flow.pressure()[(firstCell + lane) * model.subCells];
              for (int node = 0, i = lane; node < nodes.perCell; node++, i += width) {
                local[i] =
                    diagonal[i]
                        * (local[i]
                            + mean
                            - nodes.given[nodes.space.index(firstCell + lane, node)]);
              }
            }
            stiffness.share(firstCell, count, local);
            System.arraycopy(
                diagonal, 0, diagonals.slab(firstCell), diagonals.base(firstCell) * width, length);
          };
        });
    double[] byNode = new double[values.length];
    double[] sums = stiffness.toUnknowns(stiffness.addUp(byNode), new double[nodes.unknownCount]);
    diagonals.forEach(
        () ->
            (firstCell, count, slab, base) ->
                stiffness.share(
                    firstCell,
                    count,
                    Arrays.copyOfRange(slab, base * width, base * width + length)));
    double[] diagonal =
        stiffness.toUnknowns(stiffness.addUp(byNode), new double[nodes.unknownCount]);
    Arrays.setAll(sums, i -> sums[i] / diagonal[i]);
    add(sums);
    return diagonal;
  }

  private void add(double[] change) {
    Arrays.setAll(
        values,
        node -> values[node] + (nodes.unknowns[node] < 0 ? 0 : change[nodes.unknowns[node]]));
    nodes.continuity.constrain(values);
  }

  /** Returns the energies from which it started. */
  private double[] improve(Batches wanted, double[] diagonal, @Nullable ParallelLibrary library) {
    ConstitutiveError.Energies energies = new ConstitutiveError.Energies(model.mesh.cellCount());
    double[] forces =
        stiffness.forces(values, wanted, energies.difference(), new double[values.length]);
    springs.addForces(values, true, forces);
    springs.addEnergies(values, energies);
    double start = model.communicator.sum(Arrays.stream(energies.difference()).sum())[0];
    double[] b = Vectors.scaled(-1, stiffness.condense(forces, new double[nodes.unknownCount]));
    if (start > 0 && dot(b, b) > 0) {
      stiffness.withPreconditioner(
          diagonal, library, preconditioner -> add(descend(start, b, preconditioner)));
    }
    return energies.difference();
  }

  /**
   * Conjugate gradients, whose every step lowers the energy by its length times r . z. It changes
   * the residual.
   */
  private double[] descend(double start, double[] residual, LinearMap preconditioner) {
    double most =
        Math.max(
            LEAST_STEPS,
            Math.min(MOST_STEPS, MOST_NODE_STEPS / model.communicator.max(residual.length)[0]));
    double cheap = CHEAP_NODE_STEPS / model.communicator.sum(residual.length)[0];
    double least = ROUND_OFF * ROUND_OFF * dot(residual, residual);
    LinearMap matrix = stiffness.matrix();
    double[] change = new double[residual.length];
    double[] direction = new double[residual.length];
    double[] image = new double[residual.length];
    DoubleArrayList left = DoubleArrayList.from(start);
    double before = Double.POSITIVE_INFINITY;
    for (int step = 1; step <= most; step++) {
      preconditioner.apply(residual, image);
      double product = dot(residual, image);
      ThreadedVector.combine(1, image, product / before, direction);
      before = product;
      matrix.apply(direction, image);
      double length = product / dot(direction, image);
      if (!(length > 0 && Double.isFinite(length))) {
        break;
      }
      ThreadedVector.combine(length, direction, 1, change);
      double squares =
          model.communicator.sum(ThreadedVector.combine(-length, image, 1, residual))[0];
      double now = left.get(step - 1) - length * product;
      left.add(now);
      if (!(squares > least)
          || (step >= WINDOW
              && !(left.get(step - WINDOW) - now
                  > (step < cheap ? SETTLED : WORTHWHILE) * Math.abs(now)))) {
        break;
      }
    }
    return change;
  }

  private double dot(double[] x, double[] y) {
    return model.communicator.sum(ThreadedVector.dot(x, y))[0];
  }
}
