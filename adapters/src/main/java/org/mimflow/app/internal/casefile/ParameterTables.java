package org.mimflow.app.internal.casefile;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.mimflow.app.internal.data.grid.AdjustableField;
import org.mimflow.app.internal.query.Calibration;
import org.mimflow.app.internal.query.ResultFormula;
import org.mimflow.darcy.internal.model.Inputs;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.field.internal.FormulaParser;
import org.mimflow.field.internal.Slopes;
import org.mimflow.internal.util.Words;

/**
 * Reads a case's [parameters], and keeps track of the formulas that use them. Two threads may note
 * uses at once.
 */
final class ParameterTables {
  final List<Calibration.Parameter> all = new ArrayList<>();

  /** As formulas know them. */
  final Map<String, Field> names = new LinkedHashMap<>();

  /**
   * The values that stand in for the case's own: one for a parameter, and many for a fitted field.
   */
  final Map<String, double[]> given;

  private final Set<String> used = ConcurrentHashMap.newKeySet();

  /** The formulas that state the model, as against those that report on it. */
  private final List<Formula> stating = Collections.synchronizedList(new ArrayList<>());

  /** Of no case. */
  ParameterTables() {
    this.given = Map.of();
  }

  ParameterTables(Entry root, Map<String, double[]> given) {
    this.given = given;
    for (String name :
        root.has("parameters") ? root.table("parameters").keys() : List.<String>of()) {
      Calibration.Parameter parameter = read(root.table("parameters"), name);
      all.add(parameter);
      names.put(name, Formula.parameter(name, parameter.value()));
    }
  }

  private Calibration.Parameter read(Entry table, String name) {
    if (!FormulaParser.isFreeName(name) || ResultFormula.RESERVED.contains(name)) {
      throw table.error(
          name,
          "formulas cannot call a parameter "
              + Words.quote(name)
              + "; use letters, digits and _, and not x, y, z, t, pi, pressure, gradient or a function's name");
    }
    Entry entry =
        table.isTable(name) ? table.table(name).allow("value", "fit", "min", "max", "scale") : null;
    double stated = entry == null ? table.number(name) : entry.number("value");
    double value = given.containsKey(name) ? given.get(name)[0] : stated;
    double min = entry != null && entry.has("min") ? entry.number("min") : Double.NEGATIVE_INFINITY;
    double max = entry != null && entry.has("max") ? entry.number("max") : Double.POSITIVE_INFINITY;
    if (!(min < max && min <= stated && stated <= max)) {
      throw table.error(
          name,
          "the parameter "
              + Words.quote(name)
              + " needs min below max, and its value between them; correct one");
    }
    String usual = value > 0 && !(Double.isFinite(min) && min <= 0) ? "log" : "linear";
    boolean logarithmic =
        (entry == null ? usual : entry.choice("scale", usual, "log", "linear")).equals("log");
    if (logarithmic && !(value > 0)) {
      throw table.error(
          name,
          "the parameter "
              + Words.quote(name)
              + " is on a log scale, so its value must be positive; correct it, or set scale = \"linear\"");
    }
    return new Calibration.Parameter(
        name,
        value,
        entry != null && entry.flag("fit", false),
        min,
        max,
        logarithmic,
        table.origin(name));
  }

  private static Set<String> unknowns(Formula formula) {
    Set<String> unknowns = formula.parameters();
    formula.lookups().stream()
        .filter(AdjustableField.class::isInstance)
        .forEach(field -> unknowns.add(((AdjustableField) field).name()));
    return unknowns;
  }

  /** Notes a formula that only reports on the solution. */
  void noteUse(Formula formula) {
    used.addAll(unknowns(formula));
  }

  /** Notes one that may state the model. */
  Formula note(Formula formula) {
    if (Slopes.hasUnknowns(formula)) {
      noteUse(formula);
      stating.add(formula);
    }
    return formula;
  }

  /** How many of those there have been. */
  int uses() {
    return stating.size();
  }

  /** A warning for each parameter that no formula read so far has used. */
  List<String> warnings() {
    return all.stream()
        .filter(parameter -> !used.contains(parameter.name()))
        .map(
            parameter ->
                parameter.origin()
                    + ": no formula uses the parameter "
                    + Words.quote(parameter.name())
                    + ", so it has no effect; name it in one, as in permeability = \""
                    + parameter.name()
                    + "\", or remove it")
        .toList();
  }

  /** {@code others} are the formulas outside the problem that are no more than coefficients. */
  Calibration finish(
      Problem problem,
      Stream<Field> others,
      List<Calibration.FittedField> fields,
      List<Calibration.Observation> observations) {
    Set<String> structural = new HashSet<>();
    if (!stating.isEmpty()) {
      // The density sets the datum too.
      Set<Field> coefficients =
          Stream.concat(
                  Inputs.of(problem).stream()
                      .filter(input -> !List.of("where", "density").contains(input.key()))
                      .map(Inputs.Input::formula),
                  others)
              .collect(Collectors.toSet());
      for (Formula formula : stating) {
        Slopes slopes = new Slopes(formula);
        structural.addAll(
            coefficients.contains(formula) && !slopes.jumpsWithFields()
                ? slopes.parametersOfJumps()
                : unknowns(formula));
      }
    }
    Set<String> unused =
        Stream.concat(names.keySet().stream(), fields.stream().map(Calibration.FittedField::name))
            .filter(name -> !used.contains(name))
            .collect(Collectors.toSet());
    return new Calibration(List.copyOf(all), fields, observations, structural, unused);
  }
}
