package org.mimflow.darcy.internal.hybrid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.mixed.PressureConstraints;
import org.mimflow.darcy.internal.model.Bores;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.krylov.StoppingCriterion;
import org.mimflow.solver.internal.krylov.ThreadedVector;

/**
 * Finds the inflow of each segment of the {@link Bores}, so that every bore has one head, and the
 * given one if it is held.
 *
 * <p>The segments' pressures are linear in their inflows, and each product takes a solve. The
 * generalized conjugate residual method needs few, since a segment feels mostly its own inflow, and
 * it keeps its directions for all later load cases.
 *
 * <p>In a <i>group</i> the inflows have a fixed sum and the head is free: a well with a rate, or
 * the held wells of a part that has nothing else to fix its pressure.
 */
final class BoreCoupling {
  /** The bores' heads cannot agree better than so many times the solves' own tolerance. */
  private static final double SLACK = 100;

  /** A solve with all rates known. */
  interface Solver {
    TraceSolution solve(LoadCase loads, double @Nullable [] guess);
  }

  /**
   * A change of the inflows, and the change of the pressures that it makes. Those are orthonormal.
   */
  private record Direction(double[] inflows, double[] pressures) {}

  private final Model model;
  private final Bores bores;
  private final PressureConstraints constraints;
  private final List<Bores.Segment> segments;
  private final double[] weights;
  private final Map<Integer, int[]> groups = new TreeMap<>();
  private final List<Direction> directions = new ArrayList<>();

  BoreCoupling(Discretization discretization, Bores bores) {
    this.bores = bores;
    this.model = discretization.model();
    this.constraints = discretization.constraints();
    this.segments = bores.segments;
    this.weights = segments.stream().mapToDouble(Bores.Segment::conductance).toArray();
    IntStream.range(0, weights.length)
        .boxed()
        .filter(
            i ->
                !bores.isHeld(segments.get(i))
                    || constraints.levelled.get(constraints.partOf(segments.get(i))))
        .collect(
            Collectors.groupingBy(
                i ->
                    bores.isHeld(segments.get(i))
                        ? constraints.partOf(segments.get(i))
                        : ~segments.get(i).well()))
        .forEach((key, members) -> groups.put(key, members.stream().mapToInt(i -> i).toArray()));
  }

  /** The heads are those of the held segments, above the datum. */
  TraceSolution solve(
      LoadCase loads,
      ToDoubleFunction<Bores.Segment> heads,
      double @Nullable [] guess,
      double tolerance,
      Solver solver) {
    double[] inflows = new double[weights.length];
    double[] net = constraints.netInflows(loads);
    groups.forEach(
        (key, members) ->
            Arrays.stream(members)
                .forEach(i -> inflows[i] = key < 0 ? 0 : -net[key] * weights[i] / total(members)));
    TraceSolution first = solver.solve(loads.plusWells(bores, bores.ratesOf(inflows)), guess);
    double[] residual = shortfall(first, heads);
    double target = Math.min(0.1, SLACK * tolerance) * Math.sqrt(product(residual, residual));
    level(residual);
    int products = 0;
    for (int next = 0; Math.sqrt(product(residual, residual)) > target; next++) {
      if (next == weights.length - groups.size()) {
        // The directions span all there is, so what is left is the solves' own error.
        break;
      }
      if (next == directions.size()) {
        products += extend(residual, solver);
      }
      double amount = product(residual, directions.get(next).pressures);
      ThreadedVector.combine(amount, directions.get(next).inflows, 1, inflows);
      ThreadedVector.combine(-amount, directions.get(next).pressures, 1, residual);
    }
    TraceSolution last =
        solver.solve(loads.plusWells(bores, bores.ratesOf(inflows)), first.values());
    double[] missing = shortfall(last, heads);
    for (int cell = 0; !constraints.levelled.isEmpty() && cell < constraints.parts.length; cell++) {
      int[] members = groups.get(constraints.parts[cell]);
      last.pressures()[cell * model.subCells] += members == null ? 0 : mean(members, missing);
    }
    for (int face = 0; !constraints.levelled.isEmpty() && face < model.traces.faces; face++) {
      int[] members = groups.get(constraints.parts[model.traces.cell(face, 0)]);
      last.values()[face * model.traces.modes.count] +=
          members == null ? 0 : mean(members, missing);
    }
    return last.after(first.iterations() + products);
  }

  /** How far each segment's pressure is below the given one, or below the datum. */
  private double[] shortfall(TraceSolution solution, ToDoubleFunction<Bores.Segment> heads) {
    double[] pressures = bores.pressures(solution.pressures(), solution.loads().rates());
    Arrays.setAll(
        pressures,
        i ->
            (bores.isHeld(segments.get(i)) ? heads.applyAsDouble(segments.get(i)) : 0)
                - pressures[i]);
    return pressures;
  }

  /** Adds a direction, and returns the iterations that it took. */
  private int extend(double[] residual, Solver solver) {
    double[] inflows = new double[weights.length];
    Arrays.setAll(inflows, i -> weights[i] * residual[i]);
    double[] rates = bores.ratesOf(inflows);
    double[] gains = new double[model.traces.cells * model.subCells];
    bores.addSources(rates, gains);
    TraceSolution response =
        solver.solve(LoadCase.ofDifference(new double[model.traces.size()], gains), null);
    double[] pressures = bores.pressures(response.pressures(), rates);
    level(pressures);
    for (Direction earlier : directions) {
      double overlap = product(pressures, earlier.pressures);
      ThreadedVector.combine(-overlap, earlier.inflows, 1, inflows);
      ThreadedVector.combine(-overlap, earlier.pressures, 1, pressures);
    }
    double scale = 1 / Math.sqrt(product(pressures, pressures));
    if (!Double.isFinite(scale)) {
      throw StoppingCriterion.failure(
          directions.size(),
          "the wells' pressures do not depend on their rates; check their skins");
    }
    directions.add(new Direction(Vectors.scaled(scale, inflows), Vectors.scaled(scale, pressures)));
    return response.iterations();
  }

  /** Takes each group's mean from its pressures. */
  private void level(double[] pressures) {
    for (int[] members : groups.values()) {
      double mean = mean(members, pressures);
      Arrays.stream(members).forEach(i -> pressures[i] -= mean);
    }
  }

  private double total(int[] members) {
    return Arrays.stream(members).mapToDouble(i -> weights[i]).sum();
  }

  private double mean(int[] members, double[] values) {
    return Arrays.stream(members).mapToDouble(i -> weights[i] * values[i]).sum() / total(members);
  }

  private double product(double[] one, double[] other) {
    return IntStream.range(0, weights.length)
        .mapToDouble(i -> weights[i] * one[i] * other[i])
        .sum();
  }
}
