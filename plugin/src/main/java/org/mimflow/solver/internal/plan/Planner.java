package org.mimflow.solver.internal.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.DoubleFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.direct.CellGraph;
import org.mimflow.solver.internal.direct.EliminationTree;
import org.mimflow.solver.internal.distributed.ParallelLibrary;
import org.mimflow.solver.internal.lattice.MultigridChoice;
import org.mimflow.space.internal.TraceSpace;

/**
 * The one place that chooses a {@link SolverPlan}, and another if that turns out slow. It keeps the
 * record of both.
 *
 * <p>A factorization gets a budget that is linear in the unknowns. Strongly skewed cells make modes
 * above the mean slow to converge, so they earn a larger one. The heap only ever rules a method
 * out, and that gets a warning.
 */
public final class Planner {
  /** Operations that a factorization may take for each unknown, and regardless of size. */
  private static final double BUDGET_PER_UNKNOWN = 2e4;

  private static final double LEAST_BUDGET = 2e8;

  /** The budget's share where there are only means, since multigrid then does well on its own. */
  private static final double MEANS_SHARE = 0.25;

  /**
   * Above order 1, what the means may take for each unknown where multigrid would do as well. In 2D
   * their factor is small to read, so it counts once for each mode of a face.
   */
  private static final double EASY_PER_UNKNOWN = 3e3;

  /** The budget grows by this much for each unit of strong skewness, up to a most. */
  private static final double SKEWED_SHARE = 0.25;

  private static final double MOST_SHARE = 5;

  /** A planned factorization is half done, so it may overrun the budget by this factor. */
  private static final double OVERRUN = 2;

  /** Skewness below which the two-point scheme serves, and above which means alone do not. */
  private static final double NEAR_ORTHOGONAL = 1.6;

  private static final double STRONGLY_SKEWED = 8;

  /** Up to this skewness adaptive BDDC beats any factorization of more operations than the next. */
  private static final double ADAPTIVE_SERVES = 100;

  private static final double QUICK = 2e9;

  /**
   * At order 1, graded cells are analysed unless as many even ones would pass the budget so many
   * times.
   */
  private static final double HOPELESS = 20;

  /**
   * Below this skewness, multigrid on the means takes about half as many iterations again as their
   * factor.
   */
  private static final double MILDLY_SKEWED = 5;

  /** From this skewness on, hexahedra include nearly flat ones, as split tetrahedra do. */
  private static final double SOME_FLAT = 4;

  /** At order 1 multigrid's set-up on the faces repays itself only from this skewness on. */
  private static final double TWO_POINT_SERVES = 4;

  /** In 2D there are only twice as many faces as cells, and it does so sooner. */
  private static final double TWO_POINT_SERVES_IN_2D = 3;

  /** At order 1 BDDC's set-up repays itself only from this skewness on. */
  private static final double MULTIGRID_SERVES = 30;

  /** With fewer face unknowns a cell, the coarse system is most of the work. */
  private static final int LOW_ORDER = 16;

  /** Cells are thin if their stretch is so many times their skewness. */
  private static final double THIN = 20;

  /** Below this skewness, a few passes make up for leaving out what couples a cell's axes. */
  private static final double NEARLY_BOX = 1.1;

  /** Below this many operations condensation is quick too, and more exact than going without. */
  private static final double LEAST_CONDENSATION = 1e10;

  /**
   * Without matrices a solve takes about so many iterations times the root of the cells'
   * distortion.
   */
  private static final double MATRIX_FREE_ITERATIONS = 44;

  /** Multigrid on the faces costs as much as so many iterations with the two-point scheme. */
  private static final double MULTIGRID_COST = 1.5 * Costs.SET_UP;

  /**
   * Setting up algebraic multigrid and solving with it costs as much as so many iterations with
   * geometric, on the cells' pressures.
   */
  private static final double ALGEBRAIC_COST = 100;

  /**
   * Around an island that conducts far better than its surroundings, a factor in single precision
   * adds iterations: a twentieth at a contrast of 1e4, and half at 1e10. So it serves up to the
   * first of these numbers, or from as many operations as the second.
   */
  private static final double ROUNDED_CONTRAST = 1e5;

