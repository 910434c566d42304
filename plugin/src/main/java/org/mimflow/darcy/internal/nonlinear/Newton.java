package org.mimflow.darcy.internal.nonlinear;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.subgrid.CellFlows;
import org.mimflow.darcy.internal.subgrid.CellJacobians;
import org.mimflow.darcy.internal.subgrid.Fringe;
import org.mimflow.darcy.internal.subgrid.Network;
import org.mimflow.darcy.internal.subgrid.Stage;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Garbage;
import org.mimflow.solver.internal.direct.CellGraph;
import org.mimflow.solver.internal.krylov.ThreadedVector;
import org.mimflow.solver.internal.lines.AxialSystem;
import org.mimflow.solver.internal.lines.Lines;
import org.mimflow.solver.internal.plan.Method;
import org.mimflow.solver.internal.plan.NewtonPlan;
import org.mimflow.solver.internal.plan.Settings;
import org.mimflow.space.internal.TraceSpace;

/**
 * Newton's method on the {@link Equations}, with each head's step limited by what its own curves
 * allow, and continuation in the {@link Fringe}.
 */
final class Newton {

  /** The iterations at the last level, and at one on the way or without halving the residual. */
  private static final int MOST_ITERATIONS = 100;

  private static final int MOST_ON_THE_WAY = 12;

  /** A level on the way is passed at this residual, over the flow. */
  private static final double ROUGH = 1e-2;

  /**
   * The continuation's first and least step, in decades, and the iterations up to which the next is
   * longer.
   */
  private static final double FIRST_STEP = 0.5;

  private static final double LEAST_STEP = 0.02;
  private static final int EASY = 4;

  /** Up to this level trickles are still forming, and no step is longer than the first. */
  private static final double SETTLED = 4;

  /**
   * What an iterative solve leaves of the residual. Going further would chase the heads of dry
   * ground.
   */
  private static final double REDUCTION = 1e-2;

  /** Near the tolerance it leaves this share of what is allowed. */
  private static final double LOOSEST = 0.2;

  /** The least that it leaves, where that saves a step. */
  private static final double FINAL = 1e-3;

  /**
   * The iteration has stalled if two steps leave this share of the residual. A head then cycles if
   * it turns back by up to so many times its last step.
   */
  private static final double STALLED = 0.5;

  private static final double MOST_BACK = 2;

  /** A residual that stalls within this factor of its estimated round-off is that. */
  private static final double NEAR_NOISE = 30;

  /**
   * A rise is cut far short at this factor, unless it is below this share of the model's height.
   */
  private static final double CUT_SHORT = 10;

  private static final double SLIGHT = 1e-3;

  /** A Jacobian is kept while each step leaves less than this share of the residual. */
  private static final double FAST = 0.02;

  private static final int MOST_DISTRUST = 30;

  private final Equations equations;
  private final Network network;
  private final Settings settings;
  final NewtonPlan plan;

  /**
   * Each evaluation overwrites those of the last; the flows until they are {@link #release
   * released}.
   */
  private @Nullable CellFlows flows;

  private final CellJacobians slopes;
  private final double[] residual;
  private final Damping damping;

  /** The step, and the heads of three iterations in turn. */
  private final double[] step;

  private final double[][] turns;

  private @Nullable Jacobian jacobian;
  private @Nullable AxialSystem axial;

  /** The step length, fringe and schemes that it was made for, and whether it still serves. */
  private List<?> known = List.of();

  private boolean fast;

  /**
   * Where ground dries, slopes change by decades from step to step. So once an old preconditioner
   * has stalled, each of so many steps gets a new one, up to that step.
   */
  private int distrust;

  private int freshUntil;

  /** The point of the last iteration, whether it converged or not. */
  Equations.@Nullable Point last;

  int steps;
  int linearIterations;

  Newton(Equations equations, Settings settings) {
    this.equations = equations;
    this.network = equations.network;
    this.settings = settings;
    Model model = network.model;
    this.plan =
        new NewtonPlan(
            model.plainMesh(),
            model.traces,
            () -> CellGraph.of(model.mesh, model.traces, model.halo.faces),
            settings);
    this.slopes = new CellJacobians(network);
    this.residual = new double[network.faces.size];
    this.step = new double[residual.length];
    this.turns = new double[3][residual.length];
    this.damping = new Damping(equations, slopes);
  }

