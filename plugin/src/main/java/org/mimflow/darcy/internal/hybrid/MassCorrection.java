package org.mimflow.darcy.internal.hybrid;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import org.mimflow.darcy.internal.integrals.RobinTerms;
import org.mimflow.darcy.internal.mixed.PressureConstraints;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.balance.DistributedTree;
import org.mimflow.space.internal.HangingConstraints;
import org.mimflow.space.internal.TraceSpace;

/**
 * Removes what an iterative solve leaves of each cell's imbalance, by routing it through the
 * best-conducting faces to a given pressure, a drain, storage or an exchange.
 */
public final class MassCorrection {
  /** The share of its conductance with which a hanging face competes for a place in the tree. */
  private static final double LAST_RESORT = 1e-4;

  /**
   * What a coarse side passes is shared among its tiles, whose balance then needs another round.
   */
  private static final int MOST_ROUNDS = 200;

  private static final double ROUND_OFF = 4e-16;

  private final CellOperators cells;
  private final TraceSpace traces;
  private final double storageFactor;
  private final UnaryOperator<double[]> router;

  /**
   * The links are the faces, then one for each drain, then with storage or exchanges one for each
   * cell.
   */
  private final List<RobinTerms.Leak> drains = new ArrayList<>();

  public MassCorrection(
      CellOperators cells, double storageFactor, IntToDoubleFunction faceConductances) {
    PressureConstraints constraints = cells.discretization.constraints();
    this.cells = cells;
    this.traces = cells.model.traces;
    this.storageFactor = storageFactor;
    cells.leaks.drains.values().forEach(drains::addAll);
    int links = traces.faces + drains.size() + (cells.takesWater ? traces.cells : 0);
    int[] ends = new int[2 * links];
    double[] conductances = new double[links];
    Parallel.forRange(
        links,
        Parallel.GRAIN,
        (from, to) -> {
          for (int link = from; link < to; link++) {
            int drain = link - traces.faces;
            ends[2 * link + 1] = drain < 0 ? traces.cell(link, 1) : -1;
            if (drain < 0) {
              ends[2 * link] = traces.cell(link, 0);
              conductances[link] =
                  ends[2 * link + 1] >= 0 || constraints.given.get(link)
                      ? faceConductances.applyAsDouble(link)
                      : 0;
            } else {
              boolean isDrain = drain < drains.size();
              ends[2 * link] = isDrain ? drains.get(drain).rule().cell() : drain - drains.size();
              conductances[link] =
                  isDrain ? drains.get(drain).matrix()[0] : capacity(ends[2 * link]);
            }
          }
        });
    if (!traces.hanging.isEmpty()) {
      linkHanging(ends, conductances, faceConductances);
    }
    this.router =
        DistributedTree.router(
            cells.model.halo, traces.cells, ends, conductances, traces.faces, faceConductances);
  }

  /**
   * A coarse side leads to its first tile, as a last resort. Small cells count as poor conductors,
   * since round-off from large ones would swamp their flow.
   */
  private void linkHanging(
      int[] ends, double[] conductances, IntToDoubleFunction faceConductances) {
    for (HangingConstraints.Tiling tiling : traces.hanging.tilings) {
      int tile = tiling.tiles().get(0).face();
      ends[2 * tiling.face() + 1] = traces.cell(tile, 0);
      conductances[tiling.face()] =
          LAST_RESORT
              * Math.min(
                  faceConductances.applyAsDouble(tile),
                  faceConductances.applyAsDouble(tiling.face()));
    }
    for (int link = 0; link < conductances.length; link++) {
      for (int axis = 0; axis < traces.sides / 2; axis++) {
        conductances[link] *= cells.model.mesh.share(ends[2 * link], axis);
      }
    }
  }

  private double capacity(int cell) {
    return cells.uptake(storageFactor, cell, 0);
  }

  /** Changes the flows, and with storage the pressures and divergence, in place. */
  public void balance(TraceSolution flows) {
    Communicator ranks = cells.model.communicator;
    double least = traces.hanging.isEmpty() ? 0 : ROUND_OFF * Vectors.largest(flows.flows());
    boolean again = true;
    for (int round = 0; again && round < MOST_ROUNDS; round++) {
      again = ranks.any(route(flows) > least);
    }
  }

  /** Returns the most that it sent through a hanging face. */
  private double route(TraceSolution flows) {
    int modes = traces.modes.count;
    double[] excess = new double[traces.cells];
    double[] divergence = flows.divergence();
    Parallel.forRange(
        traces.cells,
        8192,
        (from, to) -> {
          for (int cell = from; cell < to; cell++) {
            double sum = divergence == null ? 0 : divergence[cell * cells.model.subCells];
            for (int side = 0; side < traces.sides; side++) {
              sum -= flows.flows()[traces.mean(cell, side)];
            }
            excess[cell] = sum;
          }
        });
    double[] routed = router.apply(excess);
    Parallel.forRange(
        traces.faces,
        Parallel.GRAIN,
        (from, to) -> {
          for (int face = from; face < to; face++) {
            flows.flows()[2 * face * modes] += routed[face];
            flows.flows()[2 * face * modes + 1] -= routed[face];
          }
        });
    double most = 0;
    for (HangingConstraints.Tiling tiling : traces.hanging.tilings) {
      most = Math.max(most, Math.abs(routed[tiling.face()]));
    }
    traces.hanging.matchFlows(flows.flows(), modes);
    int link = traces.faces;
    for (RobinTerms.Leak drain : drains) {
      flows.flows()[traces.mean(drain.rule().cell(), drain.rule().side())] += routed[link++];
    }
    for (int cell = 0, size = cells.pressures;
        divergence != null && link < routed.length;
        cell++, link++) {
      double rise = routed[link] == 0 ? 0 : routed[link] / capacity(cell);
      flows.pressures()[cell * size] += rise;
      for (int mode = 0; mode < size; mode++) {
        divergence[cell * size + mode] -= cells.uptake(storageFactor, cell, mode) * rise;
      }
    }
    return most;
  }
}
