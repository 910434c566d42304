package org.mimflow.solver.internal.plan;

import java.util.List;

/**
 * What a solve took.
 *
 * @param plan the method that gave the result
 * @param explanation in sentences
 * @param fallbacks the methods that were given up, whose iterations are not in {@code iterations}
 */
public record Effort(
    String plan,
    List<String> explanation,
    List<Fallback> fallbacks,
    int iterations,
    double residual) {
  /** A method that was given up. */
  public record Fallback(String plan, int iterations, String reason) {}

  /** For a solver that has one method. */
  public static Effort of(String plan, String description, int iterations, double residual) {
    return new Effort(
        plan,
        List.of(plan + " is " + description + ", the only plan of this solver."),
        List.of(),
        iterations,
        residual);
  }
}
