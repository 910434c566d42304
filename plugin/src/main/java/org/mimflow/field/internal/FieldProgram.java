package org.mimflow.field.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mimflow.field.Field;
import org.mimflow.mesh.Mesh;

/**
 * Evaluates several fields at many points, one operation at a time. What the formulas have in
 * common is computed once, as in the entries of a rotated tensor. One thread uses one program.
 */
public final class FieldProgram {
  record Instruction(Formula.Step step, int a, int b, int c) {}

  final List<Instruction> instructions = new ArrayList<>();
  private final Map<Object, Integer> known = new HashMap<>();
  final int[] outputs;
  private final double[][] results;
  private double[][] registers = {};
  private int capacity = -1;

  public FieldProgram(Field... fields) {
    outputs = new int[fields.length];
    results = new double[fields.length][];
    for (int i = 0; i < fields.length; i++) {
      outputs[i] = compile(Formula.of(fields[i]));
    }
  }

  private int compile(Formula formula) {
    int[] stack = new int[formula.steps.size()];
    int top = 0;
    for (Formula.Step step : formula.steps) {
      if (step instanceof Formula.Apply apply) {
        int last = top - 1;
        top -= apply.operation().arity;
        stack[top] =
            operate(apply.operation(), stack[top], stack[Math.min(top + 1, last)], stack[last]);
      } else if (step instanceof Formula.Constant constant) {
        stack[top] = register(constant.value(), step, 0, 0, 0);
      } else {
        stack[top] =
            register(
                step instanceof Formula.Lookup lookup
                    ? lookup.field()
                    : ((Formula.Variable) step).index(),
                step,
                0,
                0,
                0);
      }
      top++;
    }
    return stack[0];
  }

  private int operate(Operation operation, int a, int b, int c) {
    if (operation == Operation.POWER
        && instructions.get(b).step instanceof Formula.Constant exponent
        && (exponent.value() == 2 || exponent.value() == 3)) {
      int square = operate(Operation.MULTIPLY, a, a, a);
      return exponent.value() == 2 ? square : operate(Operation.MULTIPLY, square, a, a);
    }
    return register(List.of(operation, a, b, c), new Formula.Apply(operation), a, b, c);
  }

  private int register(Object key, Formula.Step step, int a, int b, int c) {
    Integer earlier = known.putIfAbsent(key, instructions.size());
    if (earlier != null) {
      return earlier;
    }
    instructions.add(new Instruction(step, a, b, c));
    return instructions.size() - 1;
  }

  /** The values of each field, in arrays that the next call overwrites. */
  public double[][] evaluate(double[][] points, int count, double time) {
    return evaluate(points, count, time, null, new int[0]);
  }

  /** The same, where point i is known to lie in cell {@code cells[i % cells.length]}. */
  public double[][] evaluate(
      double[][] points, int count, double time, @Nullable Mesh mesh, int[] cells) {
    if (count > capacity) {
      allocate(count);
    }
    for (int i = 0; i < registers.length; i++) {
      Instruction next = instructions.get(i);
      if (next.step instanceof Formula.Apply apply) {
        apply
            .operation()
            .apply(registers[next.a], registers[next.b], registers[next.c], registers[i], count);
      } else if (next.step instanceof Formula.Lookup lookup) {
        if (mesh != null
            && lookup.field() instanceof Tabulated table
            && table.isByElementOf(mesh)) {
          for (int point = 0; point < count; point++) {
            registers[i][point] =
                point < cells.length
                    ? table.ofElement(mesh.tag(cells[point]))
                    : registers[i][point - cells.length];
          }
        } else {
          lookUp(lookup.field(), points, count, time, registers[i]);
        }
      } else if (next.step instanceof Formula.Variable variable) {
        if (variable.index() == Formula.TIME) {
          Arrays.fill(registers[i], time);
        } else {
          System.arraycopy(points[variable.index()], 0, registers[i], 0, count);
        }
      }
    }
    for (int i = 0; i < outputs.length; i++) {
      results[i] = registers[outputs[i]];
    }
    return results;
  }

  /** The first point's value in a register, after an evaluation. */
  double register(int index) {
    return registers[index][0];
  }

  private static void lookUp(Field field, double[][] points, int count, double time, double[] out) {
    for (int i = 0; i < count; i++) {
      out[i] = field.at(points[0][i], points[1][i], points[2][i], time);
    }
  }

  private void allocate(int count) {
    capacity = count;
    registers = new double[instructions.size()][count];
    for (int i = 0; i < registers.length; i++) {
      if (instructions.get(i).step instanceof Formula.Constant constant) {
        Arrays.fill(registers[i], constant.value());
      }
    }
  }
}
