package org.mimflow.darcy.internal.nonlinear;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.mimflow.darcy.internal.soil.Mobility;
import org.mimflow.darcy.internal.subgrid.Fringe;
import org.mimflow.darcy.internal.subgrid.Network;
import org.mimflow.darcy.internal.subgrid.Relief;
import org.mimflow.darcy.internal.subgrid.Resistances;
import org.mimflow.darcy.internal.subgrid.Scheme;
import org.mimflow.darcy.internal.subgrid.Stage;
import org.mimflow.darcy.internal.subgrid.SubGrid;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.TraceSpace;

/**
 * Shortens each head's part of a Newton step, to where its node's outflow is still about what the
 * Jacobian expects. That is Newton's method in each node's own Kirchhoff variable. Where ground
 * wets or pores fill, the plain step can be too long by many decades.
 */
final class Damping {
  /**
   * A node's outflow may miss what the Jacobian expects by so many times the changes that make it
   * up: with the other heads still, and once all have moved.
   */
  private static final double BUDGET = 3;

  private static final double MARGIN = 0.5;

  private static final int MOST_HALVINGS = 40;

  /** Steps below this share of the model's height stand, and in a spectral cell of a sub-cell's. */
  private static final double TINY = 1e-9;

  private static final double SMOOTH = 0.1;

  /** In a steady plan view, a step stands that changes the thickness by less than this share. */
  private static final double GENTLE = 0.3;

  private static final double[] NO_SLOPES = {};

  private final Equations equations;
  private final Network network;
  private final SubGrid grid;
  private final Equations.Point point;
  private final Resistances resistances;
  private final double factor;

  /** By kind of material. */
  private final Mobility[] mobilities;

  /**
   * By cell: whether it is deep under water before and after the step, or is of high order and
   * hardly moves.
   */
  private final boolean[] linear;

  /** A node of one cell. */
  private record Node(Element element, int index) {}

  Damping(Equations equations, Equations.Point point, Stage stage, Fringe fringe) {
    this.equations = equations;
    this.network = equations.network;
    this.grid = network.grid;
    this.point = point;
    this.resistances = equations.setting(stage.loads()).flux().resistances;
    this.factor = stage.factor();
    this.linear = new boolean[network.cells];
    this.mobilities = fringe.mobilities(network);
  }

  /** Returns the new heads. Of two ranks that share a node, the one that allows less decides. */
  double[] apply(double[] step) {
    double[] heads = point.heads();
    network.faces.prolong(step, equations::shares);
    Parallel.forRange(
        network.cells,
        256,
        (from, to) ->
            IntStream.range(from, to)
                .forEach(
                    cell ->
                        linear[cell] =
                            isLinear(point.elements()[cell], network.faces.gather(cell, step))));
    double[] damped = forEachNode(step, (nodes, unknown) -> shortened(nodes, unknown, step));
    network.faces.merge(damped, (one, other) -> Math.abs(other) < Math.abs(one) ? other : one);
    double[] moved = Vectors.plus(heads, 1, damped);

    network.faces.prolong(moved, equations::shares);

    double[] lowered =
        forEachNode(
            moved,
            (nodes, unknown) ->
                point.held().get(unknown) ? moved[unknown] : lowered(nodes, unknown, moved, step));
    network.faces.merge(lowered, Math::min);
    return lowered;
  }

  private boolean isLinear(Element element, double[] steps) {
    Relief relief = network.relief(element.cell);
    if (element.scheme == Scheme.SATURATED
        || (element.scheme == Scheme.SPECTRAL
            && Vectors.largest(steps) < SMOOTH * relief.grain())) {
      return true;
    }
    boolean deep = network.plan || !element.scheme.isHighOrder();
    for (int node = 0; deep && node < steps.length; node++) {
      double depth = element.heads[node] - relief.nodes().heights()[node];
      double layer = relief.nodes().layers()[node];
      double least = depth + Math.min(0, steps[node]);
      deep =
          least > relief.grain()
              && (!network.plan
                  || (factor == 0
                      && least > CutBack.THICKNESS * network.height
                      && Math.abs(Math.min(depth + steps[node], layer) - Math.min(depth, layer))
                          <= GENTLE * Math.min(least, layer)));
    }
    return deep;
  }

  private interface Rule {
    double of(List<Node> nodes, int unknown);
  }

  /** Among linear cells, {@code plain} stands. */
  private double[] forEachNode(double[] plain, Rule rule) {
    TraceSpace traces = network.model.traces;
    double[] values = plain.clone();
    Parallel.forRange(
        network.cells,
        1 + 256 / grid.nodes,
        (from, to) -> {
          for (int cell = from; cell < to; cell++) {
            int[] unknowns = network.faces.of(cell);
            for (int node = 0; node < grid.nodes; node++) {
              int side = (node - grid.subCells) / grid.perSide;
              if (node < grid.subCells || traces.isFirst(cell, side)) {
                int other = node < grid.subCells ? -1 : traces.side(traces.face(cell, side), 1);
                if (linear[cell] && (other < 0 || linear[other / traces.sides])) {
                  continue;
                }
                Node own = new Node(point.elements()[cell], node);
                values[unknowns[node]] =
                    rule.of(
                        other < 0 ? List.of(own) : List.of(own, beyond(other, unknowns[node])),
                        unknowns[node]);
              }
            }
          }
        });
    return values;
  }