  private static final double ROUNDED_FROM = 1e10;

  /** The share of the heap that a factor may take. */
  private static final double FACTOR_HEAP = 1.0 / 3;

  private static final double NEVER = Double.POSITIVE_INFINITY;

  public final Settings settings;
  public final MultigridChoice multigrid;

  private final TraceSpace traces;
  private final Traits traits;
  private final Costs costs;
  private final Supplier<CellGraph> analysis;
  private final Consumer<String> warnings;
  private final double budget;
  private final List<String> explanation = new ArrayList<>();
  private final List<Effort.Fallback> fallbacks = new ArrayList<>();
  private @Nullable CellGraph graph;
  private @Nullable EliminationTree tree;
  private SolverPlan plan;
  private boolean lostPivot;

  /** The faces are analysed only if a factorization comes into question. */
  public Planner(
      @Nullable Mesh mesh,
      TraceSpace traces,
      Traits traits,
      Supplier<CellGraph> analysis,
      Settings settings,
      Consumer<String> warnings) {

    this.multigrid = new MultigridChoice(mesh, explanation::add);
    this.traces = traces;
    this.traits = traits;
    this.costs = new Costs(traces);
    this.analysis = analysis;
    this.settings = settings;
    this.warnings = warnings;
    double share =
        traits.skewness() > STRONGLY_SKEWED
            ? Math.min(SKEWED_SHARE * traits.skewness(), MOST_SHARE)
            : traces.modes.count > 1 || traits.reused() ? 1 : MEANS_SHARE;
    this.budget =
        (LEAST_BUDGET + BUDGET_PER_UNKNOWN * traces.size() * Math.min(1, share))
            * Math.max(1, share);
    this.plan = adopt(this::first);
  }

  public SolverPlan plan() {
    return plan;
  }

  /** The plan's, or less while it can turn from geometric multigrid to algebraic. */
  public double patience() {
    return multigrid.isGeometric()
        ? Math.min(
            plan.patience(), plan.method() == Method.CELL_CENTRED ? ALGEBRAIC_COST : MULTIGRID_COST)
        : plan.patience();
  }

  /**
   * Whether multigrid on the faces starts with aggregates. They hold the faces of a flat hexahedron
   * together, for half the cost of interpolating.
   */
  public boolean aggregatesFaces() {
    return traces.modes.count == 1 && traces.sides == 6;
  }

  /** A planner that factorizes the system of the faces' means, as the matrix-free method needs. */
  public Planner ofMeans() {
    Settings direct =
        new Settings(
            settings.solver(), settings.tolerance(), settings.progress(), Method.DIRECT, null);
    return new Planner(null, traces.means(), traits, this::graph, direct, warnings);
  }

  public CellGraph graph() {
    graph = graph == null ? analysis.get() : graph;
    return graph;
  }

  /** It is made once, and serves every factorization. */
  public EliminationTree tree() {
    tree = tree == null ? new EliminationTree(graph()) : tree;
    return tree;
  }

  /** Takes the choice for this heap, and warns if a larger one would change it. */
  private SolverPlan adopt(DoubleFunction<SolverPlan> choice) {
    double heap = (double) Runtime.getRuntime().maxMemory();
    SolverPlan chosen = choice.apply(heap);
    SolverPlan ideal = choice.apply(NEVER);
    explanation.add(
        chosen.method()
            + " is "
            + chosen.method().description
            + ". It was chosen since "
            + chosen.reason()
            + ".");
    if (ideal.method() != chosen.method() || ideal.coarseModes() != chosen.coarseModes()) {
      String forced =
          "memory forces the plan "
              + chosen.method()
              + " in place of "
              + (ideal.method() == chosen.method()
                  ? "one with a larger coarse system"
                  : ideal.method())
              + ", which would be quicker but needs more than its share of "
              + Words.number(heap / 1e9, 2)
              + " GB. The result is the same; for speed, give Java more memory";
      explanation.add("Here " + forced + ".");
      warnings.accept(forced);
    }
    return chosen;
  }

