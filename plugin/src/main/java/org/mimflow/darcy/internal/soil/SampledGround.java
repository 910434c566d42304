package org.mimflow.darcy.internal.soil;

import java.util.concurrent.atomic.AtomicIntegerArray;
import org.mimflow.InputException;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.kernel.Bundle;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.space.internal.CellSampler;

/**
 * The {@link Ground} at the points of a rule. It is read for a run of cells when one of them first
 * needs it.
 */
public final class SampledGround {
  private static final int RUN = Bundle.WIDEST;

  private final Model model;
  private final int points;
  private final Ground ground;
  private final ThreadLocal<Elevations.Reader> readers;

  /** By run: 1 once it is read. */
  private final AtomicIntegerArray known;

  /** The points have these coordinates along each axis. */
  public SampledGround(Model model, double[] coordinates) {
    this.model = model;
    double[][] grid = CellSampler.grid(model.dimension, coordinates);
    this.points = Tensors.power(coordinates.length, model.dimension);
    this.ground = new Ground(model, points);
    this.readers = ThreadLocal.withInitial(() -> new Elevations.Reader(model, grid));
    this.known = new AtomicIntegerArray(model.mesh.cellCount() / RUN + 1);
  }

  /** The ground, with this cell's points known. */
  public Ground with(int cell) {
    if (known.get(cell / RUN) == 0) {
      read(cell);
    }
    return ground;
  }

  /** Two threads that read one run write the same values. */
  private void read(int cell) {
    int first = cell - cell % RUN;
    try {
      readers.get().visit(first, Math.min(model.mesh.cellCount(), first + RUN), this::put);
      known.set(cell / RUN, 1);
    } catch (InputException elsewhere) {
      // Bad data count only in a cell that needs them.
      readers.get().visit(cell, cell + 1, this::put);
    }
  }

  private void put(int cell, Elevations own) {
    for (int i = 0; i < points; i++) {
      ground.put(cell * points + i, own, i);
    }
  }
}
