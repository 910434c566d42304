package org.mimflow.darcy.internal.post.bounds;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.integrals.SideIntegrals;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Conditions;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.element.Form;
import org.mimflow.element.MimeticBasis;
import org.mimflow.element.internal.Moments;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.DisjointSets;
import org.mimflow.mesh.Twist;
import org.mimflow.solver.internal.distributed.HaloExchange;
import org.mimflow.space.FormSpace;
import org.mimflow.space.internal.CellSampler;
import org.mimflow.space.internal.HangingNodes;
import org.mimflow.space.internal.SideGrid;
import org.mimflow.space.internal.TraceSpace;

/** The nodes of a continuous pressure: which are given, and which move together. */
final class PressureNodes {
  /** In reference lengths: a step that passes a mesh's round-off, and whose square is nothing. */
  private static final double INWARD = 5e-8;

  /** A face's nodes as two cells see them, both in the first one's order. */
  record Shared(int[] ours, int[] theirs) {}

  final Model model;
  final FormSpace space;
  final Continuity continuity;
  final int perCell;
  final double[] coordinates;

  /**
   * The pressure above the datum, as far as it is given; and on periodic sides the rise to each
   * node.
   */
  final double[] given;

  /**
   * Each node's unknown, or -1 if it is given, hangs or is borrowed from another rank. Periodic
   * copies share one.
   */
  final int[] unknowns;

  final int unknownCount;

  /**
   * Each node's row in this rank's part of a matrix: its unknown, or after those one for each
   * unknown that it borrows; or -1.
   */
  final int[] rows;

  final int rowCount;

  /** The largest given pressure, in size. */
  final double size;

  private double largestGap;

  /** The sides with a given pressure and no leakance. */
  final List<Conditions.Rule> held = new ArrayList<>();

  /** A place where two given pressures meet and differ, if there is one. */
  double @Nullable [] jump;

  /** Whether that happens across a periodic face. */
  boolean jumpsAcrossPeriod;

  PressureNodes(Flow flow, int degree, Caveats caveats) {
    this.model = flow.model();
    int sides = model.traces.sides;
    // Pressure jumps across a barrier, and is continuous across a leaky drain.
    BitSet cut = new BitSet();
    model.conditions.rules.forEach(
        rule ->
            cut.set(rule.cell() * sides + rule.side(), rule.kind() != Conditions.Kind.LEAKY_DRAIN));
    this.space = new FormSpace(model.medium.mesh().cut(cut), Form.POINT, degree);
    this.perCell = space.element().size();
    this.coordinates = Quadrature.lobattoNodes(degree);
    this.given = new double[space.size()];
    DisjointSets copies = new DisjointSets(space.size());
    for (TraceSpace.Pair pair : model.periodic) {
      Shared shared = shared(pair);
      IntStream.range(0, shared.ours.length)
          .forEach(i -> copies.join(shared.ours[i], shared.theirs[i]));
    }
    this.continuity = new Continuity(space, model.medium.piece(), copies);
    continuity.jump.ifPresent(cell -> caveats.add(Caveats.HANGING, cell));
    HangingNodes hanging = continuity.hanging;
    BitSet fixed = hold(flow);
    this.size = model.communicator.max(Vectors.largest(given))[0];
    double[] found =
        model.communicator.first(jump != null && differ(largestGap) ? jump : new double[0]);
    jump = found.length > 0 ? found : null;
    holdMasters(fixed);
    addRises(flow.loads().imposed(), fixed, caveats);
    holdCopies(copies, fixed);
    while (continuity.fill(fixed, given)) {
      holdMasters(fixed);
      holdCopies(copies, fixed);
    }
    jumpsAcrossPeriod = model.communicator.any(jumpsAcrossPeriod);
    double[] stated = given.clone();
    SideIntegrals data = sidesAt(flow, coordinates);
    continuity.constrain(given);
    for (Conditions.Rule side : continuity.hangs ? held : List.<Conditions.Rule>of()) {
      if (!Double.isNaN(data.constantPressure(side))
          && Arrays.stream(onSide(side.cell(), side.side()))
              .anyMatch(node -> differ(given[node] - stated[node]))) {
        caveats.add(Caveats.HANGING, side.cell());
      }
    }
    hanging.rows.keySet().forEach(fixed::set);
    fixed.or(continuity.shared.ofPreferred);
    BitSet borrowed = continuity.shared.borrowed;
    this.unknowns = new int[space.size()];
    int count = 0;
    for (int node = 0; node < unknowns.length; node++) {
      unknowns[node] =
          fixed.get(node) || borrowed.get(node)
              ? -1
              : copies.find(node) == node ? count++ : unknowns[copies.find(node)];
    }
    this.unknownCount = count;
    this.rows = borrowed.isEmpty() ? unknowns : unknowns.clone();
    for (int node = 0; !borrowed.isEmpty() && node < rows.length; node++) {
      if (borrowed.get(copies.find(node)) && !fixed.get(node)) {
        rows[node] = copies.find(node) == node ? count++ : rows[copies.find(node)];
      }
    }
    this.rowCount = count;
  }

