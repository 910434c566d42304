package org.mimflow.solver.internal.trace;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.direct.AdaptiveConstraints;
import org.mimflow.solver.internal.distributed.HaloExchange;
import org.mimflow.space.internal.TraceSpace;

/**
 * What each face keeps in the coarse system besides its lowest modes: {@link AdaptiveConstraints}
 * on its higher ones. Most faces need none. A nearly flat cell, a strong tensor across the cells or
 * a jump within one makes a few patterns of face values far stiffer than the rest, and those become
 * constraints.
 */
final class FaceConstraints {
  /**
   * The eigenvalues from which a pattern may be kept. The least serves that stays within the
   * budget.
   */
  private static final double[] THRESHOLDS = {8, 12, 18, 27, 40};

  /** The constraints that a face should have on average, over the root of its modes. */
  private static final double BUDGET = 0.4;

  private static final double[] NONE = {};

  /** The higher modes of a face. */
  final int count;

  private final TraceSpace traces;
  private final int kept;
  private final int width;
  private final int triangle;

  /**
   * By face, for one constraint after another: the eigenvalue that it removes, and its weights in
   * the face's coordinates.
   */
  private final double[][] found;

  private final double threshold;

  /** By face: the blocks of the side that was measured first, until the other has been. */
  private final AtomicReferenceArray<double @Nullable []> waiting;

  /** The matrices' diagonal must hold the shares of {@link StiffnessScaling}. */
  FaceConstraints(CellMatrices matrices) {
    this.traces = matrices.traces;
    this.kept = matrices.structure.coarseModes;
    this.count = traces.modes.count - kept;
    this.width = matrices.batches.lanes.width;
    this.triangle = count * (count + 1) / 2;
    this.found = new double[traces.faces][];
    this.waiting = new AtomicReferenceArray<>(traces.faces);
    HaloExchange halo = matrices.structure.halo;
    BitSet shared = halo.sharedFaces();
    Arrays.fill(found, NONE);
    matrices.batches.forEach(
        () -> {
          Finder finder = new Finder(matrices);
          return (firstCell, cells, slab, base) -> finder.visit(firstCell, cells, shared);
        });
    findShared(halo, new Finder(matrices));
    double[] counts = new double[THRESHOLDS.length + 1];
    for (int face = 0; face < traces.faces; face++) {
      for (int i = 0;
          found[face].length > 0 && traces.side(face, 1) >= 0 && i < THRESHOLDS.length;
          i++) {
        counts[i] += above(face, THRESHOLDS[i]);
      }
    }
    counts[THRESHOLDS.length] = BUDGET * Math.sqrt(count) * traces.faces;
    halo.communicator.sum(counts);
    int chosen = 0;
    while (chosen < THRESHOLDS.length - 1 && counts[chosen] > counts[THRESHOLDS.length]) {
      chosen++;
    }
    this.threshold = THRESHOLDS[chosen];
  }

  /** The owner of a shared face chooses, and tells the other rank. */
  private void findShared(HaloExchange halo, Finder finder) {
    int square = count * count;
    double[] blocks = new double[2 * square * halo.faces.length];
    for (int i = 0; i < halo.faces.length; i++) {
      boolean plain = finder.load(halo.faces[i], requireNonNull(waiting.get(halo.faces[i])));
      finder.turn(halo.twist(i), blocks, 2 * square * i);
      // No eigenvalue of such a block passes a threshold.
      blocks[2 * square * i] = plain ? blocks[2 * square * i] : Double.NaN;
    }
    double[] theirs = halo.trade(blocks);
    int most = count * (count + 1);
    double[] chosen = new double[most * halo.faces.length];
    for (int i = halo.borrowed; i < halo.faces.length; i++) {
      boolean plain = finder.load(halo.faces[i], requireNonNull(waiting.get(halo.faces[i])));
      Lanes.SCALAR.subtractMultiple(-1, theirs, 2 * square * i, square, finder.stiffness, 0);
      Lanes.SCALAR.subtractMultiple(
          -1, theirs, 2 * square * i + square, square, finder.compliance, 0);
      double[] own = found[halo.faces[i]] = plain ? finder.find() : NONE;
      for (int at = 0; at < own.length; at += count + 1) {
        chosen[most * i + at] = own[at];
        for (int mode = 0; mode < count; mode++) {
          chosen[most * i + at + 1 + target(halo.twist(i), mode)] =
              sign(halo.twist(i), mode) * own[at + 1 + mode];
        }
      }
    }
    double[] told = halo.trade(chosen);
    for (int i = 0; i < halo.borrowed; i++) {
      found[halo.faces[i]] = Arrays.copyOfRange(told, most * i, most * (i + 1));
    }
  }

  private int target(int twist, int mode) {
    return traces.modes.targets[twist][kept + mode] - kept;
  }

  private double sign(int twist, int mode) {
    return traces.modes.signs[twist][kept + mode];
  }

