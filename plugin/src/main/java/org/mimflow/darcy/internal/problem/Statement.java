package org.mimflow.darcy.internal.problem;

import java.util.Optional;
import org.mimflow.InputException;
import org.mimflow.darcy.Boundary;
import org.mimflow.darcy.Exchange;
import org.mimflow.darcy.Material;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;

/** Refuses keys of the water table that do not go together. */
public final class Statement {
  private Statement() {}

  public static void check(Problem problem) {
    problem.materials().forEach(material -> check(problem, material));
    problem.boundaries().forEach(boundary -> check(problem, boundary));
    if (problem.exchanges().stream().map(Exchange::name).distinct().count()
        < problem.exchanges().size()) {
      throw new InputException("two exchanges have one name; rename one");
    }
    if (!problem.waterTable()) {
      return;
    }
    if (problem.fluid().gravity().length > 0) {
      throw Formula.of(problem.fluid().density())
          .error(
              "with water_table = true the pressure is head, which holds gravity already; remove 'gravity' and 'density' from [fluid], and give heads and hydraulic conductivities");
    }
    if (problem.mesh().spaceDimension() > problem.mesh().dimension() && !problem.isPlanView()) {
      throw new InputException(
          "a water table needs a section in the x-y plane with y up, a 3D mesh with z up, or for a plan view a 'bottom'");
    }
  }

  private static void check(Problem problem, Material material) {
    Optional<Formula> layer = material.bottom().or(material::top).map(Formula::of);
    Optional<Formula> any = layer.or(() -> material.specificYield().map(Formula::of));
    if (!problem.waterTable() && (any.isPresent() || material.retention().isPresent())) {
      throw any.orElse(Formula.of(Field.constant(0)))
          .error(
              "retention, specific_yield, bottom and top need a water table; add water_table = true above the first [table]");
    }
    if (layer.isPresent() && problem.mesh().dimension() == 3) {
      throw layer
          .get()
          .error("bottom and top make a 2D mesh a plan view, and this mesh is 3D; remove them");
    }
    if (layer.isPresent() && !problem.isPlanView()) {
      throw layer.get().error("a top needs a bottom; add 'bottom' to a [[material]]");
    }
    if (problem.isPlanView()
        && material.retention().filter(soil -> Double.isFinite(soil.alpha())).isPresent()) {
      throw new InputException(
          "a plan view has no soil above its water table; remove 'retention', or 'bottom' for a section");
    }
  }

  private static void check(Problem problem, Boundary boundary) {
    if (boundary.isSeepage() && !problem.waterTable()) {
      throw new InputException(
          "seepage needs a water table; add water_table = true, or withWaterTable() in Java");
    }
    if (boundary.floor().isPresent()
        && (boundary.leakance().isEmpty() || boundary.pressure().isEmpty())) {
      throw Formula.of(boundary.floor().get())
          .error("a boundary's floor goes with a pressure and a leakance; add both");
    }
    if (boundary.isSeepage() && boundary.floor().isPresent()) {
      throw Formula.of(boundary.floor().get())
          .error("a seepage face has its own height as its floor; remove 'floor' or 'seepage'");
    }
  }
}
