package org.mimflow.darcy.internal.steady;

import java.util.Arrays;
import java.util.BitSet;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.MixedSystem;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.solver.internal.amg.Multigrid;
import org.mimflow.solver.internal.amg.SparseMatrix;
import org.mimflow.solver.internal.balance.SpanningTree;
import org.mimflow.solver.internal.krylov.LinearMap;
import org.mimflow.solver.internal.krylov.Minres;
import org.mimflow.solver.internal.krylov.StoppingCriterion;
import org.mimflow.solver.internal.krylov.ThreadedVector;
import org.mimflow.solver.internal.plan.Effort;
import org.mimflow.solver.internal.plan.Settings;

/**
 * Solves the {@link MixedSystem} by MINRES. Its second unknown is -M p, which leaves the symmetric
 * matrix [[M_K, E'], [E, 0]]. The preconditioner is the diagonal D of M_K, and multigrid on E D^-1
 * E'.
 */
public final class SaddlePointBackend implements Backend {
  private static final int MOST_PASSES = 6;

  @Override
  public String name() {
    return "saddle-point";
  }

  @Override
  public Flow solve(Discretization discretization, Settings settings) {
    settings.progress().begin("assemble");
    discretization.requirePlain(name());
    MixedSystem system = new MixedSystem(discretization, discretization.steadyLoads());
    SparseMatrix mass = SparseMatrix.of(system.mass());
    settings.progress().begin("precondition");
    Blocks blocks = new Blocks(system, mass);
    settings.progress().begin("solve");
    return blocks.solve(settings);
  }

  private static final class Blocks {
    private final MixedSystem system;
    private final SparseMatrix mass;
    private final SparseMatrix incidence;
    private final SparseMatrix transpose;
    private final int fluxes;
    private final int pressures;

    /** D^-1, and zero where the flow is given. */
    private final double[] conductances;

    private final LinearMap multigrid;

    Blocks(MixedSystem system, SparseMatrix mass) {
      this.system = system;
      this.mass = mass;
      this.incidence = SparseMatrix.of(system.incidence);
      this.transpose = incidence.transpose();
      this.fluxes = mass.rowCount();
      this.pressures = incidence.rowCount();
      double[] diagonal = mass.diagonal();
      this.conductances = new double[fluxes];
      Arrays.setAll(conductances, i -> system.given.get(i) ? 0 : 1 / diagonal[i]);
      SparseMatrix schur =
          incidence.times(
              SparseMatrix.build(fluxes, fluxes, () -> (i, row) -> row.add(i, conductances[i])),
              transpose);
      BitSet free = (BitSet) system.constraints.free.clone();
      for (int cell = 0; cell < system.constraints.parts.length; cell++) {
        // A free part's constant needs some weight in the preconditioner.
        int row = cell * system.model.subCells;
        for (int at = schur.starts()[row];
            free.get(system.constraints.parts[cell]) && at < schur.starts()[row + 1];
            at++) {
          schur.values()[at] +=
              schur.columns()[at] == row ? 1 / diagonal[system.fluxes.index(cell, 0)] : 0;
        }
        free.clear(system.constraints.parts[cell]);
      }
      this.multigrid = Multigrid.of(schur);
    }

    private void multiply(double[] x, double[] y) {
      double[] lower = new double[pressures];
      mass.multiply(x, y, false);
      transpose.multiply(Arrays.copyOfRange(x, fluxes, x.length), y, true);
      incidence.multiply(x, lower, false);
      System.arraycopy(lower, 0, y, fluxes, pressures);
    }

    /** It is zero on given flows, so the iteration never changes them. */
    private void precondition(double[] residual, double[] result) {
      double[] lower = new double[pressures];
      for (int i = 0; i < fluxes; i++) {
        result[i] = conductances[i] * residual[i];
      }
      multigrid.apply(Arrays.copyOfRange(residual, fluxes, residual.length), lower);
      System.arraycopy(lower, 0, result, fluxes, pressures);
    }

    /**
     * The residual is judged against the solution's own energy, and restarts make up for round-off.
     */
    Flow solve(Settings settings) {
      double[] b = Arrays.copyOf(system.force, fluxes + pressures);
      System.arraycopy(system.sources, 0, b, fluxes, pressures);
      double[] x = Arrays.copyOf(system.givenFlows, b.length);
      double[] residual = new double[b.length];
      double[] work = new double[b.length];
      double initial = 0;
      for (int pass = 0, iterations = 0; ; pass++) {
        multiply(x, residual);
        ThreadedVector.combine(1, b, -1, residual);
        precondition(residual, work);
        double norm = Math.sqrt(Math.abs(ThreadedVector.dot(residual, work)));
        initial = pass == 0 ? norm : initial;
        mass.multiply(x, work, false);
        double energy = Math.sqrt(ThreadedVector.dot(Arrays.copyOf(x, fluxes), work));
        if (norm <= settings.tolerance() * energy || norm <= 1e-15 * initial) {
          return finish(
              x,
              iterations,
              norm == 0 ? 0 : norm / Math.max(energy, 1e-15 * initial / settings.tolerance()));
        }
        if (pass == MOST_PASSES) {
          throw StoppingCriterion.failure(
              iterations, "the residual is still " + Words.number(norm / energy, 2));
        }
        double target =
            Math.max(0.5 * settings.tolerance() * (pass == 0 ? norm / 30 : energy), 1e-13 * norm);
        Arrays.fill(work, 0);
        iterations +=
            new StoppingCriterion(left -> left <= target)
                .run(new Minres(), this::multiply, this::precondition, residual, work);
        ThreadedVector.combine(1, work, 1, x);
      }
    }

    private Flow finish(double[] x, int iterations, double residual) {
      double[] flux = Arrays.copyOf(x, fluxes);
      balance(flux);
      Model model = system.model;
      double[] moments = Vectors.scaled(-1, Arrays.copyOfRange(x, fluxes, x.length));
      double[] pressure =
          system.inEachCell(Reduction.fromMoments(model.order, model.order).transpose(), moments);
      return system.flow(
          flux,
          pressure,
          Effort.of("minres", "MINRES on the saddle-point system", iterations, residual));
    }

    /** Routes what is left of each sub-cell's imbalance to a given pressure. */
    private void balance(double[] flux) {
      int[] ends = new int[2 * fluxes];
      for (int i = 0; i < fluxes; i++) {
        int at = transpose.starts()[i];
        ends[2 * i] = transpose.columns()[at];
        ends[2 * i + 1] = at + 1 < transpose.starts()[i + 1] ? transpose.columns()[at + 1] : -1;
      }
      double[] excess = new double[pressures];
      incidence.multiply(flux, excess, false);
      ThreadedVector.combine(1, system.sources, -1, excess);
      double[] routed = new SpanningTree(pressures, ends, conductances).route(excess);
      for (int i = 0; i < fluxes; i++) {
        flux[i] += transpose.values()[transpose.starts()[i]] * routed[i];
      }
    }
  }
}
