package org.mimflow.darcy.internal.nonlinear;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import org.mimflow.darcy.internal.soil.Mobility;
import org.mimflow.darcy.internal.subgrid.Fringe;
import org.mimflow.darcy.internal.subgrid.Network;
import org.mimflow.darcy.internal.subgrid.Resistances;
import org.mimflow.darcy.internal.subgrid.Scheme;
import org.mimflow.darcy.internal.subgrid.Stage;
import org.mimflow.darcy.internal.subgrid.SubGrid;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.TraceSpace;

/**
 * Shortens each head's part of a Newton step, to where its node's outflow has changed as much as
 * the Jacobian expects with the other heads still. That is Newton's method in each node's own
 * Kirchhoff variable. Where ground wets or pores fill, the plain step can be too long by many
 * decades.
 */
final class Damping {
  /** A step stands if the outflow changes by no more than so many times what was expected. */
  private static final double SLACK = 1.5;

  private static final int MOST_HALVINGS = 40;

  /** Steps below this share of the model's height stand, and in a spectral cell of a sub-cell's. */
  private static final double TINY = 1e-9;

  private static final double SMOOTH = 0.1;

  private static final double[] NO_SLOPES = {};

  private final Equations equations;
  private final Network network;
  private final SubGrid grid;
  private final Equations.Point point;
  private final Resistances resistances;
  private final double factor;
  private final Mobility[] curves;

  /** A node of one cell. */
  private record Node(Element element, int index) {}

  Damping(Equations equations, Equations.Point point, Stage stage, Fringe fringe) {
    this.equations = equations;
    this.network = equations.network;
    this.grid = network.grid;
    this.point = point;
    this.resistances = equations.setting(stage.loads()).flux().resistances;
    this.factor = stage.factor();
    this.curves = new Mobility[network.cells];
    Arrays.setAll(curves, cell -> fringe.mobility(network, cell));
  }

  /** Returns the new heads. Of two ranks that share a node, the one that allows less decides. */
  double[] apply(double[] step) {
    double[] heads = point.heads();
    double[] damped = forEachNode((nodes, unknown) -> shortened(nodes, step[unknown]));
    network.faces.merge(damped, (one, other) -> Math.abs(other) < Math.abs(one) ? other : one);
    double[] moved = Vectors.plus(heads, 1, damped);
    if (Boolean.getBoolean("one")) return moved;
    network.faces.prolong(moved, equations::shares);
    double[] raw = step.clone();
    network.faces.prolong(raw, equations::shares);
    double[] lowered =
        forEachNode(
            (nodes, unknown) ->
                point.held().get(unknown) ? moved[unknown] : lowered(nodes, unknown, moved, raw));
    network.faces.merge(lowered, Math::min);
    return lowered;
  }

  private interface Rule {
    double of(List<Node> nodes, int unknown);
  }

  private double[] forEachNode(Rule rule) {
    TraceSpace traces = network.model.traces;
    double[] values = new double[network.faces.size];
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
    double expected = outflow(nodes, point.heads()[unknown], point.heads());
    double size = 0;
    for (Node node : nodes) {
      Element element = node.element;
      int[] unknowns = network.faces.of(element.cell);
      expected += (element.diagonal[node.index] + element.lumped[node.index]) * step[unknown];
      for (int link : grid.linksOf[node.index]) {
        double change =
            element.byLower[link] * step[unknowns[grid.lower[link]]]
                + element.byUpper[link] * step[unknowns[grid.upper[link]]];
        expected += grid.lower[link] == node.index ? change : -change;
        size += Math.abs(change);
      }
    }
    double margin = MARGIN * (size + point.norm() / network.cells);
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

  static final double MARGIN = Double.parseDouble(System.getProperty("margin", "0.5"));

  private Node beyond(int side, int unknown) {
    int cell = side / (2 * grid.dimension);
    int node = grid.first(side % (2 * grid.dimension));
    while (network.faces.of(cell)[node] != unknown) {
      node++;
    }
    return new Node(point.elements()[cell], node);
  }

  private double shortened(List<Node> nodes, double wanted) {
    boolean safe = true;
    for (Node node : nodes) {
      Scheme scheme = node.element.scheme;
      safe &=
          scheme == Scheme.SATURATED
              || Math.abs(wanted)
                  < (scheme == Scheme.SPECTRAL
                      ? SMOOTH * network.relief(node.element.cell).grain()
                      : TINY * network.height);
    }
    if (safe) {
      return wanted;
    }
    Node first = nodes.get(0);
    double head = first.element.heads[first.index];
    double s = head - network.relief(first.element.cell).nodes().heights()[first.index];
    double most = network.height + Math.abs(s);
    double far = Math.max(-most, Math.min(most, wanted));
    double expected = 0;
    for (Node node : nodes) {
      expected += (wanted > 0 ? wanted : far) * slope(node);
    }
    double start = outflow(nodes, head, point.heads());
    double near = 0;
    double ratio = (outflow(nodes, head + far, point.heads()) - start) / expected;

    for (int halving = 0; ratio > SLACK && halving < MOST_HALVINGS; halving++) {
      double middle = (near + far) / 2;
      double there = (outflow(nodes, head + middle, point.heads()) - start) / expected;
      if (there < 1) {
        near = middle;
      } else {
        far = middle;
        ratio = there;
      }
    }
    return far;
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
                      link, lower ? head : other, lower ? other : head, curves[cell], NO_SLOPES);
      sum +=
          (head - other)
              / (resistances.lumped(cell)[link] / mobility + resistances.barriers(cell)[link]);
    }
    if (element.pumped[node] + element.drawn[node] > 0) {
      sum +=
          element.pumped[node] * equations.cutBack.share(cell, node, head, true)[0]
              + element.drawn[node] * equations.cutBack.share(cell, node, head, false)[0];
    }
    return factor == 0 || node >= grid.subCells
        ? sum
        : sum + factor * requireNonNull(equations.storage).held(cell, node, head)[0];
  }
}
