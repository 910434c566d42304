package org.mimflow.darcy.internal.nonlinear;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.mimflow.InputException;
import org.mimflow.ResourceException;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.mixed.PressureConstraints;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.subgrid.Fringe;
import org.mimflow.darcy.internal.subgrid.Network;
import org.mimflow.darcy.internal.subgrid.Scheme;
import org.mimflow.darcy.internal.subgrid.Stage;
import org.mimflow.darcy.internal.subgrid.SubGrid;
import org.mimflow.element.Form;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Progress;
import org.mimflow.internal.util.Words;
import org.mimflow.solver.internal.plan.Effort;
import org.mimflow.solver.internal.plan.Settings;
import org.mimflow.space.FormSpace;

/**
 * Solves a model whose equations are not linear, or whose coefficients change.
 *
 * <p>From a cold start every cell has one mobility for each link, and the {@link Fringe} is
 * narrowed. The {@link Limiter} then raises each cell's scheme as far as the solution allows.
 */
public final class NonlinearSolver {
  /** The rounds in which cells may rise, and in which a failure is met by stepping some down. */
  private static final int MOST_PROMOTIONS = 3;

  private static final int MOST_FAILURES = 6;

  /** The level of a cold start. */
  private static final double START = 1;

  /** The level from which a solve that failed from a good start is tried again. */
  private static final double RETRY_LEVEL = 2;

  /**
   * A cell that was forced to the two-point scheme is tried again after at most so many time steps.
   */
  private static final int PROBATION = 8;

  /** The share of the flow from which something is worth a warning. */
  private static final double NOTABLE = 1e-4;

  /** Likewise for water that hangs above dry ground, as some does at the edge of any drain. */
  private static final double HANGS = 0.25;

  public final Discretization discretization;

  private final Model model;
  private final Network network;
  private final Equations equations;
  private final Newton newton;
  private final Limiter limiter;
  private final Progress progress;
  private final FormSpace space;
  private int begun;
  private final Set<String> warned = new HashSet<>();

  /**
   * {@code initial} holds the Legendre coefficients of a transient run's initial pressure, if it
   * has one.
   */
  public NonlinearSolver(Discretization steady, Settings settings, double[] initial) {
    this.model = steady.model();
    if (model.bores.hasUnknowns()) {
      throw new InputException(
          "a well at a given pressure, or a screen with a radius, does not go with a water table, a floor or coefficients that change; give it a rate and a screen no radius, or make it a boundary");
    }
    this.network =
        new Network(
            model,
            IntStream.range(0, initial.length / model.subCells)
                .mapToDouble(cell -> initial[cell * model.subCells])
                .toArray());
    Storage storage = model.unsteady ? new Storage(network) : null;
    this.discretization =
        storage == null
            ? steady
            : new Discretization(
                model,
                steady.fitted(),
                steady.robin(),
                new PressureConstraints(model, storage::isIn),
                null);
    if (storage != null
        && !model.communicator.any(IntStream.range(0, network.cells).anyMatch(storage::isIn))) {
      model.warn(
          "no material has storage"
              + (network.drains ? " or a specific_yield" : "")
              + ", so the flow follows its data without delay");
    }
    if (network.drains
        && !(initial.length > 0 ? discretization : steady).constraints().free.isEmpty()) {
      throw new InputException(
          "the water table has no level: "
              + (steady.constraints().partCount > 1 ? "a part of the model" : "the model")
              + " has no given pressure, seepage face or exchange. Add one, or for a transient run an initial pressure and a specific_yield");
    }
    this.equations = new Equations(network, discretization, storage);
    this.newton = new Newton(equations, settings);
    this.limiter = new Limiter(equations);
    this.progress = settings.progress();
    this.space = new FormSpace(model.mesh, Form.FLUX, model.order);
  }

  public static Flow solve(Discretization discretization, Settings settings) {
    settings.progress().begin("newton");
    NonlinearSolver solver = new NonlinearSolver(discretization, settings, new double[0]);
    State state = solver.steady(discretization.steadyLoads());
    solver.close();
    return solver.flow(state, 0);
  }

  public Transpose transpose() {
    return new Transpose(equations, newton.plan.tree());
  }

  public void close() {
    newton.close();
  }

  public State steady(LoadCase loads) {
    Stage stage = Stage.steady(loads);
    double[] heads = new double[network.faces.size];
    Arrays.fill(heads, network.summit);
    Optional<Equations.Point> first =
        network.drains ? Optional.empty() : newton.solve(heads, stage);
    Predicate<double[]> wet = reached -> network.drains && limiter.isWet(reached, stage);
    first =
        first.or(() -> newton.follow(heads, stage, START, wet, done -> progress.advance(done / 2)));
    for (int failures = 0; first.isEmpty() && stepDown(residuals(), failures); failures++) {
      first = newton.follow(heads, stage, START, wet, done -> {});
    }
    Equations.Point point = first.orElseThrow(() -> failure("the steady flow"));
    limiter.forgive(true);
    for (int round = 0;
        round < MOST_PROMOTIONS && limiter.review(point.heads(), stage, true);
        round++) {
      progress.advance(1 - Math.scalb(0.5, -round));
      point = settle(point.heads(), stage).orElseThrow(() -> failure("the steady flow"));
    }
    newton.retire();
    return state(point, stage);
  }

