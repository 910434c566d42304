package org.mimflow.darcy.internal.adjoint;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.darcy.Schedule;
import org.mimflow.darcy.internal.integrals.CellIntegrals;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.model.Conditions;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.nonlinear.NonlinearSolver;
import org.mimflow.darcy.internal.nonlinear.State;
import org.mimflow.darcy.internal.nonlinear.Transpose;
import org.mimflow.darcy.internal.problem.Fluid;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Progress;
import org.mimflow.solver.internal.krylov.ThreadedVector;
import org.mimflow.solver.internal.plan.Method;
import org.mimflow.solver.internal.plan.Settings;

/**
 * The gradient of a result J of equations R(u) = 0 that are not linear. With the adjoint heads v
 * from the transposed Jacobian, J changes as the Lagrangian J - v' R does at fixed u and v. That is
 * differenced for each {@link Nudge}, which takes two assemblies and no solve.
 */
public final class NonlinearAdjoint {
  /** A model with nearly the data of ours, and its equations. */
  public record Neighbour(
      Discretization steady,
      @Nullable Schedule schedule,
      NonlinearSolver solver,
      Transpose transpose) {
    public Model model() {
      return steady.model();
    }
  }

  /** Adds some terms of the Lagrangian, by cell. */
  public interface Term {
    void addTo(Neighbour neighbour, double[] byCell);
  }

  private final Model model;
  private final @Nullable Schedule schedule;
  private final Settings settings;
  private final Transpose transpose;
  private final Gradient gradient;
  private final List<Term> terms = new ArrayList<>();

  public NonlinearAdjoint(
      Discretization steady, @Nullable Schedule schedule, Transpose transpose, Settings settings) {
    this.model = steady.model();
    this.schedule = schedule;
    this.settings = settings;
    this.transpose = transpose;
    this.gradient = new Gradient(model);
  }

  /** Solves for the steady flow, and gives its gradients unless the model has no adjoint. */
  public static DiscreteSolution solve(
      Discretization discretization,
      Settings settings,
      Consumer<Function<Functional, Gradient>> keeper) {
    settings.progress().begin("newton");
    NonlinearSolver solver = new NonlinearSolver(discretization, settings, new double[0]);
    State state = solver.steady(discretization.steadyLoads());
    solver.close();
    Transpose.Kept kept = solver.transpose().keep(state);
    DiscreteSolution solution = new DiscreteSolution(solver.flow(state, 0));
    if (kept.exact() && discretization.constraints().free.isEmpty()) {
      keeper.accept(
          functional -> {
            NonlinearAdjoint adjoint =
                new NonlinearAdjoint(discretization, null, solver.transpose(), settings);
            Partials partials = adjoint.newPartials();
            functional.differentiate(solution, partials);
            adjoint.addSteady(kept, partials, new double[kept.heads().length]);
            return adjoint.finish(functional);
          });
    }
    return solution;
  }

  public Partials newPartials() {
    return new Partials(model, gradient);
  }

  public void add(Term term) {
    terms.add(term);
  }

  public void addSteady(Transpose.Kept kept, Partials partials, double[] byHeads) {
    addStage(kept, neighbour -> neighbour.steady.steadyLoads(), partials, byHeads);
  }

  /**
   * Adds a stage, and returns its adjoint heads.
   *
   * @param partials null if the result does not read its flow
   * @param byHeads the result's other derivatives by its heads
   */
  public double[] addStage(
      Transpose.Kept kept,
      Function<Neighbour, LoadCase> loads,
      @Nullable Partials partials,
      double[] byHeads) {
    Transpose.Weights weights =
        partials == null
            ? new Transpose.Weights(
                Map.of(),
                new double[model.problem.wells().size()],
                new double[model.problem.exchanges().size()])
            : new Transpose.Weights(partials.flux, partials.wellRates, partials.exchanges);
    double[] adjoint =
        transpose.solve(
            kept,
            partials == null
                ? byHeads
                : Vectors.plus(byHeads, 1, transpose.byHeads(kept, weights, partials.pressure)));
    add(
        (neighbour, byCell) ->
            neighbour.transpose.addLagrangian(
                kept, loads.apply(neighbour), weights, adjoint, byCell));
    return adjoint;
  }

