package org.mimflow.darcy.internal.mixed;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.element.Form;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.amg.SparseMatrix;
import org.mimflow.solver.internal.plan.Effort;
import org.mimflow.space.FormSpace;
import org.mimflow.space.internal.CellSampler;
import org.mimflow.space.internal.SideGrid;

/**
 * The discrete fields at one time.
 *
 * @param flux the flow through every sub-face, numbered by {@code space}
 * @param pressure by cell: the Legendre coefficients of the pressure above the datum
 * @param divergence by cell: the moments of sources and wells less what goes into storage; null if
 *     none
 */
public record Flow(
    Discretization discretization,
    LoadCase loads,
    FormSpace space,
    double[] flux,
    double[] pressure,
    double @Nullable [] divergence,
    Effort effort) {
  public Model model() {
    return discretization.model();
  }

  public PressureConstraints constraints() {
    return discretization.constraints();
  }

  /** A cell's sub-face flows, in its own order and directions. */
  public void restrict(int cell, double[] local) {
    for (int function = 0; function < local.length; function++) {
      local[function] = space.sign(cell, function) * flux[space.index(cell, function)];
    }
  }

  /** The largest imbalance of any sub-cell, over the largest flow through any sub-face. */
  public double massBalance() {
    Model model = model();
    SparseMatrix incidence = SparseMatrix.of(space.element().incidence(Form.VOLUME));
    Table[] toSubCells = Reduction.fromMoments(model.order, model.order).onAxes(model.dimension);
    int grain = 1 + 8192 / model.subCells;
    double[] imbalances = new double[model.mesh.cellCount() / grain + 1];
    double[] flows = new double[imbalances.length];
    Parallel.forRange(
        model.mesh.cellCount(),
        grain,
        (from, to) -> {
          double[] local = new double[space.element().size()];
          double[] gains = new double[model.subCells];
          double worst = 0;
          double largest = 0;
          for (int cell = from; cell < to; cell++) {
            restrict(cell, local);
            if (divergence != null) {
              gains =
                  Tensors.apply(
                      toSubCells,
                      Arrays.copyOfRange(
                          divergence, cell * gains.length, (cell + 1) * gains.length),
                      1);
            }
            worst = Math.max(worst, imbalance(incidence, local, gains));
            largest = Math.max(largest, Vectors.largest(local));
          }
          imbalances[from / grain] = worst;
          flows[from / grain] = largest;
        });
    double[] most = model.communicator.max(Vectors.largest(imbalances), Vectors.largest(flows));
    return most[0] == 0 ? 0 : most[0] / most[1];
  }

  private static double imbalance(SparseMatrix incidence, double[] local, double[] gains) {
    double worst = 0;
    for (int row = 0; row < gains.length; row++) {
      double sum = -gains[row];
      for (int at = incidence.starts()[row]; at < incidence.starts()[row + 1]; at++) {
        sum += incidence.values()[at] * local[incidence.columns()[at]];
      }
      worst = Math.max(worst, Math.abs(sum));
    }
    return worst;
  }

  /**
   * By reference axis: a cell's pulled-back flux on a grid, as solved, with no care for an axis.
   */
  public double[][] referenceFlux(int cell, double[][] grid) {
    Model model = model();
    double[] local = new double[space.element().size()];
    restrict(cell, local);
    int size = local.length / model.dimension;
    Table[][] tables = FlowSampler.fluxTables(model.order, grid);
    double[][] values = new double[model.dimension][];
    Arrays.setAll(
        values,
        a -> Tensors.apply(tables[a], Arrays.copyOfRange(local, a * size, (a + 1) * size), 1));
    return values;
  }

  /** A side's outflow for a unit of reference area, at a rule's points. */
  public double[] outflowValues(int cell, int side, Quadrature rule) {
    FlowSampler sampler =
        new FlowSampler(this, CellSampler.sideGrid(model().dimension, side, rule.points()));
    sampler.load(cell);
    return Vectors.scaled(2 * (side % 2) - 1, sampler.referenceFlux[side / 2]);
  }

  /** The outflow through any side, numbered {@code 2 dimension cell + side}. */
  public IntToDoubleFunction outflows() {
    int[][] functions = SideGrid.subFaces(space.element());
    return side -> {
      int cell = side / functions.length;
      double sum = 0;
      for (int function : functions[side % functions.length]) {
        sum += space.sign(cell, function) * flux[space.index(cell, function)];
      }
      return side % 2 == 1 ? sum : -sum;
    };
  }
}
