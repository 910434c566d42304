package org.mimflow.darcy.internal.hybrid;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.Leaks;
import org.mimflow.darcy.internal.MassWeights;
import org.mimflow.darcy.internal.Model;
import org.mimflow.darcy.internal.Resistance;
import org.mimflow.internal.Parallel;
import org.mimflow.internal.Quadrature;
import org.mimflow.solver.internal.Batches;
import org.mimflow.solver.internal.Hierarchy;
import org.mimflow.solver.internal.Progress;
import org.mimflow.solver.internal.dense.Lanes;

/**
 * The tables and weights that condensation and recovery share, whatever the loads and the time
 * step.
 */
public final class Cells {
  public final Model model;
  final FluxModes modes;
  final CellMass.Evaluation evaluation;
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
  private @Nullable MassPlan plan;
  private @Nullable Batches weights;

  /**
   * One thread's scratch space. At high order it is large, so it is handed on from loop to loop.
   */
  final class Worker {
    final CellMass mass = new CellMass(model, modes, evaluation, rule);
    private @Nullable MassMatrix matrix;
    private final MassWeights resistance = new MassWeights(model, model.lanes);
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

    MassMatrix matrix() {
      matrix = matrix == null ? new MassMatrix(Cells.this, mass) : matrix;
      return matrix;
    }
  }

  /** The workers of one loop. */
  final class Crew implements AutoCloseable {
    private final ConcurrentLinkedQueue<Worker> busy = new ConcurrentLinkedQueue<>();

    Worker hire() {
      Worker worker = idle.poll();
      worker = worker == null ? new Worker() : worker;
      busy.add(worker);
      return worker;
    }

    @Override
    public void close() {
      idle.addAll(busy);
    }
  }

  public Cells(Model model, double @Nullable [] storage) {
    this.model = model;
    this.storage = storage;
    this.pressures = storage == null ? 1 : model.subCells;
    this.rule = model.fitted.rule;
    this.modes = new FluxModes(model.skeleton, model.order, storage != null);
    this.evaluation = CellMass.Evaluation.of(modes, rule);
    this.leaks = new Leaks(model);
    this.typicalShape = Shapes.of(model);
  }

  /** It is large at high order, so only methods that assemble matrices make it. */
  synchronized MassPlan plan() {
    plan = plan == null ? new MassPlan(this) : plan;
    return plan;
  }

  /**
   * Prepares to keep weights in the same slabs as these matrices, and tells if they are there
   * already.
   */
  boolean keepWeights(Batches matrices) {
    boolean known = weights != null && weights.isAlike(matrices);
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
    try (Crew crew = new Crew()) {
      batches.forEach(
          () -> {
            Batches.Visitor visitor = visitors.apply(crew.hire());
            if (Thread.currentThread() != owner) {
              return visitor;
            }
            // This thread starts on the first of equal stretches, so its place tells how far all
            // are.
            double stretch = (double) model.skeleton.cells / Parallel.threads();
            return (firstCell, count, slab, base) -> {
              progress.advance(firstCell / stretch);
              visitor.visit(firstCell, count, slab, base);
            };
          });
    }
  }
}
