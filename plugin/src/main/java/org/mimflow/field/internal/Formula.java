package org.mimflow.field.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mimflow.InputException;
import org.mimflow.field.Field;
import org.mimflow.internal.Words;

/** A parsed formula, as steps in postfix order. */
public final class Formula implements Field {
  sealed interface Step {}

  record Constant(double value) implements Step {}

  /** x, y, z or t, from 0 to 3. */
  record Variable(int index) implements Step {}

  record Lookup(Field field) implements Step {}

  record Apply(Operation operation) implements Step {}

  static final int TIME = 3;

  final List<Step> steps;
  private final String text;
  private final String origin;

  Formula(List<Step> steps, String text, String origin) {
    this.steps = List.copyOf(steps);
    this.text = text;
    this.origin = origin;
  }

  /** The origin is the file and line that messages about the value start with, or empty. */
  public static Formula constant(double value, String origin) {
    return new Formula(List.of(new Constant(value)), "", origin);
  }

  /** Any field as a formula. */
  public static Formula of(Field field) {
    return field instanceof Formula formula
        ? formula
        : new Formula(List.of(new Lookup(field)), "", "");
  }

  @Override
  public double at(double x, double y, double z, double t) {
    double[] variables = {x, y, z, t};
    double[] stack = new double[steps.size() + 2];
    int top = 0;
    for (Step step : steps) {
      if (step instanceof Apply apply) {
        top -= apply.operation.arity;
        stack[top] = apply.operation.apply(stack[top], stack[top + 1], stack[top + 2]);
      } else if (step instanceof Lookup lookup) {
        stack[top] = lookup.field.at(x, y, z, t);
      } else {
        stack[top] =
            step instanceof Constant constant ? constant.value : variables[((Variable) step).index];
      }
      top++;
    }
    return stack[0];
  }

  /** The value if it is the same everywhere and always, and else NaN. */
  public double constant() {
    return steps.size() == 1 && steps.get(0) instanceof Constant constant
        ? constant.value
        : Double.NaN;
  }

  /** True only where that is certain. */
  public boolean neverZero() {
    return Interval.of(this).excludesZero()
        || (steps.size() == 1 && !tables().isEmpty() && tables().get(0).neverZero());
  }

  /** Whether the text mentions t. */
  public boolean usesTime() {
    return steps.stream().anyMatch(Formula::isTime);
  }

  /** Whether the value may change in time, as that of a Java function may. */
  public boolean mayUseTime() {
    return usesTime()
        || steps.stream()
            .anyMatch(
                step -> step instanceof Lookup lookup && !(lookup.field instanceof Tabulated));
  }

  private static boolean isTime(Step step) {
    return step instanceof Variable variable && variable.index == TIME;
  }

  /** The constants that t is compared with: the times at which the value may jump. */
  public List<Double> switchTimes() {
    List<Double> times = new ArrayList<>();
    for (int i = 2; i < steps.size(); i++) {
      for (int back = 1; back <= 2; back++) {
        if (steps.get(i) instanceof Apply apply
            && apply.operation.isComparison()
            && isTime(steps.get(i - back))
            && steps.get(i - 3 + back) instanceof Constant constant) {
          times.add(constant.value);
        }
      }
    }
    return times;
  }

  public boolean hasCondition() {
    return steps.stream()
        .anyMatch(step -> step instanceof Apply apply && apply.operation == Operation.IF);
  }

  /** The data that the formula reads. */
  public List<Tabulated> tables() {
    List<Tabulated> tables = new ArrayList<>();
    for (Step step : steps) {
      if (step instanceof Lookup lookup && lookup.field instanceof Tabulated table) {
        tables.add(table);
      }
    }
    return tables;
  }

  /** An error that starts with the place where the formula was written. */
  public InputException error(String problem) {
    return new InputException(origin.isEmpty() ? problem : origin + ": " + problem);
  }

  /**
   * The error for a value that cannot be used.
   *
   * @param point the place, with as many coordinates as the user's mesh has
   * @param wanted what it must be, such as "positive"
   */
  public InputException unfit(String key, double value, double[] point, String wanted) {
    double[] at = Arrays.copyOf(point, 3);
    String subject = text.isEmpty() ? key : key + " = " + Words.quote(text);
    for (Tabulated table : tables()) {
      if (Double.isNaN(value) && Double.isNaN(table.at(at[0], at[1], at[2], 0))) {
        return error(
            subject
                + " has no value at "
                + Words.point(point)
                + ": "
                + table.whyUndefined(at[0], at[1], at[2]));
      }
    }
    return error(
        subject
            + " is "
            + Words.number(value)
            + " at "
            + Words.point(point)
            + ", and must be "
            + wanted
            + (text.isEmpty() ? "" : "; correct the formula, or guard it with if(test, a, b)"));
  }
}
