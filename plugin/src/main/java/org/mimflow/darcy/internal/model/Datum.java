package org.mimflow.darcy.internal.model;

import java.util.Arrays;
import java.util.Map;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.darcy.internal.problem.Selection;
import org.mimflow.darcy.internal.problem.Subdomain;
import org.mimflow.field.Field;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.Mesh;
import org.mimflow.space.internal.TraceSpace;

/**
 * The pressure of water at rest, level + weight . (x - origin). Solvers work with the pressure
 * above it, so a large common pressure costs no digits and still water stays exactly still.
 */
public record Datum(double level, double[] origin, double[] weight, double density) {
  /** The level is a given pressure, or where there is none the fallback's value. */
  static Datum of(Problem problem, Subdomain piece, Conditions conditions, Field fallback) {
    Mesh mesh = conditions.mesh;
    double[] given = {};
    for (Conditions.Rule rule : conditions.rules) {
      if (rule.kind() != Conditions.Kind.FLUX && rule.boundary().pressure().isPresent()) {
        given =
            Arrays.copyOf(
                Selection.centre(mesh, rule.cell() * 2 * mesh.dimension() + rule.side()), 4);
        given[3] = rule.boundary().pressure().orElseThrow().at(given[0], given[1], given[2], 0);
        break;
      }
    }
    given = piece.communicator().first(given);
    double[] centre = piece.firstCentre(mesh);
    double[] origin = given.length > 0 ? Arrays.copyOf(given, 3) : centre;
    // Only the rank of that cell need have the data there.
    double[] there =
        piece
            .communicator()
            .first(
                !piece.leads(mesh.cellCount() == 0 ? -1 : 0)
                    ? new double[0]
                    : new double[] {
                      given.length > 0 ? given[3] : fallback.at(centre[0], centre[1], centre[2], 0),
                      problem.fluid().density().at(centre[0], centre[1], centre[2], 0)
                    });
    double level = there[0];
    double density = there[1];
    // Values that are not finite are reported later, by the code that knows their names.
    density = Double.isFinite(density) ? density : 0;
    if (piece
        .communicator()
        .any(conditions.periodic.stream().anyMatch(pair -> rises(problem, mesh, pair)))) {
      // Water at rest has no periodic pressure, so all of its weight acts as a body force.
      density = 0;
    }
    return new Datum(
        Double.isFinite(level) ? level : 0,
        origin,
        Vectors.scaled(density, Arrays.copyOf(problem.fluid().gravity(), 3)),
        density);
  }

  private static boolean rises(Problem problem, Mesh mesh, TraceSpace.Pair pair) {
    double[] shift =
        Vectors.plus(
            Selection.centre(mesh, pair.first()), -1, Selection.centre(mesh, pair.second()));
    double[] gravity = problem.fluid().gravity();
    return Math.abs(Vectors.dot(gravity, shift))
        > 1e-9 * Vectors.norm(gravity) * Vectors.norm(shift);
  }

  /** The same as a formula. */
  public Field field() {
    Field sum = Field.constant(level);
    for (int c = 0; c < 3; c++) {
      if (weight[c] != 0) {
        sum =
            Field.parse(
                "sum + weight * (" + "xyz".charAt(c) + " - origin)",
                Map.of(
                    "sum",
                    sum,
                    "weight",
                    Field.constant(weight[c]),
                    "origin",
                    Field.constant(origin[c])));
      }
    }
    return sum;
  }

  public boolean isLevel() {
    return weight[0] == 0 && weight[1] == 0 && weight[2] == 0;
  }

  /** A sample's pressure less the datum. A difference within the round-off of its terms is none. */
  public double above(double pressure, double[][] position, int sample) {
    double rise = rise(position, sample);
    double above = (pressure - level) - rise;
    if (isLevel()) {
      return above;
    }
    double size = Math.abs(pressure) + Math.abs(level);
    for (int c = 0; c < 3; c++) {
      size += Math.abs(weight[c]) * (Math.abs(position[c][sample]) + Math.abs(origin[c]));
    }
    return Math.abs(above) <= 4 * Math.ulp(size) ? 0 : above;
  }

  public double at(double[][] position, int sample) {
    return level + rise(position, sample);
  }

  private double rise(double[][] position, int sample) {
    return weight[0] * (position[0][sample] - origin[0])
        + weight[1] * (position[1][sample] - origin[1])
        + weight[2] * (position[2][sample] - origin[2]);
  }
}
