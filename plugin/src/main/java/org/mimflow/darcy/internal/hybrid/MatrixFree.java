package org.mimflow.darcy.internal.hybrid;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import no.uib.cipr.matrix.sparse.CG;
import org.mimflow.ResourceException;
import org.mimflow.darcy.internal.Anchors;
import org.mimflow.darcy.internal.Flow;
import org.mimflow.darcy.internal.Loads;
import org.mimflow.darcy.internal.Model;
import org.mimflow.darcy.internal.Settings;
import org.mimflow.internal.Parallel;
import org.mimflow.internal.Vectors;
import org.mimflow.solver.internal.FaceSolver;
import org.mimflow.solver.internal.Hierarchy;
import org.mimflow.solver.internal.Pace;
import org.mimflow.solver.internal.Skeleton;
import org.mimflow.solver.internal.Team;
import org.mimflow.solver.internal.Wiring;
import org.mimflow.solver.internal.sparse.Stopping;
import org.mimflow.solver.internal.sparse.ThreadedVector;
import org.mimflow.space.FormSpace;

/**
 * Steady flow at high order without cell matrices, whose cost would grow as N^9 in 3D.
 *
 * <p>It starts from a flux that has the right divergence and boundary flows. MTJ's conjugate
 * gradients then lower its energy among the fluxes that have neither. The preconditioner is the
 * diagonal of {@link BoxSystem}, and {@link MeanFlows} on the sides' means. So the iterations grow
 * as the cells differ from uniform boxes, and the method gives way to condensation once that looks
 * cheaper.
 */
final class MatrixFree {
  /** Set this system property to true or false to force the choice, where both methods apply. */
  static final String CHOICE = "mimflow.matrixFree";

  /** Round-off would keep the residual from a smaller tolerance. */
  private static final double LEAST_TOLERANCE = 1e-13;

  /** Below this many operations condensation is quick too, and more exact. */
  private static final double LEAST_OPERATIONS = 1e10;

  private final Cells cells;
  private final Skeleton skeleton;
  private final int modes;
  private final Anchors anchors;
  private final Loads loads;
  private final Settings settings;
  private final BoxSystem system;
  private final MeanFlows means;
  private final Wiring sides;
  private final double[] forces;

  /** The cell pressures and the norm of the last preconditioned residual. */
  private double[] pressures = {};

  private double norm;
  private int iterations;

  private MatrixFree(Cells cells, Anchors anchors, Loads loads, Settings settings) {
    this.cells = cells;
    this.skeleton = cells.model.skeleton;
    this.modes = skeleton.modes.count;
    this.anchors = anchors;
    this.loads = loads;
    this.settings = settings;
    settings.progress().begin("precondition");
    this.system = new BoxSystem(cells, settings.progress());
    this.means =
        new MeanFlows(cells.model, anchors, system.resistances, settings.tolerance() / 100);
    this.sides = new Wiring(skeleton, system.shares, modes);
    this.forces = new double[skeleton.faces];
    for (int face = 0; face < skeleton.faces; face++) {
      Arrays.fill(system.mobilities, face * modes, face * modes + (isOpen(face) ? 1 : modes), 0);
    }
  }

  /** Empty if condensation is the better method, or turns out to be. */
  static Optional<Flow> solve(
      Cells cells, Anchors anchors, Loads loads, Supplier<FormSpace> space, Settings settings) {
    if (!applies(cells, settings)
        || !Boolean.parseBoolean(System.getProperty(CHOICE, "" + pays(cells)))) {
      return Optional.empty();
    }
    try {
      return new MatrixFree(cells, anchors, loads, settings).solve(space);
    } catch (ResourceException beyondPrecision) {
      return Optional.empty();
    }
  }

  private static boolean applies(Cells cells, Settings settings) {
    Model model = cells.model;
    return model.order > 1
        && model.team == Team.ALONE
        && model.fitted.isEmpty()
        && cells.leaks.resistances.isEmpty()
        && cells.leaks.drains.isEmpty()
        && settings.tolerance() >= LEAST_TOLERANCE
        && new Hierarchy(model.skeleton, cells.typicalShape, false, model.team).affordsMeans();
  }

  private static boolean pays(Cells cells) {
    Hierarchy.Shape shape = cells.typicalShape;
    return Math.pow(cells.modes.size, 3) / 3 * cells.model.skeleton.cells > LEAST_OPERATIONS
        && 55 * Math.sqrt(Math.max(shape.skewness(), shape.stretch())) < worth(cells);
  }

  /**
   * The iterations that cost as much as the other method: its factorizations, and its own
   * iterations.
   */
  private static double worth(Cells cells) {
    Model model = cells.model;
    double other = Math.pow(cells.modes.size, 3) + 800 * Math.pow(model.skeleton.perCell(), 2);
    return other / (35.0 * model.dimension * (model.order + 3) * cells.modes.rawSize);
  }

  /** Whether a face's flow is unknown. */
  private boolean isOpen(int face) {
    return skeleton.side(face, 1) >= 0 || anchors.given.get(face);
  }

