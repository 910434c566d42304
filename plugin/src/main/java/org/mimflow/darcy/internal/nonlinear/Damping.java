package org.mimflow.darcy.internal.nonlinear;

import static java.util.Objects.requireNonNull;

import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.mimflow.darcy.internal.soil.Mobility;
import org.mimflow.darcy.internal.subgrid.CellJacobians;
import org.mimflow.darcy.internal.subgrid.Fringe;
import org.mimflow.darcy.internal.subgrid.Network;
import org.mimflow.darcy.internal.subgrid.Relief;
import org.mimflow.darcy.internal.subgrid.Resistances;
import org.mimflow.darcy.internal.subgrid.Scheme;
import org.mimflow.darcy.internal.subgrid.Stage;
import org.mimflow.darcy.internal.subgrid.SubGrid;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.solver.internal.krylov.ThreadedVector;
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

  /**
   * In a steady plan view, a step stands that changes the thickness by less than this share of its
   * lesser value.
   */
  private static final double GENTLE = 1;

  private final Equations equations;
  private final Network network;
  private final SubGrid grid;
  private final Relief relief;
  private final CellJacobians slopes;

  /**
   * By cell: whether it is deep under water before and after the step, or is of high order and
   * hardly moves.
   */
  private final boolean[] linear;

  /** The heads after the shortened step. Where all cells are linear, those are the next. */
  private double[] moved = {};

  private double[] room = {};

  private boolean allLinear;

  /** By unknown, unless all cells are linear: the outflow above which its head is lowered. */
  private double[] limits = {};

  Damping(Equations equations, CellJacobians slopes) {
    this.equations = equations;
    this.network = equations.network;
    this.grid = network.grid;
    this.relief = network.relief;
    this.slopes = slopes;
    this.linear = new boolean[network.cells];
  }

  /** Writes the new heads. Of two ranks that share a node, the one that allows less decides. */
  void apply(Equations.Point point, Stage stage, Fringe fringe, double[] step, double[] next) {
    double[] heads = point.heads();
    if (!network.drains) {
      System.arraycopy(step, 0, next, 0, next.length);
      ThreadedVector.combine(1, heads, 1, next);
      return;
    }
    network.faces.prolong(step, equations::shares);
    Parallel.forRange(
        network.cells,
        1024,
        (from, to) -> {
          for (int cell = from; cell < to; cell++) {
            linear[cell] = isLinear(cell, heads, step, stage.factor());
          }
        });
    allLinear = true;
    for (boolean each : linear) {
      allLinear &= each;
    }
    if (!allLinear && room.length == 0) {
      room = new double[next.length];
      limits = new double[next.length];
    }
    moved = allLinear ? next : room;
    Supplier<Head> workers = () -> new Head(point, stage, fringe, step);
    forEachHead(workers, step, Head::shortened, moved);
    network.faces.merge(moved, (one, other) -> Math.abs(other) < Math.abs(one) ? other : one);
    ThreadedVector.combine(1, heads, 1, moved);
    network.faces.prolong(moved, equations::shares);
    forEachHead(workers, moved, Head::lowered, next);
    network.faces.merge(next, Math::min);
  }

  /** Whether the last step stood in every cell. */
  boolean wasLinear() {
    return allLinear;
  }

  private boolean isLinear(int cell, double[] heads, double[] steps, double factor) {
    Scheme scheme = equations.schemes[cell];
    double grain = relief.grain(cell);
    boolean still = scheme == Scheme.SPECTRAL;
    boolean deep = network.plan || !scheme.isHighOrder();
    for (int node = 0; scheme != Scheme.SATURATED && node != grid.nodes; node++) {
      int unknown = network.faces.unknown(cell, node);
      double step = steps[unknown];
      double depth = heads[unknown] - relief.height(cell, node);
      double least = step < 0 ? depth + step : depth;
      still &= Math.abs(step) < SMOOTH * grain;
      deep =
          deep
              && least > grain
              && (!network.plan
                  || (factor == 0 && isGentle(least, step, relief.layer(cell, node))));
    }
    return scheme == Scheme.SATURATED || still || deep;
  }

  private boolean isGentle(double least, double step, double layer) {
    return least > CutBack.THICKNESS * network.height
        && Math.min(Math.abs(step), layer - least) <= GENTLE * least;
  }

  /** Among linear cells, {@code plain} stands. */
  private void forEachHead(
      Supplier<Head> workers, double[] plain, ToDoubleFunction<Head> rule, double[] values) {
    TraceSpace traces = network.model.traces;
    System.arraycopy(plain, 0, values, 0, values.length);
    Parallel.forRangeWith(
        allLinear ? 0 : network.cells,
        1 + 256 / grid.nodes,
        () -> {
          Head head = workers.get();
          return (from, to) -> {
            for (int cell = from; cell < to; cell++) {
              for (int node = 0; !linear[cell] && node < grid.subCells; node++) {
                values[head.load(cell, node, -1)] = rule.applyAsDouble(head);
              }
              for (int side = 0; side < traces.sides; side++) {
                int other = traces.side(traces.face(cell, side), 1);
                if (traces.isFirst(cell, side)
                    && !(linear[cell]
                        && (other < 0 || linear[TraceSpace.cellOfSide(other, traces.sides)]))) {
                  for (int node = grid.first(side); node < grid.first(side + 1); node++) {
                    values[head.load(cell, node, other)] = rule.applyAsDouble(head);
                  }
                }
              }
            }
          };
        });
  }

  /** One unknown, which is a node of one cell or of two. One thread uses one. */
  private final class Head {
    private final Equations.Point point;
    private final double[] heads;
    private final double[] step;
    private final Resistances resistances;
    private final double factor;

    /** By kind of material. */
    private final Mobility[] mobilities;

    private final double[] pair = new double[2];
    private final int[] cells = new int[2];
    private final int[] nodes = new int[2];
    private int count;
    private int unknown;

    /**
     * What the Jacobian expects of its outflow: the slope by its own head, the change, and the
     * sizes of the changes that make that up.
     */
    private double slope;

    private double change;
    private double sizes;

    /** Its outflow before the step. */
    private double start;

    Head(Equations.Point point, Stage stage, Fringe fringe, double[] step) {
      this.point = point;
      this.heads = point.heads();
      this.step = step;
      this.resistances = equations.setting(stage.loads()).flux().resistances;
      this.factor = stage.factor();
      this.mobilities = fringe.mobilities(network);
    }

    /** Turns to a node, with the side beyond it if there is one, and returns its unknown. */
    int load(int cell, int node, int beyond) {
      unknown = network.faces.unknown(cell, node);
      count = beyond < 0 ? 1 : 2;
      cells[0] = cell;
      nodes[0] = node;
      if (beyond >= 0) {
        cells[1] = TraceSpace.cellOfSide(beyond, 2 * grid.dimension);
        nodes[1] = network.faces.node(beyond, unknown);
      }
      return unknown;
    }

    double shortened() {
      double wanted = step[unknown];
      if (Math.abs(wanted) < TINY * network.height) {
        limits[unknown] = Double.NEGATIVE_INFINITY;
        return wanted;
      }
      double head = heads[unknown];
      double most = network.height + Math.abs(head - relief.height(cells[0], nodes[0]));
      double far = Math.max(-most, Math.min(most, wanted));
      expect();
      double budget =
          Math.min(Math.abs(wanted * slope), BUDGET * sizes + point.norm() / network.cells);
      limits[unknown] = start + change + margin();
      double near = 0;
      double over = excess(far);
      for (int halving = 0; over > budget && halving < MOST_HALVINGS; halving++) {
        double middle = (near + far) / 2;
        double there = excess(middle);
        if (there < budget / 2) {
          near = middle;
        } else {
          far = middle;
          over = there;
        }
      }
      return far;
    }

    private double excess(double rise) {
      return Math.signum(step[unknown])
          * (outflow(heads[unknown] + rise, heads) - start - slope * rise);
    }

    /**
     * A link can open as the head beyond it falls. Its node then comes down, to the outflow that
     * the Jacobian expects.
     */
    double lowered() {
      double high = moved[unknown];
      if (point.held().get(unknown)
          || (equations.schemes[cells[0]].isHighOrder()
              && equations.schemes[cells[count - 1]].isHighOrder())) {
        return high;
      }
      double outflow = outflow(high, moved);
      if (outflow <= limits[unknown]) {
        return high;
      }
      expect();
      double expected = start + change;
      double margin = margin();
      double excess = outflow - expected;
      double low = Math.min(high, heads[unknown]) - relief.grain(cells[0]);
      for (int halving = 0; excess > margin && halving < MOST_HALVINGS; halving++) {
        double middle = (low + high) / 2;
        double there = outflow(middle, moved) - expected;
        if (there < 0) {
          low = middle;
        } else {
          high = middle;
          excess = there;
        }
      }
      return high;
    }

    private double margin() {
      return MARGIN * (sizes + point.norm() / network.cells);
    }

    private void expect() {
      slope = change = sizes = start = 0;
      for (int i = 0; i < count; i++) {
        expect(cells[i], nodes[i]);
      }
    }

    private void expect(int cell, int node) {
      double diagonal = slopes.lumped(cell, node);
      double own = diagonal * step[unknown];
      slope += diagonal;
      start += taken(cell, node, heads[unknown], heads);
      for (int link : grid.linksOf[node]) {
        boolean lower = grid.lower[link] == node;
        int other = lower ? grid.upper[link] : grid.lower[link];
        int there = network.faces.unknown(cell, other);
        double beyond = step[there];
        start +=
            (heads[unknown] - heads[there])
                * resistances.twoPoint(
                    cell,
                    link,
                    heads[lower ? unknown : there],
                    heads[lower ? there : unknown],
                    equations.curve(cell, mobilities),
                    pair);
        double ours = lower ? pair[0] : -pair[1];
        double flow = ours * step[unknown] + (lower ? pair[1] : -pair[0]) * beyond;
        own += slopes.byBelow(cell, node, other) * beyond;
        slope += ours;
        change += flow;
        sizes += Math.abs(flow);
      }
      change += own;
      sizes += Math.abs(own);
    }

    private double outflow(double head, double[] others) {
      double sum = 0;
      for (int i = 0; i < count; i++) {
        sum += outflow(cells[i], nodes[i], head, others);
      }
      return sum;
    }

    /** By the two-point scheme, up to a constant. */
    private double outflow(int cell, int node, double head, double[] others) {
      double sum = taken(cell, node, head, others);
      for (int link : grid.linksOf[node]) {
        boolean lower = grid.lower[link] == node;
        double other =
            others[network.faces.unknown(cell, lower ? grid.upper[link] : grid.lower[link])];
        sum +=
            (head - other)
                * resistances.twoPoint(
                    cell,
                    link,
                    lower ? head : other,
                    lower ? other : head,
                    equations.curve(cell, mobilities),
                    Relief.NO_SLOPES);
      }
      return sum;
    }

    /** The part that leaves by no link. */
    private double taken(int cell, int node, double head, double[] others) {
      double sum = slopes.leakiness(cell, node) * head;
      double byWells = slopes.asked(cell, node, true);
      double bySources = slopes.asked(cell, node, false);
      if (byWells + bySources > 0) {
        sum +=
            byWells * equations.cutBack.share(cell, node, head, true)[0]
                + bySources * equations.cutBack.share(cell, node, head, false)[0];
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
                          others[network.faces.unknown(cell, relief.below(cell, node))]);
    }
  }
}
