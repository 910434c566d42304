package org.mimflow.darcy.internal.adjoint;

import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.PressureConstraints;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.space.internal.CellSampler;
import org.mimflow.space.internal.TraceSpace;

/**
 * The transposes of the two things that a part with no given pressure needs: a mean pressure of
 * zero, and loads that balance.
 */
final class FreeParts {
  private FreeParts() {}

  /**
   * Spreads what the adjoint sources of each free part add up to over its volume, with the other
   * sign.
   */
  static void balance(Discretization discretization, double[] sources) {
    PressureConstraints constraints = discretization.constraints();
    if (constraints.free.isEmpty()) {
      return;
    }
    Model model = discretization.model();
    Table[] tests =
        Reduction.integrals(model.fineRule(), x -> Legendre.values(model.order, x))
            .onAxes(model.dimension);
    CellSampler sampler = model.sampler(model.fineRule());
    double[] totals = new double[constraints.partCount];
    double[] volumes = new double[constraints.partCount];
    Map<Integer, double[]> moments = new TreeMap<>();
    for (int cell = 0; cell < constraints.parts.length; cell++) {
      if (constraints.free.get(constraints.parts[cell])) {
        sampler.load(cell, 1);
        double[] ones = new double[sampler.points];
        Arrays.fill(ones, 1);
        double[] own = Tensors.apply(tests, model.timesVolume(sampler, ones), 1);
        moments.put(cell, own);
        totals[constraints.parts[cell]] += sources[cell * model.subCells];
        volumes[constraints.parts[cell]] += own[0];
      }
    }
    moments.forEach(
        (cell, own) ->
            Lanes.SCALAR.subtractMultiple(
                totals[constraints.parts[cell]] / volumes[constraints.parts[cell]],
                own,
                0,
                own.length,
                sources,
                cell * own.length));
  }

  /**
   * A change that leaves the loads out of balance is scaled away over all of them, so the adjoint
   * pressure has a mean of zero by their sizes.
   */
  static void level(Flow flow, Pairing.State adjoint) {
    PressureConstraints constraints = flow.constraints();
    if (constraints.free.isEmpty()) {
      return;
    }
    Model model = flow.model();
    TraceSpace traces = model.traces;
    double[] sources = flow.loads().sources();
    double[] pressure = adjoint.flow().pressure();
    double[] sums = new double[constraints.partCount];
    double[] sizes = new double[constraints.partCount];
    for (int cell = 0; sources != null && cell < traces.cells; cell++) {
      sums[constraints.parts[cell]] +=
          Math.abs(sources[cell * model.subCells]) * pressure[cell * model.subCells];
      sizes[constraints.parts[cell]] += Math.abs(sources[cell * model.subCells]);
    }
    for (int face = 0; face < traces.faces; face++) {
      double size = Math.abs(flow.loads().outflows()[face * traces.modes.count]);
      sums[constraints.parts[traces.cell(face, 0)]] +=
          size * adjoint.traces()[face * traces.modes.count];
      sizes[constraints.parts[traces.cell(face, 0)]] += size;
    }
    Arrays.setAll(
        sums, part -> constraints.free.get(part) && sizes[part] > 0 ? sums[part] / sizes[part] : 0);
    for (int cell = 0; cell < traces.cells; cell++) {
      pressure[cell * model.subCells] -= sums[constraints.parts[cell]];
    }
    for (int face = 0; face < traces.faces; face++) {
      adjoint.traces()[face * traces.modes.count] -= sums[constraints.parts[traces.cell(face, 0)]];
    }
  }
}
