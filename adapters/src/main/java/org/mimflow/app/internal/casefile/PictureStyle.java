package org.mimflow.app.internal.casefile;

import java.util.List;
import org.mimflow.InputException;
import org.mimflow.internal.util.Words;

/**
 * How a solution is drawn.
 *
 * @param color one of {@link #COLORS}, or empty for the usual one
 * @param exaggeration how much the vertical is stretched, or 0 to choose
 * @param window the left, bottom, right and top of the view, or empty for the whole mesh
 */
public record PictureStyle(
    String color, boolean flowNet, boolean cells, double exaggeration, double[] window) {
  public static final List<String> COLORS =
      List.of("pressure", "head", "speed", "permeability", "error");
  static final PictureStyle DEFAULT = new PictureStyle("", true, true, 0, new double[0]);

  public PictureStyle {
    if (!color.isEmpty() && !COLORS.contains(color)) {
      throw new InputException(
          "unknown color " + Words.quote(color) + Words.suggest(color, COLORS));
    }
    if (exaggeration < 0
        || (window.length > 0
            && !(window.length == 4 && window[0] < window[2] && window[1] < window[3]))) {
      throw new InputException(
          "exaggeration must be positive, and window must be [left, bottom, right, top]");
    }
  }

  public PictureStyle withColor(String other) {
    return new PictureStyle(other, flowNet, cells, exaggeration, window);
  }
}
