package org.mimflow.app.internal.run;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.darcy.Budget;
import org.mimflow.darcy.Pathline;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.post.bounds.ErrorMap;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.CellMap;

/**
 * A solved case.
 *
 * @param paths by particle name; those of a release of many are NAME-1, NAME-2 and so on
 */
public record Results(
    Case source,
    DiscreteSolution solution,
    String solver,
    Map<String, Pathline> paths,
    History history,
    @Nullable ErrorMap bounds,
    @Nullable CellMap sensitivity) {
  public Results(
      Case source,
      DiscreteSolution solution,
      String solver,
      Map<String, Pathline> paths,
      History history,
      @Nullable ErrorMap bounds) {
    this(source, solution, solver, paths, history, bounds, null);
  }

  /** By cell: the derivative of a report's key by the logarithm of its permeability. */
  public record CellMap(String key, double[] byCell) {}

  /** With a map, and the same case with pictures that show it. */
  public Results with(CellMap map, Case restyled) {
    return new Results(restyled, solution, solver, paths, history, bounds, map);
  }

  /** The solution's warnings and the bound's. */
  public List<String> warnings() {
    return Stream.concat(
            solution.warnings().stream(),
            bounds == null ? Stream.empty() : bounds.warnings().stream())
        .toList();
  }

  /** Each zone's budget, in rates at the last time. */
  public Map<String, List<Budget>> zones() {
    return source.queries().zones().isEmpty()
        ? Map.of()
        : new Zones(model(), source.queries().zones()).budgets(solution.flow);
  }

  /** A title, or else the case's, with the time if the case is transient. */
  public String heading(String title) {
    return (title.isEmpty() ? Words.printable(title()) : title)
        + (source.schedule() == null
            ? ""
            : (" at t = " + Words.number(solution.time()) + " " + source.queries().units().time())
                .stripTrailing());
  }

  /** By cell; it is refused if there is none. */
  public double[] sensitivityMap() {
    if (sensitivity == null) {
      throw new InputException(
          source.file()
              + ": a map of the sensitivity needs a solve with --sensitivity and the key of a flow, probe, measure or well");
    }
    return sensitivity.byCell();
  }

  public Model model() {
    return solution.flow.model();
  }

  /** The case file's name, with its folder if it is called case.toml. */
  public String title() {
    Path file = source.file().toAbsolutePath().normalize();
    String name = String.valueOf(file.getFileName()).replaceAll("\\.toml$", "");
    Path folder = file.getParent();
    return name.equals("case") && folder != null && folder.getFileName() != null
        ? folder.getFileName().toString()
        : name;
  }
}
