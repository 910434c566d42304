package org.mimflow.darcy;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.darcy.internal.adapt.Adaptivity;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.post.upscale.Upscaling;
import org.mimflow.darcy.internal.problem.Fluid;
import org.mimflow.darcy.internal.problem.Periodicity;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.darcy.internal.steady.Backend;
import org.mimflow.darcy.internal.unsteady.Simulation;
import org.mimflow.field.Field;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.util.Progress;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.plan.Method;
import org.mimflow.solver.internal.plan.Settings;

/**
 * A Darcy flow problem. It is immutable: each {@code with} method returns a new one.
 *
 * <pre>
 * q = -(K / viscosity) (grad p - density gravity)      storage dp/dt + div q = source
 * </pre>
 *
 * <pre>{@code
 * Solution flow = Darcy.on(mesh, 4)
 *     .with(Material.everywhere().withPermeability(Permeability.of(1)))
 *     .with(Boundary.on("inner").withPressure(1))
 *     .with(Boundary.on("outer").withPressure(0))
 *     .solve();
 * }</pre>
 */
public final class Darcy {
  private final Problem problem;
  private final String solver;
  private final @Nullable Method plan;
  private final double tolerance;
  private final int threads;

  private Darcy(
      Problem problem, String solver, @Nullable Method plan, double tolerance, int threads) {
    this.problem = problem;
    this.solver = solver;
    this.plan = plan;
    this.tolerance = tolerance;
    this.threads = threads;
  }

  /** Each cell has {@code order} sub-cells along each axis, and errors fall as h to that power. */
  public static Darcy on(Mesh mesh, int order) {
    Problem.checkOrder(order, mesh.dimension());

    return new Darcy(
        Problem.bare(mesh, order),
        Settings.DEFAULT_SOLVER,
        null,
        Settings.DEFAULT_TOLERANCE,
        Parallel.threads());
  }

  private Darcy with(Problem other) {
    return new Darcy(other, solver, plan, tolerance, threads);
  }

  private static <T> List<T> append(List<T> list, T last) {
    return Stream.concat(list.stream(), Stream.of(last)).toList();
  }

  public Darcy with(Material material) {
    return with(
        problem.with(append(problem.materials(), material), problem.boundaries(), problem.wells()));
  }

  public Darcy with(Boundary boundary) {
    return with(
        problem.with(problem.materials(), append(problem.boundaries(), boundary), problem.wells()));
  }

  public Darcy with(Well well) {
    return with(
        problem.with(problem.materials(), problem.boundaries(), append(problem.wells(), well)));
  }

  public Darcy with(Exchange exchange) {
    return with(problem.with(append(problem.exchanges(), exchange), problem.waterTable()));
  }

  /**
   * Lets the ground drain. Then p is head, the last axis points up, and the water table is where p
   * equals the height; or with {@link Material#withBottom} a 2D mesh is a plan view.
   */
  public Darcy withWaterTable() {
    return with(problem.with(problem.exchanges(), true));
  }

  public Darcy with(Refinement refinement) {
    return with(problem.on(refinement.apply(problem.mesh()), problem.order()));
  }

  private Darcy with(Fluid fluid) {
    return with(problem.with(fluid, problem.axisymmetric(), problem.periodicity()));
  }

  /** 1 unless set. */
  public Darcy withViscosity(Field viscosity) {
    return with(new Fluid(viscosity, problem.fluid().density(), problem.fluid().gravity()));
  }

  public Darcy withViscosity(double viscosity) {
    return withViscosity(Field.constant(viscosity));
  }

  public Darcy withGravity(double density, double... gravity) {
    return withGravity(Field.constant(density), gravity);
  }

  public Darcy withGravity(Field density, double... gravity) {
    return with(new Fluid(problem.fluid().viscosity(), density, gravity.clone()));
  }

  /** Turns a 2D mesh about the y axis, with x as the radius. Rates are then for the whole ring. */
  public Darcy axisymmetric() {
    return with(problem.with(problem.fluid(), true, problem.periodicity()));
  }

  /**
   * Whether water crosses the faces that {@link Mesh#periodicSides} pairs. Unless this is called
   * they are walls, with a warning.
   */
  public Darcy withPeriodic(boolean joined) {
    return with(problem.with(problem.fluid(), problem.axisymmetric(), Periodicity.of(joined)));
  }

  /** "hybrid", the default, or "saddle-point". */
  public Darcy withSolver(String name) {
    return new Darcy(problem, name, plan, tolerance, threads);
  }

  /**
   * Forces the default solver's method, by a name that {@code --plan} takes. It changes only the
   * speed.
   */
  public Darcy withPlan(String name) {
    return new Darcy(problem, solver, Method.named(name), tolerance, threads);
  }

  /** The residual to reach, relative to the flow through the model; 1e-10 unless set. */
  public Darcy withTolerance(double value) {
    return new Darcy(problem, solver, plan, value, threads);
  }

  /** All cores unless set. Results do not depend on it. */
  public Darcy withThreads(int count) {
    if (count < 1) {
      throw new InputException("the number of threads must be at least 1");
    }
    return new Darcy(problem, solver, plan, tolerance, count);
  }

  private <T> T run(Function<Settings, T> task) {
    return Parallel.withThreads(
        threads, () -> task.apply(new Settings(solver, tolerance, Progress.silent(), plan, null)));
  }

  /**
   * The steady flow, with t = 0 in any formula.
   *
   * @throws InputException if the problem cannot be solved as stated
   * @throws org.mimflow.ResourceException if it does not converge or fit in memory
   */
  public Solution solve() {
    return run(
        settings ->
            new DiscreteSolution(
                Backend.named(solver).solve(Discretization.of(new Model(problem)), settings)));
  }

  /**
   * The steady flow on a mesh and at an order that are raised until the relative bound is below an
   * accuracy: that of the flow rate if there is one, and else that of the flux. With wells it goes
   * by an estimate. If the accuracy is out of reach, the best solution comes with a warning that
   * says why.
   */
  public Solution solveTo(double accuracy) {
    return run(
        settings -> {
          Adaptivity.Outcome outcome =
              new Adaptivity(settings, accuracy).reach(() -> problem, round -> {});
          DiscreteSolution best = outcome.best().solution();
          outcome
              .shortfall()
              .ifPresent(
                  why ->
                      best.flow
                          .model()
                          .warn(
                              "the accuracy "
                                  + Words.number(accuracy)
                                  + " is out of reach: "
                                  + why));
          return best;
        });
  }

  /** Marches through time, tells the listener of every step, and returns the flow at the end. */
  public Solution simulate(Schedule schedule, Consumer<Step> listener) {
    return run(
        settings ->
            new Simulation(Discretization.of(new Model(problem, schedule)), schedule, settings)
                .run(listener));
  }

  /**
   * The effective permeability of the mesh, which must fill a box. Only materials and interior
   * barriers count.
   */
  public Upscaled upscale() {
    return run(settings -> new Upscaling(problem, settings));
  }

  @Override
  public String toString() {
    return "Darcy flow of order "
        + problem.order()
        + " on "
        + problem.mesh()
        + ", with "
        + Words.count(problem.materials().size(), "material")
        + ", "
        + Words.count(problem.boundaries().size(), "boundary condition")
        + " and "
        + Words.count(problem.wells().size(), "well");
  }
}
