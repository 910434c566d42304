package org.mimflow.darcy.internal.post.paths;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.darcy.internal.integrals.Inflows;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Coefficients;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.model.Properties;
import org.mimflow.darcy.internal.model.Wells;
import org.mimflow.darcy.internal.post.table.Wetness;
import org.mimflow.element.internal.Bubbles;
import org.mimflow.element.internal.Moments;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.CellSampler;

/**
 * One cell's flow as polynomials. With a parameter s along the path, the reference coordinates move
 * by the pulled-back flux, and time by porosity times det J. The flux is a polynomial whose normal
 * part is continuous across faces and zero on walls, and the wells' own flow is added to it.
 *
 * @param flux the rates of the reference coordinates
 * @param pores the rate of time
 * @param speed the size of the polynomial flux
 * @param loss the share of its water that a distributed sink takes for a unit of s
 * @param sink the name of that exit
 * @param depth under a sharp water table in a section, what is negative where a particle is clearly
 *     above it
 * @param stream the flux's stream function, if it has one of a low degree and nothing else happens
 *     on the way
 */
record CellVelocity(
    Series[] flux,
    Series pores,
    Series[] position,
    double speed,
    List<Singularity> wells,
    double loss,
    String sink,
    @Nullable Series depth,
    @Nullable CellStream stream) {
  static final String SOURCE = "source";

  /** A particle is clearly above the water table from this share of a sub-cell's height on. */
  static final double ABOVE = 0.25;

  /** The factor by which a cell's water content may vary, and the least that it is given. */
  private static final double SMOOTH = 3;

  private static final double INSTANT = 1e-9;

  /** Writes the rates of a state: its reference coordinates, and then the time. */
  void rates(double[] state, double[] rates) {
    for (int axis = 0; axis < flux.length; axis++) {
      rates[axis] = value(flux[axis], state);
    }
    rates[flux.length] = value(pores, state);
    addWells(state, rates);
  }

  double value(Series series, double[] state) {
    return series.at(state[0], state[1], state[flux.length - 1]);
  }

  void addWells(double[] state, double[] rates) {
    for (int i = 0; i < wells.size(); i++) {
      wells.get(i).addTo(state, rates);
    }
  }

  /** Makes the series of any cell. One thread uses one. */
  static final class Maker {
    private final Flow flow;
    private final Model model;
    private final double direction;
    private final boolean porous;
    private final Moments fluxRule;
    private final Moments volumeRule;
    private final double[][] grid;
    private final double @Nullable [] sources;
    private final CellSampler geometry;
    private final Coefficients porosity;
    private final @Nullable Wetness wetness;

    /** Unless {@code porous}, porosity is taken as 1. */
    Maker(Flow flow, boolean backward, boolean porous) {
      this.flow = flow;
      this.model = flow.model();
      this.direction = backward ? -1 : 1;
      this.porous = porous;
      int points = model.problem.axisymmetric() ? model.axis.points() : model.order + 1;
      this.fluxRule = new Moments(points, Quadrature.gauss(points));
      boolean constant =
          model.medium.inUse().stream()
              .allMatch(kind -> !Double.isNaN(Formula.of(porosity(kind)).constant()));
      int order = model.mesh.geometryOrder();
      boolean polynomial =
          !model.problem.waterTable() && constant && model.mesh.spaceDimension() == model.dimension;
      int extent =
          (model.dimension + (model.problem.axisymmetric() ? 1 : 0)) * order
              + (polynomial ? 0 : model.order);
      this.volumeRule = new Moments(extent, Quadrature.gauss(extent));
      this.grid = CellSampler.grid(model.dimension, fluxRule.rule.points());
      this.sources = porous && !backward ? flow.loads().sources() : null;
      this.geometry = model.sampler(volumeRule.rule);
      this.porosity =
          new Coefficients(model.medium, geometry, kind -> new Field[] {porosity(kind)});
      this.wetness =
          model.problem.waterTable()
              ? new Wetness(flow, CellSampler.grid(model.dimension, volumeRule.rule.points()))
              : null;
    }

    private Field porosity(Properties kind) {
      return porous && kind.porosity() != null ? kind.porosity() : Field.constant(1);
    }

    /** The wells are those that have a share in the cell. */
    CellVelocity make(int cell, Map<Screen, Wells.Share> wells) {
      if (porous && model.medium.of(cell).porosity() == null) {
        throw new InputException(
            "a particle needs the porosity of "
                + model.medium.describe(cell)
                + "; add 'porosity' to its material");
      }
      double[][] flux = flow.referenceFlux(cell, grid);
      List<Singularity> singularities = new ArrayList<>();
      double gain = sources == null ? 0 : sources[cell * model.subCells];
      for (Map.Entry<Screen, Wells.Share> well : wells.entrySet()) {
        double[] moments = Vectors.scaled(well.getKey().rate(), well.getValue().moments());
        double[][] spreading =
            Bubbles.withDivergence(
                moments,
                model.order,
                Arrays.copyOf(new double[] {1, 1, 1}, model.dimension),
                fluxRule.rule);
        Arrays.setAll(flux, axis -> Vectors.plus(flux[axis], -1, spreading[axis]));
        singularities.addAll(Singularity.of(well.getKey(), well.getValue(), direction));
        gain -= moments[0];
      }
      if (model.axis.touches(cell)) {
        model.axis.correct(cell, fluxRule.rule, flux, grid, flux);
      }
      String sink = sink(cell);
      boolean drains =
          sources != null
              && (!sink.equals(SOURCE)
                  || Formula.of(model.medium.of(cell).source()).constant() != 0);
      Series[] rates = new Series[model.dimension];
      double[][] modes = new double[model.dimension][];
      double speed = 0;
      for (int axis = 0; axis < model.dimension; axis++) {
        speed = Math.max(speed, Vectors.largest(flux[axis]));
        modes[axis] = fluxRule.project(model.dimension, Vectors.scaled(direction, flux[axis]));
        rates[axis] = Series.quick(model.dimension, fluxRule.rule.size(), modes[axis]);
      }
      geometry.load(cell, 1);
      double[] pores =
          model.timesVolume(
              geometry, porosity.checked("porosity", 0, value -> value > 0, "positive"));
      Series depth = null;
      if (wetness != null) {
        double[] water = water(wetness.load(cell));
        Arrays.setAll(pores, i -> pores[i] * water[i]);
        double margin = ABOVE * wetness.grain();
        depth =
            wetness.isSharp()
                ? series(
                    volumeRule, Arrays.stream(wetness.pressureHead).map(s -> s + margin).toArray())
                : null;
      }

      Series[] position = new Series[model.mesh.spaceDimension()];
      Arrays.setAll(position, c -> series(volumeRule, geometry.position[c].clone()));
      Series pace =
          Series.quick(
              model.dimension, volumeRule.rule.size(), volumeRule.project(model.dimension, pores));
      double loss = drains ? Math.scalb(Math.max(0, -gain), -model.dimension) : 0;
      boolean plain = wells.isEmpty() && loss == 0 && depth == null && !model.axis.touches(cell);
      return new CellVelocity(
          rates,
          pace,
          position,
          speed,
          singularities,
          loss,
          sink,
          depth,
          plain ? stream(modes, pace, speed) : null);
    }

    private @Nullable CellStream stream(double[][] modes, Series pores, double speed) {
      int extent = fluxRule.rule.size();
      return modes.length == 2 && extent <= Quartic.TERMS
          ? CellStream.of(
              Series.Powers.ofModes(2, extent, modes[0]),
              Series.Powers.ofModes(2, extent, modes[1]),
              pores,
              speed)
          : null;
    }

    /** The exchange that takes most from a cell, if any does. */
    private String sink(int cell) {
      List<Inflows> inflows = flow.loads().ledger().exchanges();
      double[] taken = inflows.stream().mapToDouble(line -> -line.into(cell)).toArray();
      int most = Communicator.SELF.largest(taken);
      return most >= 0 && taken[most] > 0 ? model.problem.exchanges().get(most).name() : SOURCE;
    }

    /**
     * What multiplies the porosity: the saturated thickness, or the saturation. One that varies too
     * much for a polynomial is taken at its mean, and water falls through dry cells in next to no
     * time.
     */
    private double[] water(Wetness ground) {
      boolean plan = model.problem.isPlanView();
      double[] water = plan ? ground.thicknesses() : ground.saturations();
      DoubleSummaryStatistics range = Arrays.stream(water).summaryStatistics();
      if (range.getMax() >= SMOOTH * range.getMin()) {
        Arrays.fill(
            water,
            Math.max(INSTANT, ground.isSharp() && !plan ? range.getMax() : range.getAverage()));
      }
      return water;
    }

    private Series series(Moments rule, double[] values) {
      return new Series.Modes(rule.rule.size(), rule.project(model.dimension, values));
    }
  }
}
