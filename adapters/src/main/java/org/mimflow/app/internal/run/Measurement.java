package org.mimflow.app.internal.run;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.app.internal.query.Queries;
import org.mimflow.darcy.internal.adjoint.Partials;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.problem.Selection;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Location;
import org.mimflow.mesh.Mesh;
import org.mimflow.space.internal.CellSampler;

/** The integral, mean and extremes of a formula over cells or faces. All ranks ask together. */
final class Measurement {
  /** The numbers of its report that follow the solution. */
  static final List<String> STATISTICS = List.of("integral", "mean", "min", "max");

  /** An extreme is closed in on so many times, each to a quarter of the last span. */
  private static final int ZOOMS = 12;

  /** A formula with jumps is integrated on so many parts of each axis, and on half as many. */
  private static final int PARTS = 4;

  /** The most that those two integrals may differ by, as a share of that of its size. */
  private static final double AGREEMENT = 1e-3;

  /**
   * A cell, or with a side from 0 that side of it, and the share of the face that it stands for.
   */
  private record Part(int cell, int side, double share) {}

  /** Extremes that differ by less than this share are those of a constant. */
  private static final double LEVEL = 1e-6;

  /** Only the rank that holds it has its part. */
  private record Extreme(double value, @Nullable Part part, double[] reference) {
    Part where() {
      return requireNonNull(part);
    }
  }

  private final Flow flow;
  private final Model model;
  private final Queries.Measure measure;
  private final List<Part> parts;
  private final String subject;

  Measurement(Flow flow, Queries.Measure measure) {
    this.flow = flow;
    this.model = flow.model();
    this.measure = measure;
    this.parts = select(model, measure);
    this.subject = measure.origin() + ": measure " + Words.quote(measure.name());
  }

  /** Refuses a measure that selects nothing. */
  static void check(Model model, Queries.Measure measure) {
    if (!model.communicator.any(!select(model, measure).isEmpty())) {
      throw new InputException(
          measure.origin()
              + ": measure "
              + Words.quote(measure.name())
              + " selects no cell or face that conducts; correct its region, or allow for round-off in 'where', as in \"x < 1e-9\"");
    }
  }

  /** An interior face counts once, with the mean of its two sides. */
  private static List<Part> select(Model model, Queries.Measure measure) {
    Mesh mesh = model.medium.mesh();
    BitSet cells =
        measure.over() == Queries.Over.FACES ? new BitSet() : model.medium.cells(measure.region());
    if (measure.over() == Queries.Over.CELLS || model.communicator.any(!cells.isEmpty())) {
      return cells.stream().mapToObj(cell -> new Part(cell, -1, 1)).toList();
    }
    int sides = 2 * model.dimension;
    BitSet shared = model.medium.piece().sharedSides(sides);
    return Arrays.stream(Selection.sides(mesh, measure.region()))
        .mapToObj(
            side ->
                new Part(
                    side / sides,
                    side % sides,
                    mesh.neighbour(side / sides, side % sides) < 0 && !shared.get(side) ? 1 : 0.5))
        .toList();
  }

  Report report() {
    boolean jumps = measure.of().outline().mayJump();
    double[] sums = integrate(jumps ? PARTS : 1);
    if (jumps && Math.abs(sums[0] - integrate(PARTS / 2)[0]) > AGREEMENT * sums[2]) {
      model.warn(
          subject
              + " jumps within cells, where it is only sampled, so its integral is rough; put cell faces on the jumps");
    }
    Extreme least = extreme(-1);
    Extreme most = extreme(1);
    Extreme peak = Math.abs(least.value) > Math.abs(most.value) ? least : most;
    if (most.value - least.value > LEVEL * Math.abs(peak.value)) {
      model.warnFirst(peak.part == null ? "" : singularity(peak.where().cell, peak.reference));
    }
    return new Report()
        .put(
            "over",
            model.communicator.any(parts.stream().anyMatch(part -> part.side < 0))
                ? "cells"
                : "faces")
        .put("size", sums[1])
        .put("integral", sums[0])
        .put("mean", sums[0] / sums[1])
        .put("min", least.value)
        .put("max", most.value)
        .put("min_at", position(least))
        .put("max_at", position(most));
  }

