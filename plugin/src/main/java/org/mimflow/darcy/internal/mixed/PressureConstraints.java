package org.mimflow.darcy.internal.mixed;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.mimflow.InputException;
import org.mimflow.darcy.Exchange;
import org.mimflow.darcy.internal.model.Bores;
import org.mimflow.darcy.internal.model.Conditions;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.util.Words;
import org.mimflow.space.internal.TraceSpace;

/**
 * What fixes the pressure in each connected part. In a part with no given pressure and no storage
 * it is free up to a constant, and what enters must leave.
 */
public final class PressureConstraints {
  /**
   * A mismatch below this is quadrature error and is spread in silence; below the next, with a
   * warning.
   */
  private static final double NEGLIGIBLE = 1e-7;

  private static final double TOLERATED = 1e-3;

  /** The faces with a given pressure. */
  public final BitSet given = new BitSet();

  /** The face unknowns that solvers hold: all of a given face, and one mean in each free part. */
  public final BitSet fixed = new BitSet();

  /** Each cell's part. */
  public final int[] parts;

  /** The parts whose pressure is free. */
  public final BitSet free = new BitSet();

  /** Those that would be, but for a well at a given pressure. They too have one mean held. */
  public final BitSet levelled = new BitSet();

  /** The number of parts on all ranks. */
  public final int partCount;

  private final Model model;
  private final Set<Integer> loadsWarned = new HashSet<>();

  /** {@code stores} tells the cells that have storage. */
  public PressureConstraints(Model model, IntPredicate stores) {
    this.model = model;
    TraceSpace traces = model.traces;
    int modes = traces.modes.count;
    this.parts = model.halo.joinParts(traces.parts());
    int last = -1;
    for (int part : parts) {
      last = Math.max(last, part);
    }
    this.partCount = 1 + (int) model.communicator.max(last)[0];
    double[] held = new double[partCount];

    for (Conditions.Rule rule : model.conditions.rules) {
      if (rule.kind() == Conditions.Kind.PRESSURE && !model.axis.holds(rule)) {
        int face = traces.face(rule.cell(), rule.side());
        given.set(face);
        fixed.set(face * modes, (face + 1) * modes);
        held[parts[rule.cell()]] = 1;
      } else if (rule.kind() == Conditions.Kind.LEAKY_DRAIN
          || rule.kind() == Conditions.Kind.SEEPAGE) {
        held[parts[rule.cell()]] = 1;
      }
    }
    for (Exchange exchange : model.problem.exchanges()) {
      model.medium.cells(exchange.region()).stream().forEach(cell -> held[parts[cell]] = 1);
    }
    for (int cell = 0; cell < parts.length; cell++) {
      if (stores.test(cell)) {
        held[parts[cell]] = 1;
      }
    }
    model.communicator.max(held);
    for (int part = 0; part < partCount; part++) {
      free.set(part, held[part] == 0);
    }
    if (!free.isEmpty()) {
      pinFreeParts();
    }
    for (Bores.Segment segment : model.bores.segments) {
      if (model.bores.isHeld(segment) && free.get(partOf(segment))) {
        levelled.set(partOf(segment));
      }
    }
    model.bores.segments.forEach(this::requireOnePart);
    free.andNot(levelled);
  }

  public int partOf(Bores.Segment segment) {
    return parts[segment.sources().get(0).cell()];
  }

  private void requireOnePart(Bores.Segment segment) {
    if (free.get(partOf(segment))
        && !model.bores.isHeld(segment)
        && model.bores.segments.stream()
            .anyMatch(
                other -> other.well() == segment.well() && partOf(other) != partOf(segment))) {
      throw new InputException(
          "the bore of well "
              + Words.quote(model.problem.wells().get(segment.well()).name())
              + " joins parts of the model, and one has no given pressure or storage; give it either, or give the well a pressure");
    }
  }

  /** What the loads put into each levelled part. */
  public double[] netInflows(LoadCase loads) {
    double[] net = new double[partCount];
    forEachLoad(levelled, loads, (part, values, at, sign) -> net[part] += sign * values[at]);
    return net;
  }