  private SolverPlan first(double heap) {
    if (settings.library() != null) {
      return onRanks(settings.library());
    }
    if (settings.plan() != null) {
      return forced(settings.plan());
    }
    double iterations =
        MATRIX_FREE_ITERATIONS * Math.sqrt(Math.max(traits.skewness(), traits.stretch()));
    return traits.needsMatrices().isEmpty()
            && !hangs()
            && traces.modes.count > 1
            && costs.condensation() > LEAST_CONDENSATION
            && iterations < costs.matrices()
            && affords(costs.factorization(1), heap)
        ? new SolverPlan(
            Method.MATRIX_FREE,
            1,
            false,
            costs.matrices(),
            "the order is high and the cells are near boxes: it should take about "
                + Math.round(iterations)
                + " iterations, and cell matrices would cost as much as "
                + Math.round(costs.matrices()))
        : condensed(heap);
  }

  /** The parallel library's iteration runs to its end, so there is no falling back. */
  private SolverPlan onRanks(ParallelLibrary library) {
    boolean hangs = library.any(hangs());
    Method method =
        isHard() && !library.isMultigridAskedFor()
            ? Method.MULTILEVEL
            : hangs
                ? Method.BOOMERAMG
                : isThin()
                    ? Method.SUB_CELLS
                    : traits.skewness() < NEAR_ORTHOGONAL ? Method.TWO_POINT : Method.BOOMERAMG;
    return new SolverPlan(
        method, 1, method == Method.MULTILEVEL, NEVER, "the solver is petsc, and " + shapes());
  }

  private SolverPlan forced(Method method) {
    int modes = traces.modes.count;
    String obstacle =
        modes == 1 && Set.of(Method.BDDC, Method.SUB_CELLS, Method.MATRIX_FREE).contains(method)
            ? "order 1"
            : hangs() && !method.joinsHangingFaces()
                ? "hanging faces"
                : method == Method.MATRIX_FREE
                    ? traits.needsMatrices()
                    : method == Method.CELL_CENTRED ? traits.needsFaces() : "";
    if (!obstacle.isEmpty()) {
      throw new InputException(
          "the plan " + method + " does not go with " + obstacle + "; force another, or none");
    }
    int coarseModes = method == Method.DIRECT ? modes : 1;
    if (Set.of(Method.DIRECT, Method.BDDC, Method.MATRIX_FREE).contains(method)) {
      Memory.require(
          Costs.factorBytes(tree().operations(coarseModes)) * FACTOR_HEAP, "the plan " + method);
    }
    return new SolverPlan(method, coarseModes, adapts(method), NEVER, "it was asked for");
  }

  private boolean hangs() {
    return !traces.hanging.isEmpty();
  }

  private boolean isThin() {
    return traces.modes.count > 1 && traits.stretch() > THIN * traits.skewness();
  }

  /** Whether multigrid would leave some patterns of face values slow. */
  private boolean isHard() {
    boolean higher = traces.modes.count > 1;
    return (higher && traits.rough())
        || (!isThin()
            && traits.skewness()
                > (!higher ? MULTIGRID_SERVES : traces.sides == 6 ? SOME_FLAT : STRONGLY_SKEWED));
  }

  /** Looking for constraints costs several iterations, which plain quadrilaterals do not repay. */
  private boolean adapts(Method method) {
    return method == Method.MULTILEVEL
        || (method == Method.BDDC && (isHard() || !fallbacks.isEmpty()));
  }

  private int wantedModes() {
    double limit =
        costs.factorization(traces.modes.count) < QUICK ? STRONGLY_SKEWED : ADAPTIVE_SERVES;
    return traits.skewness() > limit || isThin() || hangs() || traits.reused()
        ? traces.modes.count
        : 1;
  }

  /**
   * The most modes up to those wanted that make whole degrees, and can be factorized. Short of all,
   * adaptive constraints do better, but hanging faces have none.
   */
  private int coarseModes(int wanted, double heap) {
    int count = wanted;
    while (count > 1
        && !((count == wanted || hangs())
            && traces.modes.endsDegree(count)
            && affords(factorization(count), heap))) {
      count--;
    }
    return count;
  }

