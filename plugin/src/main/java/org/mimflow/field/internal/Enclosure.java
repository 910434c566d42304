package org.mimflow.field.internal;

import org.jspecify.annotations.Nullable;
import org.mimflow.field.Field;
import org.mimflow.internal.poly.Vectors;

/**
 * Evaluates formulas on a whole {@link Hull} by interval arithmetic, which no feature escapes
 * however thin it is. One thread uses one.
 *
 * <p>A Java function shows nothing of itself: its range is unbounded, and it raises no doubt.
 */
public final class Enclosure {
  private static final int SPACE = 1;
  private static final int TIME = 2;
  private static final int OPAQUE = 4;

  private final FieldProgram program;
  private final FieldProgram.Instruction[] instructions;
  private final boolean timeAlone;

  /** By register: what it depends on, and its coefficients if it is linear in x, y, z and t. */
  private final int[] inputs;

  private final double[] @Nullable [] forms;
  private final Range[] registers;
  private final Range[] results;
  private final double[][] point = new double[3][1];
  private boolean mixes;
  private boolean tables;

  private Enclosure(boolean timeAlone, Field... fields) {
    this.timeAlone = timeAlone;
    this.program = new FieldProgram(fields);
    this.instructions = program.instructions.toArray(new FieldProgram.Instruction[0]);
    this.inputs = new int[instructions.length];
    this.forms = new double[instructions.length][];
    this.registers = new Range[instructions.length];
    this.results = new Range[fields.length];
    for (int i = 0; i < instructions.length; i++) {
      analyse(i, instructions[i]);
    }
  }

  public static Enclosure of(Field... fields) {
    return new Enclosure(false, fields);
  }

  /** Doubts only what happens at the same time everywhere, whatever the fields do in space. */
  public static Enclosure inTime(Field... fields) {
    return new Enclosure(true, fields);
  }

  private void analyse(int i, FieldProgram.Instruction next) {
    if (next.step() instanceof Formula.Constant constant) {
      forms[i] = new double[] {0, 0, 0, 0, constant.value()};
      registers[i] = Range.smooth(Interval.of(constant.value()));
    } else if (next.step() instanceof Formula.Variable variable) {
      inputs[i] = variable.index() == Formula.TIME ? TIME : SPACE;
      forms[i] = new double[5];
      forms[i][variable.index()] = 1;
    } else if (next.step() instanceof Formula.Lookup lookup) {
      inputs[i] =
          lookup.field() instanceof Tabulated
              ? SPACE
              : lookup.field() instanceof Series ? TIME : OPAQUE;
      tables |= inputs[i] == SPACE;
    } else {
      Operation operation = ((Formula.Apply) next.step()).operation();
      inputs[i] = inputs[next.a()] | inputs[next.b()] | inputs[next.c()];
      forms[i] = linear(operation, next.a(), next.b());
      // An operation that is smooth on any range has no features of its own.
      mixes |=
          inputs[i] == (SPACE | TIME)
              && !Smoothness.holds(operation, Interval.ANY, operand(next.b()), Interval.ANY);
    }
  }

  private Interval operand(int register) {
    return inputs[register] == 0 && registers[register] != null
        ? registers[register].values()
        : Interval.ANY;
  }

  private double @Nullable [] linear(Operation operation, int i, int j) {
    double[] a = forms[i];
    double[] b = forms[j];
    if (a == null || b == null) {
      return null;
    }
    return switch (operation) {
      case ADD -> Vectors.plus(a, 1, b);
      case SUBTRACT -> Vectors.plus(a, -1, b);
      case NEGATE -> Vectors.scaled(-1, a);
      case MULTIPLY ->
          inputs[i] == 0
              ? Vectors.scaled(a[4], b)
              : inputs[j] == 0 ? Vectors.scaled(b[4], a) : null;
      case DIVIDE -> inputs[j] == 0 ? Vectors.scaled(1 / b[4], a) : null;
      default -> null;
    };
  }

  /** Whether a feature may come at different times in different places. */
  public boolean mixesSpaceAndTime() {
    return mixes;
  }

  /** Whether it reads tables, which seldom hold one value over many cells. */
  public boolean readsTables() {
    return tables;
  }

  /**
   * Whether the fields read only tables, and each holds one value in a hull. It is a quick test.
   */
  public boolean isConstantOver(Hull hull) {
    for (FieldProgram.Instruction next : instructions) {
      if (next.step() instanceof Formula.Variable
          || (next.step() instanceof Formula.Lookup lookup && !isLevel(lookup.field(), hull))) {
        return false;
      }
    }
    return true;
  }

  private boolean isLevel(Field field, Hull hull) {
    if (field instanceof Tabulated table
        && (hull.mesh == null || !table.isByElementOf(hull.mesh))) {
      return table.isLevelOver(hull);
    }
    return lookUp(field, hull).values().width() == 0;
  }

