package org.mimflow.darcy.internal.nonlinear;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.Exchange;
import org.mimflow.darcy.Well;
import org.mimflow.darcy.internal.integrals.CellIntegrals;
import org.mimflow.darcy.internal.integrals.ExchangeTerms;
import org.mimflow.darcy.internal.integrals.SideIntegrals;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.model.Datum;
import org.mimflow.darcy.internal.model.Inputs;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.model.Wells;
import org.mimflow.darcy.internal.subgrid.Fringe;
import org.mimflow.darcy.internal.subgrid.Network;
import org.mimflow.darcy.internal.subgrid.Sampling;
import org.mimflow.element.internal.Moments;
import org.mimflow.element.internal.Reduction;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.space.internal.CellSampler;

/** The sources, wells and exchanges of one load case, in the network's sub-cells. */
final class Sources {
  /** A screen draws its whole rate until less than this share of it is wet. */
  private static final double LEAST_WET = 0.1;

  /** A well's part in a cell: by sub-cell, as the polynomial spreads it and as it lies. */
  private record Screen(int well, double[] spread, double[] lumped) {}

  /** An exchange's part in a cell, at low order and at high. */
  private record Bed(Leak nodal, Leak fine) {}

  /** A cell's exchanges, and their numbers. */
  private record Beds(int[] entries, Bed[] beds) {
    static final Beds NONE = new Beds(new int[0], new Bed[0]);

    Beds with(int entry, Bed bed) {
      Beds more =
          new Beds(
              Arrays.copyOf(entries, entries.length + 1), Arrays.copyOf(beds, beds.length + 1));
      more.entries[entries.length] = entry;
      more.beds[beds.length] = bed;
      return more;
    }
  }

  private final Network network;
  private final CutBack cutBack;
  private final double[] rates;
  private final double[] distributed;
  private final Map<Integer, List<Screen>> screens;
  private final Beds[] beds;

  /** The exchanges of {@code before} are kept unless they change in time. */
  Sources(Network network, CutBack cutBack, LoadCase loads, @Nullable Sources before) {
    Model model = network.model;
    this.network = network;
    this.cutBack = cutBack;
    this.rates = loads.rates();
    double[] moments =
        loads.sources() == null
            ? new double[network.cells * model.subCells]
            : loads.sources().clone();
    model.bores.addSources(Vectors.scaled(-1, rates), moments);
    Table[] toSubCells = Reduction.fromMoments(model.order, model.order).onAxes(model.dimension);
    this.distributed = Tensors.apply(toSubCells, moments, 1);
    this.screens = before == null ? screens(toSubCells) : before.screens;
    boolean changing =
        Inputs.of(model.problem).stream()
            .anyMatch(input -> input.owner() instanceof Exchange && input.formula().mayUseTime());
    this.beds = before == null || changing ? beds(loads.time()) : before.beds;
  }

  private Map<Integer, List<Screen>> screens(Table[] toSubCells) {
    Model model = network.model;
    Map<Integer, List<Screen>> all = new TreeMap<>();
    for (int well = 0; well < model.problem.wells().size(); well++) {
      // The ground within a bore would dry before the bore does.
      boolean onRim = network.plan && model.problem.wells().get(well).radius() > 0;
      for (Wells.Share share : onRim ? model.wells.rim(well) : model.wells.shares(well)) {
        double[] lumped = new double[model.subCells];
        for (Wells.Stretch stretch : share.stretches()) {
          for (int i = 0; i < stretch.shares().length; i++) {
            lumped[network.grid.subCellAt(stretch.points()[i])] += stretch.shares()[i];
          }
        }
        all.computeIfAbsent(share.cell(), unused -> new ArrayList<>())
            .add(new Screen(well, Tensors.apply(toSubCells, share.moments(), 1), lumped));
      }
    }
    return all;
  }

  private Beds[] beds(double time) {
    Model model = network.model;
    Beds[] all = new Beds[network.cells];
    Arrays.fill(all, Beds.NONE);
    for (int entry = 0; entry < model.problem.exchanges().size(); entry++) {
      Exchange exchange = model.problem.exchanges().get(entry);
      BitSet cells = model.medium.cells(exchange.region());
      if (!model.communicator.any(!cells.isEmpty())) {
        model.warn(ExchangeTerms.noEffect(exchange));
      }
      IntFunction<double[]> densities =
          new CellIntegrals(model)
              .densities(
                  CellIntegrals.Role.LEAKANCE, kind -> exchange.leakance(), cells::get, time);
      int[] chosen = cells.stream().toArray();
      int number = entry;
      Parallel.forRangeWith(
          chosen.length,
          256,
          () -> {
            SideIntegrals data =
                new SideIntegrals(model, new Moments(model.order, model.fineRule()));
            CellSampler nodes = sampler(network.nodal);
            CellSampler points = sampler(network.fine);
            return (from, to) -> {
              for (int i = from; i < to; i++) {
                int cell = chosen[i];
                nodes.loadPositions(cell, 1);
                points.loadPositions(cell, 1);
                double[] density = densities.apply(cell);
                all[cell] =
                    all[cell].with(
                        number,
                        new Bed(
                            leak(exchange, network.nodal, nodes, density, data, time),
                            leak(exchange, network.fine, points, density, data, time)));
              }
            };
          });
    }
    return all;
  }

