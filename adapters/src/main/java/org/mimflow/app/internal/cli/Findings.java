package org.mimflow.app.internal.cli;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mimflow.app.internal.run.Report;
import org.mimflow.app.internal.run.Results;

/** What a command found. Only {@code solve} and {@code fit} have results. */
public record Findings(Report report, Supplier<String> summary, @Nullable Results results) {
  /** The summary, as the command line prints it. */
  public String text() {
    return summary.get().stripTrailing();
  }
}
