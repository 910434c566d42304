package org.mimflow.darcy.internal.model;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.mimflow.darcy.Material;
import org.mimflow.darcy.Schedule;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.darcy.internal.problem.Selection;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;
import org.mimflow.space.internal.CellSampler;

/** Finds which coefficients of the matrices depend on t, and refuses those that may not. */
final class Variation {
  /** A Java function is compared with its first value at so many places and times. */
  private static final int PLACES = 256;

  private static final int TIMES = 64;

  private Variation() {}

  /** Times all through a run. */
  static double[] times(Schedule schedule) {
    return DoubleStream.concat(
            IntStream.rangeClosed(1, TIMES)
                .mapToDouble(i -> schedule.end() * (i - (i < TIMES ? Math.sqrt(0.5) : 0)) / TIMES),
            Arrays.stream(schedule.breakpoints())
                .filter(time -> time > 0 && time < schedule.end())
                .map(Math::nextUp))
        .toArray();
  }

  /** Whether a field changes at a point, in a run that has these times. */
  static boolean changes(Field field, double[] at, double[] times) {
    Formula formula = Formula.of(field);
    return times.length > 0
        && (formula.usesTime()
            || (formula.isOpaque()
                && Arrays.stream(times)
                    .anyMatch(
                        time ->
                            Double.compare(
                                    field.at(at[0], at[1], at[2], time) + 0.0,
                                    field.at(at[0], at[1], at[2], 0) + 0.0)
                                != 0)));
  }

  /** Whether a permeability, viscosity or leakance changes. */
  static boolean isFound(Problem problem, Medium medium, double[] times) {
    boolean found = false;
    for (Inputs.Input input : times.length == 0 ? List.<Inputs.Input>of() : Inputs.of(problem)) {
      Formula formula = input.formula();
      if (input.drives() || input.key().equals("porosity") || !formula.mayUseTime()) {
        continue;
      }
      if (input.key().equals("permeability") && input.owner() instanceof Material material) {
        requireActive(problem.mesh(), medium, material, formula, times);
      }
      if (formula.usesTime()
          || input.places(medium, PLACES).stream().anyMatch(at -> changes(formula, at, times))) {
        if (!input.conducts()) {
          throw formula.error(
              input.key()
                  + " cannot depend on t; only sources, rates, pressures, fluxes, permeabilities and leakances can");
        }
        found = true;
      }
    }
    return problem.piece().communicator().any(found);
  }

  /** The cells that take part are chosen once, at t = 0. */
  private static void requireActive(
      Mesh mesh, Medium medium, Material material, Formula formula, double[] times) {
    if (medium.active().cardinality() == mesh.cellCount()) {
      return;
    }
    double[][] centres = CellSampler.centres(mesh);
    BitSet inactive = Selection.cells(mesh, material.region(), centres);
    inactive.andNot(medium.active());
    for (int cell : inactive.stream().toArray()) {
      double[] at = CellSampler.point(centres, cell, 3);
      if (formula.at(at[0], at[1], at[2], 0) == 0
          && (formula.usesTime() ? Medium.mayAct(formula, at) : changes(formula, at, times))) {
        throw formula.error(
            "the permeability at "
                + Words.point(Arrays.copyOf(at, mesh.spaceDimension()))
                + " is 0 at first and changes later; start it from a small value instead");
      }
    }
  }
}
