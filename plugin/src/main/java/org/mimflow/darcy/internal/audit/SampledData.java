package org.mimflow.darcy.internal.audit;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.mimflow.InputException;
import org.mimflow.darcy.internal.integrals.Buoyancy;
import org.mimflow.darcy.internal.integrals.FittedCells;
import org.mimflow.darcy.internal.integrals.Resistance;
import org.mimflow.darcy.internal.integrals.RoughCells;
import org.mimflow.darcy.internal.model.Inputs;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.model.Properties;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.util.Samples;
import org.mimflow.space.internal.subcell.CompositeRule;

/** Warns of rough data that are only sampled, and not integrated piece by piece. */
public final class SampledData {
  /** The cells in which a Java permeability is tried by a finer rule. */
  private static final int SAMPLES = 512;

  /** The points of that rule along an axis, by dimension. */
  private static final int[] POINTS = {0, 0, 32, 8};

  /** The share by which the two rules may differ in a cell's resistance. */
  private static final double TOLERATED = 0.02;

  private SampledData() {}

  static void check(FittedCells fitted) {
    Model model = fitted.model;
    if (Buoyancy.actsIn(model)) {
      warnOfJumps(model, "density", kind -> model.problem.fluid().density());
    }
    boolean opaque =
        Inputs.of(model.problem).stream()
            .anyMatch(
                input ->
                    List.of("permeability", "viscosity").contains(input.key())
                        && input.formula().isOpaque());
    if (opaque) {
      compareRules(model, fitted);
    }
  }

  /** Warns if a property changes branch within a cell. */
  public static void warnOfJumps(Model model, String key, Function<Properties, Field> property) {
    RoughCells survey = RoughCells.of(model, property, 0);
    RoughCells.Cutter cutter = survey.newCutter();
    model.warnFirst(
        Arrays.stream(survey.cells)
            .filter(
                cell ->
                    Formula.of(property.apply(model.medium.of(cell))).mayJump()
                        && !cutter.rule(cell, CompositeRule.Budget.LEAST).isPlain())
            .mapToObj(
                cell ->
                    Formula.of(property.apply(model.medium.of(cell)))
                        .placed(
                            "the "
                                + key
                                + " jumps within "
                                + model.medium.describe(cell)
                                + ", where it is only sampled; refine, or put cell faces on its jumps"))
            .findFirst()
            .orElse(""));
  }

  private static void compareRules(Model model, FittedCells fitted) {
    Resistance plain = new Resistance(model, Lanes.SCALAR, Quadrature.gauss(model.order + 1));
    Resistance fine =
        new Resistance(
            model,
            Lanes.SCALAR,
            Quadrature.gauss(Math.max(POINTS[model.dimension], model.order + 3)));
    int samples = Math.min(SAMPLES, model.mesh.cellCount());
    for (int i = 0; i < samples; i++) {
      int cell = Samples.pick(i, samples, model.mesh.cellCount());
      if (fitted.of(cell) == null
          && !model.axis.touches(cell)
          && Math.abs(total(fine, cell) / total(plain, cell) - 1) > TOLERATED) {
        model.warnings.add(
            "the permeability is a Java function, which is only sampled, and it is rough within "
                + model.medium.describe(cell)
                + "; give it by Field.parse to have it integrated, or refine");
        return;
      }
    }
  }

  /** NaN if the function has a value that cannot be used. */
  private static double total(Resistance resistance, int cell) {
    try {
      return Arrays.stream(resistance.blocks(cell)[0]).sum();
    } catch (InputException reportedIfItMatters) {
      return Double.NaN;
    }
  }
}
