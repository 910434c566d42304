package org.mimflow.darcy.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import java.util.function.IntPredicate;
import org.mimflow.InputException;
import org.mimflow.internal.Quadrature;
import org.mimflow.internal.Words;
import org.mimflow.solver.internal.Skeleton;

/**
 * What fixes the pressure in each connected part. In a part with no given pressure and no storage
 * it is free up to a constant, and what enters must leave.
 */
public final class Anchors {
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

  private final Model model;
  private final Set<Integer> loadsWarned = new HashSet<>();

  /** {@code stores} tells the cells that have storage. */
  public Anchors(Model model, IntPredicate stores) {
    this.model = model;
    Skeleton skeleton = model.skeleton;
    int modes = skeleton.modes.count;
    this.parts = skeleton.parts();
    BitSet held = new BitSet();
    SideIntegrals integrals = new SideIntegrals(model, new Moments(1, Quadrature.gauss(1)));
    for (Conditions.Rule rule : model.conditions.rules) {
      if (rule.kind() == Conditions.Kind.PRESSURE && !integrals.isOnAxis(rule)) {
        int face = skeleton.face(rule.cell(), rule.side());
        given.set(face);
        fixed.set(face * modes, (face + 1) * modes);
        held.set(parts[rule.cell()]);
      } else if (rule.kind() == Conditions.Kind.LEAKY_DRAIN) {
        held.set(parts[rule.cell()]);
      }
    }
    for (int cell = 0; cell < parts.length; cell++) {
      if (stores.test(cell)) {
        held.set(parts[cell]);
      }
    }
    for (int cell = 0; cell < parts.length; cell++) {
      if (!held.get(parts[cell]) && !free.get(parts[cell])) {
        free.set(parts[cell]);
        fixed.set(skeleton.face(cell, 0) * modes);
      }
    }
  }

  /** Makes each free part's loads add up to zero, by scaling what enters against what leaves. */
  public void balance(Loads loads) {
    if (free.isEmpty()) {
      return;
    }
    double[] net = new double[free.length()];
    double[] gross = new double[free.length()];
    forEachLoad(
        loads,
        (part, values, at, sign) -> {
          net[part] += sign * values[at];
          gross[part] += Math.abs(values[at]);
        });
    double[] scale = gross.clone();
    int modes = model.skeleton.modes.count;
    // Loads that cancel within each cell or face leave only round-off in the totals.
    forEachLoad(
        loads,
        (part, values, at, sign) -> {
          for (int mode = 1; mode < (sign > 0 ? model.subCells : modes); mode++) {
            scale[part] += Math.abs(values[at + mode]) / 1e3;
          }
        });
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
        loads,
        (part, values, at, sign) ->
            values[at] -=
                gross[part] == 0 ? 0 : sign * Math.abs(values[at]) * net[part] / gross[part]);
  }

  private void complain(int part, double in, double out, double mismatch) {
    int cell = 0;
    while (parts[cell] != part) {
      cell++;
    }
    String where =
        Arrays.stream(parts).anyMatch(other -> other != part)
            ? "the part that holds " + model.medium.describe(cell)
            : "the model";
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

  private void forEachLoad(Loads loads, LoadVisitor visitor) {
    double[] sources = loads.sources();
    for (int cell = 0; sources != null && cell < parts.length; cell++) {
      if (free.get(parts[cell])) {
        visitor.visit(parts[cell], sources, cell * model.subCells, 1);
      }
    }
    for (Conditions.Rule rule : model.conditions.rules) {
      if (rule.kind() == Conditions.Kind.FLUX && free.get(parts[rule.cell()])) {
        visitor.visit(
            parts[rule.cell()],
            loads.outflows(),
            model.skeleton.face(rule.cell(), rule.side()) * model.skeleton.modes.count,
            -1);
      }
    }
  }
}
