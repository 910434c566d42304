package org.mimflow.app.internal.picture;

import org.mimflow.app.internal.casefile.PictureStyle;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.Mesh;

/**
 * Where the model lies in the picture. A surface in space is seen along the axis that it is
 * thinnest in.
 */
final class View {
  static final int LEFT = 100;
  static final int TOP = 60;

  private static final int WIDEST = 1400;
  private static final int TALLEST = 1000;

  /** A section longer than this many times its height is stretched to about half as many. */
  private static final double SLENDER = 6;

  final int across;
  final int up;
  final int width;
  final int height;
  final double exaggeration;
  final Scale horizontal;
  final Scale vertical;

  View(Mesh mesh, PictureStyle style) {
    double[][] bounds = mesh.bounds();
    double[] extents = Vectors.plus(bounds[1], -1, bounds[0]);
    int thinnest =
        extents[2] <= Math.min(extents[0], extents[1]) ? 2 : extents[1] <= extents[0] ? 1 : 0;
    across = thinnest == 0 ? 1 : 0;
    up = thinnest == 2 ? 1 : 2;
    double[] window =
        style.window().length == 4
            ? style.window()
            : new double[] {bounds[0][across], bounds[0][up], bounds[1][across], bounds[1][up]};
    horizontal = new Scale(window[0], window[2], false);
    vertical = new Scale(window[1], window[3], false);
    double aspect = (window[2] - window[0]) / (window[3] - window[1]);
    exaggeration =
        style.exaggeration() > 0
            ? style.exaggeration()
            : aspect > SLENDER
                ? Scale.roundStep(aspect, 4)
                : aspect < 1 / SLENDER ? 1 / Scale.roundStep(1 / aspect, 4) : 1;
    width = (int) Math.max(2, Math.min(WIDEST, TALLEST * aspect / exaggeration));
    height = (int) Math.max(2, Math.min(TALLEST, WIDEST * exaggeration / aspect));
  }

  /** In pixels from the plot's left edge. */
  double x(double coordinate) {
    return (coordinate - horizontal.low()) / (horizontal.high() - horizontal.low()) * width;
  }

  /** In pixels from the plot's top edge. */
  double y(double coordinate) {
    return (vertical.high() - coordinate) / (vertical.high() - vertical.low()) * height;
  }
}