  private State state(Equations.Point point, Stage stage) {
    newton.release();
    return new State(equations, point, stage);
  }

  /** Solves until no cell has a scheme that its solution rules out. Empty if every remedy fails. */
  private Optional<Equations.Point> settle(double[] start, Stage stage) {
    for (int failures = 0; ; ) {
      double[] heads = start;
      Optional<Equations.Point> reached = newton.solve(heads, stage);
      if (reached.isEmpty()) {
        double[] stuck = residuals();
        reached = newton.follow(heads, stage, RETRY_LEVEL, any -> false, done -> {});
        if (reached.isEmpty() && stepDown(stuck, failures++)) {
          continue;
        }
      }
      if (reached.isEmpty() || !review(reached.get(), stage)) {
        return reached;
      }
      start = reached.get().heads();
    }
  }

  /** By cell: what Newton's method has last left. */
  private double[] residuals() {
    return Balance.residuals(network, requireNonNull(newton.last));
  }

  /** Returns whether a solution has changed the equations. */
  private boolean review(Equations.Point point, Stage stage) {
    boolean demoted = limiter.review(point.heads(), stage, false);
    return (stage.factor() > 0 && requireNonNull(equations.storage).review(point.heads()))
        || demoted;
  }

  /**
   * Meets a failure with sturdier schemes: where it sits, or after many in all cells. Returns
   * whether there were any left.
   */
  private boolean stepDown(double[] stuck, int failures) {

    BitSet all = new BitSet();
    all.set(0, network.cells);
    return network.drains
        && ((failures < MOST_FAILURES && limiter.blame(stuck)) || limiter.stepDown(all));
  }

  /**
   * The heads of all nodes, from the Legendre coefficients in each cell. A face has the mean of its
   * sides.
   */
  public double[] heads(double[] coefficients) {
    SubGrid grid = network.grid;
    double[] inner =
        Tensors.apply(
            Reduction.toMoments(grid.order).transpose().onAxes(grid.dimension), coefficients, 1);
    double[] ones = new double[grid.nodes];
    Arrays.fill(ones, 1);
    double[] counts = network.faces.add(cell -> ones);
    double[] heads =
        network.faces.add(
            cell ->
                IntStream.range(0, grid.nodes)
                    .mapToDouble(
                        node ->
                            inner[
                                cell * grid.subCells
                                    + (node < grid.subCells ? node : grid.inward(node))])
                    .toArray());
    Arrays.setAll(heads, unknown -> heads[unknown] / counts[unknown]);
    return heads;
  }

  /** Chooses the schemes for a step from some heads. */
  public void begin(double[] heads, LoadCase loads) {
    Stage stage = Stage.steady(loads);
    requireNonNull(equations.storage).begin(heads);
    limiter.forgive(++begun % PROBATION == 0);
    if (network.drains) {
      limiter.review(equations.project(heads.clone(), stage), stage, true);
    }
  }

  /** What each sub-cell holds at some heads, by the present schemes. */
  public double[] stored(double[] heads) {
    return equations.stored(heads);
  }

  /** A vector by cell and sub-cell, with zeros in the cells of high order. */
  public double[] atLowOrder(double[] values) {
    return IntStream.range(0, values.length)
        .mapToDouble(i -> equations.schemes[i / model.subCells].isHighOrder() ? 0 : values[i])
        .toArray();
  }

  /**
   * A guess at later heads: some, plus a multiple of a change. Only cells of high order are smooth
   * enough in time for it.
   */
  public double[] ahead(double[] heads, double factor, double[] change) {
    double[] none = new double[network.grid.nodes];
    double[] ones = none.clone();
    Arrays.fill(ones, 1);
    double[] guess = network.faces.add(cell -> equations.schemes[cell].isHighOrder() ? none : ones);
    Arrays.setAll(
        guess, unknown -> heads[unknown] + (guess[unknown] > 0 ? 0 : factor * change[unknown]));
    return guess;
  }

  /** The schemes as they are now, to tell if a solve has changed them. */
  public List<?> schemes() {
    return equations.choices();
  }

  /**
   * Solves a stage, after clipping what it carries to what the ground can hold. Empty if that
   * fails.
   */
  public Optional<State> stage(double[] start, LoadCase loads, double factor, double[] carried) {
    Stage stage = new Stage(loads, factor, equations.clipped(carried));
    return settle(start, stage).map(point -> state(point, stage));
  }

