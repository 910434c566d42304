package org.mimflow.field.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.mimflow.InputException;
import org.mimflow.field.Field;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;

/** A parsed formula, as steps in postfix order. */
public final class Formula implements Field {
  sealed interface Step {}

  /** Its slopes are its derivatives by the parameters that were folded into it. */
  record Constant(double value, Map<String, Double> slopes) implements Step {
    Constant(double value) {
      this(value, Map.of());
    }
  }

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

  /** A constant by which formulas that use it can be differentiated. */
  public static Formula parameter(String name, double value) {
    return new Formula(List.of(new Constant(value, Map.of(name, 1.0))), name, "");
  }

  /** The names of the parameters in it. */
  public Set<String> parameters() {
    Set<String> names = new TreeSet<>();
    for (Step step : steps) {
      if (step instanceof Constant constant) {
        names.addAll(constant.slopes.keySet());
      }
    }
    return names;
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

  /** Whether another takes the same steps, and so has the same values. */
  public boolean isSame(Formula other) {
    return steps.equals(other.steps);
  }

  /** True only where that is certain. */
  public boolean neverZero() {
    double[] far = {Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY};
    Hull everywhere = Hull.box(Vectors.scaled(-1, far), far);
    return Enclosure.of(this).over(everywhere)[0].values().excludesZero();
  }

  /** Whether the text mentions t or a series. */
  public boolean usesTime() {
    return steps.stream().anyMatch(Formula::isTime);
  }

  /** Whether the value may change in time, as that of a Java function may. */
  public boolean mayUseTime() {
    return usesTime() || isOpaque();
  }

  /** Whether it calls a Java function, which can be sampled but not enclosed. */
  public boolean isOpaque() {
    return steps.stream()
        .anyMatch(
            step ->
                step instanceof Lookup lookup
                    && !(lookup.field instanceof Tabulated || isTime(step)));
  }

  /** Whether it has branches or tables, and so may jump. */
  public boolean mayJump() {
    return steps.stream()
        .anyMatch(
            step ->
                step instanceof Lookup || (step instanceof Apply apply && apply.operation.jumps()));
  }

  /** Whether it varies in space in a way that interval arithmetic can see. */
  public boolean mayBeRough() {
    return !tables().isEmpty()
        || steps.stream().anyMatch(step -> step instanceof Variable && !isTime(step));
  }

  /** Whether it may differ from place to place. */
  public boolean mayUseSpace() {
    return steps.stream()
        .anyMatch(step -> (step instanceof Lookup || step instanceof Variable) && !isTime(step));
  }

  /** Its logarithm, which is rough wherever it or its reciprocal is. */
  public Formula logarithm() {
    return then(List.of(), Operation.LOG, "");
  }

  public Formula plus(Field other) {
    return then(of(other).steps, Operation.ADD, "");
  }

  public Formula over(Field divisor) {
    return then(of(divisor).steps, Operation.DIVIDE, "");
  }

  /** Another formula that stands in for this one, under its text and place in messages. */
  public Formula replacedBy(Field other) {
    return new Formula(of(other).steps, text, origin);
  }

  /** The test that holds where both do. */
  public Formula and(Field other) {
    return then(of(other).steps, Operation.AND, "(" + this + ") and (" + of(other) + ")");
  }

  private Formula then(List<Step> operand, Operation operation, String written) {
    List<Step> all = new ArrayList<>(steps);
    all.addAll(operand);
    all.add(new Apply(operation));
    return new Formula(all, written, origin);
  }

  private static boolean isTime(Step step) {
    return (step instanceof Variable variable && variable.index == TIME)
        || (step instanceof Lookup lookup && lookup.field instanceof Series);
  }

  public boolean hasCondition() {
    return steps.stream()
        .anyMatch(step -> step instanceof Apply apply && apply.operation == Operation.IF);
  }

  /** The tables, series and Java functions that it calls. */
  public List<Field> lookups() {
    return steps.stream()
        .filter(Lookup.class::isInstance)
        .map(step -> ((Lookup) step).field)
        .toList();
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
    return new InputException(placed(problem));
  }

  /** A message that starts with that place. */
  public String placed(String message) {
    return origin.isEmpty() ? message : origin + ": " + message;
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

  @Override
  public String toString() {
    return !text.isEmpty()
        ? text
        : Double.isNaN(constant()) ? "a function" : Words.number(constant());
  }
}
