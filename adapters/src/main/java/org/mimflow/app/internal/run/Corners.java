package org.mimflow.app.internal.run;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Conditions;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.CellMap;
import org.mimflow.mesh.Location;

/**
 * Tells where the exact gradient is unbounded. In a wedge of angle w the pressure goes as r^(pi /
 * w) between two walls or two given pressures, and as r^(pi / 2w) between one of each; the gradient
 * is unbounded where that power is below 1. Angles are those of the isotropic equivalent of the
 * medium.
 */
final class Corners {
  /** The facets of a curve bend by less than this, in radians. */
  private static final double BEND = 0.1;

  /** Values that differ by this share of their size, this near to a corner, jump there. */
  private static final double JUMP = 1e-3;

  private static final double NEAR = 1e-6;

  private final Model model;
  private final double time;
  private final int sides;
  private final BitSet shared;
  private final Map<Integer, Conditions.Rule> rules = new HashMap<>();

  Corners(Flow flow) {
    this.model = flow.model();
    this.time = flow.loads().time();
    this.sides = 2 * model.dimension;
    this.shared = model.medium.piece().sharedSides(sides);
    model.conditions.rules.forEach(rule -> rules.put(rule.cell() * sides + rule.side(), rule));
  }

  /**
   * A singular corner of a cell, or in 3D the middle of a singular edge, on the side of a place in
   * it.
   */
  Optional<double[]> near(Location place) {
    if (model.mesh.isCollapsed(place.cell())) {
      // A layer ends there, in a wedge that is singular unless its neighbours are of its own
      // material.
      boolean apart =
          IntStream.range(0, sides)
              .flatMap(side -> Arrays.stream(model.mesh.neighbours(place.cell(), side)))
              .anyMatch(other -> model.medium.kinds()[other] != model.medium.kinds()[place.cell()]);
      return Optional.of(
              Arrays.copyOf(
                  model.mesh.map(place.cell()).position(place.reference()),
                  model.mesh.spaceDimension()))
          .filter(at -> apart);
    }
    for (int one = 0; one < sides; one++) {
      for (int other = one / 2 * 2 + 2; other < sides; other++) {
        double[] ridge = new double[model.dimension];
        ridge[one / 2] = 2 * (one % 2) - 1;
        ridge[other / 2] = 2 * (other % 2) - 1;
        // At a low order an extreme says little about its place in the cell.
        boolean beside = model.order <= 2 || Vectors.dot(ridge, place.reference()) > 1;
        double[] at = model.mesh.map(place.cell()).position(ridge);
        if (beside && isSingular(place.cell(), at)) {
          return Optional.of(Arrays.copyOf(at, model.mesh.spaceDimension()));
        }
      }
    }
    return Optional.empty();
  }

  /** The cells around a ridge that water passes between, and the sides that end them. */
  private static final class Fan {
    final List<double[]> tensors = new ArrayList<>();
    final List<Double> angles = new ArrayList<>();

    /** The given pressure on each end, or NaN. */
    final List<Double> ends = new ArrayList<>();

    double angle;

    /** Each cell's place among the tensors. */
    final Map<Integer, Integer> kinds = new HashMap<>();

    /** The faces across which the tensor changes. */
    int changes;
  }

  private boolean isSingular(int start, double[] at) {
    Map<Integer, double[]> around = new HashMap<>();
    model.mesh.locate(at).forEach(place -> around.put(place.cell(), place.reference()));
    Fan fan = new Fan();
    for (Deque<Integer> open = new ArrayDeque<>(List.of(start)); !open.isEmpty(); ) {
      int cell = open.pop();
      double[] reference = around.remove(cell);
      int[] own =
          reference == null
              ? new int[0]
              : IntStream.range(0, sides)
                  .filter(side -> reference[side / 2] * (2 * (side % 2) - 1) > 1 - NEAR)
                  .toArray();
      // A hanging node is on one side alone of the larger cell.
      if (reference == null || own.length == 0 || own.length > 2) {
        continue;
      }
      addWedge(fan, cell, reference, own);
      for (int side : own) {
        Conditions.Rule rule = rules.get(cell * sides + side);
        int[] beyond = model.mesh.neighbours(cell, side);
        if (beyond.length > 0 && rule == null) {
          for (int other : beyond) {
            open.push(other);
            Integer kind = fan.kinds.get(other);
            fan.changes += kind == null || kind.equals(fan.kinds.get(cell)) ? 0 : 1;
          }
        } else if (rule != null
            || (model.traces.side(model.traces.face(cell, side), 1) < 0
                && !shared.get(cell * sides + side))) {
          fan.ends.add(givenPressure(rule, cell, reference, side));
        } else {
          // A periodic face or one to another rank, beyond which the fan goes on.
          return false;
        }
      }
    }
    return isSingular(fan);
  }