  private Shared shared(TraceSpace.Pair pair) {
    int sides = model.traces.sides;
    return shared(
        pair.second() / sides,
        pair.second() % sides,
        pair.first() / sides,
        pair.first() % sides,
        pair.twist());
  }

  /** A node that is given holds the nodes that it hangs on. */
  private void holdMasters(BitSet fixed) {
    continuity.hanging.rows.forEach(
        (node, row) ->
            row.keySet().stream()
                .filter(free -> fixed.get(node) && !fixed.get(free))
                .forEach(
                    free -> {
                      given[free] = given[node];
                      fixed.set(free);
                    }));
  }

  private void addRises(Field rise, BitSet fixed, Caveats caveats) {
    int sides = model.traces.sides;
    Set<Integer> tied = continuity.hanging.rows.keySet();
    for (TraceSpace.Pair pair : model.periodic) {
      int cell = pair.second() / sides;
      Shared shared = shared(pair);
      for (int i = 0; i < shared.ours.length; i++) {
        if (tied.contains(shared.ours[i]) != tied.contains(shared.theirs[i])) {
          caveats.add(Caveats.HANGING, cell);
        } else if (!fixed.get(shared.ours[i]) && !fixed.get(shared.theirs[i])) {
          double[] reference = reference(pair.second() % sides, i);
          double[] ours = model.mesh.map(cell).position(reference);
          double[] theirs =
              model
                  .mesh
                  .map(pair.first() / sides)
                  .position(
                      Twist.carry(
                          reference, pair.second() % sides, pair.first() % sides, pair.twist()));
          given[shared.ours[i]] = rise.at(ours[0], ours[1], ours[2], 0);
          given[shared.theirs[i]] = rise.at(theirs[0], theirs[1], theirs[2], 0);
        }
      }
    }
  }

  /** A periodic copy of a given node is given too. */
  private void holdCopies(DisjointSets copies, BitSet fixed) {
    BitSet sources = (BitSet) fixed.clone();
    for (int node = sources.nextSetBit(0); node >= 0; node = sources.nextSetBit(node + 1)) {
      int root = copies.find(node);
      if (fixed.get(root) && differ(given[root] - given[node])) {
        jumpsAcrossPeriod = true;
      }
      given[root] = given[node];
      fixed.set(root);
    }
    for (int node = 0; !model.periodic.isEmpty() && node < given.length; node++) {
      if (fixed.get(copies.find(node))) {
        given[node] = given[copies.find(node)];
        fixed.set(node);
      }
    }
  }

  /** The data of a flow's sides at these nodes. */
  static SideIntegrals sidesAt(Flow flow, double[] nodes) {
    return new SideIntegrals(
        flow.model(), new Moments(1, new Quadrature(nodes, nodes)), flow.loads().imposed());
  }

