package org.mimflow.darcy.internal.post.bounds;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.integrals.SideIntegrals;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Conditions;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.element.MimeticBasis;
import org.mimflow.element.internal.Moments;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.mesh.Mesh;
import org.mimflow.space.internal.CellSampler;
import org.mimflow.space.internal.subcell.Panel;

/**
 * The leaky faces' part of the energy. On each, what leaks should be the leakance times the drop
 * from the continuous pressure to the given one, or to that beyond a barrier.
 */
final class RobinEnergy {
  /**
   * A panel of a face. The arrays of doubles are by quadrature point, and include its weight where
   * they are flows. The tables take nodal values to the points, and back.
   */
  private record Spring(
      int cell,
      int[] nodes,
      int @Nullable [] beyond,
      double[] conductance,
      double[] outside,
      double[] leak,
      Table[] values,
      Table[] tests) {}

  private final List<Spring> springs = new ArrayList<>();

  RobinEnergy(Flow flow, PressureNodes nodes, Caveats caveats) {
    Model model = flow.model();
    Quadrature rule = DataOscillation.rule(model);
    MimeticBasis nodal = new MimeticBasis(nodes.coordinates.length - 1);
    Lagrange basis = new Lagrange(rule.points());
    SideIntegrals integrals = new SideIntegrals(model, new Moments(1, rule));
    Mesh whole = model.medium.mesh();
    for (Conditions.Rule side : model.conditions.rules) {
      int neighbour = whole.neighbour(side.cell(), side.side());
      if (side.kind() == Conditions.Kind.FLUX
          || side.boundary().leakance().isEmpty()
          || (neighbour >= 0 && neighbour < side.cell())
          || model.axis.holds(side)) {
        continue;
      }
      int otherSide = whole.neighbourSide(side.cell(), side.side());
      int twist = whole.twist(side.cell(), side.side());
      double[] leak = flow.outflowValues(side.cell(), side.side(), rule);
      if (side.kind() == Conditions.Kind.LEAKY_DRAIN) {
        double[] theirs = flow.outflowValues(neighbour, otherSide, rule);
        int[] places = nodes.carried(IntStream.range(0, leak.length).toArray(), twist, rule.size());
        Arrays.setAll(leak, i -> leak[i] + theirs[places[i]]);
      }
      boolean barrier = side.kind() == Conditions.Kind.BARRIER;
      for (Panel panel : PoincareBound.panels(model, integrals, side, "leakance", caveats)) {
        CellSampler sampler = integrals.load(side, panel.grid());
        double[] weights = panel.weights();
        double[] conductance = integrals.conductanceValues(side, sampler);
        double[] flows = Tensors.apply(panel.tables(side.side() / 2, basis::values), leak, 1);
        Arrays.setAll(conductance, i -> conductance[i] * weights[i]);
        Arrays.setAll(flows, i -> flows[i] * weights[i]);
        if (Arrays.stream(conductance).anyMatch(value -> value == 0)) {
          // A polynomial cannot keep off the sealed part of a face.
          caveats.add("leakance", side.cell());
          continue;
        }
        Table[] values = panel.tables(side.side() / 2, nodal::lagrange);
        springs.add(
            new Spring(
                side.cell(),
                nodes.onSide(side.cell(), side.side()),
                barrier
                    ? nodes.shared(side.cell(), side.side(), neighbour, otherSide, twist).theirs()
                    : null,
                conductance,
                barrier
                    ? new double[flows.length]
                    : integrals.pressureValues(side, sampler, flow.loads().time()),
                flows,
                values,
                Arrays.stream(values).map(Table::transpose).toArray(Table[]::new)));
      }
    }
  }

  private static double[] drop(Spring spring, double[] pressure) {
    double[] local = new double[spring.nodes.length];
    Arrays.setAll(
        local,
        i -> pressure[spring.nodes[i]] - (spring.beyond == null ? 0 : pressure[spring.beyond[i]]));
    return Tensors.apply(spring.values, local, 1);
  }

  /**
   * Adds, by node, the gradient of half the energy; without the data, the product with its matrix.
   */
  void addForces(double[] pressure, boolean withData, double[] forces) {
    for (Spring spring : springs) {
      double[] pull = drop(spring, pressure);
      Arrays.setAll(
          pull,
          i ->
              withData
                  ? spring.conductance[i] * (pull[i] - spring.outside[i]) - spring.leak[i]
                  : spring.conductance[i] * pull[i]);
      spread(spring, Tensors.apply(spring.tests, pull, 1), -1, forces);
    }
  }

  /** Adds, by node, the matrix lumped onto its diagonal. */
  void addDiagonal(double[] diagonal) {
    for (Spring spring : springs) {
      spread(
          spring,
          Arrays.stream(Tensors.apply(spring.tests, spring.conductance, 1))
              .map(Math::abs)
              .toArray(),
          1,
          diagonal);
    }
  }

  private static void spread(Spring spring, double[] local, double signBeyond, double[] target) {
    for (int i = 0; i < local.length; i++) {
      target[spring.nodes[i]] += local[i];
      if (spring.beyond != null) {
        target[spring.beyond[i]] += signBeyond * local[i];
      }
    }
  }

  void addEnergies(double[] pressure, ConstitutiveError.Energies energies) {
    for (Spring spring : springs) {
      double[] drop = drop(spring, pressure);
      for (int i = 0; i < drop.length; i++) {
        double driven = spring.conductance[i] * (drop[i] - spring.outside[i]);
        energies.difference()[spring.cell] +=
            Math.pow(driven - spring.leak[i], 2) / spring.conductance[i];
        energies.flux()[spring.cell] += spring.leak[i] * spring.leak[i] / spring.conductance[i];
        energies.gradient()[spring.cell] += driven * driven / spring.conductance[i];
      }
    }
  }
}
