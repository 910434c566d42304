package org.mimflow.app.internal.query;

/** The names of a case's units, each perhaps empty. They label results, and convert nothing. */
public record Units(String length, String time, String pressure) {
  /** A text with its unit in brackets, if it has one. */
  public static String label(String text, String unit) {
    return unit.isEmpty() ? text : text + " (" + unit + ")";
  }

  /** The unit of one of {@link ResultFormula#RESULTS}, where it follows from these. */
  public String of(String result, boolean gravity) {
    if (result.equals("pressure") || result.equals("head")) {
      return gravity && result.equals("head") ? length : pressure;
    }
    if (result.equals("pressure_head") || result.equals("water_table")) {
      return length;
    }
    boolean flux = result.matches("speed|flux_[xyz]");
    String above = flux ? length : result.matches("gradient(_[xyz])?") ? pressure : "";
    String below = flux ? time : length;
    return above.isEmpty() || below.isEmpty() ? "" : above + "/" + below;
  }
}
