package org.mimflow.darcy.internal.matrixfree;

import java.util.function.ObjIntConsumer;
import org.mimflow.darcy.internal.hybrid.CellMass;
import org.mimflow.darcy.internal.hybrid.CellOperators;
import org.mimflow.darcy.internal.hybrid.Recovery;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.kernel.Batches;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Progress;
import org.mimflow.space.internal.ConstraintOperator;
import org.mimflow.space.internal.FluxModes;
import org.mimflow.space.internal.TraceSpace;

/**
 * The flux mass matrix of a whole model in the {@link BoxBasis}, applied by sum factorization and
 * never stored.
 *
 * <p>A vector holds the outflows of each face's first side, and then the free amplitudes, batch by
 * batch.
 */
final class BoxSystem {
  final int size;

  /** By cell and axis: the resistances of its box. */
  final double[] resistances;

  /** The inverse of each unknown's mass in the boxes, damped on the faces. */
  final double[] mobilities;

  /** Its slabs are the pieces of all loops. */
  final Batches shares;

  private final CellOperators cells;
  private final TraceSpace traces;
  private final BoxBasis basis;

  private final ConstraintOperator constraint;
  private final int width;
  private final CellMass.Evaluation evaluation;
  private final Table[][] fromRaw;

  BoxSystem(CellOperators cells, Progress progress) {
    Model model = cells.model;
    this.cells = cells;
    this.traces = model.traces;
    this.width = model.lanes.width;
    this.basis = new BoxBasis(model, cells.modes);
    this.shares = new Batches(model.lanes, traces.cells, 8 * basis.free).alike(basis.free);
    this.constraint = ConstraintOperator.ofFlows(traces, shares);
    this.evaluation = cells.evaluation.after(basis.toRaw);
    this.fromRaw = CellMass.Evaluation.transposes(basis.toRaw);
    this.size =
        Memory.length(
            traces.size() + Math.ceil((double) traces.cells / width) * width * basis.free,
            "the flux");
    this.resistances = new double[traces.cells * model.dimension];
    this.mobilities = new double[size];
    double[] twoSided = new double[constraint.twoSidedLength];
    boolean known = cells.keepWeights(shares);
    cells.forEach(
        shares,
        progress,
        worker -> {
          double[] energies = newVector();
          return (firstCell, count, slab, base) -> {
            worker.load(firstCell, count, known);
            for (int lane = 0; lane < count; lane++) {
              double[] box = worker.mass.boxResistances(lane);
              System.arraycopy(box, 0, resistances, (firstCell + lane) * box.length, box.length);
              basis.fit(lane, box, slab, base, energies);
            }
            invert(firstCell, count, energies);
            constraint.scatter(firstCell, energies, twoSided);
          };
        });
    for (int i = 0; i < traces.size(); i++) {
      mobilities[i] =
          Circulations.DAMPING / (Math.abs(twoSided[2 * i]) + Math.abs(twoSided[2 * i + 1]));
    }
  }

  LineModes line() {
    return basis.line;
  }

  private void invert(int firstCell, int count, double[] energies) {
    for (int i = 0, at = start(firstCell); i < basis.free * width; i++) {
      mobilities[at + i] =
          (i & (width - 1)) < count ? 1 / energies[cells.model.subCells * width + i] : 0;
    }
  }

  private double[] newVector() {
    return new double[basis.size * width];
  }

  private int start(int firstCell) {
    return traces.size() + firstCell * basis.free;
  }

  /** Leaves a batch's part of x in {@code flux}. */
  private void expand(int firstCell, double[] x, double[] vector, double[] flux) {
    System.arraycopy(x, start(firstCell), vector, cells.model.subCells * width, basis.free * width);
    constraint.gather(firstCell, x, vector);
    basis.expand(vector, shares.slab(firstCell), shares.base(firstCell), flux);
  }

  /** Sets the force of a batch, in products of {@link LineModes}. The vector is scratch. */
  private interface Forcing {
    void apply(int firstCell, CellMass mass, double[] vector);
  }

  private void assemble(Forcing forcing, double[] y) {
    int modes = traces.modes.count;
    try (CellOperators.Workers workers = cells.new Workers()) {
      constraint.assemble(
          (from, to) -> Vectors.clear(y, from * modes, to * modes),
          () -> {
            CellOperators.Worker worker = workers.take();
            double[] vector = newVector();
            return firstCell -> {
              worker.load(firstCell, Math.min(width, traces.cells - firstCell), true);
              forcing.apply(firstCell, worker.mass, vector);
              basis.test(worker.mass.force, shares.slab(firstCell), shares.base(firstCell), vector);
              System.arraycopy(
                  vector, cells.model.subCells * width, y, start(firstCell), basis.free * width);
              return vector;
            };
          },
          y);
    }
  }

  /** y = M x. */
  void multiply(double[] x, double[] y) {
    assemble(
        (firstCell, mass, vector) -> {
          expand(firstCell, x, vector, mass.flux);
          mass.multiply(evaluation);
        },
        y);
  }

  /**
   * Tests the raw force that {@code forcing} leaves in each batch with every unknown's function.
   */
  double[] test(ObjIntConsumer<CellMass> forcing) {
    double[] y = new double[size];
    assemble(
        (firstCell, mass, vector) -> {
          forcing.accept(mass, firstCell);
          mass.transform(fromRaw, mass.force, mass.flux);
          System.arraycopy(mass.flux, 0, mass.force, 0, mass.force.length);
        },
        y);
    return y;
  }

  /** Adds x to each batch's raw flux, all but the sides' means. */
  Recovery.Interior adding(double[] x, CellMass mass) {
    FluxModes modes = cells.modes;
    double[] vector = newVector();
    double[] raw = new double[modes.rawSize * width];
    return firstCell -> {
      expand(firstCell, x, vector, mass.force);
      mass.transform(basis.toRaw, mass.force, raw);
      // By way of the reduced functions, so that round-off gives no divergence.
      for (int i = 0; i < modes.size; i++) {
        System.arraycopy(raw, modes.own[i] * width, vector, i * width, width);
      }
      mass.addReduced(vector, 0, modes.size - traces.sides);
    };
  }
}
