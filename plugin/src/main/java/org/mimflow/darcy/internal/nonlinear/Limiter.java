package org.mimflow.darcy.internal.nonlinear;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.mimflow.darcy.internal.soil.Soil;
import org.mimflow.darcy.internal.subgrid.Network;
import org.mimflow.darcy.internal.subgrid.Relief;
import org.mimflow.darcy.internal.subgrid.Scheme;
import org.mimflow.darcy.internal.subgrid.Stage;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;

/**
 * Gives each cell the most exact {@link Scheme} that its solution allows, and takes it away again
 * where the next solution does not: limiting a posteriori, as in the MOOD method of Clain, Diot and
 * Loubère (2011).
 */
final class Limiter {
  /**
   * The factor by which a mobility may vary in a spectral cell, with a sub-cell's height to either
   * side; and a thickness.
   */
  private static final double SOIL_RATIO = 20;

  private static final double PLAN_RATIO = 3;

  /** The suction that a saturated cell may have, over its sub-cells' height. */
  private static final double SUCTION = 0.02;

  /** A cell keeps a scheme until it is so many times beyond its limit. */
  private static final double HYSTERESIS = 2;

  /** No cell is spectral below this mobility, over that of wet ground. */
  private static final double DRY = 1e-6;

  /** After a failure, the cells with this share of the worst one's residual step down. */
  private static final double BLAMED = 0.05;

  private final Equations equations;
  private final Network network;

  /** By cell: the best that it may have until {@link #forgive}. */
  private final Scheme[] ceilings;

  Limiter(Equations equations) {
    this.equations = equations;
    this.network = equations.network;
    this.ceilings = new Scheme[network.cells];
    forgive(true);
  }

  /** Lets cells rise again; those that were forced to the two-point scheme only if {@code all}. */
  void forgive(boolean all) {
    Arrays.setAll(
        ceilings,
        cell -> all || ceilings[cell] != Scheme.TWO_POINT ? Scheme.SATURATED : Scheme.TWO_POINT);
  }

  /** Returns whether any scheme changed. Without {@code promote}, none rises. */
  boolean review(double[] heads, Stage stage, boolean promote) {
    boolean changed = false;
    Scheme[] allowed = allowed(heads, stage);
    for (int cell = 0; network.drains && cell < network.cells; cell++) {
      Scheme old = equations.schemes[cell];
      Scheme best = allowed[cell];
      best =
          best.compareTo(ceilings[cell]) <= 0
              ? best
              : ceilings[cell] == Scheme.SPECTRAL ? Scheme.SUB_CELL : ceilings[cell];
      if (best.compareTo(old) < 0 && old.isHighOrder()) {
        ceilings[cell] = best.isHighOrder() ? best : Scheme.SUB_CELL;
      } else if (!promote) {
        continue;
      }
      equations.schemes[cell] = best;
      changed |= equations.schemes[cell] != old;
    }
    return network.model.communicator.any(changed);
  }

  /** Whether no cell is near to drying, so that none needs a fringe. */
  boolean isWet(double[] heads, Stage stage) {
    return !network.model.communicator.any(
        !Arrays.stream(allowed(heads, stage)).allMatch(Scheme::isHighOrder));
  }

  private Scheme[] allowed(double[] heads, Stage stage) {
    Sources sources = equations.setting(stage.loads()).sources();
    Scheme[] allowed = new Scheme[network.drains ? network.cells : 0];
    Parallel.forRangeWith(
        allowed.length,
        1024,
        () -> {
          double[] local = new double[network.grid.nodes];
          return (from, to) -> {
            for (int cell = from; cell < to; cell++) {
              allowed[cell] = best(cell, network.faces.gather(cell, heads, local), sources);
            }
          };
        });
    return allowed;
  }

  private Scheme best(int cell, double[] heads, Sources sources) {
    if (sources.cutsBack(cell, heads)) {
      return Scheme.SUB_CELL;
    }
    Relief relief = network.relief;
    Soil soil = network.soil(cell);
    double least = Double.POSITIVE_INFINITY;
    double most = Double.NEGATIVE_INFINITY;
    double thinnest = least;
    double thickest = most;
    for (int node = 0; node < heads.length; node++) {
      double s = heads[node] - relief.height(cell, node);
      double layer = relief.layer(cell, node);
      double thickness = s < layer ? s : layer;
      least = s < least ? s : least;
      most = s > most ? s : most;
      thinnest = thickness < thinnest ? thickness : thinnest;
      thickest = thickness > thickest ? thickness : thickest;
    }
    double slack = equations.schemes[cell].isHighOrder() ? HYSTERESIS : 1;
    double grain = relief.grain(cell);
    if (network.plan) {
      return least > grain / slack
              && thinnest > DRY * network.height
              && thickest < slack * PLAN_RATIO * thinnest
          ? Scheme.SPECTRAL
          : Scheme.SUB_CELL;
    }
    if (least >= (soil.isSharp() || !soil.isSmooth() ? -slack * SUCTION * grain : 0)) {
      return Scheme.SATURATED;
    }
    boolean smooth =
        soil.permeability(least) > DRY * DRY && (soil.isSmooth() || most + grain / slack < 0);
    return smooth
            && (most + grain < 0 ? soil.permeability(most + grain) : 1)
                < slack * SOIL_RATIO * soil.permeability(least - grain)
        ? Scheme.SPECTRAL
        : Scheme.SUB_CELL;
  }

  /**
   * Steps down the cells in which a failed solve's residual sits, and their neighbours. Returns
   * whether any could.
   */
  boolean blame(double[] sizes) {
    double worst = network.model.communicator.max(Vectors.largest(sizes))[0];
    BitSet blamed = new BitSet();
    for (int cell = 0; cell < sizes.length; cell++) {
      if (!(sizes[cell] < BLAMED * worst)) {
        blamed.set(cell);
        for (int side = 0; side < network.model.traces.sides; side++) {
          Arrays.stream(network.model.mesh.neighbours(cell, side)).forEach(blamed::set);
        }
      }
    }
    return stepDown(blamed);
  }

  /** Returns whether any cell could. */
  boolean stepDown(BitSet cells) {
    boolean changed = false;
    for (int cell : cells.stream().toArray()) {
      Scheme old = equations.schemes[cell];
      equations.schemes[cell] =
          ceilings[cell] = old.isHighOrder() ? Scheme.SUB_CELL : Scheme.TWO_POINT;
      changed |= old != Scheme.TWO_POINT;
    }
    return network.model.communicator.any(changed);
  }

  /** By cell: the flow through it, if it conducts and was forced down to the two-point scheme. */
  double[] forced(Equations.Point point) {
    int links = network.grid.links;
    return IntStream.range(0, network.cells)
        .mapToDouble(
            cell ->
                ceilings[cell] == Scheme.TWO_POINT
                    ? IntStream.range(0, links)
                        .mapToDouble(link -> Math.abs(point.flows().flux(cell, link)))
                        .max()
                        .orElseThrow()
                    : 0)
        .toArray();
  }
}
