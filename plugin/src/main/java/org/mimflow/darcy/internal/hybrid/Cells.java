package org.mimflow.darcy.internal.hybrid;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.Leaks;
import org.mimflow.darcy.internal.Model;
import org.mimflow.darcy.internal.Resistance;
import org.mimflow.internal.Parallel;
import org.mimflow.internal.Quadrature;
import org.mimflow.solver.internal.Batches;
import org.mimflow.solver.internal.Hierarchy;
import org.mimflow.solver.internal.Progress;
import org.mimflow.solver.internal.dense.Lanes;
import org.mimflow.solver.internal.dense.Skyline;

/**
 * The tables and weights that condensation and recovery share, whatever the loads and the time
 * step.
 */
public final class Cells {
  public final Model model;
  final FluxModes modes;
  final MassPlan plan;
  final Leaks leaks;

  /** Each cell's storage matrix, or null for steady flow. */
  final double @Nullable [] storage;

  /**
   * The pressure modes that stay unknown with the faces: all with storage, and else the constant.
   */
  final int pressures;

  final Hierarchy.Shape typicalShape;

  private final Quadrature rule;
  private final ConcurrentLinkedQueue<Worker> idle = new ConcurrentLinkedQueue<>();
  private final Skyline shape;
  private @Nullable Batches weights;

  /**
   * One thread's scratch space. At high order it is large, so it is handed on from loop to loop.
   */
  final class Worker {
    final CellMass mass = new CellMass(model, modes, plan, rule);
    final double[] matrix = new double[shape.entries() * model.lanes.width];
    final double[] vector = new double[shape.size() * model.lanes.width];
    private final Resistance resistance = new Resistance(model, model.lanes, rule);
    private final double[] ownWeights =
        new double[Resistance.entries(model.dimension, rule) * model.lanes.width];

    /** Turns to a batch. Its weights are kept if recovery or another time step will need them. */
    void load(int firstCell, int count, boolean known) {
      Batches kept = weights;
      double[] target = kept == null ? ownWeights : kept.slab(firstCell);
      int base = kept == null ? 0 : kept.base(firstCell);
      if (kept == null || !known) {
        resistance.evaluate(firstCell, count, target, base);
      }
      mass.load(firstCell, count, target, base);
    }
  }

  public Cells(Model model, double @Nullable [] storage) {
    this.model = model;
    this.storage = storage;
    this.pressures = storage == null ? 1 : model.subCells;
    // N + 1 Gauss points are exact on parallelograms, and keep the order on curved cells.
    this.rule = Quadrature.gauss(model.order + 1);
    this.modes = new FluxModes(model.skeleton, model.order, storage != null);
    this.plan = new MassPlan(modes, rule);
    this.leaks = new Leaks(model);
    this.typicalShape = Shapes.of(model);
    // After the fluxes come the pressures and face values, each coupled to one flux from a diagonal
    // on.
    int[] first = new int[modes.size + pressures + model.skeleton.perCell()];
    for (int row = modes.size; row < first.length; row++) {
      first[row] = Math.max(modes.interior, row - modes.size - 1 + modes.interior);
    }
    this.shape = new Skyline(model.lanes, first);
  }

  /** The shape of a cell's whole system: fluxes, pressures, face values. */
  Skyline shape() {
    return shape;
  }

  /**
   * Prepares to keep weights in the same slabs as these matrices, and tells if they are there
   * already.
   */
  boolean keepWeights(Batches matrices) {
    boolean known = weights != null;
    if (!known && (model.order > 1 || storage != null)) {
      weights = matrices.alike(Resistance.entries(model.dimension, rule));
    }
    return known;
  }

  /** A multiple of the moments of the water that the cells store at these pressures. */
  public double[] stored(double factor, double[] pressure) {
    double[] matrices = requireNonNull(storage);
    double[] stored = new double[pressure.length];
    Parallel.forRange(
        stored.length,
        4096,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            Lanes.SCALAR.addDot(
                factor,
                matrices,
                row * pressures,
                pressure,
                row - row % pressures,
                pressures,
                stored,
                row);
          }
        });
    return stored;
  }

  /** Visits every batch with a worker for each thread. */
  void forEach(Batches batches, Progress progress, Function<Worker, Batches.Visitor> visitors) {
    Thread owner = Thread.currentThread();
    ConcurrentLinkedQueue<Worker> busy = new ConcurrentLinkedQueue<>();
    batches.forEach(
        () -> {
          Worker worker = idle.poll();
          worker = worker == null ? new Worker() : worker;
          busy.add(worker);
          Batches.Visitor visitor = visitors.apply(worker);
          if (Thread.currentThread() != owner) {
            return visitor;
          }
          // This thread starts on the first of equal stretches, so its place tells how far all are.
          double stretch = (double) model.skeleton.cells / Parallel.threads();
          return (firstCell, count, slab, base) -> {
            progress.advance(firstCell / stretch);
            visitor.visit(firstCell, count, slab, base);
          };
        });
    idle.addAll(busy);
  }
}