  private BitSet hold(Flow flow) {
    BitSet fixed = new BitSet();
    SideIntegrals integrals = sidesAt(flow, coordinates);

    for (Conditions.Rule rule : model.conditions.rules) {
      if (rule.kind() != Conditions.Kind.PRESSURE
          || rule.boundary().leakance().isPresent()
          || model.axis.holds(rule)) {
        continue;
      }
      held.add(rule);
      double[] values = givenOn(integrals, rule, coordinates, flow.loads().time());
      int[] nodes = onSide(rule.cell(), rule.side());
      for (int i = 0; i < nodes.length; i++) {
        if (fixed.get(nodes[i]) && Math.abs(values[i] - given[nodes[i]]) > largestGap) {
          largestGap = Math.abs(values[i] - given[nodes[i]]);
          jump = integrals.load(rule.cell(), rule.side()).point(i);
        }
        fixed.set(nodes[i]);
        given[nodes[i]] = values[i];
      }
    }
    int perSide = perCell / coordinates.length;
    continuity.fill(
        fixed,
        given,
        (entry, gap) -> {
          if (gap > largestGap) {
            HaloExchange.Contact contact = model.medium.piece().contacts().get(entry / perSide);
            largestGap = gap;
            jump =
                Arrays.copyOf(
                    model
                        .mesh
                        .map(contact.cell())
                        .position(reference(contact.side(), entry % perSide)),
                    model.mesh.spaceDimension());
          }
        });
    return fixed;
  }

  private boolean differ(double gap) {
    return gap != 0 && Math.abs(gap) > 1e-8 * size + 16 * Math.ulp(model.datum.level());
  }

  /**
   * A side's given pressure at nodes that include its ends. Where the formula may jump at an end,
   * the value there is the limit from within the side.
   */
  double[] givenOn(SideIntegrals integrals, Conditions.Rule rule, double[] nodes, double time) {
    if (!Formula.of(rule.boundary().pressure().orElseThrow()).mayJump()) {
      return integrals.pressureValues(rule, time);
    }
    DoubleFunction<double[]> within =
        step -> {
          double[][] grid =
              CellSampler.sideGrid(model.dimension, rule.side(), Vectors.scaled(1 - step, nodes));
          return integrals.pressureValues(rule, integrals.load(rule, grid), time);
        };
    double[] near = within.apply(INWARD);
    return Vectors.plus(near, 1, Vectors.plus(near, -1, within.apply(2 * INWARD)));
  }

  private double[] reference(int side, int faceNode) {
    double[] reference = new double[model.dimension];
    int[] position = position(side, faceNode, coordinates.length);
    Arrays.setAll(reference, axis -> coordinates[position[axis]]);
    return reference;
  }

  /** Where a side's node is in a cell with {@code extent} nodes an axis. */
  int[] position(int side, int faceNode, int extent) {
    return SideGrid.position(model.dimension, side, faceNode, extent, extent - 1);
  }

  /** A side's nodes, first face axis fastest. */
  int[] onSide(int cell, int side) {
    int[] nodes = new int[perCell / coordinates.length];
    Arrays.setAll(
        nodes,
        i ->
            space.index(
                cell, Tensors.index(position(side, i, coordinates.length), coordinates.length)));
    return nodes;
  }

  Shared shared(int cell, int side, int otherCell, int otherSide, int twist) {
    return new Shared(
        onSide(cell, side), carried(onSide(otherCell, otherSide), twist, coordinates.length));
  }

  /** A neighbour's values on a face grid, in our order. */
  int[] carried(int[] theirs, int twist, int extent) {
    int[] carried = new int[theirs.length];
    Arrays.setAll(carried, i -> theirs[SideGrid.beyond(position(0, i, extent), 0, twist, extent)]);
    return carried;
  }

  /**
   * Reads a batch's nodal values, less each cell's first, which only adds round-off to a gradient.
   */
  void gather(int firstCell, int count, int width, double[] values, double[] local) {
    for (int lane = 0; lane < count; lane++) {
      double first = values[space.index(firstCell + lane, 0)];
      for (int node = 0; node < perCell; node++) {
        local[node * width + lane] = values[space.index(firstCell + lane, node)] - first;
      }
    }
  }

  /** From nodal values to the derivatives along each axis at a rule's points. */
  static Table[][] gradient(int dimension, int degree, Quadrature rule) {
    MimeticBasis basis = new MimeticBasis(degree);
    Table[][] tables = new Table[dimension][];
    for (int axis = 0; axis < dimension; axis++) {
      tables[axis] = Table.at(rule.points(), basis::lagrange).onAxes(dimension);
      tables[axis][axis] = Table.at(rule.points(), basis::lagrangeDerivatives);
    }
    return tables;
  }
}
