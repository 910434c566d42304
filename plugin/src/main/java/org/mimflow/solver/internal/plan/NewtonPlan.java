package org.mimflow.solver.internal.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.direct.CellGraph;
import org.mimflow.solver.internal.direct.EliminationTree;
import org.mimflow.solver.internal.lattice.MultigridChoice;
import org.mimflow.space.internal.TraceSpace;

/**
 * How the steps of Newton's method are solved: by LU factorization, or by GMRES with multigrid on
 * the two-point scheme, which on boxes of order 1 needs only the cells' heads.
 */
public final class NewtonPlan {
  /**
   * The operations that a factorization may take for each unknown of the faces, and regardless of
   * size.
   */
  private static final double BUDGET_PER_UNKNOWN = 6e4;

  private static final double LEAST_BUDGET = 2e8;

  /** On boxes of order 1 the cells' multigrid is so cheap that only this many are worth it. */
  private static final double BUDGET_ON_BOXES = 1e7;

  public final MultigridChoice multigrid;

  private final List<String> notes = new ArrayList<>();
  private final TraceSpace traces;
  private final Supplier<CellGraph> analysis;
  private final List<Effort.Fallback> fallbacks = new ArrayList<>();
  private final boolean forced;
  private Method method;
  private String reason;
  private @Nullable EliminationTree tree;

  /** Whether a factorization is still to be considered. */
  private boolean open;

  public NewtonPlan(
      @Nullable Mesh mesh, TraceSpace traces, Supplier<CellGraph> analysis, Settings settings) {
    this.multigrid = new MultigridChoice(mesh, notes::add);
    this.traces = traces;
    this.analysis = analysis;
    Method asked = settings.plan();
    if (asked != null
        && !Set.of(Method.DIRECT, Method.MULTIGRID, Method.CELL_CENTRED).contains(asked)) {
      throw new InputException(
          "the plan "
              + asked
              + " does not go with a water table, a floor or coefficients that change; force direct, multigrid, cell-centred or none");
    }
    this.forced = asked != null;
    this.method =
        settings.library() != null ? Method.BOOMERAMG : asked != null ? asked : Method.CELL_CENTRED;
    this.reason =
        settings.library() != null
            ? "the solver is petsc"
            : forced ? "it was asked for" : "a factorization would take longer";
    this.open = settings.library() == null && !forced;
    if (asked == Method.DIRECT) {
      tree = new EliminationTree(analysis.get());
    } else if (traces.modes.count > 1) {
      notBoxes("an order above 1");
    } else if (!traces.hanging.isEmpty()) {
      notBoxes("hanging faces");
    } else {
      factorizeBelow(BUDGET_ON_BOXES);
    }
  }

  /** Hears of what rules out {@link Method#CELL_CENTRED}. */
  public void notBoxes(String obstacle) {
    if (method == Method.CELL_CENTRED && forced) {
      throw new InputException(
          "the plan " + method + " does not go with " + obstacle + "; force another, or none");
    }
    method = method == Method.CELL_CENTRED ? Method.MULTIGRID : method;
    // At order 1 the two-point scheme is so near that multigrid beats all but small factorizations.
    factorizeBelow(traces.modes.count > 1 ? Double.POSITIVE_INFINITY : LEAST_BUDGET);
  }

  private void factorizeBelow(double operations) {
    if (new Costs(traces).factorization(1) < operations) {
      factorizeIfAffordable("it is within the budget");
    }
  }

  private boolean factorizeIfAffordable(String why) {
    EliminationTree trial = open ? new EliminationTree(analysis.get()) : null;
    open = false;
    if (trial == null
        || trial.operations(traces.modes.count)
            >= LEAST_BUDGET + BUDGET_PER_UNKNOWN * traces.size()) {
      return false;
    }
    tree = trial;
    method = Method.DIRECT;
    reason = why;
    return true;
  }

  /**
   * Turns to algebraic multigrid, or from that to a factorization if it can, and returns whether it
   * has.
   */
  public boolean tooSlow(int iterations) {
    if (multigrid.isGeometric()) {
      multigrid.giveUp();
      notes.add("It was given up for algebraic multigrid, since " + MultigridChoice.TOO_SLOW + ".");
      return true;
    }
    Method tried = method;
    boolean turns = factorizeIfAffordable("GMRES converged too slowly");
    if (turns) {
      fallbacks.add(new Effort.Fallback(tried.toString(), iterations, "it converged too slowly"));
    }
    return turns;
  }

  public Method method() {
    return method;
  }

  /** Null unless the method is {@link Method#DIRECT}. */
  public @Nullable EliminationTree tree() {
    return tree;
  }

  public List<Effort.Fallback> fallbacks() {
    return List.copyOf(fallbacks);
  }

  public String explanation() {
    return method
        + " solves each step by "
        + (tree != null
            ? "LU factorization"
            : (method == Method.CELL_CENTRED ? "GMRES on the cells' heads," : "GMRES")
                + " with multigrid on the two-point scheme")
        + ". It was chosen since "
        + reason
        + "."
        + (tree == null
            ? notes.stream().map(note -> " " + note).collect(Collectors.joining())
            : "");
  }
}
