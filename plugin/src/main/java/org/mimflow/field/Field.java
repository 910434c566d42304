package org.mimflow.field;

import java.util.Map;
import org.mimflow.field.internal.Formula;
import org.mimflow.field.internal.FormulaParser;

/** A number that may vary in space and time. It is asked from several threads at once. */
@FunctionalInterface
public interface Field {
  double at(double x, double y, double z, double t);

  static Field constant(double value) {
    return Formula.constant(value, "");
  }

  /**
   * A formula in x, y, z, t and pi, such as {@code "if(x < 0, 1, exp(-y^2))"}.
   *
   * @throws org.mimflow.InputException if it is malformed
   */
  static Field parse(String formula) {
    return parse(formula, Map.of());
  }

  /** A formula that may also use other fields by name. */
  static Field parse(String formula, Map<String, Field> fields) {
    return FormulaParser.parse(formula, fields, "");
  }
}