  private CellSampler sampler(Sampling sampling) {
    return new CellSampler(
        network.model.mesh,
        Lanes.SCALAR,
        CellSampler.grid(network.model.dimension, sampling.coordinates));
  }

  private Leak leak(
      Exchange exchange,
      Sampling sampling,
      CellSampler sampler,
      double[] density,
      SideIntegrals data,
      double time) {
    Datum datum = network.model.datum;
    double[] floors =
        Leak.heads(data, datum, "floor", exchange.floor(), Double.NEGATIVE_INFINITY, sampler, time);
    double[] ceilings =
        Leak.heads(
            data, datum, "ceiling", exchange.ceiling(), Double.POSITIVE_INFINITY, sampler, time);
    for (int i = 0; i < sampler.points; i++) {
      if (Leak.at(ceilings, i) < Leak.at(floors, i)) {
        throw Formula.of(exchange.ceiling().orElseThrow())
            .error(
                "the ceiling of exchange "
                    + Words.quote(exchange.name())
                    + " is below its floor at "
                    + Words.point(sampler.point(i))
                    + "; swap or correct them");
      }
    }
    double[] pressures =
        Leak.heads(data, datum, "pressure", Optional.of(exchange.pressure()), 0, sampler, time);
    return new Leak(
        sampling,
        0,
        Leak.compact(Leak.weights(sampling, network.fine, density)),
        pressures,
        Arrays.equals(floors, pressures) ? pressures : floors,
        ceilings);
  }

  /** By well: its rate, raised so that the wet part of a screen makes up for the dry. */
  double[] demands(double[] heads) {
    double[] wet = new double[rates.length];
    screens.forEach(
        (cell, own) ->
            own.forEach(
                screen -> {
                  for (int node = 0; node < screen.lumped.length; node++) {
                    wet[screen.well] +=
                        screen.lumped[node]
                            * cutBack
                                .share(cell, node, heads[network.faces.of(cell)[node]], true)[0];
                  }
                }));
    double[] demands = rates.clone();
    List<Well> wells = network.model.problem.wells();
    for (int well = 0; well < wells.size(); well++) {
      demands[well] /=
          rates[well] < 0 && wells.get(well).path().length > 1 && network.drains
              ? Math.max(LEAST_WET, wet[well])
              : 1;
    }
    return demands;
  }

  /** Whether a cell holds a withdrawal that is being cut back at these heads. */
  boolean cutsBack(int cell, double[] local) {
    for (int node = 0; node < network.grid.subCells; node++) {
      boolean pumped = false;
      for (Screen screen : screens(cell)) {
        pumped |= rates[screen.well] < 0 && screen.lumped[node] > 0;
      }
      if ((pumped || distributed[cell * network.grid.subCells + node] < 0)
          && cutBack.share(cell, node, local[node], pumped)[0] < 1) {
        return true;
      }
    }
    return false;
  }

  private List<Screen> screens(int cell) {
    return screens.isEmpty() ? List.of() : screens.getOrDefault(cell, List.of());
  }

  void add(Element element, double[] demands, Fringe fringe) {
    int count = network.grid.subCells;
    boolean high = element.scheme.isHighOrder();
    for (int node = 0; node < count; node++) {
      cutBack.add(element, node, distributed[element.cell * count + node], false);
    }
    List<Screen> own = screens(element.cell);
    if (!own.isEmpty()) {
      element.wells = own.stream().mapToInt(Screen::well).toArray();
      element.fromWells = new double[own.size()];
    }
    for (int i = 0; i < own.size(); i++) {
      Screen screen = own.get(i);
      for (int node = 0; node < count; node++) {
        element.fromWells[i] +=
            cutBack.add(
                element,
                node,
                demands[screen.well] * (high ? screen.spread : screen.lumped)[node],
                true);
      }
    }
    Bed[] leaks = beds[element.cell].beds;
    element.exchanges = beds[element.cell].entries;
    element.fromExchanges =
        element.fromExchanges.length == leaks.length
            ? element.fromExchanges
            : new double[leaks.length];
    double most = -1;
    double before = 0;
    for (int i = 0; i < leaks.length; i++) {
      element.fromExchanges[i] = (high ? leaks[i].fine : leaks[i].nodal).add(element, fringe);
      double after = Vectors.sum(element.leakiness);
      element.leakiest = after - before > most ? i : element.leakiest;
      most = Math.max(most, after - before);
      before = after;
    }
  }
}
