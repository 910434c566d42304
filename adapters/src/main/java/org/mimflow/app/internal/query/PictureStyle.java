package org.mimflow.app.internal.query;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.darcy.Region;

/**
 * How a solution is drawn, as a picture or a map.
 *
 * @param name what the names of its files end in; may be empty
 * @param title empty for the case's name
 * @param color one of {@link #COLORS}, a {@link ResultFormula}, or empty for the usual one
 * @param unit the colour's, or empty to tell it from the case's
 * @param contours the step between them, or 0 to choose
 * @param exaggeration how much the vertical is stretched, or 0 to choose
 * @param window the left, bottom, right and top of the view, or empty for the whole mesh
 * @param pixel the size of a raster's cells, or 0 to choose
 * @param viewpoint null for the usual one
 * @param region the cells that are shown
 * @param origin its file and line
 */
public record PictureStyle(
    String name,
    String title,
    String color,
    String unit,
    boolean flowNet,
    boolean cells,
    double contours,
    double exaggeration,
    double[] window,
    double pixel,
    @Nullable Viewpoint viewpoint,
    Region region,
    String origin) {
  public static final List<String> COLORS =
      List.of("pressure", "head", "speed", "permeability", "error", "sensitivity");

  public PictureStyle {
    if (exaggeration < 0
        || contours < 0
        || pixel < 0
        || (window.length > 0
            && !(window.length == 4 && window[0] < window[2] && window[1] < window[3]))) {
      throw new InputException(
          "exaggeration, contours and pixel must be positive, and window must be [left, bottom, right, top]");
    }
  }

  public static PictureStyle usual(String origin) {
    return new PictureStyle(
        "", "", "", "", true, true, 0, 0, new double[0], 0, null, Region.everywhere(), origin);
  }

  /** Whether its colour is one number for each cell, and no formula. */
  public boolean isByCell() {
    return color.equals("error") || color.equals("sensitivity");
  }

  public PictureStyle withColor(String other) {
    return new PictureStyle(
        name,
        title,
        other,
        other.equals(color) ? unit : "",
        flowNet,
        cells,
        contours,
        exaggeration,
        window,
        pixel,
        viewpoint,
        region,
        origin);
  }

  public PictureStyle withViewpoint(Viewpoint other) {
    return new PictureStyle(
        name,
        title,
        color,
        unit,
        flowNet,
        cells,
        contours,
        exaggeration,
        window,
        pixel,
        other,
        region,
        origin);
  }
}
