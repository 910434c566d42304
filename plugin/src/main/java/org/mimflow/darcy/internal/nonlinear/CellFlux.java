package org.mimflow.darcy.internal.nonlinear;

import java.util.Arrays;
import org.mimflow.darcy.internal.integrals.Buoyancy;
import org.mimflow.darcy.internal.soil.Elevations;
import org.mimflow.darcy.internal.soil.Mobility;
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

  /**
   * In still water at the datum, heads count as this share of the model's height for their
   * round-off.
   */
  private static final double STILL = 1e-3;

  private final Network network;
  private final SubGrid grid;
  final Resistances resistances;
  private final boolean forced;

  /** By cell, once it has been needed: M, and the saturated cell's Jacobian. */
  private final double[][][] masses;

  private final double[][][] linear;

  CellFlux(Network network, Resistances resistances) {
    this.network = network;
    this.grid = network.grid;
    this.resistances = resistances;
    this.forced = Buoyancy.actsIn(network.model);
    this.masses = new double[network.cells][][];
    this.linear = new double[network.cells][][];
    Arrays.fill(masses, new double[0][]);
    Arrays.fill(linear, new double[0][]);
  }

  /** One thread uses one. */
  final class Worker {
    private final double[] mobilities = new double[grid.links];
    private final double[] couplings = new double[grid.links];
    private final double[] couplingByLower = new double[grid.links];
    private final double[] couplingByUpper = new double[grid.links];
    private final double[] byLower = new double[grid.links];
    private final double[] byUpper = new double[grid.links];
    private final double[] drops = new double[grid.links];
    private final double[] pair = new double[2];
    private final DenseLu law = new DenseLu(network.lanes, grid.links, grid.links);

    /** The derivative of the law by the flows and the heads, bordered by the incidence matrix. */
    private final DenseLu bordered =
        new DenseLu(network.lanes, grid.links + grid.nodes, grid.links);

    void evaluate(Element element, Fringe fringe, boolean keepFlux) {
      int cell = element.cell;
      boolean saturated = weighLinks(element, fringe);
      twoPoint(element);
      if (element.scheme == Scheme.TWO_POINT
          || (element.scheme == Scheme.SUB_CELL
              && (fringe.isWide() || (!saturated && !couple(element))))) {
        for (int link = 0; link < grid.links; link++) {
          drops[link] *= element.conductances[link];
        }
      } else if (saturated && !forced && !keepFlux && linear[cell].length > 0) {
        element.matrix = linear[cell];
        double[] above = element.heads.clone();
        Arrays.setAll(above, node -> above[node] - element.heads[0]);
        Arrays.setAll(
            element.outflows,
            node -> network.lanes.dot(linear[cell][node], above, 0, above.length));
        return;
      } else {
        solve(element, fringe, saturated, drops);
      }
      element.setFlux(drops);
      grid.addOutflows(drops, element.outflows);
    }

    /** Returns whether every mobility is 1. */
    private boolean weighLinks(Element element, Fringe fringe) {
      Arrays.fill(mobilities, 1);
      Vectors.clear(byLower);
      Vectors.clear(byUpper);
      if (element.scheme == Scheme.SATURATED) {
        return true;
      }
      Mobility mobility = fringe.mobility(network, element.cell);
      boolean saturated = element.scheme != Scheme.SPECTRAL;
      Relief relief = network.relief(element.cell);

      for (int link = 0; link < grid.links; link++) {
        mobilities[link] =
            relief.mobility(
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
      Relief relief = network.relief(element.cell);
      double steepness = network.soil(element.cell).alpha() * relief.grain();
      double gentle = 1 / (1 + steepness * steepness);
      for (int link = 0; link < grid.links; link++) {
        if (network.plan) {
          coupleFilm(
              link, element.heads[grid.lower[link]], element.heads[grid.upper[link]], relief);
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
    private void coupleFilm(int link, double one, double other, Relief relief) {
      double scale = FULLY_COUPLED * (mobilities[link] + relief.grain() + THIN * network.height);
      double x =
          Math.max(0, Math.min(1, (Math.min(one, other) - relief.links().heights()[link]) / scale));
      double slope = SmoothStep.slope(x) / scale;
      couplings[link] = SmoothStep.at(x);
      couplingByLower[link] = slope * ((one < other ? 1 : 0) - x * FULLY_COUPLED * byLower[link]);
      couplingByUpper[link] = slope * ((one < other ? 0 : 1) - x * FULLY_COUPLED * byUpper[link]);
    }

    /** Fills in the two-point scheme, and what drives each link. */
    private void twoPoint(Element element) {
      double[] forces = resistances.forces(element.cell);
      double[] lumped = resistances.lumped(element.cell);
      double[] barriers = resistances.barriers(element.cell);
      for (int link = 0; link < grid.links; link++) {
        double one = element.heads[grid.lower[link]];
        double other = element.heads[grid.upper[link]];
        drops[link] = forces[link] + (one - other);
        double series = 1 / (lumped[link] + barriers[link] * mobilities[link]);
        double conductance = element.conductances[link] = mobilities[link] * series;
        double byMobility = drops[link] * lumped[link] * series * series;
        element.byLower[link] = conductance + byMobility * byLower[link];
        element.byUpper[link] = byMobility * byUpper[link] - conductance;
        element.magnitude +=
            Math.max(element.byLower[link], -element.byUpper[link])
                * (Math.abs(one) + Math.abs(other) + (network.drains ? STILL * network.height : 0));
      }
    }

    /** Turns the drops into flows. */
    private void solve(Element element, Fringe fringe, boolean saturated, double[] flux) {
      int cell = element.cell;
      double[] slopes = {};
      law.clear();
      if (saturated) {
        resistances.addMass(cell, null, law.rows);
      } else if (element.scheme == Scheme.SPECTRAL) {
        slopes = addSpectral(element, fringe.mobility(network, cell));
      } else {
        addSubCell(cell);
      }
      resistances.addBarriers(cell, law.rows);
      boolean sloped = element.sloped || (saturated && linear[cell].length == 0);
      if (sloped) {
        border();
      }
      law.eliminate();
      law.forward(flux);
      law.backward(flux);
      if (sloped) {
        if (slopes.length > 0) {
          resistances.addSlopes(cell, flux, slopes, bordered.rows, grid.links);
        } else if (!saturated) {
          addSubCellSlopes(cell, flux);
        }
        bordered.eliminate();
        element.setMatrix(bordered.rows, grid.links);
        if (saturated && linear[cell].length == 0) {
          linear[cell] =
              Arrays.stream(element.matrix).map(double[]::clone).toArray(double[][]::new);
        }
      }
    }

    private void border() {
      bordered.clear();
      for (int link = 0; link < grid.links; link++) {
        System.arraycopy(law.rows[link], 0, bordered.rows[link], 0, grid.links);
        bordered.rows[link][grid.links + grid.lower[link]] = -1;
        bordered.rows[link][grid.links + grid.upper[link]] = 1;
        bordered.rows[grid.links + grid.lower[link]][link] = 1;
        bordered.rows[grid.links + grid.upper[link]][link] = -1;
      }
    }

    /** Returns the slope of 1 / mobility at each point. */
    private double[] addSpectral(Element element, Mobility mobility) {
      Elevations ground = resistances.elevations.apply(element.cell);
      double[] values = resistances.sampling.heads(element.heads, 0);
      double[] slopes = new double[values.length];
      for (int i = 0; i < values.length; i++) {
        double s = values[i] - ground.heights()[i];
        values[i] = mobility.bare(s, ground.layers()[i]);
        slopes[i] = -mobility.bareSlope(s, ground.layers()[i]) / (values[i] * values[i]);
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
        row[f] += (1 - couplings[f] * couplings[f]) * resistances.lumped(cell)[f] / mobilities[f];
      }
    }

    private void addSubCellSlopes(int cell, double[] flux) {
      for (int f = 0; f < grid.links; f++) {
        double[] mass = masses[cell][f];
        double[] row = bordered.rows[f];
        double lumped = resistances.lumped(cell)[f] * flux[f] / mobilities[f];
        double byCoupling = -2 * lumped * couplings[f];
        double byMobility = -lumped * (1 - couplings[f] * couplings[f]) / mobilities[f];
        for (int g = 0; couplings[f] > 0 && g < grid.links; g++) {
          if (mass[g] != 0) {
            double inverse = 1 / (mobilities[f] + mobilities[g]);
            double term = 2 * mass[g] * flux[g] * inverse;
            double slope = -term * couplings[f] * couplings[g] * inverse;
            row[grid.links + grid.lower[g]] +=
                slope * byLower[g] + term * couplings[f] * couplingByLower[g];
            row[grid.links + grid.upper[g]] +=
                slope * byUpper[g] + term * couplings[f] * couplingByUpper[g];
            byCoupling += term * couplings[g];
            byMobility += slope;
          }
        }
        row[grid.links + grid.lower[f]] +=
            byMobility * byLower[f] + byCoupling * couplingByLower[f];
        row[grid.links + grid.upper[f]] +=
            byMobility * byUpper[f] + byCoupling * couplingByUpper[f];
      }
    }
  }
}
