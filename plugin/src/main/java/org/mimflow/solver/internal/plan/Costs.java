package org.mimflow.solver.internal.plan;

import org.mimflow.space.internal.TraceSpace;

/** What each method costs on a trace space, by models that are fitted to the benchmark "plans". */
record Costs(TraceSpace traces) {
  /**
   * Operations of nested dissection on unstructured meshes: over cells^1.5 in 2D, and cells^2 in
   * 3D.
   */
  private static final double PLANE_OPERATIONS = 30;

  private static final double SOLID_OPERATIONS = 5;

  /** The factor's bytes, over the operations to the power 2/3. */
  private static final double FACTOR_BYTES = 120;

  /** The operations of a factorization that take as long as one matrix entry of an iteration. */
  private static final double OPERATIONS_PER_ENTRY = 35;

  /** Setting up again takes as long as so many iterations. */
  static final int SET_UP = 150;

  /** The iterations of another method that cost as much as those of adaptive BDDC. */
  static final int ADAPTIVE = 100;

  /** The operations that all iterations after condensation spend on an entry of a cell's matrix. */
  private static final double CONDENSED_ENTRY = 800;

  /**
   * The operations of factorizing so many modes a face. It saves planning a hopeless factorization.
   */
  double factorization(int modes) {
    return Math.pow(modes, 3)
        * (traces.sides == 4
            ? PLANE_OPERATIONS * Math.pow(traces.cells, 1.5)
            : SOLID_OPERATIONS * Math.pow(traces.cells, 2));
  }

  static double factorBytes(double operations) {
    return FACTOR_BYTES * Math.pow(operations, 2.0 / 3);
  }

  /** The iterations that cost as much as factorizing the whole system. */
  double direct(double operations) {
    return SET_UP
        + operations / (OPERATIONS_PER_ENTRY * traces.cells * Math.pow(traces.perCell(), 2));
  }

  /**
   * A cell's flux functions; those that condensation eliminates are fewer by its pressures but one.
   */
  private double fluxes(boolean reduced) {
    int order = traces.modes.order;
    return traces.modes.count * (traces.sides / 2.0 * (order + 1) - (reduced ? order : 0))
        + (reduced ? 1 : 0);
  }

  /** The operations of condensing all cells. */
  double condensation() {
    return Math.pow(fluxes(true), 3) / 3 * traces.cells;
  }

  /** The matrix-free iterations that cost as much as condensing, and iterating after it. */
  double matrices() {
    double perIteration = traces.sides / 2.0 * (traces.modes.order + 3) * fluxes(false);
    return (Math.pow(fluxes(true), 3) + CONDENSED_ENTRY * Math.pow(traces.perCell(), 2))
        / (OPERATIONS_PER_ENTRY * perIteration);
  }
}
