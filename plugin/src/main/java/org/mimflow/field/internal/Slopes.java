package org.mimflow.field.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.mimflow.field.Field;

/**
 * Differentiates a formula in reverse mode: one pass back over its steps gives the derivatives of a
 * weighted sum of its values by all of its parameters and adjustable fields. One thread uses one.
 */
public final class Slopes {
  /** A parameter, whose entry is 0, or one value of an adjustable field. */
  public record Unknown(String name, int entry) {}

  /** A field whose value at each point is one unknown. */
  public interface Adjustable extends Field {
    Unknown unknownAt(double x, double y, double z);
  }

  private final List<Formula.Step> steps;

  /** By step: those that give its operands, with the last repeated up to three. */
  private final int[][] operands;

  /** By step: whether it depends on any unknown. */
  private final boolean[] active;

  private double[][] values = {};
  private double[][] adjoints = {};

  public Slopes(Field field) {
    this.steps = Formula.of(field).steps;
    this.operands = new int[steps.size()][0];
    this.active = new boolean[steps.size()];
    int[] stack = new int[steps.size()];
    for (int i = 0, top = 0; i < active.length; stack[top++] = i++) {
      if (steps.get(i) instanceof Formula.Apply apply) {
        int last = top - 1;
        top -= apply.operation().arity;
        operands[i] = new int[] {stack[top], stack[Math.min(top + 1, last)], stack[last]};
        active[i] = Arrays.stream(operands[i]).anyMatch(operand -> active[operand]);
      } else {
        active[i] = isUnknown(steps.get(i));
      }
    }
  }

  private static boolean isUnknown(Formula.Step step) {
    return (step instanceof Formula.Constant constant && !constant.slopes().isEmpty())
        || (step instanceof Formula.Lookup lookup && lookup.field() instanceof Adjustable);
  }

  /** Whether a field has a parameter or an adjustable field in it. */
  public static boolean hasUnknowns(Field field) {
    return Formula.of(field).steps.stream().anyMatch(Slopes::isUnknown);
  }

  /**
   * The steps that decide where it jumps, as a formula's parts do in {@code if(x < a, 1, 2)}.
   * Slopes do not see a jump move.
   */
  private List<Formula.Step> jumpMovers() {
    boolean[] moves = new boolean[active.length];
    for (int i = active.length - 1; i >= 0; i--) {
      if (steps.get(i) instanceof Formula.Apply apply && (moves[i] || apply.operation().jumps())) {
        Arrays.stream(operands[i]).forEach(operand -> moves[operand] = true);
      }
    }
    return IntStream.range(0, moves.length).filter(i -> moves[i]).mapToObj(steps::get).toList();
  }

  /** The parameters that move a jump. */
  public Set<String> parametersOfJumps() {
    return new Formula(jumpMovers(), "", "").parameters();
  }

  /** Whether an adjustable field moves a jump. */
  public boolean jumpsWithFields() {
    return jumpMovers().stream()
        .anyMatch(step -> step instanceof Formula.Lookup && isUnknown(step));
  }

  /**
   * Adds to each unknown's sum the derivative of the values at some points, each times its weight.
   */
  public void addTo(Map<Unknown, Double> sums, double[][] points, double time, double[] weights) {
    int last = active.length - 1;
    if (!active[last]) {
      return;
    }
    if (steps.get(last) instanceof Formula.Constant constant) {
      add(sums, constant, weights, weights.length);
      return;
    }
    int count = weights.length;
    evaluate(points, count, time);
    System.arraycopy(weights, 0, adjoints[last], 0, count);
    for (int i = last; i >= 0; i--) {
      if (!active[i]) {
        continue;
      }
      if (steps.get(i) instanceof Formula.Apply apply) {
        passBack(i, apply.operation(), count);
      } else if (steps.get(i) instanceof Formula.Constant constant) {
        add(sums, constant, adjoints[i], count);
      } else {
        add(sums, (Adjustable) ((Formula.Lookup) steps.get(i)).field(), points, adjoints[i], count);
      }
    }
  }

  private void evaluate(double[][] points, int count, double time) {
    if (values.length == 0 || values[0].length < count) {
      values = new double[active.length][count];
      adjoints = new double[active.length][count];
    }
    // The last step's own value is no operand.
    for (int i = 0; i < active.length - 1; i++) {
      Formula.Step step = steps.get(i);
      if (step instanceof Formula.Apply apply) {
        apply
            .operation()
            .apply(
                values[operands[i][0]],
                values[operands[i][1]],
                values[operands[i][2]],
                values[i],
                count);
      } else if (step instanceof Formula.Lookup lookup) {
        for (int point = 0; point < count; point++) {
          values[i][point] =
              lookup.field().at(points[0][point], points[1][point], points[2][point], time);
        }
      } else if (step instanceof Formula.Variable variable && variable.index() != Formula.TIME) {
        System.arraycopy(points[variable.index()], 0, values[i], 0, count);
      } else {
        Arrays.fill(
            values[i],
            0,
            count,
            step instanceof Formula.Constant constant ? constant.value() : time);
      }
    }
  }

  /** A branch that is not taken has no weight, and may have no value. */
  private void passBack(int step, Operation operation, int count) {
    double[] a = values[operands[step][0]];
    double[] b = values[operands[step][1]];
    for (int k = 0; k < operation.arity; k++) {
      for (int point = 0; active[operands[step][k]] && point < count; point++) {
        double weight = adjoints[step][point];
        adjoints[operands[step][k]][point] =
            weight == 0 ? 0 : weight * operation.slope(k, a[point], b[point]);
      }
    }
  }

  private static void add(
      Map<Unknown, Double> sums, Formula.Constant constant, double[] weights, int count) {
    double total = 0;
    for (int point = 0; point < count; point++) {
      total += weights[point];
    }
    for (Map.Entry<String, Double> slope : constant.slopes().entrySet()) {
      sums.merge(
          new Unknown(slope.getKey(), 0), total == 0 ? 0 : total * slope.getValue(), Double::sum);
    }
  }

  /** Neighbouring points mostly share their unknown, so their weights are added up first. */
  private static void add(
      Map<Unknown, Double> sums, Adjustable field, double[][] points, double[] weights, int count) {
    Unknown current = field.unknownAt(points[0][0], points[1][0], points[2][0]);
    double run = weights[0];
    for (int point = 1; point < count; point++) {
      Unknown next = field.unknownAt(points[0][point], points[1][point], points[2][point]);
      if (!next.equals(current)) {
        sums.merge(current, run, Double::sum);
        current = next;
        run = 0;
      }
      run += weights[point];
    }
    sums.merge(current, run, Double::sum);
  }
}