  /** Graded cells have far smaller separators than their number suggests. */
  private double factorization(int modes) {
    double even = costs.factorization(modes);
    return hangs() && (traces.modes.count > 1 || even < HOPELESS * budget)
        ? tree().operations(modes)
        : even;
  }

  private boolean affords(double operations, double heap) {
    return operations < budget && Costs.factorBytes(operations) < FACTOR_HEAP * heap;
  }

  /** Above order 1 the faces are analysed only once their constraints are known. */
  private boolean affordsMeans(double heap) {
    return affords(factorization(1), heap)
        && ((adapts(Method.BDDC) && traces.modes.count > 1)
            || affords(tree().operations(1) / OVERRUN, heap));
  }

  private String shapes() {
    return "the cells have a skewness of "
        + Words.number(traits.skewness(), 2)
        + " and a stretch of "
        + Words.number(traits.stretch(), 2)
        + (traits.rough() ? ", with features within them" : "");
  }

  private SolverPlan condensed(double heap) {
    int modes = traces.modes.count;
    int count = coarseModes(wantedModes(), heap);
    if (isThin() && !isHard() && count < modes && !hangs()) {
      return patient(
          Method.SUB_CELLS,
          1,
          heap,
          shapes() + ", so they are thin, and they are too many to factorize");
    }
    // At a low order the two-point scheme beats all but the smallest factorizations.
    boolean twoPoint =
        traces.perCell() < LOW_ORDER
            && !isHard()
            && !hangs()
            && traits.skewness() < NEAR_ORTHOGONAL
            && costs.factorization(1) >= LEAST_BUDGET;
    if (twoPoint
        && traits.skewness() < NEARLY_BOX
        && traits.needsFaces().isEmpty()
        && fallbacks.isEmpty()) {
      return patient(
          Method.CELL_CENTRED,
          1,
          heap,
          "the order is 1, and the cells are too many to factorize and are nearly boxes");
    }
    boolean easy =
        modes > 1
            && traits.skewness() < MILDLY_SKEWED
            && !isHard()
            && !hangs()
            && !traits.reused()
            && fallbacks.isEmpty();
    boolean multigrid =
        easy
            && costs.factorization(1)
                > LEAST_BUDGET + EASY_PER_UNKNOWN * traces.size() * (traces.sides == 4 ? modes : 1);
    if (count > 1 || (!twoPoint && !multigrid && affordsMeans(heap))) {
      return patient(
          count == modes ? Method.DIRECT : Method.BDDC,
          count,
          heap,
          shapes()
              + (traits.reused() ? ", each set-up serves many steps" : "")
              + ", and factorizing "
              + Words.count(count, "mode")
              + " of "
              + modes
              + " a face is within the budget of "
              + Words.number(budget, 2)
              + " operations");
    }
    String reason = "factorizing the faces' means would take too long, and " + shapes();
    return isHard()
        ? patient(Method.MULTILEVEL, 1, heap, reason + ", which multigrid does not cope with")
        : iterative(
            heap, reason + "; the two-point scheme serves below a skewness of " + twoPointLimit());
  }

  private double twoPointLimit() {
    return traces.modes.count > 1
        ? NEAR_ORTHOGONAL
        : traces.sides == 4 ? TWO_POINT_SERVES_IN_2D : TWO_POINT_SERVES;
  }

  private SolverPlan iterative(double heap, String reason) {
    return patient(
        traits.skewness() < twoPointLimit() && !hangs() ? Method.TWO_POINT : Method.MULTIGRID,
        1,
        heap,
        reason);
  }

  private SolverPlan patient(Method method, int coarseModes, double heap, String reason) {
    boolean adaptive = adapts(method);
    return new SolverPlan(
        method,
        coarseModes,
        adaptive,
        Math.min(sturdierCost(method, adaptive), directCost(method, heap)),
        reason);
  }

  /** In iterations, of the iterative method that copes with jumps within the cells. */
  private double sturdierCost(Method from, boolean adaptive) {
    return adaptive || from == Method.DIRECT || lostPivot
        ? NEVER
        : isTwoPoint(from) ? MULTIGRID_COST : Costs.SET_UP + Costs.ADAPTIVE;
  }

