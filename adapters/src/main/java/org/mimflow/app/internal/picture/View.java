package org.mimflow.app.internal.picture;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import org.mimflow.InputException;
import org.mimflow.app.internal.query.PictureStyle;
import org.mimflow.app.internal.query.Viewpoint;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;

/** Where the model lies in a picture or a map, in pixels from its top left corner. */
public final class View {
  private static final int WIDEST = 1400;
  private static final int TALLEST = 1000;
  private static final double MOST_PIXELS = 1e8;

  /** A section longer than this many times its height is stretched to about half as many. */
  private static final double SLENDER = 6;

  /** A slice moves this share of the model towards its middle, so that it lies on no face. */
  private static final double NUDGE = 1e-9;

  private static final Viewpoint USUAL = Viewpoint.from(30, 30);

  public final int width;
  public final int height;

  final Viewpoint point;
  final double exaggeration;
  final Scale horizontal;
  final Scale vertical;

  private final double[] normal;
  private final double nudge;

  /** An oblique view stretches z itself, and any other the picture's vertical. */
  private final double stretch;

  /** A surface in space is seen along the axis that it is thinnest in. */
  static View picture(Mesh mesh, PictureStyle style) {
    double[] extents = Vectors.plus(mesh.bounds()[1], -1, mesh.bounds()[0]);
    int thinnest =
        extents[2] <= Math.min(extents[0], extents[1]) ? 2 : extents[1] <= extents[0] ? 1 : 0;
    return new View(
        mesh,
        style,
        Objects.requireNonNullElse(
            style.viewpoint(), mesh.dimension() == 3 ? USUAL : Viewpoint.along(thinnest)),
        false);
  }

  /** From above, with square pixels. */
  public static View map(Mesh mesh, PictureStyle style) {
    Viewpoint point = Objects.requireNonNullElse(style.viewpoint(), Viewpoint.along(2));
    if (!point.isMap()) {
      throw new InputException(
          style.origin()
              + ": a map needs view = \"top\" or a slice at one z; add a [[picture]] with that, and end the file's name in its name");
    }
    return new View(mesh, style, point, true);
  }

  private View(Mesh mesh, PictureStyle style, Viewpoint point, boolean map) {
    double[][] bounds = mesh.bounds();
    double[] extents = Vectors.plus(bounds[1], -1, bounds[0]);
    this.point = point;
    this.normal = point.normal();
    double middle =
        Vectors.dot(
            normal, Vectors.plus(Vectors.plus(bounds[0], 0.5, extents), -1, point.origin()));
    this.nudge =
        Math.copySign(
            NUDGE * Vectors.norm(extents) + 16 * Math.ulp(Vectors.dot(normal, point.origin())),
            middle);
    this.stretch =
        !point.isOblique()
            ? 1
            : style.exaggeration() > 0
                ? style.exaggeration()
                : Math.max(1, stretch(Math.max(extents[0], extents[1]) / extents[2]));
    double[] window = window(bounds, style);
    double across = window[2] - window[0];
    double up = window[3] - window[1];
    if (map) {
      double pixel =
          style.pixel() > 0 ? style.pixel() : Scale.roundStep(Math.max(across, up), TALLEST);
      if (across / pixel * up / pixel > MOST_PIXELS) {
        throw new InputException(
            style.origin() + ": the map would have more than 1e8 pixels; raise 'pixel'");
      }
      Memory.require(24 * across / pixel * up / pixel, "this map", "raise 'pixel'");
      this.exaggeration = 1;
      this.width = (int) Math.ceil(across / pixel * (1 - NUDGE));
      this.height = (int) Math.ceil(up / pixel * (1 - NUDGE));
      window =
          new double[] {
            window[0], window[3] - height * pixel, window[0] + width * pixel, window[3]
          };
    } else {
      boolean trueShape = point.isOblique() || (mesh.dimension() == 3 && point.isMap());
      double vertically =
          point.isOblique()
              ? 1
              : style.exaggeration() > 0
                  ? style.exaggeration()
                  : trueShape ? 1 : stretch(across / up);
      this.exaggeration = stretch * vertically;
      this.width = (int) Math.max(2, Math.min(WIDEST, TALLEST * across / up / vertically));
      this.height = (int) Math.max(2, Math.min(TALLEST, WIDEST * vertically * up / across));
    }
    this.horizontal = new Scale(window[0], window[2], false);
    this.vertical = new Scale(window[1], window[3], false);
  }

