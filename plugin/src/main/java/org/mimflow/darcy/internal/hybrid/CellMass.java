package org.mimflow.darcy.internal.hybrid;

import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.integrals.Buoyancy;
import org.mimflow.darcy.internal.integrals.Resistance;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.kernel.Contraction;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.FluxModes;

/**
 * The action of a batch's flux mass matrix, and the raw vectors it acts on. One thread uses one.
 */
public final class CellMass {
  /** By component: from coefficients to values at the quadrature points, and its transpose. */
  public record Evaluation(Table[][] values, Table[][] transposes) {
    Evaluation(Table[][] values) {
      this(values, transposes(values));
    }

    static Evaluation of(FluxModes modes, Quadrature rule) {
      return new Evaluation(
          modes.byComponent(
              Table.at(rule.points(), modes::along), Table.at(rule.points(), modes::across)));
    }

    public static Table[][] transposes(Table[][] tables) {
      Table[][] transposes = new Table[tables.length][tables.length];
      for (int a = 0; a < tables.length; a++) {
        for (int axis = 0; axis < tables.length; axis++) {
          transposes[a][axis] = tables[a][axis].transpose();
        }
      }
      return transposes;
    }

    /** The same for coefficients that these tables take to ours. */
    public Evaluation after(Table[][] change) {
      Table[][] products = new Table[change.length][change.length];
      for (int a = 0; a < change.length; a++) {
        for (int axis = 0; axis < change.length; axis++) {
          products[a][axis] = values[a][axis].times(change[a][axis]);
        }
      }
      return new Evaluation(products);
    }
  }

  /** The flux in raw coefficients. */
  public final double[] flux;

  /** The body force less the mass matrix times the flux, tested with each raw function. */
  public final double[] force;

  final Contraction contraction;

  /** The batch's {@link Resistance} starts at entry {@code base} of these. */
  double[] weights = {};

  int base;

  private final FluxModes modes;
  private final Evaluation raw;
  private final Table[][] fromSubFaces;
  private final Lanes lanes;
  private final int width;
  private final int points;
  private final @Nullable Buoyancy buoyancy;
  private final double[][] values;
  private final double[] weighted;
  private final int[] blocks = new int[3];
  private int firstCell;
  private int count;
  private double @Nullable [][] bodyForce;
  private @Nullable Map<Integer, double[]> imposed;

  CellMass(Model model, FluxModes modes, Evaluation raw, Quadrature rule) {
    this.modes = modes;
    this.raw = raw;
    this.fromSubFaces = Evaluation.transposes(modes.toSubFaces());
    this.lanes = model.lanes;
    this.width = lanes.width;
    this.points = Tensors.power(rule.size(), modes.dimension);
    this.buoyancy = Buoyancy.actsIn(model) ? new Buoyancy(model, lanes, rule) : null;
    this.contraction = new Contraction(lanes);
    this.flux = new double[modes.rawSize * width];
    this.force = new double[modes.rawSize * width];
    this.values = new double[modes.dimension][points * width];
    this.weighted = new double[points * width];
  }

  /** Turns to a batch, with no flux yet. */
  void load(int first, int cells, double[] resistance, int resistanceBase) {
    firstCell = first;
    count = cells;
    weights = resistance;
    base = resistanceBase;
    bodyForce = null;
    imposed = null;
    Vectors.clear(flux);
  }

  /** By axis: a lane's mean resistance, times the squared norm of the constant across that axis. */
  public double[] boxResistances(int lane) {
    double[] sums = new double[modes.dimension];
    for (int a = 0; a < sums.length; a++) {
      for (int point = 0; point < points; point++) {
        sums[a] += weights[(base + Resistance.block(a, a) * points + point) * width + lane];
      }
    }
    return Vectors.scaled(Math.scalb(1.0, 1 - 2 * modes.dimension), sums);
  }

  /** Gives the flux each cell's divergence moments, all but the constant. */
  public void addDivergence(double @Nullable [] moments) {
    for (int lane = 0; moments != null && lane < count; lane++) {
      for (int mode = 1; mode < modes.pivots.length; mode++) {
        flux[modes.pivots[mode] * width + lane] +=
            moments[(firstCell + lane) * modes.pivots.length + mode];
      }
    }
  }

  /** Adds a range of the reduced functions to the flux. */
  public void addReduced(double[] reduced, int from, int to) {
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

  /** Applies each component's tables. */
  public void transform(Table[][] tables, double[] in, double[] out) {
    for (int a = 0; a < modes.dimension; a++) {
      contraction.apply(tables[a], in, a * modes.perComponent, out, a * modes.perComponent);
    }
  }

  /**
   * Until the next batch, these forces on cells' sub-face flows act in place of the body force, if
   * there are any.
   */
  public void impose(@Nullable Map<Integer, double[]> forces) {
    imposed = forces;
  }

  private void addImposed(Map<Integer, double[]> forces) {
    for (int lane = 0; lane < count; lane++) {
      double[] own = forces.get(firstCell + lane);
      for (int a = 0; own != null && a < modes.dimension; a++) {
        int start = a * modes.perComponent;
        double[] tested =
            Tensors.apply(
                fromSubFaces[a], Arrays.copyOfRange(own, start, start + modes.perComponent), 1);
        for (int i = 0; i < tested.length; i++) {
          force[(start + i) * width + lane] += tested[i];
        }
      }
    }
  }

  /** Sets the force from the flux. */
  public void updateForce() {
    if (imposed != null) {
      multiply(-1, null, raw);
      addImposed(imposed);
      return;
    }
    if (buoyancy != null && bodyForce == null) {
      bodyForce = buoyancy.evaluate(firstCell, count);
    }
    multiply(-1, bodyForce, raw);
  }

  /** Sets the force to the mass matrix times the flux, both in another basis. */
  public void multiply(Evaluation basis) {
    multiply(1, null, basis);
  }

  private void multiply(double sign, double @Nullable [][] start, Evaluation basis) {
    for (int a = 0; a < modes.dimension; a++) {
      contraction.apply(basis.values[a], flux, a * modes.perComponent, values[a], 0);
    }
    for (int a = 0; a < modes.dimension; a++) {
      for (int b = 0; b < modes.dimension; b++) {
        blocks[b] = base + Resistance.block(a, b) * points;
      }
      lanes.sumProducts(sign, weights, blocks, values, points, weighted);
      if (start != null) {
        lanes.subtractMultiple(-1, start[a], 0, weighted.length, weighted, 0);
      }
      contraction.apply(basis.transposes[a], weighted, 0, force, a * modes.perComponent);
    }
  }

  /** Tests the force with the leading reduced functions. */
  void reduceForce(double[] reduced, int rows) {
    for (int i = 0; i < rows; i++) {
      int own = modes.own[i] * width;
      int less = modes.less[i] * width;
      for (int lane = 0; lane < width; lane++) {
        reduced[i * width + lane] = force[own + lane] - (less < 0 ? 0 : force[less + lane]);
      }
    }
  }
}