  private double[] position(Extreme extreme) {
    return model.communicator.first(
        extreme.part == null
            ? new double[0]
            : Arrays.copyOf(
                model.mesh.map(extreme.part.cell).position(extreme.reference),
                model.mesh.spaceDimension()));
  }

  private double[][] grid(Part part, double[] points) {
    return part.side < 0
        ? CellSampler.grid(model.dimension, points)
        : CellSampler.sideGrid(model.dimension, part.side, points);
  }

  private double[] values(ResultSampler sampler, Part part) {
    double[] values = sampler.values(part.cell);
    for (int i = 0; i < values.length; i++) {
      if (!Double.isFinite(values[i])) {
        throw measure
            .of()
            .outline()
            .unfit("of", values[i], sampler.flow.geometry.point(i), "a finite number");
      }
    }
    return values;
  }

  /** The integrals of the formula, of 1, and of the formula's size. */
  private double[] integrate(int pieces) {
    Quadrature rule = rule(pieces);
    Map<Integer, ResultSampler> samplers = new HashMap<>();
    double[] sums = new double[3];
    for (Part part : parts) {
      ResultSampler sampler =
          samplers.computeIfAbsent(
              part.side, side -> new ResultSampler(flow, measure.of(), grid(part, rule.points())));
      double[] values = values(sampler, part);
      double[] weights = weights(rule, sampler.flow.geometry, part);
      for (int i = 0; i < values.length; i++) {
        sums[0] += weights[i] * values[i];
        sums[1] += weights[i];
        sums[2] += weights[i] * Math.abs(values[i]);
      }
    }
    return model.communicator.sum(sums);
  }

  private Quadrature rule(int pieces) {
    return Quadrature.composite(Lagrange.evenNodes(pieces), width -> model.fineRule().size());
  }

  /** The volume or area that each point of a loaded part stands for. */
  private double[] weights(Quadrature rule, CellSampler geometry, Part part) {
    double[] weights = rule.tensorWeights(model.dimension - (part.side < 0 ? 0 : 1));
    double[] cofactors = new double[9];
    for (int i = 0, row = part.side / 2 * 3; i < weights.length; i++) {
      double volume = geometry.cofactors(i, cofactors);
      weights[i] *=
          part.share
              * model.ring(geometry, i)
              * (part.side < 0
                  ? volume
                  : Vectors.norm(Arrays.copyOfRange(cofactors, row, row + 3)));
    }
    return weights;
  }

  private int pieces() {
    return measure.of().outline().mayJump() ? PARTS : 1;
  }

  /** One of the {@link #STATISTICS}. */
  double value(String statistic) {
    if (statistic.equals("min") || statistic.equals("max")) {
      return extreme(statistic.equals("min") ? -1 : 1).value;
    }
    double[] sums = integrate(pieces());
    return statistic.equals("mean") ? sums[0] / sums[1] : sums[0];
  }

  /**
   * Adds a multiple of its derivatives. To first order, an extreme changes as the value at its
   * place does.
   */
  void differentiate(String statistic, double factor, Partials partials) {
    if (statistic.equals("min") || statistic.equals("max")) {
      Extreme extreme = extreme(statistic.equals("min") ? -1 : 1);
      ResultSlopes slopes =
          new ResultSlopes(
              flow,
              measure.of(),
              ResultSampler.grid(new Location(extreme.where().cell, extreme.reference)),
              partials);
      slopes.sampler.values(extreme.where().cell);
      slopes.add(extreme.where().cell, factor);
      return;
    }
    Quadrature rule = rule(pieces());
    double scale = statistic.equals("mean") ? factor / integrate(pieces())[1] : factor;
    Map<Integer, ResultSlopes> bySide = new HashMap<>();
    for (Part part : parts) {
      ResultSlopes slopes =
          bySide.computeIfAbsent(
              part.side,
              side -> new ResultSlopes(flow, measure.of(), grid(part, rule.points()), partials));
      values(slopes.sampler, part);
      slopes.add(
          part.cell, Vectors.scaled(scale, weights(rule, slopes.sampler.flow.geometry, part)));
    }
  }