  private int above(int face, double least) {
    int taken = 0;
    while (taken * (count + 1) < found[face].length && found[face][taken * (count + 1)] > least) {
      taken++;
    }
    return taken;
  }

  int countOf(int face) {
    return above(face, threshold);
  }

  /**
   * The weight of a higher mode in one of a face's constraints, as a side with this twist sees it.
   */
  double weight(int face, int which, int twist, int mode) {
    return sign(twist, mode) * found[face][which * (count + 1) + 1 + target(twist, mode)];
  }

  /** One thread uses one. */
  private final class Finder {
    final double[] stiffness = new double[count * count];
    final double[] compliance = new double[count * count];
    private final AdaptiveConstraints choice =
        new AdaptiveConstraints(count, compliance, stiffness);
    private final double[] constraint = new double[count];
    private final double[] weights = new double[count];
    private final double[] list = new double[count * (count + 1)];

    /**
     * Blocks that have served. Those that wait long would otherwise each be moved by the collector.
     */
    private final Deque<double[]> spares = new ArrayDeque<>();

    private final CellMatrices matrices;
    private final SideBlocks measure;
    private final double[] triangles = new double[2 * traces.sides * triangle * width];

    Finder(CellMatrices matrices) {
      this.matrices = matrices;
      this.measure = new SideBlocks(matrices);
    }

    /**
     * Measures a batch, and settles the faces whose other side is known. Either side may come
     * first, for one sum.
     */
    void visit(int firstCell, int cells, BitSet shared) {
      Vectors.clear(triangles);
      measure.measure(firstCell, triangles);
      for (int side = firstCell * traces.sides; side < (firstCell + cells) * traces.sides; side++) {
        int face = traces.faceOf[side];
        double[] own = blocks(face, side);
        if (traces.side(face, 1) >= 0 || shared.get(face)) {
          double[] other = waiting.getAndSet(face, own);
          if (other == null) {
            continue;
          }
          waiting.set(face, null);
          Lanes.SCALAR.subtractMultiple(-1, other, 0, own.length, own, 0);
          spares.push(other);
        }
        found[face] = load(face, own) ? find() : NONE;
        spares.push(own);
      }
    }

    /**
     * Takes a face's blocks. Returns whether it may have constraints, which beside hanging faces it
     * may not.
     */
    boolean load(int face, double[] blocks) {
      System.arraycopy(blocks, 0, stiffness, 0, stiffness.length);
      System.arraycopy(blocks, stiffness.length, compliance, 0, compliance.length);
      boolean plain = true;
      for (int which = 0; which < 2 && traces.side(face, which) >= 0; which++) {
        int side = traces.side(face, which);

        plain &=
            traces.hanging.isEmpty()
                || Arrays.stream(traces.facesOf(side / traces.sides))
                    .noneMatch(traces.hanging.faces::get);
      }
      return plain;
    }

    /** A side's stiffness and then its compliance, in the face's coordinates. */
    private double[] blocks(int face, int side) {
      int which = traces.side(face, 0) == side ? 0 : 1;
      int cell = TraceSpace.cellOfSide(side, traces.sides);
      int twist = Math.max(0, traces.twists[side]);
      int first = face * traces.modes.count + kept;
      // A given pressure is a neighbour of infinite stiffness.
      boolean given = matrices.structure.fixed.get(first);
      for (int mode = 0; mode < count; mode++) {
        weights[mode] = given ? 1 : 1 - matrices.diagonal[2 * (first + mode) + which];
      }
      int square = count * count;
      double[] blocks = spares.isEmpty() ? new double[2 * square] : spares.pop();
      int at = 2 * triangle * (side - cell * traces.sides) * width + (cell & (width - 1));
      for (int i = 0; i < count; i++) {
        for (int j = 0, a = target(twist, i); j <= i; j++, at += width) {
          int b = target(twist, j);
          double sign = sign(twist, i) * sign(twist, j);
          blocks[b * count + a] =
              blocks[a * count + b] = sign * weights[a] * weights[b] * triangles[at];
          blocks[square + b * count + a] =
              blocks[square + a * count + b] = sign * triangles[at + triangle * width];
        }
      }
      return blocks;
    }

    /** Writes both matrices in a neighbour's coordinates. */
    void turn(int twist, double[] out, int start) {
      for (int at = 0; at < count * count; at++) {
        int place = start + target(twist, at / count) * count + target(twist, at % count);
        double sign = sign(twist, at / count) * sign(twist, at % count);
        out[place] = sign * stiffness[at];
        out[place + count * count] = sign * compliance[at];
      }
    }

    double[] find() {
      int filled = 0;
      while (filled < list.length
          && choice.trace() > THRESHOLDS[0]
          && (list[filled] = choice.next(constraint)) > THRESHOLDS[0]) {
        System.arraycopy(constraint, 0, list, filled + 1, count);
        filled += count + 1;
      }
      return filled == 0 ? NONE : Arrays.copyOf(list, filled);
    }
  }
}
