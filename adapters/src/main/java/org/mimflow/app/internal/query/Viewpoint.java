package org.mimflow.app.internal.query;

import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.mimflow.InputException;
import org.mimflow.app.internal.data.table.Numerals;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;

/**
 * How space lies in a picture: a point p is at {@code across . (p - origin)} and {@code up . (p -
 * origin)}.
 *
 * @param cuts whether the picture shows the plane through the origin, and not the outer surface
 * @param length how far across the picture reaches from the origin; infinite for no limit
 */
public record Viewpoint(
    double[] origin, double[] across, double[] up, boolean cuts, double length, String caption) {
  private static final double[][] AXES = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  private static final double ENDLESS = Double.POSITIVE_INFINITY;

  /** The outer surface, seen along an axis. */
  public static Viewpoint along(int axis) {
    return new Viewpoint(
        new double[3], AXES[axis == 0 ? 1 : 0], AXES[axis == 2 ? 1 : 2], false, ENDLESS, "");
  }

  /** The outer surface, from so many degrees east of south and above the horizon. */
  public static Viewpoint from(double azimuth, double elevation) {
    double turn = Math.toRadians(azimuth);
    double tilt = Math.toRadians(elevation);
    return new Viewpoint(
        new double[3],
        new double[] {Math.cos(turn), Math.sin(turn), 0},
        new double[] {
          -Math.sin(turn) * Math.sin(tilt), Math.cos(turn) * Math.sin(tilt), Math.cos(tilt)
        },
        false,
        ENDLESS,
        "");
  }

  /** The slice that a text such as "z = 5" names. */
  public static Viewpoint slice(String equation) {
    Matcher parts = Pattern.compile("\\s*([xyz])\\s*==?(.*)").matcher(equation);
    double level = parts.matches() ? Numerals.parse(parts.group(2).strip()) : Double.NaN;
    if (Double.isNaN(level)) {
      throw new InputException(
          "a slice is written as \"z = 5\", with x, y or z, and not as " + Words.quote(equation));
    }
    return level("xyz".indexOf(parts.group(1)), level);
  }

  private static Viewpoint level(int axis, double level) {
    return new Viewpoint(
        Vectors.scaled(level, AXES[axis]),
        along(axis).across,
        along(axis).up,
        true,
        ENDLESS,
        "slice at " + "xyz".charAt(axis) + " = " + Words.number(level, 9));
  }

  /** The upright slice between two points of the plan. */
  public static Viewpoint section(double[] from, double[] to) {
    double[] chord =
        from.length == 2 && to.length == 2
            ? Arrays.copyOf(Vectors.plus(to, -1, from), 3)
            : new double[3];
    double length = Vectors.norm(chord);
    if (length == 0) {
      throw new InputException("'from' and 'to' must be different points, each as [x, y]");
    }
    return new Viewpoint(
        Arrays.copyOf(from, 3),
        Vectors.scaled(1 / length, chord),
        AXES[2],
        true,
        length,
        "section from " + Words.point(from) + " to " + Words.point(to));
  }

  /** The slice through a point, with its level lines across the picture. */
  public static Viewpoint slice(double[] at, double[] normal) {
    if (at.length != 3 || normal.length != 3 || Vectors.norm(normal) == 0) {
      throw new InputException(
          "'at' and 'normal' need 3 components each, and the normal must not be 0");
    }
    double[] unit = Vectors.scaled(1 / Vectors.norm(normal), normal);
    for (int axis = 0; axis < 3; axis++) {
      if (Math.abs(unit[axis]) == 1) {
        return level(axis, at[axis]);
      }
    }
    double[] across =
        Vectors.scaled(1 / Math.hypot(unit[0], unit[1]), Vectors.cross(AXES[2], unit));
    boolean upright = unit[2] == 0;
    return new Viewpoint(
        upright ? new double[] {at[0], at[1], 0} : at,
        across,
        upright ? AXES[2] : Vectors.cross(unit, across),
        true,
        ENDLESS,
        "slice through " + Words.point(at) + " across " + Words.point(normal));
  }

  /** Towards the viewer. */
  public double[] normal() {
    return Vectors.cross(across, up);
  }

  public boolean isMap() {
    return Arrays.equals(across, AXES[0]) && Arrays.equals(up, AXES[1]);
  }

  /** The coordinate that a direction of the picture measures, or "distance". */
  public String label(double[] direction) {
    return IntStream.range(0, 3)
        .filter(c -> direction[c] == 1 && origin[c] == 0)
        .mapToObj(c -> "xyz".substring(c, c + 1))
        .findFirst()
        .orElse("distance");
  }

  /** Whether the picture's directions measure nothing that axes could show. */
  public boolean isOblique() {
    return !cuts && !(Vectors.largest(across) == 1 && Vectors.largest(up) == 1);
  }
}
