package org.mimflow.darcy.internal.unsteady;

import java.util.BitSet;
import org.mimflow.darcy.internal.hybrid.TraceSolution;
import org.mimflow.darcy.internal.integrals.Resistance;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;

/**
 * Warns of a front that the cells cannot resolve. A change at a face spreads as sqrt(D t), with D
 * the permeability over viscosity and storage. While that is less than a sub-cell, the cell's
 * polynomial cannot reach the face's pressure, and overshoots within.
 */
final class Fronts {
  /** The gap between a cell's pressure and its face's that counts, over the range of pressure. */
  private static final double GAP = 0.02;

  /** At order 1 that gap is half the drop across a cell, however smooth the pressure is. */
  private static final double LOWEST_ORDER_GAP = 0.2;

  private final Model model;
  private final double[] storage;
  private final BitSet leaky = new BitSet();
  private boolean warned;

  /** The storage is each cell's matrix. */
  Fronts(Model model, double[] storage) {
    this.model = model;
    this.storage = storage;
    model.conditions.rules.forEach(
        rule ->
            leaky.set(
                rule.cell() * model.traces.sides + rule.side(),
                rule.boundary().leakance().isPresent()));
  }

  /**
   * {@code age} is the time since the data last changed, and {@code scale} the pressure's range.
   */
  void check(TraceSolution flows, double time, double age, double scale) {
    if (warned) {
      return;
    }
    Quadrature centre = Quadrature.gauss(1);
    Resistance resistance = new Resistance(model, Lanes.SCALAR, centre);
    double least = (model.order == 1 ? LOWEST_ORDER_GAP : GAP) * scale;
    double[] gaps = new double[model.mesh.cellCount()];
    double[] depths = new double[gaps.length];
    for (int cell = 0; cell < gaps.length; cell++) {
      for (int side = 0; side < model.traces.sides; side++) {
        double gap = leaky.get(cell * model.traces.sides + side) ? 0 : gap(flows, cell, side);
        if (gap > Math.max(least, gaps[cell])) {
          resistance.evaluate(cell, 1, new double[Resistance.entries(model.dimension, centre)], 0);
          double conductance = resistance.conductance[Resistance.block(side / 2, side / 2)];
          // In sub-cells, each 2 / N reference lengths wide.
          double depth =
              Math.sqrt(age * conductance / storage[cell * model.subCells * model.subCells])
                  * model.order
                  / 2;
          gaps[cell] = depth < 1 ? gap : gaps[cell];
          depths[cell] = depth < 1 ? depth : depths[cell];
        }
      }
    }
    int worst = model.communicator.largest(gaps);
    warned = model.communicator.any(Vectors.largest(gaps) > 0);
    if (warned) {
      model.warnFirst(
          worst < 0
              ? ""
              : "at t = "
                  + Words.number(time)
                  + " the mesh cannot resolve a front in "
                  + model.medium.describe(worst)
                  + ": it is "
                  + Words.number(depths[worst], 2)
                  + " sub-cells deep, and pressures near it are off by up to "
                  + Words.number(gaps[worst], 2)
                  + ". Make the cells smaller there, raise the order, or look at a later time");
    }
  }

  /** Between the means of a side's own pressure and of its cell's there. */
  private double gap(TraceSolution flows, int cell, int side) {
    double trace = 0;
    for (int degree = 0, stride = Tensors.power(model.order, side / 2);
        degree < model.order;
        degree++) {
      trace +=
          (side % 2 == 1 || degree % 2 == 0 ? 1 : -1)
              * flows.pressures()[cell * model.subCells + degree * stride];
    }
    return model.axis.holds(cell, side)
        ? 0
        : Math.abs(
            trace - flows.values()[model.traces.face(cell, side) * model.traces.modes.count]);
  }
}
