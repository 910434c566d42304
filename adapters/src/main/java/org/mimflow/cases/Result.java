package org.mimflow.cases;

import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import org.mimflow.app.internal.output.OutputFormat;
import org.mimflow.app.internal.run.Results;
import org.mimflow.darcy.Pathline;
import org.mimflow.darcy.Solution;

/** A solved case. */
public final class Result {
  private final Report report;
  private final Results results;

  Result(Report report, Results results) {
    this.report = report;
    this.results = results;
  }

  public Report report() {
    return report;
  }

  /** The flow, at the last time if the case is transient. */
  public Solution solution() {
    return results.solution();
  }

  /**
   * By cell of the solution's mesh: the derivative of the key of {@code --sensitivity} by the
   * logarithm of its permeability.
   *
   * @throws org.mimflow.InputException if it was solved without that option, or the key has no such
   *     map
   */
  public double[] sensitivityMap() {
    return results.sensitivityMap().clone();
  }

  /** The particles' paths, by their names in the report. */
  public Map<String, Pathline> paths() {
    return Collections.unmodifiableMap(results.paths());
  }

  /**
   * Writes a file as {@code --output} does. The series of a transient case is written as it is
   * solved, so give a .pvd to {@link CaseFile#solve}.
   */
  public void write(Path file) {
    OutputFormat.saveWhole(results, file);
  }

  @Override
  public String toString() {
    return report.toString();
  }
}
