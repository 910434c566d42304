package org.mimflow.darcy.internal.mixed;

import static java.util.Objects.requireNonNull;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.darcy.internal.audit.Audit;
import org.mimflow.darcy.internal.integrals.CellIntegrals;
import org.mimflow.darcy.internal.integrals.FittedCells;
import org.mimflow.darcy.internal.integrals.RobinTerms;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.util.Words;

/**
 * The coefficients of a model's discrete equations. In the terms of {@link MixedSystem} they are
 *
 * <pre>
 * M_K q - E' M p = force        S dp/dt + E q = sources
 * </pre>
 *
 * The right sides are a {@link LoadCase}, and a solution is a {@link Flow}.
 *
 * @param fitted the weights of M_K where the permeability is rough
 * @param robin what leaky faces add to M_K
 * @param storage S by cell, from pressure coefficients to moments; null in steady flow
 */
public record Discretization(
    Model model,
    FittedCells fitted,
    RobinTerms robin,
    PressureConstraints constraints,
    double @Nullable [] storage) {
  /** The steady equations. It warns of whatever they cannot carry. */
  public static Discretization of(Model model) {
    Supplier<PressureConstraints> constraints =
        model.aside(() -> new PressureConstraints(model, cell -> false));
    FittedCells fitted = new FittedCells(model);
    Audit.run(fitted);
    return new Discretization(model, fitted, new RobinTerms(model), constraints.get(), null);
  }

  public Discretization withStorage(double[] matrices) {
    int entries = model.subCells * model.subCells;
    return new Discretization(
        model,
        fitted,
        robin,
        new PressureConstraints(model, cell -> matrices[cell * entries] > 0),
        matrices);
  }

  /** Refuses what only the default solver can do. */
  public void requirePlain(String solver) {
    if (model.isNonlinear()) {
      throw new InputException(
          "the solver "
              + Words.quote(solver)
              + " has no water table, floors or exchanges; use the default solver, or petsc");
    }
    if (!model.traces.hanging.isEmpty() || model.bores.hasUnknowns()) {
      throw new InputException(
          "the solver "
              + Words.quote(solver)
              + " has no hanging faces, and so no local refinement or wells with a radius; use the default solver");
    }
  }

  /** The loads at t = 0. */
  public LoadCase steadyLoads() {
    return constraints.balance(LoadCase.at(model, 0, new CellIntegrals(model).sources(0)));
  }

  /** A multiple of S p: the moments of the water that the cells store at these pressures. */
  public double[] stored(double factor, double[] pressure) {
    double[] matrices = requireNonNull(storage);
    int size = model.subCells;
    double[] stored = new double[pressure.length];
    Parallel.forRange(
        stored.length,
        4096,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            Lanes.SCALAR.addDot(
                factor, matrices, row * size, pressure, row - row % size, size, stored, row);
          }
        });
    return stored;
  }
}
