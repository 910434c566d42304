package org.mimflow.darcy.internal.nonlinear;

import java.util.Arrays;
import org.mimflow.darcy.internal.integrals.Buoyancy;
import org.mimflow.darcy.internal.soil.Ground;
import org.mimflow.darcy.internal.soil.Mobility;
import org.mimflow.darcy.internal.subgrid.AxialFlux;
import org.mimflow.darcy.internal.subgrid.CellJacobians;
import org.mimflow.darcy.internal.subgrid.Element;
import org.mimflow.darcy.internal.subgrid.Fringe;
import org.mimflow.darcy.internal.subgrid.Network;
import org.mimflow.darcy.internal.subgrid.Relief;
import org.mimflow.darcy.internal.subgrid.Resistances;
import org.mimflow.darcy.internal.subgrid.Scheme;
import org.mimflow.darcy.internal.subgrid.SubGrid;
import org.mimflow.internal.poly.SmoothStep;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.direct.DenseLu;

/**
 * Solves Darcy's law within a cell for the flows that its heads drive, by its {@link Scheme}.
 *
 * <p>With a mobility k for each link, entry (f, g) of M is divided by the mean of k_f and k_g. That
 * keeps it definite for any k, by Schur's product theorem. Through those entries a link could draw
 * water into a node the more, the wetter that gets. So each also has a coupling, which falls to 0
 * as its mobility becomes steep, and leaves it to the two-point scheme.
 */
final class CellFlux {

  /**
   * In a plan view, a film is thin below this share of the model's height, plus its sub-cells'
   * relief.
   */
  private static final double THIN = 1e-3;

  /** A link is fully coupled once its thinner end has this share of its thickness. */
  private static final double FULLY_COUPLED = 0.8;

  /** A coupling ends at this value, so that a dry cell costs no more than the two-point scheme. */
  private static final double UNCOUPLED = 0.05;

  private final Network network;
  private final SubGrid grid;
  final Resistances resistances;
  private final boolean forced;

  /** By cell, once it has been needed: M, and the saturated cell's Jacobian. */
  private final double[][][] masses;

  private final double[][] linear;

  CellFlux(Network network, Resistances resistances) {
    this.network = network;
    this.grid = network.grid;
    this.resistances = resistances;
    this.forced = Buoyancy.actsIn(network.model);
    this.masses = new double[network.cells][][];
    this.linear = new double[network.cells][];
    Arrays.fill(masses, new double[0][]);
    Arrays.fill(linear, new double[0]);
  }

  /** One thread uses one. */
  final class Worker {
    private final double[] mobilities = new double[grid.links];
    private final double[] couplings = new double[grid.links];
    private final double[] couplingByLower = new double[grid.links];
    private final double[] couplingByUpper = new double[grid.links];
    private final double[] byLower = new double[grid.links];
    private final double[] byUpper = new double[grid.links];
    private final double[] conductances = new double[grid.links];
    private final AxialFlux axial = new AxialFlux(network, resistances);
    private final double[] above = new double[grid.nodes];
    private final double[] pair = new double[2];

    /** By kind of material. */
    private final Mobility[] curves;

    private final Fringe fringe;
    private final DenseLu law = new DenseLu(network.lanes, grid.links, grid.links);

    /**
     * By link and node: the derivative of the law by the heads, and then that of minus the flows.
     */
    private final double[][] byHeads = new double[grid.links][network.paddedNodes];

    Worker(Fringe fringe) {
      this.fringe = fringe;
      this.curves = fringe.mobilities(network);
    }

    private Mobility curve(int cell) {
      return curves[network.model.medium.kinds()[cell]];
    }

    void evaluate(Element element, boolean keepFlux) {
      int cell = element.cell;
      boolean isAxial = resistances.isAxial(cell);
      if (isAxial && element.scheme.isHighOrder()) {
        axial.solve(element, element.scheme == Scheme.SATURATED ? null : curve(cell));
        element.hasFlux = true;
      } else {
        evaluateLinks(element, isAxial, keepFlux);
      }
      if (element.hasFlux) {
        grid.addOutflows(element.flux, element.outflows);
      }
    }

