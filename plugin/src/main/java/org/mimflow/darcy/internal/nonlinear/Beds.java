package org.mimflow.darcy.internal.nonlinear;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.mimflow.darcy.Exchange;
import org.mimflow.darcy.internal.integrals.CellIntegrals;
import org.mimflow.darcy.internal.integrals.ExchangeTerms;
import org.mimflow.darcy.internal.integrals.Inflows;
import org.mimflow.darcy.internal.integrals.SideIntegrals;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.subgrid.Element;
import org.mimflow.darcy.internal.subgrid.Fringe;
import org.mimflow.darcy.internal.subgrid.Network;
import org.mimflow.darcy.internal.subgrid.Sampling;
import org.mimflow.element.internal.Moments;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.space.internal.CellSampler;

/** The exchanges at one time. A bed is one exchange's part in one cell. */
final class Beds {

  /** An exchange's heads, and what stands for one that it lacks. */
  private static final String[] KEYS = {"pressure", "floor", "ceiling"};

  private static final double[] ABSENT = {0, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY};

  /** By cell, and one more: its first bed. */
  final int[] starts;

  /** By bed: its exchange, and its cell's place among those of the exchange. */
  final int[] exchanges;

  private final int[] places;

  /** By exchange: its cells, and its leak at low order and at high. */
  private final int[][] cells;

  private final Leak[] nodal;

  private final Leak[] fine;

  private final Model model;
  private final double time;

  Beds(Network network, double time) {
    this.model = network.model;
    this.time = time;
    List<Exchange> all = model.problem.exchanges();
    this.nodal = new Leak[all.size()];
    this.fine = new Leak[all.size()];
    this.starts = new int[network.cells + 1];
    this.cells = new int[all.size()][];
    for (int entry = 0; entry < cells.length; entry++) {
      Exchange exchange = all.get(entry);
      cells[entry] = model.medium.cells(exchange.region()).stream().toArray();
      if (!model.communicator.any(cells[entry].length > 0)) {
        model.warn(ExchangeTerms.noEffect(exchange));
      }
      double[] densities =
          new CellIntegrals(model, network.rule)
              .densities(
                  CellIntegrals.Role.LEAKANCE, kind -> exchange.leakance(), cells[entry], time);
      double[] parts = Leak.weights(network.nodal, network.fine, densities);
      nodal[entry] = leak(exchange, cells[entry], network.nodal, parts);
      fine[entry] = leak(exchange, cells[entry], network.fine, densities);
      for (int cell : cells[entry]) {
        starts[cell + 1]++;
      }
    }
    for (int cell = 0; cell < network.cells; cell++) {
      starts[cell + 1] += starts[cell];
    }
    this.exchanges = new int[starts[network.cells]];
    this.places = new int[exchanges.length];
    int[] next = starts.clone();
    for (int entry = 0; entry < cells.length; entry++) {
      for (int place = 0; place < cells[entry].length; place++) {
        int bed = next[cells[entry][place]]++;
        exchanges[bed] = entry;
        places[bed] = place;
      }
    }
  }

  private Leak leak(Exchange exchange, int[] cells, Sampling sampling, double[] conductances) {
    boolean drain =
        exchange
            .floor()
            .map(Formula::of)
            .filter(Formula.of(exchange.pressure())::isSame)
            .isPresent();
    double[][] heads =
        heads(
            List.of(
                Optional.of(exchange.pressure()),
                drain ? Optional.empty() : exchange.floor(),
                exchange.ceiling()),
            cells,
            sampling);
    double[] pressures = heads[0];
    double[] floors = drain ? pressures : heads[1];
    double[] ceilings = heads[2];
    for (int i = 0; exchange.ceiling().isPresent() && i < conductances.length; i++) {
      if (Leak.at(ceilings, i) < Leak.at(floors, i)) {
        CellSampler sampler = new CellSampler(model.mesh, Lanes.SCALAR, grid(sampling));
        sampler.loadPositions(cells[i / sampling.points], 1);
        throw Formula.of(exchange.ceiling().orElseThrow())
            .error(
                "the ceiling of exchange "
                    + Words.quote(exchange.name())
                    + " is below its floor at "
                    + Words.point(sampler.point(i % sampling.points))
                    + "; swap or correct them");
      }
    }
    return new Leak(sampling, 0, conductances, pressures, floors, ceilings);
  }

  /** As {@link Leak#heads}, through some cells, for each of the {@link #KEYS}. */
  private double[][] heads(List<Optional<Field>> fields, int[] cells, Sampling sampling) {
    double[][] all = new double[KEYS.length][];
    BitSet varying = new BitSet();
    for (int i = 0; i < all.length; i++) {
      double constant =
          fields
              .get(i)
              .map(field -> Formula.of(field).constant() - model.datum.level())
              .orElse(ABSENT[i]);
      varying.set(
          i, fields.get(i).isPresent() && !(Double.isFinite(constant) && model.datum.isLevel()));
      all[i] =
          varying.get(i) ? new double[cells.length * sampling.points] : new double[] {constant};
    }
    Parallel.forRangeWith(
        varying.isEmpty() ? 0 : cells.length,
        256,
        () -> {
          SideIntegrals data = new SideIntegrals(model, new Moments(model.order, model.fineRule()));
          CellSampler sampler = CellSampler.wide(model.mesh, grid(sampling));
          return (from, to) -> {
            for (int place = from; place < to; place += sampler.width) {
              int count = Math.min(sampler.width, to - place);
              sampler.loadPositions(cells, place, count);
              for (int i = varying.nextSetBit(0); i >= 0; i = varying.nextSetBit(i + 1)) {
                double[] own =
                    Leak.heads(data, model.datum, KEYS[i], fields.get(i), ABSENT[i], sampler, time);
                for (int lane = 0; lane < count; lane++) {
                  sampler.bundle.take(
                      own, lane, sampler.points, all[i], (place + lane) * sampler.points);
                }
              }
            }
          };
        });
    return all;
  }

  private double[][] grid(Sampling sampling) {
    return CellSampler.grid(model.dimension, sampling.coordinates);
  }

  /** Sorts what the beds give. */
  List<Inflows> byExchange(double[] inflows) {
    List<Inflows> lines =
        Arrays.stream(cells).map(own -> new Inflows(own, new double[own.length])).toList();
    for (int bed = 0; bed < inflows.length; bed++) {
      lines.get(exchanges[bed]).amounts()[places[bed]] = inflows[bed];
    }
    return lines;
  }

  /** Adds a cell's beds, writes what each gives, and returns the one that feels the head most. */
  int add(Element element, Fringe fringe, double[] inflows) {
    Leak[] leaks = element.scheme.isHighOrder() ? fine : nodal;
    int leakiest = -1;
    double most = -1;
    double before = 0;
    for (int bed = starts[element.cell]; bed != starts[element.cell + 1]; bed++) {
      inflows[bed] = leaks[exchanges[bed]].add(places[bed], element, fringe);
      double after = Vectors.sum(element.leakiness);
      leakiest = after - before > most ? bed : leakiest;
      most = Math.max(most, after - before);
      before = after;
    }
    return leakiest;
  }
}