  /**
   * A link can open as the head beyond it falls. Its node then comes down, to the outflow that the
   * Jacobian expects.
   */
  private double lowered(List<Node> nodes, int unknown, double[] moved, double[] step) {
    if (nodes.stream().allMatch(node -> node.element.scheme.isHighOrder())) {
      return moved[unknown];
    }
    double[] changes = changes(nodes, step);
    double expected = outflow(nodes, point.heads()[unknown], point.heads()) + changes[0];
    double margin = MARGIN * (changes[1] + point.norm() / network.cells);
    double high = moved[unknown];
    double excess = outflow(nodes, high, moved) - expected;
    double low =
        Math.min(high, point.heads()[unknown]) - network.relief(nodes.get(0).element.cell).grain();
    for (int halving = 0; excess > margin && halving < MOST_HALVINGS; halving++) {
      double middle = (low + high) / 2;
      double there = outflow(nodes, middle, moved) - expected;
      if (there < 0) {
        low = middle;
      } else {
        high = middle;
        excess = there;
      }
    }
    return high;
  }

  private Node beyond(int side, int unknown) {
    int cell = side / (2 * grid.dimension);
    int node = grid.first(side % (2 * grid.dimension));
    while (network.faces.of(cell)[node] != unknown) {
      node++;
    }
    return new Node(point.elements()[cell], node);
  }

  private double shortened(List<Node> nodes, int unknown, double[] step) {
    double wanted = step[unknown];
    if (Math.abs(wanted) < TINY * network.height) {
      return wanted;
    }

    Node first = nodes.get(0);
    double head = first.element.heads[first.index];
    double most =
        network.height
            + Math.abs(head - network.relief(first.element.cell).nodes().heights()[first.index]);
    double far = Math.max(-most, Math.min(most, wanted));
    double slope = nodes.stream().mapToDouble(this::slope).sum();
    double budget =
        Math.min(
            Math.abs(wanted * slope),
            BUDGET * changes(nodes, step)[1] + point.norm() / network.cells);
    double start = outflow(nodes, head, point.heads());
    double sign = Math.signum(wanted);

    DoubleUnaryOperator excess =
        rise -> sign * (outflow(nodes, head + rise, point.heads()) - start - slope * rise);

    double near = 0;
    double over = excess.applyAsDouble(far);
    for (int halving = 0; over > budget && halving < MOST_HALVINGS; halving++) {
      double middle = (near + far) / 2;
      double there = excess.applyAsDouble(middle);
      if (there < budget / 2) {
        near = middle;
      } else {
        far = middle;
        over = there;
      }
    }
    return far;
  }

  /**
   * What the Jacobian expects of a node's outflow: its change, and the sizes of the changes that
   * make it up.
   */
  private double[] changes(List<Node> nodes, double[] step) {
    double[] sums = new double[2];
    for (Node node : nodes) {
      Element element = node.element;
      int[] unknowns = network.faces.of(element.cell);
      double own =
          (element.diagonal[node.index] + element.lumped[node.index]) * step[unknowns[node.index]];
      own +=
          node.index < element.below.length
              ? element.byBelow[node.index] * step[unknowns[element.below[node.index]]]
              : 0;
      sums[0] += own;
      sums[1] += Math.abs(own);
      for (int link : grid.linksOf[node.index]) {
        double change =
            element.byLower[link] * step[unknowns[grid.lower[link]]]
                + element.byUpper[link] * step[unknowns[grid.upper[link]]];
        sums[0] += grid.lower[link] == node.index ? change : -change;
        sums[1] += Math.abs(change);
      }
    }
    return sums;
  }

  private double slope(Node node) {
    Element element = node.element;
    double slope = element.diagonal[node.index] + element.lumped[node.index];
    for (int link : grid.linksOf[node.index]) {
      slope += grid.lower[link] == node.index ? element.byLower[link] : -element.byUpper[link];
    }
    return slope;
  }

  private double outflow(List<Node> nodes, double head, double[] others) {
    double sum = 0;
    for (Node node : nodes) {
      sum += outflow(node.element, node.index, head, others);
    }
    return sum;
  }

  /** By the two-point scheme, up to a constant. */
  private double outflow(Element element, int node, double head, double[] others) {
    int cell = element.cell;
    double sum = element.leakiness[node] * head;
    for (int link : grid.linksOf[node]) {
      boolean lower = grid.lower[link] == node;
      double other = others[network.faces.of(cell)[lower ? grid.upper[link] : grid.lower[link]]];
      double mobility =
          element.scheme == Scheme.SATURATED
              ? 1
              : network
                  .relief(cell)
                  .mobility(
                      link,
                      lower ? head : other,
                      lower ? other : head,
                      mobilities[network.model.medium.kinds()[cell]],
                      NO_SLOPES);
      sum +=
          (head - other)
              / (resistances.lumped(cell)[link] / mobility + resistances.barriers(cell)[link]);
    }
    if (element.asked(node, true) + element.asked(node, false) > 0) {
      sum +=
          element.asked(node, true) * equations.cutBack.share(cell, node, head, true)[0]
              + element.asked(node, false) * equations.cutBack.share(cell, node, head, false)[0];
    }
    return factor == 0 || node >= grid.subCells
        ? sum
        : sum
            + factor
                * requireNonNull(equations.storage)
                    .held(
                        cell,
                        node,
                        head,
                        others[network.faces.of(cell)[network.relief(cell).below()[node]]]);
  }
}