  private static double stretch(double aspect) {
    return aspect > SLENDER
        ? Scale.roundStep(aspect, 4)
        : aspect < 1 / SLENDER ? 1 / Scale.roundStep(1 / aspect, 4) : 1;
  }

  /** The style's window, or the one around what is seen of the model's box. */
  private double[] window(double[][] bounds, PictureStyle style) {
    List<double[]> seen = new ArrayList<>();
    for (int corner = 0; corner < 8; corner++) {
      double[] from = {bounds[corner & 1][0], bounds[corner >> 1 & 1][1], bounds[corner >> 2][2]};
      for (int axis = 0; axis < 3; axis++) {
        double[] to = from.clone();
        to[axis] = bounds[1][axis];
        if (!point.cuts() || (beyond(from) < 0) != (beyond(to) < 0)) {
          seen.add(
              point.cuts()
                  ? Vectors.plus(
                      from, beyond(from) / (beyond(from) - beyond(to)), Vectors.plus(to, -1, from))
                  : from);
        }
      }
    }
    DoubleSummaryStatistics x =
        seen.stream().mapToDouble(at -> along(point.across(), at)).summaryStatistics();
    DoubleSummaryStatistics y =
        seen.stream().mapToDouble(at -> along(point.up(), at)).summaryStatistics();
    double[] window =
        style.window().length == 4
            ? style.window()
            : Double.isFinite(point.length())
                ? new double[] {0, y.getMin(), point.length(), y.getMax()}
                : new double[] {x.getMin(), y.getMin(), x.getMax(), y.getMax()};
    if (!(window[0] < x.getMax()
        && window[2] > x.getMin()
        && window[1] < y.getMax()
        && window[3] > y.getMin())) {
      throw new InputException(
          style.origin()
              + ": the "
              + (style.window().length == 4 && !seen.isEmpty()
                  ? "window is outside the model, which reaches from "
                      + Words.point(x.getMin(), y.getMin())
                      + " to "
                      + Words.point(x.getMax(), y.getMax())
                  : (point.cuts() ? "slice is outside" : "view shows no area of")
                      + " the model, which lies between "
                      + Words.point(bounds[0])
                      + " and "
                      + Words.point(bounds[1]))
              + "; move it");
    }
    return window;
  }

  /** A point may lack its z. */
  private double along(double[] direction, double[] at) {
    double[] origin = point.origin();
    return direction[0] * (at[0] - origin[0])
        + direction[1] * (at[1] - origin[1])
        + (at.length > 2 ? stretch * direction[2] * (at[2] - origin[2]) : 0);
  }

  /** How far a point lies in front of the plane of a slice. */
  double beyond(double[] at) {
    return along(normal, at) - nudge;
  }

  /** A point's pixels from the left, from the top, and towards the viewer. */
  double[] project(double[] at) {
    return new double[] {
      x(along(point.across(), at)), y(along(point.up(), at)), beyond(at) / pixel()
    };
  }

  /** The width of a pixel. */
  public double pixel() {
    return (horizontal.high() - horizontal.low()) / width;
  }

  /** The inverse of {@link #x} and {@link #y}. */
  public double[] coordinates(double x, double y) {
    return new double[] {
      horizontal.low() + x * pixel(),
      vertical.high() - y / height * (vertical.high() - vertical.low())
    };
  }

  double x(double coordinate) {
    return (coordinate - horizontal.low()) / (horizontal.high() - horizontal.low()) * width;
  }

  double y(double coordinate) {
    return (vertical.high() - coordinate) / (vertical.high() - vertical.low()) * height;
  }
}
