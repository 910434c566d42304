package org.mimflow.darcy.internal.mixed;

import java.util.Arrays;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.element.MimeticBasis;
import org.mimflow.internal.kernel.Contraction;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.CellSampler;

/**
 * A solution on a tensor grid of reference points, one cell at a time. Its flux unrolls {@code
 * Pullback.CONTRAVARIANT_PIOLA.toCell}. One thread uses one.
 */
public final class FlowSampler {
  /** How far from the axis the limit of the flux is taken, in reference lengths. */
  private static final double OFF_AXIS = 1e-7;

  /** The flux has no value where the volume is below this share of the grid's largest. */
  private static final double FLAT = 1e-9;

  public final CellSampler geometry;
  public final double[] pressure;

  /** By coordinate and point. */
  public final double[][] flux;

  /** By reference axis and point: the flux pulled back. */
  public final double[][] referenceFlux;

  /** The volume that a unit of reference volume stands for. */
  public final double[] volume;

  private final Flow flow;
  private final Model model;
  private final double[][] grid;
  private final Table[] legendre;
  private final Table[][] fluxTables;
  private final Contraction contraction = new Contraction(Lanes.SCALAR);
  private final double[] local;
  private final double[] cofactors = new double[9];

  public FlowSampler(Flow flow, double[][] grid) {
    this.flow = flow;
    this.model = flow.model();
    this.grid = grid;
    this.geometry = new CellSampler(model.mesh, Lanes.SCALAR, grid);

    this.legendre = new Table[model.dimension];

    Arrays.setAll(legendre, axis -> Table.at(grid[axis], x -> Legendre.values(model.order, x)));
    this.fluxTables = fluxTables(model.order, grid);
    this.pressure = new double[geometry.points];
    this.flux = new double[3][geometry.points];
    this.referenceFlux = new double[model.dimension][geometry.points];
    this.volume = new double[geometry.points];
    this.local = new double[flow.space().element().size()];
  }

  /**
   * The same, with points on the edge of the cell moved in if flux has no value there: on an axis,
   * where it has a limit, or at a corner of 180 degrees.
   */
  public void loadFinite(int cell) {
    load(cell);
    FlowSampler inner = null;
    double typical = Vectors.largest(volume);
    for (int i = 0; i < pressure.length; i++) {
      if (!(volume[i] > FLAT * typical)) {
        if (inner == null) {
          inner =
              new FlowSampler(
                  flow,
                  inset(
                      model.axis.touches(cell)
                          ? 1 - OFF_AXIS
                          : Quadrature.gauss(model.order).points()[model.order - 1]));
          inner.load(cell);
        }
        for (int c = 0; c < 3; c++) {
          flux[c][i] = inner.flux[c][i];
        }
        if (model.axis.touches(cell)
            && geometry.position[0][i] <= OFF_AXIS * Vectors.largest(geometry.position[0])) {
          flux[0][i] = 0;
        }
      }
    }
  }

  /** Whether the flux has a value at all points of the loaded cell. */
  public boolean isRegular() {
    double typical = Vectors.largest(volume);
    return Arrays.stream(volume).allMatch(own -> own > FLAT * typical);
  }

  /** By component: from sub-face flows to the pulled-back flux on a grid. */
  public static Table[][] fluxTables(int order, double[][] grid) {
    MimeticBasis basis = new MimeticBasis(order);
    Table[] edges =
        Arrays.stream(grid).map(axis -> Table.at(axis, basis::edge)).toArray(Table[]::new);
    Table[][] tables = new Table[grid.length][];
    for (int axis = 0; axis < grid.length; axis++) {
      tables[axis] = edges.clone();
      tables[axis][axis] = Table.at(grid[axis], basis::lagrange);
    }
    return tables;
  }

  /** A grid drawn towards the centre, for {@link #loadFinite}. */
  private double[][] inset(double share) {
    return Arrays.stream(grid)
        .map(axis -> Arrays.stream(axis).map(x -> Math.max(-share, Math.min(share, x))).toArray())
        .toArray(double[][]::new);
  }

  /** A cell's pressure alone, in an array that the next call overwrites. */
  public double[] pressure(int cell) {
    geometry.loadPositions(cell, 1);
    contraction.apply(legendre, flow.pressure(), cell * model.subCells, pressure, 0);
    Arrays.setAll(pressure, i -> pressure[i] + model.datum.at(geometry.position, i));
    return pressure;
  }

  public void load(int cell) {
    geometry.load(cell, 1);
    contraction.apply(legendre, flow.pressure(), cell * model.subCells, pressure, 0);
    flow.restrict(cell, local);
    for (int axis = 0; axis < model.dimension; axis++) {
      contraction.apply(
          fluxTables[axis], local, axis * local.length / model.dimension, referenceFlux[axis], 0);
    }
    if (model.axis.touches(cell)) {
      Quadrature rule = Quadrature.gauss(model.order + 1);
      model.axis.correct(
          cell,
          rule,
          flow.referenceFlux(cell, CellSampler.grid(model.dimension, rule.points())),
          grid,
          referenceFlux);
    }
    for (int i = 0; i < pressure.length; i++) {
      pressure[i] += model.datum.at(geometry.position, i);
      volume[i] = geometry.cofactors(i, cofactors) * model.ring(geometry, i);
      for (int c = 0; c < 3; c++) {
        double sum = 0;
        for (int axis = 0; axis < model.dimension; axis++) {
          sum += geometry.tangent[axis][c][i] * referenceFlux[axis][i];
        }
        flux[c][i] = sum / volume[i];
      }
    }
  }
}