  /** Lets go of all that only its steps need. */
  void retire() {
    close();
    axial = null;
    Garbage.collect();
  }

  /** Leaves the last point's flows to whoever keeps it. */
  void release() {
    flows = null;
  }

  /**
   * The change of the heads that a change of the balances makes, by the last Jacobian; zero if
   * there was none.
   */
  double[] response(double[] right, BitSet held) {
    held.stream().forEach(unknown -> right[unknown] = 0);
    double[] change = new double[right.length];
    return jacobian == null ? change : jacobian.solve(right, REDUCTION, change);
  }

  void close() {
    if (jacobian != null) {
      jacobian.close();
      jacobian = null;
    }
  }

  /**
   * Solves from a level on, or from a wider fringe if that fails. It stops short of the last level
   * at heads that are {@code enough}.
   */
  Optional<Equations.Point> follow(
      double[] start,
      Stage stage,
      double level,
      Predicate<double[]> enough,
      DoubleConsumer progress) {
    Optional<Equations.Point> reached =
        iterate(start, stage, new Fringe(level), MOST_ITERATIONS, enough);
    if (reached.isEmpty() && level > 0) {
      return follow(start, stage, level - 1, enough, progress);
    }
    for (double step = FIRST_STEP;
        reached.isPresent()
            && level < Fringe.LAST.level()
            && !enough.test(reached.get().heads()); ) {
      progress.accept(level / Fringe.LAST.level());
      Fringe next =
          new Fringe(
              Math.min(
                  Fringe.LAST.level(),
                  level + (level < SETTLED ? Math.min(step, FIRST_STEP) : step)));
      int before = steps;
      Optional<Equations.Point> trial =
          iterate(
              reached.get().heads(),
              stage,
              next,
              next.isLast() ? MOST_ITERATIONS : MOST_ON_THE_WAY,
              enough);
      step = (next.level() - level) * (trial.isEmpty() ? 1.0 / 3 : steps - before <= EASY ? 2 : 1);
      if (trial.isPresent() || step < LEAST_STEP) {
        reached = trial;
        level = next.level();
      }
    }
    return reached;
  }

  Optional<Equations.Point> solve(double[] start, Stage stage) {
    return iterate(start, stage, Fringe.LAST, MOST_ITERATIONS, heads -> false);
  }

  private Optional<Equations.Point> iterate(
      double[] start, Stage stage, Fringe fringe, int most, Predicate<double[]> enough) {
    double tolerance = fringe.isLast() ? settings.tolerance() : ROUGH;
    double[] heads = turns[0];
    System.arraycopy(start, 0, heads, 0, heads.length);
    double[] before = heads;
    double[] norms = {Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY};
    List<?> circumstances = List.of(stage.factor(), fringe, equations.choices());
    boolean calm = false;
    double best = Double.POSITIVE_INFINITY;
    int bestAt = 0;
    for (int iteration = 0; ; iteration++) {
      // GMRES takes new slopes at every step, and keeps only its preconditioner.
      boolean keep = plan.tree() != null && fast && circumstances.equals(known);
      Equations.Point point = evaluate(heads, stage, fringe, !keep);
      last = point;

      fast = iteration == 0 ? fast : point.norm() < FAST * norms[(iteration + 1) % 2];
      boolean stuck =
          point.norm() < NEAR_NOISE * point.noise()
              && point.norm() > STALLED * norms[iteration % 2];
      if (point.norm() <= point.noise()
          || stuck
          || (iteration > 0 && isNear(fringe) && enough.test(heads))
          || (point.norm() <= tolerance * point.flow()
              && iteration > 0
              && (calm || fringe.isLast()))) {
        return Optional.of(point.detached());
      }
      if (point.norm() < STALLED * best) {
        best = iteration == 0 ? best : point.norm();
        bestAt = iteration;
      }
      if (iteration == most
          || iteration > bestAt + MOST_ON_THE_WAY
          || !Double.isFinite(point.norm())) {
        return Optional.empty();
      }
      boolean serves =
          jacobian != null
              && circumstances.equals(known)
              && steps > freshUntil
              && jacobian.serves(point)
              && (plan.tree() == null || (keep && fast));
      if (network.model.communicator.any(!serves)) {
        close();
        point = keep ? evaluate(heads, stage, fringe, true) : point;
        known = circumstances;
      }
      double reduction =
          fringe.isLast() ? reduction(tolerance * point.flow() / point.norm()) : REDUCTION;
      chooseSystem(stage);
      findStep(point, reduction);
      if (equations.cutBack.steepen(slopes, heads, step)) {
        close();
        findStep(point, reduction);
      }
      double[] next = turns[(iteration + 1) % turns.length];
      damping.apply(point, stage, fringe, step, next);
      calm = fringe.isLast() || isCalm(heads, next);
      if (point.norm() > STALLED * norms[iteration % 2]) {
        bisect(before, heads, next);
      }
      norms[iteration % 2] = point.norm();
      before = heads;
      heads = next;
    }
  }

