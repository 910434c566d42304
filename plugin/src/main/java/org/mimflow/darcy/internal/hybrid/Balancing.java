package org.mimflow.darcy.internal.hybrid;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.mimflow.darcy.internal.Anchors;
import org.mimflow.darcy.internal.Leaks;
import org.mimflow.internal.Parallel;
import org.mimflow.solver.internal.FluxRouter;
import org.mimflow.solver.internal.Seam;
import org.mimflow.solver.internal.SharedRouter;
import org.mimflow.solver.internal.Skeleton;
import org.mimflow.solver.internal.sparse.ThreadedVector;

/**
 * Removes what an iterative solve leaves of each cell's imbalance, by routing it through the
 * best-conducting faces to a given pressure, a drain or storage.
 */
final class Balancing {
  private final Cells cells;
  private final Skeleton skeleton;
  private final double storageFactor;
  private final UnaryOperator<double[]> router;

  /** The links are the faces, then one for each drain, then with storage one for each cell. */
  private final List<Leaks.Leak> drains = new ArrayList<>();

  Balancing(Cells cells, Anchors anchors, double storageFactor, double[] faceConductances) {
    this.cells = cells;
    this.skeleton = cells.model.skeleton;
    this.storageFactor = storageFactor;
    cells.leaks.drains.values().forEach(drains::addAll);
    int links = skeleton.faces + drains.size() + (cells.storage == null ? 0 : skeleton.cells);
    int[] ends = new int[2 * links];
    double[] conductances = new double[links];
    Parallel.forRange(
        links,
        ThreadedVector.GRAIN,
        (from, to) -> {
          for (int link = from; link < to; link++) {
            int drain = link - skeleton.faces;
            ends[2 * link + 1] = drain < 0 ? skeleton.cell(link, 1) : -1;
            if (drain < 0) {
              ends[2 * link] = skeleton.cell(link, 0);
              conductances[link] =
                  ends[2 * link + 1] >= 0 || anchors.given.get(link) ? faceConductances[link] : 0;
            } else {
              boolean isDrain = drain < drains.size();
              ends[2 * link] = isDrain ? drains.get(drain).rule().cell() : drain - drains.size();
              conductances[link] =
                  isDrain ? drains.get(drain).matrix()[0] : capacity(ends[2 * link]);
            }
          }
        });
    Seam seam = cells.model.seam;
    this.router =
        seam.team.size() == 1
            ? new FluxRouter(skeleton.cells, ends, conductances)::route
            : new SharedRouter(seam, skeleton.cells, ends, conductances, faceConductances)::route;
  }

  private double capacity(int cell) {
    return storageFactor * requireNonNull(cells.storage)[cell * cells.pressures * cells.pressures];
  }

  /** Changes the flows, and with storage the pressures and divergence, in place. */
  void balance(SideFlows flows) {
    int modes = skeleton.modes.count;
    double[] excess = new double[skeleton.cells];
    double[] divergence = flows.divergence();
    Parallel.forRange(
        skeleton.cells,
        8192,
        (from, to) -> {
          for (int cell = from; cell < to; cell++) {
            double sum = divergence == null ? 0 : divergence[cell * cells.model.subCells];
            for (int side = 0; side < skeleton.sides; side++) {
              sum -= flows.flows()[skeleton.mean(cell, side)];
            }
            excess[cell] = sum;
          }
        });
    double[] routed = router.apply(excess);
    Parallel.forRange(
        skeleton.faces,
        ThreadedVector.GRAIN,
        (from, to) -> {
          for (int face = from; face < to; face++) {
            flows.flows()[2 * face * modes] += routed[face];
            flows.flows()[2 * face * modes + 1] -= routed[face];
          }
        });
    int link = skeleton.faces;
    for (Leaks.Leak drain : drains) {
      flows.flows()[skeleton.mean(drain.rule().cell(), drain.rule().side())] += routed[link++];
    }
    for (int cell = 0, size = cells.pressures;
        divergence != null && link < routed.length;
        cell++, link++) {
      double rise = routed[link] == 0 ? 0 : routed[link] / capacity(cell);
      flows.pressures()[cell * size] += rise;
      for (int mode = 0; mode < size; mode++) {
        divergence[cell * size + mode] -=
            storageFactor * requireNonNull(cells.storage)[cell * size * size + mode] * rise;
      }
    }
  }
}
