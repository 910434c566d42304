package org.mimflow.cases;

import java.util.List;
import org.mimflow.InputException;
import org.mimflow.app.internal.cli.Findings;

/** What a command reports. */
public final class Report {
  private final Findings found;

  Report(Findings found) {
    this.found = found;
  }

  /**
   * The number at a key such as "boundary_flux.right" or "probes.P1.flux.0".
   *
   * @throws InputException if there is none
   */
  public double number(String key) {
    return found.report().numberAt(key);
  }

  /** What may not be as the case's author meant. */
  public List<String> warnings() {
    return ((List<?>) found.report().get("warnings")).stream().map(Object::toString).toList();
  }

  /** What {@code --json} prints. */
  public String toJson() {
    return found.report().toJson();
  }

  /** The summary that the command line prints. */
  @Override
  public String toString() {
    return found.text();
  }
}
