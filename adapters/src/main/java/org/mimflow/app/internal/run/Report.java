package org.mimflow.app.internal.run;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.mimflow.InputException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.query.Queries;
import org.mimflow.darcy.Bounds;
import org.mimflow.darcy.Budget;
import org.mimflow.darcy.Solution;
import org.mimflow.darcy.Well;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.post.bounds.PressureDrop;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.plan.Effort;

/** A tree of named values in a fixed order: what {@code --json} prints. */
public final class Report {
  private final Map<String, Object> entries = new LinkedHashMap<>();

  /** The value is a string, number, boolean, array of doubles, report, map or list. */
  public Report put(String key, Object value) {
    entries.put(key, value);
    return this;
  }

  /** The report under a key, which is added if it is new. */
  public Report section(String key) {
    return (Report) entries.computeIfAbsent(key, unused -> new Report());
  }

  public boolean has(String key) {
    return entries.containsKey(key);
  }

  public Set<String> keys() {
    return entries.keySet();
  }

  public Object get(String key) {
    return requireNonNull(entries.get(key), key);
  }

  public double number(String key) {
    return ((Number) get(key)).doubleValue();
  }

  /** The number at a path such as probes.P1.flux.0. Names may hold dots themselves. */
  public double numberAt(String path) {
    Map<String, Double> numbers = numbers();
    Double number = numbers.get(path);
    if (number == null) {
      throw new InputException(
          "the report has no number " + Words.quote(path) + Words.suggest(path, numbers.keySet()));
    }
    return number;
  }

  /** Every number, by its path. */
  public Map<String, Double> numbers() {
    Map<String, Double> numbers = new LinkedHashMap<>();
    collect("", this, numbers);
    return numbers;
  }

  private static void collect(String prefix, Object value, Map<String, Double> numbers) {
    if (value instanceof Number number) {
      numbers.put(prefix.substring(0, prefix.length() - 1), number.doubleValue());
    } else if (value instanceof Report report) {
      collect(prefix, report.entries, numbers);
    } else if (value instanceof Map<?, ?> map) {
      map.forEach((key, item) -> collect(prefix + key + ".", item, numbers));
    } else if (value instanceof double[] items) {
      collect(prefix, Arrays.stream(items).boxed().toList(), numbers);
    } else if (value instanceof List<?> list) {
      IntStream.range(0, list.size()).forEach(i -> collect(prefix + i + ".", list.get(i), numbers));
    }
  }

  public static Report ofMesh(Mesh mesh) {
    return new Report()
        .put("dimension", mesh.dimension())
        .put("cells", mesh.cellCount())
        .put("geometry_order", mesh.geometryOrder())
        .put("measure", mesh.measure());
  }

  /** The mesh, the sizes and the solver's record of any solve. */
  public static Report ofSolve(Model model, String solver, Effort spent) {
    Report mesh = ofMesh(model.problem.mesh());
    double[] totals =
        model.communicator.sum(
            mesh.number("cells"), mesh.number("measure"), model.mesh.cellCount());
    mesh.put("cells", (long) totals[0])
        .put("measure", totals[1])
        .put("active_cells", (long) totals[2]);
    Report effort =
        new Report()
            .put("name", solver)
            .put("plan", spent.plan())
            .put("iterations", spent.iterations())
            .put("residual", spent.residual());
    effort.put(
        "fallbacks",
        spent.fallbacks().stream()
            .map(
                old ->
                    new Report()
                        .put("plan", old.plan())
                        .put("iterations", old.iterations())
                        .put("reason", old.reason()))
            .toList());
    effort.put("explanation", spent.explanation());
    if (solver.equals("petsc")) {
      effort.put("ranks", model.communicator.size());
    }
    return new Report().put("mesh", mesh).put("order", model.order).put("solver", effort);
  }

  public static Report of(Results results) {
    return results.source().blamed(() -> describe(results));
  }