  /** Holds one mean in each free part: of the first face that its last rank has to itself. */
  private void pinFreeParts() {
    TraceSpace traces = model.traces;
    BitSet shared = model.halo.sharedFaces();
    int[] faces = new int[partCount];
    double[] claims = new double[partCount];
    for (int face = traces.faces - 1; face >= 0; face--) {
      if (!shared.get(face) && !traces.hanging.faces.get(face)) {
        faces[parts[traces.cell(face, 0)]] = face;
        claims[parts[traces.cell(face, 0)]] = model.communicator.rank() + 1;
      }
    }
    model.communicator.max(claims);
    for (int part = free.nextSetBit(0); part >= 0; part = free.nextSetBit(part + 1)) {
      if (claims[part] == 0) {
        throw new InputException(
            "a closed surface with no given pressure has a rank for each cell; use fewer ranks");
      }
      if (claims[part] == model.communicator.rank() + 1) {
        fixed.set(faces[part] * traces.modes.count);
      }
    }
  }

  /**
   * Makes each free part's loads add up to zero, by scaling in place what enters against what
   * leaves.
   */
  public LoadCase balance(LoadCase loads) {
    if (free.isEmpty()) {
      return loads;
    }
    double[] net = new double[free.length()];
    double[] gross = new double[free.length()];
    forEachLoad(
        free,
        loads,
        (part, values, at, sign) -> {
          net[part] += sign * values[at];
          gross[part] += Math.abs(values[at]);
        });
    double[] scale = gross.clone();
    int modes = model.traces.modes.count;
    // Loads that cancel within each cell or face leave only round-off in the totals.
    forEachLoad(
        free,
        loads,
        (part, values, at, sign) -> {
          for (int mode = 1; mode < (sign > 0 ? model.subCells : modes); mode++) {
            scale[part] += Math.abs(values[at + mode]) / 1e3;
          }
        });
    List.of(net, gross, scale).forEach(model.communicator::sum);
    double largest = Arrays.stream(scale).max().orElse(0);
    for (int part = free.nextSetBit(0); part >= 0; part = free.nextSetBit(part + 1)) {
      if (Math.abs(net[part]) > NEGLIGIBLE * scale[part] + 1e-14 * largest) {
        complain(
            part,
            (gross[part] + net[part]) / 2,
            (gross[part] - net[part]) / 2,
            Math.abs(net[part]) / scale[part]);
      }
    }
    forEachLoad(
        free,
        loads,
        (part, values, at, sign) ->
            values[at] -=
                gross[part] == 0 ? 0 : sign * Math.abs(values[at]) * net[part] / gross[part]);
    return loads;
  }

  private void complain(int part, double in, double out, double mismatch) {
    String cell =
        IntStream.range(0, parts.length)
            .filter(any -> parts[any] == part)
            .mapToObj(model.medium::describe)
            .findFirst()
            .orElse("");
    String where =
        partCount > 1 ? "the part that holds " + model.communicator.first(cell) : "the model";
    String figures =
        "inflow "
            + Words.number(in)
            + " and outflow "
            + Words.number(out)
            + " do not balance, and "
            + where
            + " has no given pressure";
    if (mismatch > TOLERATED) {
      throw new InputException(
          figures
              + ", so there is no steady state. Give a pressure on some boundary, or make the rates add up to 0"
              + (mismatch < 0.1 ? "; if they do, the mesh is too coarse to show it" : ""));
    }
    if (loadsWarned.add(part)) {
      model.warnings.add(figures + "; both were scaled to meet");
    }
  }

  private interface LoadVisitor {
    /** The total is {@code values[at]}, and counts as inflow with this sign. */
    void visit(int part, double[] values, int at, int sign);
  }

  private void forEachLoad(BitSet chosen, LoadCase loads, LoadVisitor visitor) {
    double[] sources = loads.sources();
    for (int cell = 0; sources != null && cell < parts.length; cell++) {
      if (chosen.get(parts[cell])) {
        visitor.visit(parts[cell], sources, cell * model.subCells, 1);
      }
    }
    for (Conditions.Rule rule : model.conditions.rules) {
      if (rule.kind() == Conditions.Kind.FLUX && chosen.get(parts[rule.cell()])) {
        visitor.visit(
            parts[rule.cell()],
            loads.outflows(),
            model.traces.face(rule.cell(), rule.side()) * model.traces.modes.count,
            -1);
      }
    }
  }
}
