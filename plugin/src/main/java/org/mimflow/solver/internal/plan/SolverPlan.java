package org.mimflow.solver.internal.plan;

/**
 * How a trace system is solved.
 *
 * @param coarseModes the modes of each face that are in the coarse system
 * @param adaptive whether it also gets the patterns of face values that would slow the iteration
 * @param patience the iterations that cost as much as the method to fall back on; infinite if there
 *     is none
 * @param reason why it was chosen, in words
 */
public record SolverPlan(
    Method method, int coarseModes, boolean adaptive, double patience, String reason) {
  /**
   * Whether another plan's cell matrices serve. BDDC would need their diagonal, which a solve
   * overwrites.
   */
  public boolean canFollow(SolverPlan other, int order) {
    return order == 1 && (other.method == Method.CELL_CENTRED) == (method == Method.CELL_CENTRED);
  }
}
