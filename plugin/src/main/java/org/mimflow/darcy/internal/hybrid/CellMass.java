package org.mimflow.darcy.internal.hybrid;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.Buoyancy;
import org.mimflow.darcy.internal.Model;
import org.mimflow.darcy.internal.Resistance;
import org.mimflow.internal.Memory;
import org.mimflow.internal.Quadrature;
import org.mimflow.solver.internal.dense.Contraction;
import org.mimflow.solver.internal.dense.Lanes;
import org.mimflow.solver.internal.dense.Skyline;

/**
 * The flux mass matrix of one batch of cells, and the raw vectors it acts on. One thread uses one.
 */
final class CellMass {
  /** The flux in raw coefficients. */
  final double[] flux;

  /** The body force less the mass matrix times the flux, tested with each raw function. */
  final double[] force;

  final Contraction contraction;

  private final FluxModes modes;
  private final MassPlan plan;
  private final Lanes lanes;
  private final int width;
  private final @Nullable Buoyancy buoyancy;
  private final double[] raw;
  private final double[][] values;
  private final double[] weighted;
  private double[] weights = {};
  private int base;
  private double[][] bodyForce = {};

  CellMass(Model model, FluxModes modes, MassPlan plan, Quadrature rule) {
    this.modes = modes;
    this.plan = plan;
    this.lanes = model.lanes;
    this.width = lanes.width;
    this.buoyancy = Buoyancy.actsIn(model) ? new Buoyancy(model, lanes, rule) : null;
    this.contraction = new Contraction(lanes);
    this.flux = new double[modes.rawSize * width];
    this.force = new double[modes.rawSize * width];
    this.raw = new double[Memory.length((double) plan.rawEntries * width, "a cell's matrix")];
    this.values = new double[modes.dimension][plan.points * width];
    this.weighted = new double[plan.points * width];
  }

  /** Turns to a batch whose {@link Resistance} starts at the given entry, with no flux yet. */
  void load(int firstCell, int count, double[] resistance, int resistanceBase) {
    weights = resistance;
    base = resistanceBase;
    bodyForce = buoyancy == null ? bodyForce : buoyancy.evaluate(firstCell, count);
    Arrays.fill(flux, 0);
  }

  /** Writes the leading rows of the reduced matrix. */
  void assemble(int rows, Skyline shape, double[] matrix) {
    for (int block = 0; block < plan.products.length; block++) {
      contraction.apply(
          plan.products[block], weights, base + block * plan.points, raw, plan.starts[block]);
    }
    for (int row = 0; row < rows; row++) {
      lanes.combine(plan.picks, MassPlan.firstPick(row), row + 1, raw, matrix, shape.at(row, 0));
    }
  }

  /** Gives the flux each cell's divergence moments, all but the constant. */
  void addDivergence(int firstCell, int count, double[] moments) {
    for (int lane = 0; lane < count; lane++) {
      for (int mode = 1; mode < modes.pivots.length; mode++) {
        flux[modes.pivots[mode] * width + lane] +=
            moments[(firstCell + lane) * modes.pivots.length + mode];
      }
    }
  }

  /** Adds a range of the reduced functions to the flux. */
  void addReduced(double[] reduced, int from, int to) {
    for (int i = from; i < to; i++) {
      int own = modes.own[i] * width;
      int less = modes.less[i] * width;
      for (int lane = 0; lane < width; lane++) {
        flux[own + lane] += reduced[i * width + lane];
        if (less >= 0) {
          flux[less + lane] -= reduced[i * width + lane];
        }
      }
    }
  }

  /** Sets the force from the flux, without the matrix. */
  void updateForce() {
    for (int a = 0; a < modes.dimension; a++) {
      contraction.apply(plan.values[a], flux, a * modes.perComponent, values[a], 0);
    }
    for (int a = 0; a < modes.dimension; a++) {
      if (buoyancy == null) {
        Arrays.fill(weighted, 0);
      } else {
        System.arraycopy(bodyForce[a], 0, weighted, 0, weighted.length);
      }
      for (int b = 0; b < modes.dimension; b++) {
        lanes.subtractProducts(
            weights, base + Resistance.block(a, b) * plan.points, values[b], plan.points, weighted);
      }
      contraction.apply(plan.transposes[a], weighted, 0, force, a * modes.perComponent);
    }
  }

  /** Tests the force with the leading reduced functions. */
  void reduceForce(double[] reduced, int count) {
    for (int i = 0; i < count; i++) {
      int own = modes.own[i] * width;
      int less = modes.less[i] * width;
      for (int lane = 0; lane < width; lane++) {
        reduced[i * width + lane] = force[own + lane] - (less < 0 ? 0 : force[less + lane]);
      }
    }
  }
}