    private void evaluateLinks(Element element, boolean isAxial, boolean keepFlux) {
      int cell = element.cell;
      double[] drops = element.flux;
      boolean saturated = weighLinks(element);
      twoPoint(element);
      if (element.scheme == Scheme.TWO_POINT
          || (element.scheme == Scheme.SUB_CELL
              && (fringe.isWide() || (!saturated && !couple(element))))) {
        for (int link = 0; link < grid.links; link++) {
          drops[link] *= conductances[link];
        }
      } else if (saturated && isAxial) {
        axial.solve(element, null);
      } else if (saturated && !forced && !keepFlux && linear[cell].length > 0) {
        element.shared = linear[cell];
        for (int node = 0; node < above.length; node++) {
          above[node] = element.heads[node] - element.heads[0];
        }
        CellJacobians.addProduct(network.lanes, linear[cell], above, element.outflows);
        return;
      } else {
        solve(element, saturated, drops);
      }
      element.hasFlux = true;
    }

    /** Returns whether every mobility is 1. */
    private boolean weighLinks(Element element) {
      if (element.scheme == Scheme.SATURATED) {
        Arrays.fill(mobilities, 1);
        Vectors.clear(byLower);
        Vectors.clear(byUpper);
        return true;
      }
      Mobility mobility = curve(element.cell);
      boolean saturated = element.scheme != Scheme.SPECTRAL;

      for (int link = 0; link < grid.links; link++) {
        mobilities[link] =
            network.relief.mobility(
                element.cell,
                link,
                element.heads[grid.lower[link]],
                element.heads[grid.upper[link]],
                mobility,
                pair);
        byLower[link] = pair[0];
        byUpper[link] = pair[1];
        saturated &= mobilities[link] == 1 && byLower[link] == 0;
      }

      return saturated;
    }

    /** Returns whether any link has a coupling. */
    private boolean couple(Element element) {

      double steepness = network.soil(element.cell).alpha() * network.relief.grain(element.cell);
      double gentle = 1 / (1 + steepness * steepness);
      for (int link = 0; link < grid.links; link++) {
        if (network.plan) {
          coupleFilm(
              element.cell, link, element.heads[grid.lower[link]], element.heads[grid.upper[link]]);
        } else {
          couplings[link] =
              Math.max(0, 1 - (1 - gentle) * (1 - mobilities[link]) / (1 - UNCOUPLED));
          double slope = couplings[link] > 0 ? (1 - gentle) / (1 - UNCOUPLED) : 0;
          couplingByLower[link] = slope * byLower[link];
          couplingByUpper[link] = slope * byUpper[link];
        }
      }
      return Vectors.largest(couplings) > 0;
    }

    /**
     * In a plan view it goes by the thickness at the lower head, against the link's own and the
     * relief of its bottom.
     */
    private void coupleFilm(int cell, int link, double one, double other) {
      Relief relief = network.relief;
      double scale =
          FULLY_COUPLED * (mobilities[link] + relief.grain(cell) + THIN * network.height);
      double x =
          Math.max(0, Math.min(1, (Math.min(one, other) - relief.level(cell, link)) / scale));
      double slope = SmoothStep.slope(x) / scale;
      couplings[link] = SmoothStep.at(x);
      couplingByLower[link] = slope * ((one < other ? 1 : 0) - x * FULLY_COUPLED * byLower[link]);
      couplingByUpper[link] = slope * ((one < other ? 0 : 1) - x * FULLY_COUPLED * byUpper[link]);
    }

    /** Fills in the two-point scheme, and what drives each link. */
    private void twoPoint(Element element) {
      double[] forces = resistances.forces(element.cell);

      for (int link = 0; link < grid.links; link++) {
        double one = element.heads[grid.lower[link]];
        double other = element.heads[grid.upper[link]];
        double drop = element.flux[link] = forces[link] + (one - other);
        pair[0] = byLower[link];
        pair[1] = byUpper[link];
        conductances[link] = resistances.twoPoint(element.cell, link, drop, mobilities[link], pair);
        element.byLower[link] = pair[0];
        element.byUpper[link] = pair[1];
        element.byOpposite[link] = 0;
        element.count(pair[0] > -pair[1] ? pair[0] : pair[1], one, other);
      }
    }