  private static Report describe(Results results) {
    Solution solution = results.solution();
    Case source = results.source();
    Report report = ofSolve(results.model(), results.solver(), results.solution().flow.effort());
    report
        .put("unknowns", solution.unknowns())
        .put("boundary_flux", solution.outflows())
        .put("mass_balance", solution.massBalance());
    source
        .calibration()
        .parameters()
        .forEach(
            parameter ->
                report
                    .section("parameters")
                    .section(parameter.name())
                    .put("value", parameter.value()));
    if (!solution.exchanges().isEmpty()) {
      report.put("exchanges", solution.exchanges());
    }
    report.put("budget", ofBudget(solution.budget()));
    if (source.schedule() != null) {
      History history = results.history();
      report
          .section("time")
          .put("end", solution.time())
          .put("steps", history.moments.size() - 1)
          .put("budget", ofBudget(history.volumes()))
          .put("worst_discrepancy", history.worstDiscrepancy());
    }
    if (source.exactPressure() != null) {
      report.section("error").put("pressure", solution.pressureError(source.exactPressure()));
    }
    if (source.exactFlux() != null) {
      report.section("error").put("flux", solution.fluxError(source.exactFlux()));
    }
    if (results.bounds() != null) {
      report.put("bounds", ofBounds(results, results.bounds()));
    }
    solution
        .seepageTops()
        .forEach((name, top) -> report.section("seepage").section(name).put("top", top));
    boolean drains = results.model().problem.waterTable();
    double[] asked = results.model().wells.rates(solution.time());
    for (Well well : source.unrefined().wells()) {
      Report entry =
          report.section("wells").section(well.name()).put("rate", solution.wellRate(well.name()));
      if (drains) {
        entry.put(
            "cut_back",
            solution.wellRate(well.name()) - asked[source.unrefined().wells().indexOf(well)]);
      }
      if (well.radius() > 0) {
        entry.put("pressure", solution.wellPressure(well.name()));
      }
    }
    for (Case.Probe probe : source.probes()) {
      report
          .section("probes")
          .section(probe.name())
          .put("pressure", solution.pressure(probe.at()))
          .put("flux", solution.flux(probe.at()));
      if (drains) {
        report
            .section("probes")
            .section(probe.name())
            .put("water_table", solution.waterTable(probe.at()));
      }
    }
    for (Queries.Measure measure : source.queries().measures()) {
      report
          .section("measures")
          .put(measure.name(), new Measurement(results.solution().flow, measure).report());
    }
    results
        .zones()
        .forEach(
            (name, budget) -> {
              Report zone = report.section("zones").section(name);
              budget.forEach(
                  line ->
                      zone.section(line.kind())
                          .section(line.name())
                          .put("in", line.in())
                          .put("out", line.out()));
            });
    results
        .paths()
        .forEach(
            (name, path) ->
                report
                    .section("particles")
                    .section(name)
                    .put("time", path.time())
                    .put("end", path.end())
                    .put("exit", path.exit()));
    return report;
  }

  /** An estimate goes under a key of its own, so that no program takes it for a bound. */
  private static Report ofBounds(Results results, Bounds bounds) {
    Report report = new Report().put("guaranteed", bounds.whyEstimate().isEmpty());
    bounds.whyEstimate().ifPresent(reason -> report.put("reason", reason));
    report
        .put(
            bounds.whyEstimate().isEmpty() ? "flux_error" : "flux_error_estimate",
            bounds.fluxError())
        .put("flux_norm", bounds.fluxNorm());
    bounds
        .flow()
        .filter(flow -> bounds.whyEstimate().isEmpty())
        .ifPresent(
            flow ->
                report.put(
                    "flow",
                    ofInterval(flow)
                        .put(
                            "rate",
                            PressureDrop.of(results.solution().flow).orElseThrow().rate())));
    double[] shares = bounds.shares();
    Model model = results.model();
    Mesh mesh = model.mesh;
    int worst = model.communicator.largest(shares);
    double[] found = {};
    String tag = "";
    if (model.medium.piece().leads(worst)) {
      found = Arrays.copyOf(mesh.map(worst).position(new double[mesh.dimension()]), 4);
      found[3] = shares[worst];
      tag = Long.toString(mesh.tag(worst));
    }
    found = model.communicator.first(found);
    return report.put(
        "worst_cell",
        new Report()
            .put("tag", Long.parseLong(model.communicator.first(tag)))
            .put("at", Arrays.copyOf(found, mesh.spaceDimension()))
            .put("share", found[3]));
  }

  public static Report ofInterval(Bounds.Interval interval) {
    return new Report().put("lower", interval.lower()).put("upper", interval.upper());
  }

  private static List<Report> ofBudget(List<Budget> budget) {
    return budget.stream()
        .map(
            line ->
                new Report()
                    .put("kind", line.kind())
                    .put("name", line.name())
                    .put("in", line.in())
                    .put("out", line.out()))
        .toList();
  }

  public String toJson() {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = new JsonFactory().createGenerator(text)) {
      write(json.useDefaultPrettyPrinter(), this);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return text.toString();
  }

  /** On one line, in UTF-8. */
  public void writeCompactJson(OutputStream out) throws IOException {
    JsonGenerator json = new JsonFactory().createGenerator(out);
    write(json, this);
    json.flush();
  }

  private static void write(JsonGenerator json, Object value) throws IOException {
    if (value instanceof Report report) {
      write(json, report.entries);
    } else if (value instanceof Map<?, ?> map) {
      json.writeStartObject();
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        json.writeFieldName(entry.getKey().toString());
        write(json, entry.getValue());
      }
      json.writeEndObject();
    } else if (value instanceof List<?> list) {
      json.writeStartArray();
      for (Object item : list) {
        write(json, item);
      }
      json.writeEndArray();
    } else if (value instanceof double[] numbers) {
      write(json, Arrays.stream(numbers).boxed().toList());
    } else if (value instanceof Double number && !Double.isFinite(number)) {
      json.writeNull();
    } else if (value instanceof Double number) {
      json.writeNumber(number + 0.0);
    } else {
      json.writeObject(value);
    }
  }
}
