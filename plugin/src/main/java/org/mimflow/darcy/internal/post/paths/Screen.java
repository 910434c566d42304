package org.mimflow.darcy.internal.post.paths;

import java.util.Arrays;
import org.mimflow.darcy.Well;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.field.Field;
import org.mimflow.internal.poly.Segments;
import org.mimflow.internal.poly.Vectors;

/**
 * A well's neighbourhood. Within its cells the discrete flow is smoothed, so the last stretch of a
 * path is taken as radial flow.
 */
record Screen(Model model, Well well, double rate) {
  /** The size of a sub-cell in a cell. */
  double reach(int cell) {
    double volume =
        Vectors.determinant(
            Vectors.frame(model.mesh.map(cell).tangents(new double[model.dimension])));
    return 2 * Math.pow(volume, 1.0 / model.dimension) / model.order;
  }

  double length() {
    return Segments.length(well.path());
  }

  double[] corner(int index) {
    return Arrays.copyOf(well.path()[index], model.mesh.spaceDimension());
  }

  double[] nearest(double[] point) {
    return Arrays.copyOf(Segments.nearest(well.path(), point)[0], model.mesh.spaceDimension());
  }

  /** The time in which the well exchanges the pore water out to a point in a cell. */
  double radialTime(double[] point, int cell) {
    double[] centre = nearest(point);
    double r = Vectors.norm(Vectors.plus(point, -1, centre));
    double length = length();
    double volume;
    if (model.dimension == 3 || (model.problem.axisymmetric() && centre[0] < 1e-6 * r)) {
      volume = Math.PI * r * r * (length == 0 ? 4 * r / 3 : length);
    } else {
      volume =
          (length == 0 ? Math.PI * r * r : 2 * r * length)
              * (model.problem.axisymmetric() ? 2 * Math.PI * centre[0] : 1);
    }
    Field porosity = model.medium.of(cell).porosity();
    double[] at = Arrays.copyOf(point, 3);
    return (porosity == null ? 1 : porosity.at(at[0], at[1], at[2], 0)) * volume / Math.abs(rate);
  }
}