  public Gradient finish(Functional functional) {
    if (functional.wantsMap()) {
      // A lower viscosity raises every permeability, and no leakance.
      Fluid fluid = model.problem.fluid();
      double[] slopes =
          difference(
              sign ->
                  new Nudge.Statement(
                      model.problem.with(
                          new Fluid(
                              Formula.of(fluid.viscosity())
                                  .over(Field.constant(1 + sign * Nudge.STEP)),
                              fluid.density(),
                              fluid.gravity()),
                          model.problem.axisymmetric(),
                          model.problem.periodicity()),
                      schedule));
      ThreadedVector.combine(1 / Nudge.STEP, slopes, 1, gradient.byCell);
    }
    List<Nudge> nudges = functional.nudges(model);
    for (int i = 0; i < nudges.size(); i++) {
      Nudge nudge = nudges.get(i);
      double[] changes = difference(nudge.statement());
      IntStream.range(0, changes.length)
          .forEach(
              cell ->
                  nudge
                      .felt()
                      .apply(cell)
                      .ifPresent(
                          unknown ->
                              gradient.serial.add(
                                  unknown, changes[cell] / nudge.step().applyAsDouble(unknown))));
      settings.progress().advance((i + 1.0) / nudges.size());
    }
    return gradient;
  }

  /**
   * By cell: the Lagrangian's change over one step. It is one-sided where the other side is
   * refused, as a leakance below 0 is.
   */
  private double[] difference(IntFunction<Nudge.Statement> statement) {
    Optional<double[]> above = lagrangian(() -> statement.apply(1));
    Optional<double[]> below = lagrangian(() -> statement.apply(-1));
    if (above.isEmpty() && below.isEmpty()) {
      throw new InputException(
          "the case has no derivative here, since it is refused or gets other cells when a parameter changes a little");
    }
    Supplier<double[]> middle =
        () -> lagrangian(() -> new Nudge.Statement(model.problem, schedule)).orElseThrow();
    return Vectors.scaled(
        above.isPresent() && below.isPresent() ? 0.5 : 1,
        Vectors.plus(above.orElseGet(middle), -1, below.orElseGet(middle)));
  }

  private Optional<double[]> lagrangian(Supplier<Nudge.Statement> source) {
    try {
      Nudge.Statement statement = source.get();
      Schedule own = statement.schedule();
      Model other =
          own == null ? new Model(statement.problem()) : new Model(statement.problem(), own);
      if (other.traces.faces != model.traces.faces
          || !other.conditions.rules.stream()
              .map(Conditions.Rule::kind)
              .toList()
              .equals(model.conditions.rules.stream().map(Conditions.Rule::kind).toList())) {
        return Optional.empty();
      }
      Discretization discretization = Discretization.of(other);
      double[] initial =
          Optional.ofNullable(own)
              .flatMap(Schedule::initialPressure)
              .map(new CellIntegrals(other)::initialPressure)
              .orElse(new double[0]);
      NonlinearSolver solver =
          new NonlinearSolver(
              discretization,
              new Settings(
                  Settings.DEFAULT_SOLVER,
                  settings.tolerance(),
                  Progress.silent(),
                  Method.MULTIGRID,
                  null),
              initial);
      Neighbour neighbour = new Neighbour(discretization, own, solver, solver.transpose());
      double[] byCell = new double[model.mesh.cellCount()];
      terms.forEach(term -> term.addTo(neighbour, byCell));
      return Optional.of(byCell);
    } catch (InputException refused) {
      return Optional.empty();
    }
  }
}