  private Optional<Flow> solve(Supplier<FormSpace> space) {
    settings.progress().begin("solve");
    FaceSolver.Result start = means.solve(loads);
    double[] flows = new double[sides.twoSidedLength];
    for (int i = 0; i < skeleton.size(); i++) {
      flows[2 * i] = loads.outflows()[i];
    }
    for (int face = 0; face < skeleton.faces; face++) {
      shift(flows, face, start.flows()[2 * face] - flows[2 * face * modes]);
    }
    double[] residual = residual(flows);
    for (int face = 0; face < skeleton.faces; face++) {
      // Equal to the drop in pressure, but free of its round-off.
      residual[face * modes] += means.force(start.flows(), face);
    }
    double[] change = new double[system.size];
    double relative = minimize(residual, change, throughput(flows));
    if (!(relative <= settings.tolerance())) {
      return Optional.empty();
    }
    for (int face = 0; face < skeleton.faces; face++) {
      shift(flows, face, change[face * modes]);
    }
    SideFlows result =
        new SideFlows(
            loads,
            start.values(),
            flows,
            Vectors.plus(start.inner(), 1, pressures),
            loads.sources(),
            iterations,
            relative);
    new Balancing(cells, anchors, 0, means.conductances).balance(result);
    return Optional.of(
        Recovery.of(
            cells,
            anchors,
            sides,
            result,
            space.get(),
            settings.progress(),
            worker -> system.adding(change, worker.mass)));
  }

  /** Sends more through an open face, from its first side. */
  private void shift(double[] flows, int face, double flow) {
    if (isOpen(face)) {
      flows[2 * face * modes] += flow;
      flows[2 * face * modes + 1] -= skeleton.side(face, 1) < 0 ? 0 : flow;
    }
  }

  /** As in {@link FaceSolver}. */
  private double throughput(double[] flows) {
    double through =
        anchors.given.stream().mapToDouble(face -> Math.abs(flows[2 * face * modes])).sum();
    return Math.max(through, Math.sqrt(ThreadedVector.dot(flows, flows) / 2));
  }

  /** The force on the first flux, but for that of the mean pressures. */
  private double[] residual(double[] flows) {
    FluxModes basis = cells.modes;
    int width = cells.model.lanes.width;
    return system.test(
        (mass, firstCell) -> {
          double[] reduced = new double[basis.size * width];
          sides.gatherSides(firstCell, flows, reduced);
          mass.addReduced(reduced, basis.firstSide, basis.size);
          mass.addDivergence(loads.sources());
          mass.updateForce();
          sides.gather(firstCell, loads.values(), reduced);
          for (int i = basis.firstSide; i < basis.size - skeleton.sides; i++) {
            cells.model.lanes.subtractMultiple(
                1, reduced, i * width, width, mass.force, basis.own[i] * width);
          }
        });
  }

  /**
   * Finds the change of flux that cancels a force. Returns the true residual, as a flow and over
   * the whole flow.
   */
  private double minimize(double[] force, double[] change, double firstFlow) {
    double[] scratch = new double[system.size];
    double[] residual = force.clone();
    precondition(residual, scratch);
    double first = norm;
    double flow = Math.max(firstFlow, first);
    double target = 0.7 * settings.tolerance() * flow;
    if (first > target) {
      double most = System.getProperty(CHOICE) == null ? worth(cells) : Double.POSITIVE_INFINITY;
      Pace pace = new Pace(first, most, settings.progress());
      iterations =
          new Stopping(unused -> norm <= target || pace.isTooSlow(norm, target))
              .run(
                  new CG(new ThreadedVector(scratch)),
                  system::multiply,
                  this::precondition,
                  residual,
                  change);
      system.multiply(change, residual);
      ThreadedVector.combine(1, force, -1, residual);
      precondition(residual, scratch);
    }
    return norm == 0 ? 0 : norm / flow;
  }

  /**
   * It also takes from the residual what cell pressures can balance, which would otherwise swamp it
   * (Gould, Hribar and Nocedal's residual update).
   */
  private void precondition(double[] residual, double[] flux) {
    for (int face = 0; face < skeleton.faces; face++) {
      forces[face] = isOpen(face) ? residual[face * modes] : 0;
    }
    FaceSolver.Result response = means.respond(forces);
    pressures = response.inner();
    double squares =
        Parallel.sum(
            flux.length, ThreadedVector.GRAIN, (from, to) -> scale(residual, flux, from, to));
    for (int face = 0; face < skeleton.faces; face++) {
      flux[face * modes] = isOpen(face) ? response.flows()[2 * face] : 0;
      residual[face * modes] = means.force(response.flows(), face);
      squares += flux[face * modes] * flux[face * modes];
    }
    norm = Math.sqrt(squares);
  }

  private double scale(double[] residual, double[] flux, int from, int to) {
    double squares = 0;
    for (int i = from; i < to; i++) {
      flux[i] = system.mobilities[i] * residual[i];
      squares += flux[i] * flux[i];
    }
    return squares;
  }
}
