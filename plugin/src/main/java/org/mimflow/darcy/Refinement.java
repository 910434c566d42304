package org.mimflow.darcy;

import java.util.function.Function;
import java.util.stream.IntStream;
import org.mimflow.InputException;
import org.mimflow.darcy.internal.model.Refiner;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;

/**
 * Cells to split before the solve, without meshing again. Their neighbours follow, in steps of two.
 * It is immutable.
 */
public final class Refinement {
  private final Function<Refiner, IntStream> chooser;
  private final int levels;
  private final String axes;

  private Refinement(Function<Refiner, IntStream> chooser, int levels, String axes) {
    if (levels < 0 || levels > Mesh.MOST_LEVELS) {
      throw new InputException("levels must be from 0 to " + Mesh.MOST_LEVELS + ", not " + levels);
    }
    if (!axes.matches("[xyz]+")) {
      throw new InputException("axes must be some of x, y and z, not " + Words.quote(axes));
    }
    this.chooser = chooser;
    this.levels = levels;
    this.axes = axes;
  }

  /** The cells of a region. Its test is made anew at each level. */
  public static Refinement in(Region cells, int levels) {
    return new Refinement(refiner -> refiner.in(cells), levels, "xyz");
  }

  /** The cells that touch a region of faces. */
  public static Refinement along(Region faces, int levels) {
    return new Refinement(refiner -> refiner.along(faces), levels, "xyz");
  }

  /** The cells that hold a point. */
  public static Refinement around(double[] point, int levels) {
    double[] at = point.clone();
    return new Refinement(refiner -> refiner.around(at), levels, "xyz");
  }

  /** The cells that hold any part of a well. */
  public static Refinement around(Well well, int levels) {
    return new Refinement(refiner -> refiner.around(well), levels, "xyz");
  }

  /**
   * Splits a cell only along those of its axes that run nearest to some of x, y and z, as in "xy".
   */
  public Refinement withAxes(String letters) {
    return new Refinement(chooser, levels, letters);
  }

  /** The mesh with these cells split. */
  public Mesh apply(Mesh mesh) {
    return Refiner.refine(mesh, chooser, levels, axes);
  }
}