    /** Turns the drops into flows. */
    private void solve(Element element, boolean saturated, double[] flux) {
      int cell = element.cell;
      double[] slopes = {};
      law.clear();
      if (saturated) {
        resistances.addMass(cell, null, law.rows);
      } else if (element.scheme == Scheme.SPECTRAL) {
        slopes = addSpectral(element, curve(cell));
      } else {
        addSubCell(cell);
      }
      resistances.addBarriers(cell, law.rows);
      boolean sloped =
          element.sloped || resistances.isAxial(cell) || (saturated && linear[cell].length == 0);

      law.eliminate();
      law.forward(flux);
      law.backward(flux);
      if (sloped) {
        for (int link = 0; link < grid.links; link++) {
          Vectors.clear(byHeads[link]);
          byHeads[link][grid.lower[link]] = -1;
          byHeads[link][grid.upper[link]] = 1;
        }
        if (slopes.length > 0) {
          resistances.addSlopes(cell, flux, slopes, byHeads);
        } else if (!saturated) {
          addSubCellSlopes(cell, flux);
        }
        law.solve(byHeads);
        if (resistances.isAxial(cell)) {
          element.setAxial(byHeads);
          return;
        }
        element.setMatrix(byHeads);
        if (saturated && linear[cell].length == 0) {
          element.shared = linear[cell] = element.share();
        }
      }
    }

    /** Returns the slope of 1 / mobility at each point. */
    private double[] addSpectral(Element element, Mobility mobility) {
      Ground ground = resistances.ground.with(element.cell);
      double[] values = resistances.sampling.heads(element.heads, 0);
      double[] slopes = new double[values.length];
      for (int i = 0, at = element.cell * values.length; i != values.length; i++, at++) {
        double s = values[i] - ground.height(at);
        double layer = ground.layer(element.cell, at);
        values[i] = mobility.bare(s, layer);
        slopes[i] = -mobility.bareSlope(s, layer) / (values[i] * values[i]);
      }
      resistances.addMass(element.cell, values, law.rows);
      return slopes;
    }

    private void addSubCell(int cell) {
      if (masses[cell].length == 0) {
        masses[cell] = new double[grid.links][grid.links];
        resistances.addMass(cell, null, masses[cell]);
      }

      for (int f = 0; f < grid.links; f++) {
        double[] mass = masses[cell][f];
        double[] row = law.rows[f];
        for (int g = 0; g < grid.links; g++) {
          row[g] =
              mass[g] == 0
                  ? 0
                  : 2 * mass[g] * couplings[f] * couplings[g] / (mobilities[f] + mobilities[g]);
        }
        row[f] += (1 - couplings[f] * couplings[f]) * resistances.lumped(cell, f) / mobilities[f];
      }
    }

    private void addSubCellSlopes(int cell, double[] flux) {
      for (int f = 0; f < grid.links; f++) {
        double[] mass = masses[cell][f];
        double[] row = byHeads[f];
        double lumped = resistances.lumped(cell, f) * flux[f] / mobilities[f];
        double byCoupling = -2 * lumped * couplings[f];
        double byMobility = -lumped * (1 - couplings[f] * couplings[f]) / mobilities[f];
        for (int g = 0; couplings[f] > 0 && g < grid.links; g++) {
          if (mass[g] != 0) {
            double inverse = 1 / (mobilities[f] + mobilities[g]);
            double term = 2 * mass[g] * flux[g] * inverse;
            double slope = -term * couplings[f] * couplings[g] * inverse;
            row[grid.lower[g]] += slope * byLower[g] + term * couplings[f] * couplingByLower[g];
            row[grid.upper[g]] += slope * byUpper[g] + term * couplings[f] * couplingByUpper[g];
            byCoupling += term * couplings[g];
            byMobility += slope;
          }
        }
        row[grid.lower[f]] += byMobility * byLower[f] + byCoupling * couplingByLower[f];
        row[grid.upper[f]] += byMobility * byUpper[f] + byCoupling * couplingByUpper[f];
      }
    }
  }
}