  private void addWedge(Fan fan, int cell, double[] reference, int[] own) {
    CellMap map = model.mesh.map(cell);
    double[] inner = Vectors.scaled(1 - NEAR, reference);
    double[] x = map.position(inner);
    double[] k =
        Arrays.stream(model.medium.of(cell).tensor(model.mesh.spaceDimension()))
            .mapToDouble(entry -> entry.at(x[0], x[1], x[2], 0))
            .toArray();
    double[][] dual = Vectors.dual(Vectors.frame(map.tangents(inner)));
    double[] one = Vectors.scaled(2 * (own[0] % 2) - 1, dual[own[0] / 2]);
    int last = own[own.length - 1];
    double[] other = Vectors.scaled(2 * (last % 2) - 1, dual[last / 2]);
    double angle =
        Math.acos(
            Math.max(
                -1,
                Math.min(
                    1,
                    -product(k, one, other)
                        / Math.sqrt(product(k, one, one) * product(k, other, other)))));
    fan.angle += angle;
    int kind =
        IntStream.range(0, fan.tensors.size())
            .filter(
                i ->
                    Vectors.largest(Vectors.plus(k, -1, fan.tensors.get(i)))
                        <= JUMP * Vectors.largest(k))
            .findFirst()
            .orElse(fan.tensors.size());
    if (kind == fan.tensors.size()) {
      fan.tensors.add(k);
      fan.angles.add(0.0);
    }
    fan.kinds.put(cell, kind);
    fan.angles.set(kind, fan.angles.get(kind) + angle);
  }

  private static double product(double[] tensor, double[] one, double[] other) {
    return Vectors.dot(tensor, Tensors.outer(one, other));
  }

  /** NaN on a side without one. Behind a leakance the flux is bounded, as on a wall. */
  private double givenPressure(
      Conditions.@Nullable Rule rule, int cell, double[] reference, int side) {
    if (rule == null
        || rule.kind() != Conditions.Kind.PRESSURE
        || rule.boundary().leakance().isPresent()) {
      return Double.NaN;
    }
    double[] inner = Vectors.scaled(1 - NEAR * NEAR, reference);
    inner[side / 2] = reference[side / 2];
    double[] x = model.mesh.map(cell).position(inner);
    return rule.boundary().pressure().orElseThrow().at(x[0], x[1], x[2], time);
  }

  private static boolean isSingular(Fan fan) {
    double[] given =
        fan.ends.stream().mapToDouble(value -> value).filter(Double::isFinite).toArray();
    if (given.length == 2
        && Math.abs(given[0] - given[1]) > JUMP * Vectors.largest(given) + NEAR * NEAR) {
      return true;
    }
    // Two materials meet smoothly in a plane, or at right angles to a straight boundary.
    double even = fan.ends.isEmpty() ? Math.PI : Math.PI / 2;
    boolean smooth =
        fan.angles.size() == 1
            || fan.angle < Math.PI / 2 + BEND
            || (fan.angles.size() == 2
                && fan.angles.stream().allMatch(angle -> Math.abs(angle - even) < BEND));
    return !smooth
        || fan.changes > 2
        || (!fan.ends.isEmpty() && fan.angle > (given.length == 1 ? Math.PI / 2 : Math.PI) + BEND);
  }
}
