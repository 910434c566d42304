package org.mimflow.app.internal.query;

import java.util.List;
import java.util.Set;
import org.mimflow.app.internal.data.grid.Grid;

/**
 * What a case leaves open, and what was measured.
 *
 * @param structural the parameters and fields that do more than give coefficients their values:
 *     they move a point, a jump or the mesh, or stand where a plain number does
 * @param unused those that no formula has
 */
public record Calibration(
    List<Parameter> parameters,
    List<FittedField> fields,
    List<Observation> observations,
    Set<String> structural,
    Set<String> unused) {
  /** For a case that has let go of their values. */
  public Calibration withoutFields() {
    return new Calibration(parameters, List.of(), observations, structural, unused);
  }

  /** Each origin is a file and line. A bound that is not given is infinite. */
  public record Parameter(
      String name,
      double value,
      boolean fit,
      double min,
      double max,
      boolean logarithmic,
      String origin) {}

  /**
   * A field whose values are to be fitted.
   *
   * @param lengths by axis: the distance over which the values are alike
   * @param spread the standard deviation of their natural logarithms
   */
  public record FittedField(
      String name, Grid grid, double[] values, double[] lengths, double spread, String origin) {}

  /** What an observation is of. */
  public sealed interface Subject {
    /** What it has in common with other subjects of the same unit. */
    String kind();
  }

  /** A number of the report. */
  public record Key(String key) implements Subject {
    @Override
    public String kind() {
      return key.matches("(?s)(boundary_flux|exchanges)\\..*|wells\\..*\\.rate")
          ? "flow"
          : key.matches("(?s)(wells|probes)\\..*\\.pressure") ? "pressure" : key;
    }
  }

  /** A formula in the solution, at a point. */
  public record Point(double[] at, ResultFormula of) implements Subject {
    @Override
    public String kind() {
      return of.text();
    }
  }

  /**
   * Measured values of one subject.
   *
   * @param times rising, and 0 in steady flow
   * @param errors each value's standard deviation, or NaN if none is given
   */
  public record Observation(
      String name,
      Subject subject,
      double[] times,
      double[] values,
      double[] errors,
      String origin) {}
}
