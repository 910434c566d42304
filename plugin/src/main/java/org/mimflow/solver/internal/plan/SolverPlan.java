package org.mimflow.solver.internal.plan;

/**
 * How a trace system is solved.
 *
 * @param coarseModes the modes of each face that are in the coarse system
 * @param patience the iterations that cost as much as the method to fall back on; infinite if there
 *     is none
 * @param reason why it was chosen, in words
 */
public record SolverPlan(Method method, int coarseModes, double patience, String reason) {
  /**
   * Whether another plan's cell matrices serve. BDDC would need their diagonal, which a solve
   * overwrites.
   */
  public boolean canFollow(SolverPlan other, int order) {
    return coarseModes == other.coarseModes && (order == 1 || method == Method.PATCHES);
  }
}
