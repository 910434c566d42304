package org.mimflow.darcy.internal.hybrid;

import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mimflow.ResourceException;
import org.mimflow.darcy.internal.integrals.MassWeights;
import org.mimflow.darcy.internal.integrals.Resistance;
import org.mimflow.darcy.internal.integrals.RobinTerms;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.kernel.Batches;
import org.mimflow.internal.kernel.Skyline;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.util.Progress;
import org.mimflow.solver.internal.lines.LineOperator;
import org.mimflow.solver.internal.trace.CellMatrices;
import org.mimflow.space.internal.FluxModes;

/**
 * The tables and weights that condensation and recovery share, whatever the loads and the time
 * step.
 */
public final class CellOperators {
  /** The share of the heap that the {@link #complements} may take. */
  private static final double COMPLEMENTS_HEAP = 0.02;

  public final Discretization discretization;
  public final Model model;
  public final FluxModes modes;
  public final CellMass.Evaluation evaluation;
  public final RobinTerms leaks;

  /** Each cell's storage matrix, or null for steady flow. */
  final double @Nullable [] storage;

  /** Whether cells take up water as their pressure rises, by storage or an exchange. */
  final boolean takesWater;

  /**
   * The pressure modes that stay unknown with the faces: all where the sources change between
   * solves, and else the constant.
   */
  final int pressures;

  /** Of a cell's matrix over those pressures and its sides' values. */
  final Skyline shape;

  private final Quadrature rule;
  private final ConcurrentLinkedQueue<Worker> idle = new ConcurrentLinkedQueue<>();
  private @Nullable MassPlan plan;
  private @Nullable Batches weights;

  /**
   * Each cell's G M^-1 G', which every length of time step shares; null until it is known, or if it
   * is not kept.
   */
  @Nullable Batches complements;

  /** Likewise the operator of a plan that solves along lines. */
  @Nullable LineOperator lines;

  /**
   * One thread's scratch space. At high order it is large, so it is handed on from loop to loop.
   */
  public final class Worker {
    public final CellMass mass = new CellMass(model, modes, evaluation, rule);
    private @Nullable MassMatrix matrix;
    private final MassWeights resistance = new MassWeights(discretization.fitted(), model.lanes);
    private final double[] ownWeights =
        new double[Resistance.entries(model.dimension, rule) * model.lanes.width];

    /** Turns to a batch. Its weights are kept if recovery or another time step will need them. */
    public void load(int firstCell, int count, boolean known) {
      Batches kept = weights;
      double[] target = kept == null ? ownWeights : kept.slab(firstCell);
      int base = kept == null ? 0 : kept.base(firstCell);
      if (kept == null || !known) {
        resistance.evaluate(firstCell, count, target, base);
      } else {
        kept.prefetch(firstCell);
      }
      mass.load(firstCell, count, target, base);
    }

    MassMatrix matrix() {
      matrix = matrix == null ? new MassMatrix(CellOperators.this, mass) : matrix;
      return matrix;
    }
  }

  /** The workers of one loop. */
  public final class Workers implements AutoCloseable {
    private final ConcurrentLinkedQueue<Worker> busy = new ConcurrentLinkedQueue<>();

    public Worker take() {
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

  public CellOperators(Discretization discretization) {
    this.discretization = discretization;
    this.model = discretization.model();
    this.storage = discretization.storage();
    this.takesWater = storage != null || !discretization.robin().exchanges.isEmpty();
    boolean anySources = takesWater || model.bores.hasUnknowns();
    this.pressures = anySources ? model.subCells : 1;
    this.shape = Skyline.full(model.lanes, pressures + model.traces.perCell());
    this.rule = discretization.fitted().rule;
    this.modes = new FluxModes(model.traces, model.order, anySources);
    this.evaluation = CellMass.Evaluation.of(modes, rule);
    this.leaks = discretization.robin();
  }

  /**
   * An entry of the matrix by which a cell takes up water: a multiple of its storage's, and its
   * exchanges'.
   */
  double uptake(double storageFactor, int cell, int entry) {
    double[] exchange = leaks.exchanges.matrix(cell);
    return (storage == null ? 0 : storageFactor * storage[cell * pressures * pressures + entry])
        + (exchange == null ? 0 : exchange[entry]);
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
  public boolean keepWeights(Batches matrices) {
    boolean known = weights != null && weights.isAlike(matrices);
    // Fitted weights are several times as many, and the rough cells have theirs already.
    if (!known && ((model.order > 1 && discretization.fitted().isEmpty()) || storage != null)) {
      weights = matrices.alike(Resistance.entries(model.dimension, rule));
    }
    return known;
  }

  /** Room for the complements beside these matrices, if they are worth keeping. */
  @Nullable Batches newComplements(CellMatrices matrices) {
    boolean fits =
        8.0 * model.mesh.cellCount() * matrices.shape.entries()
            < COMPLEMENTS_HEAP * (double) Runtime.getRuntime().maxMemory();
    return storage != null && fits ? matrices.batches.alike(matrices.shape.entries()) : null;
  }

  /** Visits every batch with a worker for each thread. */
  public void forEach(
      Batches batches, Progress progress, Function<Worker, Batches.Visitor> visitors) {
    try (Workers workers = new Workers()) {
      visit(batches, progress, () -> visitors.apply(workers.take()));
    }
  }

  /** The same without workers. */
  void visit(Batches batches, Progress progress, Supplier<Batches.Visitor> visitors) {
    Thread owner = Thread.currentThread();
    batches.forEach(
        () -> {
          Batches.Visitor visitor = visitors.get();
          if (Thread.currentThread() != owner) {
            return visitor;
          }
          // This thread starts on the first of equal stretches, so its place tells how far all are.
          double stretch = (double) model.traces.cells / Parallel.threads();
          return (firstCell, count, slab, base) -> {
            progress.advance(firstCell / stretch);
            visitor.visit(firstCell, count, slab, base);
          };
        });
  }

  ResourceException unsolvable(int cell) {
    return new ResourceException(
        "the equations of "
            + model.medium.describe(cell)
            + " cannot be solved in double precision; make it less thin, or its permeability less extreme");
  }
}