  /**
   * What an error in the sub-cells' water leaves of itself after a stage, in which what is stiff
   * dies out.
   */
  public double[] damped(State state, double[] water) {
    int faces = model.traces.size();
    double[] right = new double[network.faces.size];
    Arrays.setAll(
        right, unknown -> unknown < faces ? 0 : state.stage.factor() * water[unknown - faces]);
    double[] change = newton.response(right, state.point.held());
    return Vectors.plus(stored(Vectors.plus(state.heads(), 1, change)), -1, state.stored());
  }

  public ResourceException failure(String what) {
    Equations.Point point = requireNonNull(newton.last);
    int worst = model.communicator.largest(residuals());
    String place = model.communicator.first(worst < 0 ? "" : model.medium.describe(worst));
    return new ResourceException(
        "no convergence for "
            + what
            + " after "
            + Words.count(newton.steps, "Newton step")
            + ": the residual is "
            + Words.number(point.norm() / point.flow(), 2)
            + " of the flow"
            + (place.isEmpty() ? "" : ", and is largest in " + place)
            + ". Check that the water there has a way in and out, and refine the cells there");
  }

  private Map<Scheme, Long> census() {
    Map<Scheme, Long> counts = new EnumMap<>(Scheme.class);
    for (Scheme scheme : Scheme.values()) {
      counts.put(
          scheme,
          (long)
              model
                  .communicator
                  .sum((double) Arrays.stream(equations.schemes).filter(scheme::equals).count())[
                  0]);
    }
    return counts;
  }

  public Flow flow(State state, double time) {
    Map<Scheme, Long> counts = census();
    List<String> explanation =
        List.of(
            newton.plan.explanation(),
            "Newton's method took "
                + Words.count(newton.steps, "step")
                + (newton.linearIterations == 0
                    ? "."
                    : ", with " + Words.count(newton.linearIterations, "iteration") + " of GMRES."),
            "Of the cells, "
                + counts.get(Scheme.SATURATED)
                + " are saturated, "
                + counts.get(Scheme.SPECTRAL)
                + " have a smooth mobility at full order, "
                + counts.get(Scheme.SUB_CELL)
                + " are dry or have one for each sub-face, and "
                + counts.get(Scheme.TWO_POINT)
                + " have the two-point scheme.");
    review(state, time);
    double residual =
        state.point.norm() == 0
            ? 0
            : state.point.norm() / Math.max(state.point.flow(), state.point.norm());
    return state.flow(
        discretization,
        space,
        time,
        new Effort(
            newton.plan.method().toString(),
            explanation,
            newton.plan.fallbacks(),
            newton.steps,
            residual));
  }

  /** Warns, once for each kind, of what was cut back or solved less exactly. */
  public void review(State state, double time) {
    String when = model.unsteady ? "at t = " + Words.number(time) + " " : "";
    double least = NOTABLE * state.point.flow();
    double[] asked = state.stage.loads().rates();
    double[] met = asked.length == 0 ? asked : state.loads().rates();
    for (int well = 0; well < model.problem.wells().size(); well++) {
      String name = "well " + Words.quote(model.problem.wells().get(well).name());
      if (met[well] - asked[well] > NOTABLE * Math.abs(asked[well]) && warned.add(name)) {
        model.warn(
            when
                + name
                + " runs dry, and is cut back from "
                + Words.number(-asked[well])
                + " to "
                + Words.number(-met[well], 4)
                + ". What it then gives depends on the size of its cell; refine around it");
      }
    }
    warn(
        "unmet",
        state.point.flows().unmet,
        least,
        (total, cell) ->
            when
                + "dry ground cannot give "
                + Words.number(total, 4)
                + " of what sources and fluxes take out, most of all in "
                + cell
                + ", so they are cut back. For evaporation use an [[exchange]]");
    if (model.unsteady) {
      warn(
          "hanging",
          state.hanging(),
          HANGS * state.point.flow(),
          (total, cell) ->
              when
                  + "saturated water pushes down into dry ground, as in "
                  + cell
                  + ". Under a sharp table some of it falls ahead of the front, and it enters about a tenth too fast; give that material a retention");
    }
    warn(
        "forced",
        limiter.forced(state.point),
        least,
        (total, cell) ->
            when
                + "Newton's method converged only with the two-point scheme in some cells, such as "
                + cell
                + ". It is of first order, and less exact still if they are skewed; compare with a finer mesh");
  }

  private void warn(
      String kind, double[] byCell, double least, BiFunction<Double, String, String> message) {
    double total = model.communicator.sum(Arrays.stream(byCell).sum())[0];
    int worst = model.communicator.largest(byCell);
    if (total > least && warned.add(kind)) {
      model.warnFirst(worst < 0 ? "" : message.apply(total, model.medium.describe(worst)));
    }
  }
}
