package org.mimflow.solver.internal.precondition;

import java.util.Arrays;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.solver.internal.krylov.LinearMap;
import org.mimflow.solver.internal.trace.StiffnessScaling;
import org.mimflow.space.internal.HangingConstraints;
import org.mimflow.space.internal.TraceSpace;

/**
 * The averaging step of {@link Bddc} at hanging faces, where it has left both sides a copy of their
 * own. The tiles keep theirs, and move by the coarse side's share of stiffness towards what it has
 * beyond them. With that map E the preconditioner is E B E'.
 */
final class HangingAverage implements LinearMap {
  private final LinearMap bddc;
  private final HangingConstraints hanging;
  private final int modes;
  private final double[] shares;
  private final double[] load;

  /** The conductances are those of {@link StiffnessScaling}. */
  HangingAverage(LinearMap bddc, TraceSpace traces, double[] conductances) {
    this.bddc = bddc;
    this.hanging = traces.hanging;
    this.modes = traces.modes.count;
    this.load = new double[traces.size()];
    this.shares =
        hanging.tilings.stream()
            .mapToDouble(
                tiling ->
                    1
                        / (1
                            + tiling.tiles().stream()
                                    .mapToDouble(tile -> conductances[tile.face()])
                                    .sum()
                                / conductances[tiling.face()]))
            .toArray();
  }

  @Override
  public void apply(double[] b, double[] x) {
    System.arraycopy(b, 0, load, 0, b.length);
    for (int t = 0; t < shares.length; t++) {
      HangingConstraints.Tiling tiling = hanging.tilings.get(t);
      int own = tiling.face() * modes;
      Arrays.fill(load, own, own + modes, 0);
      for (HangingConstraints.Tile tile : tiling.tiles()) {
        for (int i = 0; i < modes; i++) {
          Lanes.SCALAR.subtractMultiple(
              -shares[t] * b[tile.face() * modes + i],
              tile.extension().entries(),
              i * modes,
              modes,
              load,
              own);
        }
      }
      for (HangingConstraints.Tile tile : tiling.tiles()) {
        for (int i = 0; i < modes; i++) {
          Lanes.SCALAR.addDot(
              -1,
              tile.restriction().entries(),
              i * modes,
              load,
              own,
              modes,
              load,
              tile.face() * modes + i);
        }
      }
    }
    bddc.apply(load, x);
    for (int t = 0; t < shares.length; t++) {
      HangingConstraints.Tiling tiling = hanging.tilings.get(t);
      double[] gap = HangingConstraints.seen(tiling, x, modes);
      gap[0] += x[tiling.tiles().get(0).face() * modes];
      Arrays.setAll(gap, mode -> x[tiling.face() * modes + mode] - gap[mode]);
      for (HangingConstraints.Tile tile : tiling.tiles()) {
        for (int i = 0; i < modes; i++) {
          Lanes.SCALAR.addDot(
              shares[t],
              tile.extension().entries(),
              i * modes,
              gap,
              0,
              modes,
              x,
              tile.face() * modes + i);
        }
      }
    }
  }
}
