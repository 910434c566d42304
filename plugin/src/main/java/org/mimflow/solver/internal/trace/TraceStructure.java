package org.mimflow.solver.internal.trace;

import java.util.BitSet;
import org.mimflow.internal.kernel.Batches;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.kernel.Skyline;
import org.mimflow.solver.internal.distributed.HaloExchange;
import org.mimflow.space.internal.ConstraintOperator;
import org.mimflow.space.internal.TraceSpace;

/**
 * The symbolic part of a trace system: its numbering, the shapes of its cell matrices, and the
 * unknowns that are held. It holds no coefficient, so any number of {@link CellMatrices} can share
 * it.
 */
public final class TraceStructure {
  public final TraceSpace traces;
  public final HaloExchange halo;
  public final BitSet fixed;

  /**
   * The unknowns of a cell that are no face's, and the modes of a face that are in the coarse
   * system.
   */
  public final int inner;

  public final int coarseModes;

  /** Whether constant face values make nothing flow. */
  public final boolean conservative;

  /** Of a cell's matrix over its inner unknowns and then its sides'. */
  public final Skyline shape;

  /** The slabs that all arrays over the cells share. */
  public final Batches batches;

  public final ConstraintOperator constraint;
  public final ConstraintOperator coarseConstraint;

  /** The fixed unknowns of the coarse system. */
  public final BitSet coarseFixed = new BitSet();

  public TraceStructure(
      TraceSpace traces,
      HaloExchange halo,
      BitSet fixed,
      Lanes lanes,
      int inner,
      int coarseModes,
      boolean conservative) {
    int modes = traces.modes.count;
    this.traces = traces;
    this.halo = halo;
    this.fixed = fixed;
    this.inner = inner;
    this.coarseModes = coarseModes;
    this.conservative = conservative;
    this.shape = Skyline.full(lanes, inner + traces.perCell());
    this.batches = new Batches(lanes, traces.cells, shape.entries()).alike(0);
    this.constraint = new ConstraintOperator(traces, batches, modes);
    this.coarseConstraint =
        coarseModes == modes ? constraint : new ConstraintOperator(traces, batches, coarseModes);
    fixed.stream()
        .filter(i -> i % modes < coarseModes)
        .forEach(i -> coarseFixed.set(i / modes * coarseModes + i % modes));
  }
}