  /** The range of each field, in an array that the next call overwrites. */
  public Range[] over(Hull hull) {
    for (int i = 0; i < instructions.length; i++) {
      Formula.Step step = instructions[i].step();
      if (step instanceof Formula.Apply apply) {
        registers[i] = apply(i, apply.operation(), hull);
      } else if (step instanceof Formula.Variable variable) {
        Interval span = new Interval(hull.lower[variable.index()], hull.upper[variable.index()]);
        registers[i] = new Range(span, 0, null, inputs[i] == TIME && span.width() > 0);
      } else if (step instanceof Formula.Lookup lookup) {
        registers[i] = lookUp(lookup.field(), hull);
      }
    }
    for (int i = 0; i < results.length; i++) {
      results[i] = registers[program.outputs[i]];
    }
    return results;
  }

  private Range lookUp(Field field, Hull hull) {
    if (field instanceof Series series) {
      return series.over(hull.lower[Formula.TIME], hull.upper[Formula.TIME]);
    }
    if (!(field instanceof Tabulated table)) {
      return new Range(Interval.ANY, 0, null, true);
    }
    if (hull.mesh != null && table.isByElementOf(hull.mesh)) {
      return Range.smooth(Interval.of(table.ofElement(hull.mesh.tag(hull.cell))));
    }
    Range range = table.over(hull);
    return timeAlone ? Range.smooth(range.values()) : range;
  }

  private Range apply(int i, Operation operation, Hull hull) {
    FieldProgram.Instruction next = instructions[i];
    Range a = registers[next.a()];
    Range b = registers[next.b()];
    Range c = registers[next.c()];
    if (operation == Operation.IF && a.values().truth().width() == 0) {
      return a.values().excludesZero() ? b : c;
    }
    boolean compares =
        operation.isComparison() || operation == Operation.MIN || operation == Operation.MAX;
    Interval gap = compares ? gap(next.a(), next.b(), hull) : Interval.ANY;
    if (compares && !operation.isComparison() && !gap.straddles(0)) {
      return (gap.high() <= 0) == (operation == Operation.MIN) ? a : b;
    }
    double[] form = forms[i];
    Interval values =
        form != null
            ? hull.ofLinear(form)
            : operation.isComparison()
                ? gap.compared(operation)
                : operation == Operation.MULTIPLY && next.a() == next.b()
                    ? a.values().square()
                    : Interval.of(operation, a.values(), b.values(), c.values());
    double width = values.width();
    if (width == 0) {
      return Range.smooth(values);
    }
    boolean moves = a.moves() || b.moves() || c.moves();
    boolean watched = timeAlone ? inputs[i] == TIME : (inputs[i] & OPAQUE) == 0;
    Switch cause = a.cause() != null ? a.cause() : b.cause() != null ? b.cause() : c.cause();
    if (watched && !Smoothness.holds(operation, a.values(), b.values(), values)) {
      return new Range(
          values,
          width,
          cause != null
              ? cause
              : Smoothness.passed(operation, next.a(), next.b(), a.values(), b.values(), values),
          moves);
    }
    double doubt = Math.min(width, inherited(operation, a, b, c, width));
    return new Range(values, doubt, doubt > 0 ? cause : null, moves);
  }

  /** The difference of two registers, which is tight along a slanted face if both are linear. */
  private Interval gap(int i, int j, Hull hull) {
    double[] form = linear(Operation.SUBTRACT, i, j);
    return form != null ? hull.ofLinear(form) : registers[i].values().minus(registers[j].values());
  }

  /** The doubt that a smooth operation passes on from its operands. */
  private static double inherited(Operation operation, Range a, Range b, Range c, double width) {
    return switch (operation) {
      case ADD, SUBTRACT -> a.doubt() + b.doubt();
      case MULTIPLY ->
          Interval.product(a.doubt(), b.values().magnitude())
              + Interval.product(b.doubt(), a.values().magnitude());
      case IF -> a.doubt() > 0 ? width : Math.max(b.doubt(), c.doubt());
      default -> Interval.product(width, Math.max(share(a), share(b)));
    };
  }

  private static double share(Range range) {
    return range.doubt() == 0
        ? 0
        : Double.isFinite(range.values().width()) ? range.doubt() / range.values().width() : 1;
  }

  /** A number that changes sign across a switch, at x, y, z and t within a hull. */
  double beyond(Switch surface, double[] at, Hull hull) {
    if (surface instanceof Switch.Plane plane) {
      return at[plane.axis()] - plane.level();
    }
    if (surface instanceof Switch.Line line) {
      return line.side(at[0], at[1]);
    }
    Switch.Level level = (Switch.Level) surface;
    for (int c = 0; c < 3; c++) {
      point[c][0] = at[c];
    }
    program.evaluate(point, 1, at[Formula.TIME], hull.mesh, new int[] {hull.cell});
    return program.register(level.a())
        - level.multiple() * program.register(level.b())
        - level.level();
  }
}