  /**
   * The greatest value with a sign of 1, or the least with -1: on a grid, and then around its best
   * point.
   */
  private Extreme extreme(int sign) {
    double[] points = Lagrange.evenNodes(2 * Math.max(model.order, model.mesh.geometryOrder()));
    Map<Integer, ResultSampler> samplers = new HashMap<>();
    Extreme best = new Extreme(sign * Double.NEGATIVE_INFINITY, null, new double[model.dimension]);
    for (Part part : parts) {
      double[][] grid = grid(part, points);
      best =
          better(
              best,
              sign,
              part,
              grid,
              samplers.computeIfAbsent(
                  part.side, side -> new ResultSampler(flow, measure.of(), grid)));
    }
    boolean greatest = model.communicator.max(sign * best.value)[0] == sign * best.value;
    if (!model.medium.piece().leads(greatest && best.part != null ? best.part.cell : -1)) {
      return new Extreme(model.communicator.first(new double[0])[0], null, best.reference);
    }
    best = zoomed(best, sign, points[1] - points[0]);
    return new Extreme(model.communicator.first(best.value)[0], best.part, best.reference);
  }

  private Extreme zoomed(Extreme start, int sign, double firstSpan) {
    Part part = start.where();
    Extreme best = start;
    double span = firstSpan;
    for (int zoom = 0;
        zoom < ZOOMS && !model.mesh.isCollapsed(part.cell) && !model.axis.touches(part.cell);
        zoom++, span /= 4) {
      double[][] grid = grid(part, Vectors.scaled(span, Lagrange.evenNodes(8)));
      for (int axis = 0; axis < grid.length; axis++) {
        double centre = best.reference[axis];
        grid[axis] =
            grid[axis].length == 1
                ? grid[axis]
                : Arrays.stream(grid[axis])
                    .map(step -> Math.max(-1, Math.min(1, centre + step)))
                    .toArray();
      }
      best = better(best, sign, part, grid, new ResultSampler(flow, measure.of(), grid));
    }
    return best;
  }

  private Extreme better(
      Extreme best, int sign, Part part, double[][] grid, ResultSampler sampler) {
    double[] values = values(sampler, part);
    int top =
        IntStream.range(0, values.length)
            .reduce(0, (one, other) -> sign * values[other] > sign * values[one] ? other : one);
    if (sign * values[top] <= sign * best.value) {
      return best;
    }
    double[] reference = new double[grid.length];
    for (int axis = 0, rest = top; axis < grid.length; rest /= grid[axis++].length) {
      reference[axis] = grid[axis][rest % grid[axis].length];
    }
    return new Extreme(values[top], part, reference);
  }

  /** The warning for an extreme at this place, or nothing. */
  private String singularity(int cell, double[] reference) {
    List<String> used =
        measure.of().used().stream().filter(name -> !name.equals("permeability")).toList();
    Optional<String> well =
        IntStream.range(0, used.isEmpty() ? 0 : model.problem.wells().size())
            .filter(
                i ->
                    flow.loads().rates()[i] != 0
                        && model.wells.shares(i).stream().anyMatch(share -> share.cell() == cell))
            .mapToObj(i -> "in a cell of well " + Words.quote(model.problem.wells().get(i).name()))
            .findFirst();
    boolean slopes =
        used.stream().anyMatch(name -> !name.equals("pressure") && !name.equals("head"));
    return well.or(
            () ->
                slopes
                    ? new Corners(flow)
                        .near(new Location(cell, reference))
                        .map(at -> "at the singular corner " + Words.point(at))
                    : Optional.empty())
        .map(
            place ->
                subject
                    + " has its extreme "
                    + place
                    + ", where the exact value may be unbounded, so it depends on the mesh; report its mean over a stated length or area")
        .orElse("");
  }
}