  private Equations.Point evaluate(double[] heads, Stage stage, Fringe fringe, boolean sloped) {
    flows = flows == null ? equations.setting(stage.loads()).sources().newFlows() : flows;
    return equations.at(heads, stage, fringe, sloped, flows, slopes, residual);
  }

  /**
   * A step that is to leave this share of the residual need not go much further, but goes that far
   * if it can be the last.
   */
  private static double reduction(double wanted) {
    return LOOSEST * wanted < FINAL ? REDUCTION : Math.min(LOOSEST, LOOSEST * wanted);
  }

  /** Only a stage's coefficients tell whether its cells are axial. */
  private void chooseSystem(Stage stage) {
    if (plan.method() != Method.CELL_CENTRED) {
      return;
    }
    TraceSpace traces = network.model.traces;
    if (!equations.setting(stage.loads()).flux().resistances.areAllAxial()) {
      close();
      plan.notBoxes("cells that are not boxes along the permeability's axes");
    } else if (axial == null) {
      Lines.of(traces, new BitSet())
          .ifPresentOrElse(
              lines -> axial = new AxialSystem(traces, lines, slopes, Jacobian.SHIFT),
              () -> plan.notBoxes("a row of cells that closes on itself"));
    }
  }

  private void findStep(Equations.Point point, double reduction) {
    Jacobian solver = jacobian;
    if (solver == null) {
      Garbage.collect();
      solver =
          jacobian =
              new Jacobian(
                  equations,
                  point,
                  plan.tree(),
                  plan.method() == Method.CELL_CENTRED ? axial : null,
                  settings.library(),
                  plan.multigrid,
                  false);
      Garbage.collect();
    }
    boolean stale = solver.isStale();
    ThreadedVector.combine(0, step, -1, solver.step(point.residual(), reduction, step));
    linearIterations += solver.iterations;
    if (stale) {
      distrust = solver.isStalled() ? Math.min(MOST_DISTRUST, 2 * distrust + 2) : distrust / 2;
      freshUntil = solver.isStalled() ? steps + distrust : 0;
    }
    if (solver.isStalled() && (stale || plan.tooSlow(linearIterations))) {
      close();
      findStep(point, reduction);
    } else {
      steps++;
    }
  }

  /**
   * Whether the last step, at a level on the way, came near to drying no cell and stayed within the
   * fringe's width. The heads then are a good enough start for any other equations.
   */
  private boolean isNear(Fringe fringe) {
    return !fringe.isLast()
        && !network.model.communicator.any(
            !damping.wasLinear() || Vectors.largest(step) > fringe.share() * network.height);
  }

  /**
   * Whether no rise was cut far short. A trickle that is still finding its way shows so, however
   * little it carries.
   */
  private boolean isCalm(double[] now, double[] next) {
    boolean cut = false;
    for (int i = 0; !cut && i < step.length; i++) {
      cut =
          step[i] > CUT_SHORT * (next[i] - now[i]) && step[i] > CUT_SHORT * SLIGHT * network.height;
    }
    return !network.model.communicator.any(cut);
  }

  /** Breaks a cycle: a head that would go back most of the way that it came goes back half. */
  private static void bisect(double[] before, double[] now, double[] next) {
    for (int i = 0; i < next.length; i++) {
      double back = (next[i] - now[i]) / (before[i] - now[i]);
      next[i] = back > 0.5 && back < MOST_BACK ? (before[i] + now[i]) / 2 : next[i];
    }
  }
}