  private boolean isTwoPoint(Method method) {
    return traces.modes.count == 1 && (method == Method.TWO_POINT || method == Method.CELL_CENTRED);
  }

  private double directCost(Method from, double heap) {
    boolean tried =
        from == Method.DIRECT
            || fallbacks.stream().anyMatch(old -> old.plan().equals(Method.DIRECT.toString()));
    return !tried && Costs.factorBytes(factorization(traces.modes.count)) < FACTOR_HEAP * heap
        ? costs.direct(factorization(traces.modes.count))
        : NEVER;
  }

  /**
   * Whether a factor of so many operations is kept in single precision, which only a coarse one can
   * be.
   *
   * @param contrast of the faces' conductances
   */
  public boolean roundsFactor(double operations, double contrast) {
    return plan.coarseModes() < traces.modes.count
        && (contrast < ROUNDED_CONTRAST || operations > ROUNDED_FROM);
  }

  /** Turns to the multilevel method if the constraints have made the coarse system too large. */
  public void confirm(double operations) {
    SolverPlan planned = plan;
    if (planned.method() == Method.BDDC
        && planned.adaptive()
        && settings.plan() == null
        && !affords(operations, (double) Runtime.getRuntime().maxMemory())) {
      plan =
          adopt(
              heap ->
                  affords(operations, heap)
                      ? planned
                      : patient(
                          Method.MULTILEVEL,
                          planned.coarseModes(),
                          heap,
                          "with its constraints, that coarse system would take "
                              + Words.number(operations, 2)
                              + " operations"));
    }
  }

  /** Turns from a plan that would overrun its patience, unless that was done for another set-up. */
  public void tooSlow(SolverPlan slow, int iterations) {
    if (multigrid.isGeometric()) {
      multigrid.giveUp();
      giveUp(slow, iterations, MultigridChoice.TOO_SLOW);
      plan =
          adopt(
              heap ->
                  new SolverPlan(
                      slow.method(),
                      slow.coarseModes(),
                      slow.adaptive(),
                      slow.patience(),
                      "algebraic multigrid follows the permeability"));
      return;
    }
    giveUp(
        slow,
        iterations,
        "it converged too slowly, as where the permeability jumps by decades within the cells");
    if (!slow.equals(plan)) {
      return;
    }
    Method from = slow.method();
    String reason = "it is the cheapest that is left";
    plan =
        adopt(
            heap ->
                from == Method.MATRIX_FREE
                    ? condensed(heap)
                    : directCost(from, heap) <= sturdierCost(from, slow.adaptive())
                        ? patient(Method.DIRECT, traces.modes.count, heap, reason)
                        : patient(
                            isTwoPoint(from)
                                ? Method.MULTIGRID
                                : traces.modes.count > 1 && affordsMeans(heap)
                                    ? Method.BDDC
                                    : Method.MULTILEVEL,
                            1,
                            heap,
                            reason));
  }

  /** Turns from the cell-centred method, which has met cells that it cannot take. */
  public void notBoxes(String obstacle) {
    if (settings.plan() != null) {
      throw new InputException(
          "the plan "
              + plan.method()
              + " does not go with "
              + obstacle
              + "; force another, or none");
    }
    giveUp(plan, 0, "it does not go with " + obstacle);
    plan = adopt(this::condensed);
  }

  /** Turns from a factorization of the means that round-off has spoilt. */
  public void lostPivot() {
    lostPivot = true;
    giveUp(
        plan,
        0,
        "round-off wiped out a pivot, as where an island conducts far better than its surroundings");
    plan = adopt(heap -> iterative(heap, "it needs no pivots"));
  }

  private void giveUp(SolverPlan failed, int iterations, String reason) {
    fallbacks.add(new Effort.Fallback(failed.method().toString(), iterations, reason));
    explanation.add(
        failed.method()
            + " was given up after "
            + Words.count(iterations, "iteration")
            + ", since "
            + reason
            + ".");
  }

  public Effort effort(int iterations, double residual) {
    return new Effort(
        plan.method().toString(),
        List.copyOf(explanation),
        List.copyOf(fallbacks),
        iterations,
        residual);
  }
}
