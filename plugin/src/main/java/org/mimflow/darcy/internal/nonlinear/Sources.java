package org.mimflow.darcy.internal.nonlinear;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.Exchange;
import org.mimflow.darcy.Well;
import org.mimflow.darcy.internal.integrals.Inflows;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.model.Inputs;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.model.Wells;
import org.mimflow.darcy.internal.subgrid.CellFlows;
import org.mimflow.darcy.internal.subgrid.Element;
import org.mimflow.darcy.internal.subgrid.Fringe;
import org.mimflow.darcy.internal.subgrid.Network;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;

/** The sources, wells and exchanges of one load case, in the network's sub-cells. */
final class Sources {
  /** A screen draws its whole rate until less than this share of it is wet. */
  private static final double LEAST_WET = 0.1;

  /** A well's part in a cell: by sub-cell, as the polynomial spreads it and as it lies. */
  private record Screen(int number, int well, double[] spread, double[] lumped) {}

  private final Network network;
  private final CutBack cutBack;
  private final double[] rates;
  private final double[] distributed;
  private final Map<Integer, List<Screen>> screens;

  /** The cells that have any, since looking one up would cost as much as its flows. */
  private final BitSet screened = new BitSet();

  final Beds beds;

  /** By screen: its well and its cell. */
  private final int[] screenWells;

  private final int[] screenCells;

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
    this.beds = before == null || changing ? new Beds(network, loads.time()) : before.beds;
    this.screenWells = new int[screens.values().stream().mapToInt(List::size).sum()];
    this.screenCells = new int[screenWells.length];
    for (Map.Entry<Integer, List<Screen>> own : screens.entrySet()) {
      screened.set(own.getKey());
      for (Screen screen : own.getValue()) {
        screenWells[screen.number] = screen.well;
        screenCells[screen.number] = own.getKey();
      }
    }
  }

  private Map<Integer, List<Screen>> screens(Table[] toSubCells) {
    Model model = network.model;
    Map<Integer, List<Screen>> all = new TreeMap<>();
    int count = 0;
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
            .add(new Screen(count++, well, Tensors.apply(toSubCells, share.moments(), 1), lumped));
      }
    }
    return all;
  }

  /** Room for the flows of all cells. */
  CellFlows newFlows() {
    return new CellFlows(network, screenWells.length, beds.exchanges.length);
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
                                .share(cell, node, heads[network.faces.unknown(cell, node)], true)[
                                0];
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
    return screened.get(cell) ? screens.getOrDefault(cell, List.of()) : List.of();
  }

  /** Adds a cell's terms, writes what its screens and beds give, and returns its leakiest bed. */
  int add(Element element, double[] demands, Fringe fringe, CellFlows flows) {
    int count = network.grid.subCells;
    for (int node = 0; node < count; node++) {
      cutBack.add(element, node, distributed[element.cell * count + node], false);
    }
    for (Screen screen : screens(element.cell)) {
      double[] parts = element.scheme.isHighOrder() ? screen.spread : screen.lumped;
      flows.fromScreens[screen.number] = 0;
      for (int node = 0; node < count; node++) {
        flows.fromScreens[screen.number] +=
            cutBack.add(element, node, demands[screen.well] * parts[node], true);
      }
    }
    return beds.add(element, fringe, flows.fromBeds);
  }

  List<Inflows> byWell(CellFlows flows) {
    List<Map<Integer, Double>> lines =
        Stream.<Map<Integer, Double>>generate(TreeMap::new)
            .limit(network.model.problem.wells().size())
            .toList();
    for (int screen = 0; screen < screenWells.length; screen++) {
      lines
          .get(screenWells[screen])
          .merge(screenCells[screen], flows.fromScreens[screen], Double::sum);
    }
    return lines.stream()
        .map(
            line ->
                new Inflows(
                    line.keySet().stream().mapToInt(cell -> cell).toArray(),
                    line.values().stream().mapToDouble(inflow -> inflow).toArray()))
        .toList();
  }

  /** A weighted sum of what a cell's wells give and its exchanges take. */
  double weigh(int cell, double[] byWell, double[] byExchange, CellFlows flows) {
    double sum = 0;
    for (Screen screen : screens(cell)) {
      sum += byWell[screen.well] * flows.fromScreens[screen.number];
    }
    for (int bed = beds.starts[cell]; bed < beds.starts[cell + 1]; bed++) {
      sum -= byExchange[beds.exchanges[bed]] * flows.fromBeds[bed];
    }
    return sum;
  }

  /** Whether that sum has any term. */
  boolean counts(int cell, double[] byWell, double[] byExchange) {
    return screens(cell).stream().anyMatch(screen -> byWell[screen.well] != 0)
        || IntStream.range(beds.starts[cell], beds.starts[cell + 1])
            .anyMatch(bed -> byExchange[beds.exchanges[bed]] != 0);
  }
}
