package org.mimflow.darcy.internal.audit;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.mimflow.InputException;
import org.mimflow.darcy.Boundary;
import org.mimflow.darcy.internal.integrals.FittedCells;
import org.mimflow.darcy.internal.model.Conditions;
import org.mimflow.darcy.internal.model.Inputs;
import org.mimflow.darcy.internal.model.Medium;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.problem.Periodicity;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.darcy.internal.problem.Selection;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;

/** Warns of what a problem states to no effect, and of what its mesh and order cannot carry. */
public final class Audit {
  public static final String NO_PERIODIC_FACES =
      "periodic flow needs a mesh whose $Periodic section pairs faces, and this one pairs none; add Periodic Curve or Periodic Surface in Gmsh";

  private final Model model;
  private final Problem problem;
  private final Communicator communicator;
  private final int sides;

  private Audit(Model model) {
    this.model = model;
    this.problem = model.problem;
    this.communicator = model.communicator;
    this.sides = 2 * model.dimension;
  }

  public static void run(FittedCells fitted) {
    new Audit(fitted.model).check();
    SampledData.check(fitted);
  }

  private void check() {
    model.warnings.addAll(problem.mesh().warnings());
    checkFluid();
    checkVariables();
    checkPeriodicFaces();
    for (int entry = 0; entry < problem.boundaries().size(); entry++) {
      checkBoundary(entry, problem.boundaries().get(entry));
    }
    if (model.unsteady) {
      UniformFlow.check(model);
    }
  }

  private void checkFluid() {
    Formula density = Formula.of(problem.fluid().density());
    double[] gravity = problem.fluid().gravity();
    if (gravity.length == 0 && density.constant() != 0) {
      model.warnings.add(
          density.placed("density has no effect without gravity; add 'gravity', or remove it"));
    } else if (gravity.length > model.mesh.spaceDimension() && gravity[2] != 0) {
      model.warnings.add(
          density.placed(
              "gravity along z has no effect on this 2D mesh; in a section, give it along y"));
    }
  }

  private void checkVariables() {
    for (Inputs.Input input : Inputs.of(problem)) {
      Formula formula = input.formula();
      if (model.unsteady && formula.usesTime() && input.key().equals("porosity")) {
        model.warnings.add(
            formula.placed("porosity depends on t, which particles take as 0; remove it"));
      } else if (!model.unsteady && formula.usesTime()) {
        model.warnings.add(
            formula.placed(
                input.key()
                    + " depends on t, which is 0 in steady flow; add [time] for a transient run"));
      }
    }
  }

  private void checkPeriodicFaces() {
    if (problem.periodicity() == Periodicity.WALLS) {
      return;
    }
    int[][] pairs = model.medium.mesh().periodicSides();
    double[] counts = communicator.sum(pairs.length, model.conditions.periodic.size());
    boolean walls =
        communicator.any(
            Arrays.stream(pairs)
                .anyMatch(
                    pair ->
                        !model.conditions.entries.containsKey(pair[0])
                            && !model.conditions.entries.containsKey(pair[1])));
    if (problem.periodicity() == Periodicity.UNSTATED) {
      if (walls) {
        model.warnings.add(
            "the mesh has periodic faces, which are taken as walls; set periodic = true to join them, or periodic = false to keep them so");
      }
    } else if (counts[0] == 0) {
      throw new InputException(NO_PERIODIC_FACES);
    } else if (counts[1] == 0) {
      model.warnings.add(
          "periodic = true has no effect, since every periodic face has a boundary condition; remove those");
    }
  }

  private void checkBoundary(int entry, Boundary boundary) {
    List<Inputs.Input> given =
        Inputs.of(boundary).stream().filter(input -> !input.key().equals("where")).toList();
    String subject = "the boundary " + Words.quote(Conditions.label(boundary, entry));
    if (given.isEmpty()) {
      if (boundary.name().isEmpty() && !boundary.isSeepage()) {
        model.warnings.add(subject + " has no effect; give it a pressure, flux, leakance or name");
      }
      return;
    }
    int[] chosen = model.conditions.selected.get(entry);
    int[] kept =
        Arrays.stream(chosen)
            .filter(side -> model.conditions.entries.getOrDefault(side, -1) == entry)
            .toArray();
    long withArea =
        Arrays.stream(kept).filter(side -> !model.axis.holds(side / sides, side % sides)).count();
    double[] counts = communicator.sum(chosen.length, kept.length, (double) withArea);
    Formula formula = given.get(0).formula();
    boolean closed =
        given.stream()
            .allMatch(input -> input.key().equals("flux") && input.formula().constant() == 0);
    if (counts[0] == 0) {
      model.warnings.add(
          formula.placed(
              subject
                  + " has no effect: it has no faces, or all are periodic or on inactive cells, whose permeability is 0"));
    } else if (counts[1] == 0) {
      model.warnings.add(
          formula.placed(
              subject
                  + " has no effect: later entries replace it on all its faces. Entries do not add up, so join them in one formula, or remove this one"));
    } else if (counts[2] == 0 && !closed) {
      model.warnings.add(
          formula.placed(
              subject
                  + " has no effect: it lies on the axis, which has no area. Use a well, or start the mesh at the bore's radius"));
    } else if (!boundary.flux().isEmpty() && !closed) {
      checkLostFlux(boundary, subject);
    }
  }

  /** A flux on the outer faces of inactive cells reaches nothing. */
  private void checkLostFlux(Boundary boundary, String subject) {
    Mesh whole = problem.mesh();
    BitSet active = model.medium.active();
    int[] lost =
        active.cardinality() == whole.cellCount()
            ? new int[0]
            : Arrays.stream(Selection.sides(whole, boundary.region()))
                .filter(
                    side -> !active.get(side / sides) && whole.isOuter(side / sides, side % sides))
                .filter(
                    side ->
                        boundary.flux().stream()
                            .anyMatch(flux -> Medium.mayAct(flux, Selection.centre(whole, side))))
                .toArray();
    long count = (long) communicator.sum(lost.length)[0];
    model.warnFirst(
        lost.length == 0
            ? ""
            : Formula.of(boundary.flux().get(0))
                .placed(
                    subject
                        + " gives a flux to "
                        + Words.count(count, "face")
                        + " of inactive cells, as at "
                        + Words.point(
                            Arrays.copyOf(Selection.centre(whole, lost[0]), whole.spaceDimension()))
                        + ", and that water is dropped. Give those cells a permeability, or leave them out with 'where'"));
  }
}
