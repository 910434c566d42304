package org.mimflow.darcy;

import java.util.Arrays;
import java.util.BitSet;
import org.mimflow.darcy.internal.problem.Selection;
import org.mimflow.field.Field;
import org.mimflow.mesh.Mesh;

/** Problems with known solutions. */
final class Problems {
  private Problems() {}

  static Field[] fields(String... formulas) {
    return Arrays.stream(formulas).map(Field::parse).toArray(Field[]::new);
  }

  static Material rock(double... permeability) {
    return Material.everywhere().withPermeability(Permeability.of(permeability));
  }

  static Region where(String test) {
    return Region.everywhere().where(Field.parse(test));
  }

  /** A unit drop of pressure from x = -1 to x = 1, whose outlet is called "out". */
  static Darcy across(Mesh mesh, int order) {
    return Darcy.on(mesh, order)
        .with(Boundary.on(where("x < -1 + 1e-9")).withPressure(1))
        .with(Boundary.on(where("x > 1 - 1e-9")).withPressure(0).withName("out"));
  }

  /** The paper's anisotropic test, p = exp(x y), with no boundary yet. It holds in 3D too. */
  static Darcy anisotropic(Mesh mesh, int order) {
    return Darcy.on(mesh, order)
        .with(
            Material.everywhere()
                .withPermeability(
                    Permeability.tensor(new double[][] {{2, 1, 0}, {1, 2, 0}, {0, 0, 1}}))
                .withSource(Field.parse("-2*(1 + x^2 + x*y + y^2)*exp(x*y)")));
  }

  static Field anisotropicPressure() {
    return Field.parse("exp(x*y)");
  }

  static Field[] anisotropicFlux() {
    return fields("-(2*y + x)*exp(x*y)", "-(y + 2*x)*exp(x*y)", "0");
  }

  static double rate(double coarse, double fine) {
    return Math.log(coarse / fine) / Math.log(2);
  }

  /** Between x = -1 and 1, with the base at -1. */
  static Darcy dam(Mesh mesh, int order) {
    return Darcy.on(mesh, order)
        .withWaterTable()
        .with(rock(1))
        .with(Boundary.on(where("x < -1 + 1e-9")).withPressure(0.8).withSeepage())
        .with(Boundary.on(where("x > 1 - 1e-9")).withPressure(-0.6).withSeepage().withName("out"));
  }

  static BitSet facesAt(Mesh mesh, double x) {
    BitSet sides = new BitSet();
    for (int side = 0; side < 2 * mesh.dimension() * mesh.cellCount(); side++) {
      sides.set(side, Math.abs(Selection.centre(mesh, side)[0] - x) < 1e-9);
    }
    return sides;
  }
}
