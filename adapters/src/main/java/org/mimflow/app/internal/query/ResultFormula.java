package org.mimflow.app.internal.query;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.field.internal.FormulaParser;

/**
 * A formula that may also use the solution. Pressure and gradient always mean the solution's; its
 * other names give way to a field or series of the case.
 *
 * @param names the case's fields and series
 */
public record ResultFormula(String text, String origin, Map<String, Field> names) {
  public static final List<String> RESULTS =
      List.of(
          "pressure",
          "gradient",
          "head",
          "head_gradient",
          "speed",
          "permeability",
          "flux_x",
          "flux_y",
          "flux_z",
          "gradient_x",
          "gradient_y",
          "gradient_z",
          "pressure_head",
          "saturation",
          "water_table");

  public static final List<String> RESERVED = RESULTS.subList(0, 2);

  /** With the solution's values from a function of their names. */
  public Formula bind(Function<String, Field> results) {
    Map<String, Field> all = new HashMap<>(names);
    used().forEach(name -> all.put(name, results.apply(name)));
    RESULTS.forEach(name -> all.putIfAbsent(name, Field.constant(0)));
    return FormulaParser.parse(text, all, origin);
  }

  /** With a smooth stand-in for the solution, which shows what the formula does itself. */
  public Formula outline() {
    return bind(name -> Field.parse("x"));
  }

  /** The names of the solution in the text. */
  public List<String> used() {
    return RESULTS.stream()
        .filter(
            name ->
                (RESERVED.contains(name) || !names.containsKey(name))
                    && FormulaParser.mentions(text, name))
        .toList();
  }
}
