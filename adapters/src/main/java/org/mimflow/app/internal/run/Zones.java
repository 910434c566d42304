package org.mimflow.app.internal.run;

import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mimflow.InputException;
import org.mimflow.app.internal.query.Queries;
import org.mimflow.darcy.Budget;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.post.budget.WaterBudget;
import org.mimflow.internal.util.Words;

/** The budgets of a case's zones. */
final class Zones {
  private final List<Queries.Zone> zones;
  private final List<BitSet> cells;

  Zones(Model model, List<Queries.Zone> zones) {
    this.zones = zones;
    this.cells = zones.stream().map(zone -> model.medium.cells(zone.region())).toList();
  }

  /** Refuses a zone that has no cells. */
  static void check(Model model, List<Queries.Zone> zones) {
    for (int i = 0; i < zones.size(); i++) {
      if (!model.communicator.any(!model.medium.cells(zones.get(i).region()).isEmpty())) {
        throw new InputException(
            zones.get(i).origin()
                + ": zone "
                + Words.quote(zones.get(i).name())
                + " holds the centre of no cell that conducts; correct its region or 'where'");
      }
    }
  }

  /**
   * A cell in several zones is a neighbour by the name of the last. Those in none come after all
   * zones.
   */
  private int zoneOf(int cell) {
    return IntStream.range(0, zones.size())
        .filter(zone -> cells.get(zone).get(cell))
        .max()
        .orElse(zones.size());
  }

  Map<String, List<Budget>> budgets(Flow flow) {
    List<String> names =
        Stream.concat(zones.stream().map(Queries.Zone::name), Stream.of(Queries.OUTSIDE)).toList();
    Map<String, List<Budget>> budgets = new LinkedHashMap<>();
    for (int i = 0; i < zones.size(); i++) {
      budgets.put(
          zones.get(i).name(),
          WaterBudget.of(flow, new WaterBudget.Zone(cells.get(i)::get, this::zoneOf, names)));
    }
    return budgets;
  }
}
