package org.mimflow.darcy.internal.adjoint;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mimflow.darcy.Well;
import org.mimflow.darcy.internal.integrals.Resistance;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Bores;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.model.Wells;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.CellSampler;

/**
 * The derivatives by wells' rates and pressures, and by the permeability at their samples, which
 * shares out each rate and sets a bore's resistance. A segment's part of the Lagrangian is Q
 * p*(sources) + Q* (p(circle) + resistance Q - head).
 */
final class WellTerms {
  private final Model model;
  private final Gradient gradient;

  /** By sample: the derivatives by the logarithm of its weight, and by the viscosity there. */
  private final Map<Wells.Sample, double[]> bySample = new LinkedHashMap<>();

  WellTerms(Model model, Gradient gradient) {
    this.model = model;
    this.gradient = gradient;
  }

  void add(Flow flow, Flow adjoint, Partials partials, double time) {
    double[] rates = flow.loads().rates();
    double[] adjointRates = adjoint.loads().rates();
    List<Well> wells = model.problem.wells();
    double[] heads = new double[wells.size()];
    for (int well = 0; well < heads.length; well++) {
      heads[well] =
          wells.get(well).radius() > 0
              ? 0
              : addSources(model.wells.samples(well), rates[well], adjoint);
    }
    for (int i = 0; i < model.bores.segments.size(); i++) {
      Bores.Segment segment = model.bores.segments.get(i);
      double inflow = model.bores.inflow(i, rates);
      double adjointInflow = model.bores.inflow(i, adjointRates);
      double pressure =
          addSources(
              segment.stations().stream().map(Bores.Station::sample).toList(), inflow, adjoint);
      heads[segment.well()] +=
          segment.nominal() * (pressure + segment.resistance() * adjointInflow);
      addCircle(segment, inflow, adjointInflow, flow);
    }
    for (int i = 0; i < heads.length; i++) {
      Well well = wells.get(i);
      gradient.serial.add(
          well.pressure().orElse(well.rate()),
          CellSampler.pointGrid(Arrays.copyOf(well.path()[0], 3)),
          time,
          well.pressure().isPresent()
              ? partials.wellPressures[i] - adjointRates[i]
              : partials.wellRates[i] + heads[i]);
    }
  }

  private double[] of(Wells.Sample sample) {
    return bySample.computeIfAbsent(sample, unused -> new double[2]);
  }

  private double pressure(Flow flow, int cell, double[] moments) {
    return Vectors.dot(
        moments,
        Arrays.copyOfRange(flow.pressure(), cell * model.subCells, (cell + 1) * model.subCells));
  }

  /** Returns the mean adjoint pressure at the samples. */
  private double addSources(List<Wells.Sample> samples, double inflow, Flow adjoint) {
    double[] weights = samples.stream().mapToDouble(Wells.Sample::weight).toArray();
    double[] shares = Vectors.scaled(1 / Arrays.stream(weights).sum(), weights);
    double[] pressures =
        samples.stream()
            .map(Wells.Sample::place)
            .mapToDouble(
                place ->
                    pressure(
                        adjoint, place.cell(), Legendre.products(model.order, place.reference())))
            .toArray();
    double mean = Vectors.dot(shares, pressures);
    for (int i = 0; i < shares.length; i++) {
      of(samples.get(i))[0] += inflow * shares[i] * (pressures[i] - mean);
    }
    return mean;
  }

  private double pressure(Flow flow, Map<Integer, double[]> circle) {
    return circle.entrySet().stream()
        .mapToDouble(cell -> pressure(flow, cell.getKey(), cell.getValue()))
        .sum();
  }

  private void addCircle(Bores.Segment segment, double inflow, double adjointInflow, Flow flow) {
    double inside =
        segment.stations().stream()
            .mapToDouble(station -> station.sample().weight() * station.inside())
            .sum();
    double mean = pressure(flow, segment.circle());
    for (Bores.Station station : segment.stations()) {
      double weight = station.sample().weight();
      double share =
          2 * Math.PI * weight * station.inside() / (station.viscosity() * segment.conductance());
      double drop = adjointInflow * segment.resistance() * inflow * share;
      of(station.sample())[0] +=
          adjointInflow
                  * weight
                  * (pressure(flow, station.circle()) - station.inside() * mean)
                  / inside
              - drop;
      of(station.sample())[1] += drop / station.viscosity();
    }
  }

  /** A weight is a power of det K, or across a direction n of det K n' K^-1 n. */
  void flush() {
    int size = model.mesh.spaceDimension();
    bySample.forEach(
        (sample, sums) -> {
          double[][] inverse = Vectors.dual(Wells.tensor(model.medium, sample.place()));
          double[] image =
              Arrays.stream(inverse)
                  .mapToDouble(row -> Vectors.dot(row, sample.direction()))
                  .toArray();
          double along = Vectors.dot(image, sample.direction());
          double[][] slopes = new double[Resistance.VISCOSITY + 1][1];
          for (int c = 0; c < size; c++) {
            for (int d = 0; d < size; d++) {
              slopes[3 * c + d][0] =
                  sums[0]
                      * (along == 0
                          ? inverse[c][d] / size
                          : (inverse[c][d] - image[c] * image[d] / along) / (size - 1));
            }
          }
          slopes[Resistance.VISCOSITY][0] = sums[1];
          gradient.serial.addMedium(
              sample.place().cell(),
              CellSampler.pointGrid(Wells.within(model.medium, sample.place())),
              slopes);
          gradient.byCell[sample.place().cell()] += sums[0];
        });
    bySample.clear();
  }
}
