package org.mimflow.darcy.internal.post.bounds;

import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Inputs;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.util.Words;
import org.mimflow.space.internal.subcell.CompositeRule;

/** Why a bound is only an estimate. Threads may add to it at once. */
final class Caveats {
  /** Stands for a key where the cause is the mesh. */
  static final String HANGING = "";

  /** The work that may go to enclosing the resistance of a cell, before that is a caveat. */
  final CompositeRule.Budget budget;

  private final Model model;

  /** By cell, so that the first does not depend on the threads. */
  private final NavigableMap<Integer, String> rough = new TreeMap<>();

  Caveats(Flow flow) {
    this.model = flow.model();
    this.budget = flow.discretization().fitted().survey.enclosingBudget();
  }

  /** Notes data whose integrals over a cell could not be enclosed. */
  synchronized void add(String key, int cell) {
    rough.merge(cell, key, (one, other) -> one.compareTo(other) < 0 ? one : other);
  }

  synchronized int[] cells() {
    return rough.keySet().stream().mapToInt(cell -> cell).toArray();
  }

  /** Of the first such cell in the whole model. All ranks ask together. */
  synchronized Optional<String> rough() {
    return first(
            rough.isEmpty() ? -1 : rough.firstKey(),
            cell ->
                HANGING.equals(rough.get(cell))
                    ? "no continuous pressure fits the hanging faces of "
                        + model.medium.describe(cell)
                        + "; refine its neighbours alike"
                    : "the "
                        + rough.get(cell)
                        + " is too rough to enclose in "
                        + model.medium.describe(cell)
                        + "; refine, or put cell faces on its jumps")
        .or(this::collapsed);
  }

  /** The continuous pressure may have several values along an edge of no length. */
  private Optional<String> collapsed() {
    return first(
        IntStream.range(0, model.mesh.cellCount())
            .filter(model.mesh::isCollapsed)
            .findFirst()
            .orElse(-1),
        cell ->
            model.medium.describe(cell)
                + " has a collapsed edge; give the layer there some thickness");
  }

  private Optional<String> first(int cell, IntFunction<String> reason) {
    return Optional.of(
            model.communicator.first(model.medium.piece().leads(cell) ? reason.apply(cell) : ""))
        .filter(text -> !text.isEmpty());
  }

  /** The energy of the error leaves out that of the pressure in an exchange. */
  Optional<String> exchange() {
    return model.problem.exchanges().stream()
        .findFirst()
        .map(
            first -> "the bound leaves out the error of the exchange " + Words.quote(first.name()));
  }

  /** Data that could hide anything between the points at which they were sampled. */
  Optional<String> opaque() {
    return Inputs.of(model.problem).stream()
        .filter(input -> !List.of("where", "porosity", "storage").contains(input.key()))
        .filter(input -> input.formula().isOpaque())
        .findFirst()
        .map(
            input ->
                "the "
                    + input.key()
                    + " is a Java function, which can be sampled but not enclosed; give it by Field.parse");
  }
}
