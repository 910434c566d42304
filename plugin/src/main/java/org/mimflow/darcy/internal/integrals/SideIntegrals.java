package org.mimflow.darcy.internal.integrals;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.mimflow.darcy.Boundary;
import org.mimflow.darcy.internal.model.Conditions;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.element.internal.Moments;
import org.mimflow.element.internal.Reduction;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Enclosure;
import org.mimflow.field.internal.FieldProgram;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.kernel.Skyline;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.CellSampler;
import org.mimflow.space.internal.subcell.CompositeRule;

/**
 * A side's data in its Legendre modes, first face axis fastest. Rough data are integrated by a
 * {@link CompositeRule}. One thread uses one.
 */
public final class SideIntegrals {
  /** What a side with rough data may take, in 2D and in 3D. */
  private static final List<CompositeRule.Budget> BUDGETS =
      List.of(new CompositeRule.Budget(128, 0), new CompositeRule.Budget(8, 640));

  /** Keeps the conductance definite where only a small part of a side leaks. */
  private static final double SHIFT = 1e-12;

  /** The leakance of a face that is shut for a while, whose resistance must stay finite. */
  private static final double SHUT = 1e-60;

  private static final Field RADIUS = Field.parse("x");

  private final Model model;
  private final Moments moments;
  private final Formula imposed;
  private final CellSampler[] samplers;
  private final CompositeRule.Maker maker;
  private final Map<Field, FieldProgram> programs = new HashMap<>();
  private final Map<List<Object>, Optional<Enclosure>> enclosures = new HashMap<>();
  private final double[] cofactors = new double[9];
  private final int axes;

  public SideIntegrals(Model model, Moments moments) {
    this(model, moments, Field.constant(0));
  }

  /** With a smooth pressure that is added to each given one. */
  public SideIntegrals(Model model, Moments moments, Field imposed) {
    this.imposed = Formula.of(imposed);
    this.model = model;
    this.moments = moments;
    this.axes = model.dimension - 1;
    this.maker = new CompositeRule.Maker(model.mesh);
    this.samplers = new CellSampler[2 * model.dimension];
    Arrays.setAll(
        samplers,
        side ->
            new CellSampler(
                model.mesh,
                Lanes.SCALAR,
                CellSampler.sideGrid(model.dimension, side, moments.rule.points())));
  }

  /** The sampler that holds a side. */
  public CellSampler load(int cell, int side) {
    samplers[side].load(cell, 1);
    return samplers[side];
  }

  /** One that holds it on another grid. */
  public CellSampler load(Conditions.Rule rule, double[][] grid) {
    CellSampler sampler = new CellSampler(model.mesh, Lanes.SCALAR, grid);
    sampler.load(rule.cell(), 1);
    return sampler;
  }

  /** The rule that follows a side's data, unless they are smooth. The next call spoils it. */
  public Optional<CompositeRule> composite(Conditions.Rule rule, double time) {
    boolean radial =
        model.problem.axisymmetric()
            && rule.boundary().leakance().isPresent()
            && !model.axis.touches(rule.cell());
    return enclosures
        .computeIfAbsent(
            List.of(rule.boundary(), radial), unused -> enclose(rule.boundary(), radial))
        .map(
            data ->
                maker.make(
                    data, rule.cell(), rule.side(), time, 0, BUDGETS.get(model.dimension - 2)))
        .filter(composite -> !composite.isPlain());
  }

  /** A leakance and a radius are weights, whose reciprocals count too. */
  private static Optional<Enclosure> enclose(Boundary boundary, boolean radial) {
    Field[] fields =
        Stream.of(
                boundary.pressure().stream(),
                boundary.flux().stream(),
                Stream.concat(
                        boundary.leakance().stream(), Stream.of(RADIUS).filter(unused -> radial))
                    .<Field>map(weight -> Formula.of(weight).logarithm()))
            .flatMap(some -> some)
            .filter(field -> Formula.of(field).mayBeRough())
            .toArray(Field[]::new);
    return fields.length == 0 ? Optional.empty() : Optional.of(Enclosure.of(fields));
  }

  /** An integrand at the rule's points, or where the data are rough its projection. */
  private double[] fitted(
      Conditions.Rule rule, double time, Function<CellSampler, double[]> integrand) {
    return composite(rule, time)
        .map(
            composite ->
                composite.values(
                    moments.rule, rule.side() / 2, grid -> integrand.apply(load(rule, grid))))
        .orElseGet(() -> integrand.apply(load(rule.cell(), rule.side())));
  }

  /** A field at a sampler's points, which must be finite. */
  public double[] values(String key, Field field, CellSampler sampler, double time) {
    FieldProgram program = programs.computeIfAbsent(field, unused -> new FieldProgram(field));
    int count = sampler.points * sampler.width;
    double[] values =
        Arrays.copyOf(
            program.evaluate(sampler.position, count, time, model.mesh, sampler.cells)[0], count);
    for (int i = 0; i < values.length; i++) {
      if (!Double.isFinite(values[i])) {
        throw Formula.of(field).unfit(key, values[i], sampler.point(i), "a finite number");
      }
    }
    return values;
  }

  /** The outward normal, as long as the area that a unit of reference area stands for. */
  public double[] areaVector(CellSampler sampler, int side, int sample) {
    sampler.cofactors(sample, cofactors);
    double scale = (2 * (side % 2) - 1) * model.ring(sampler, sample);
    int row = 3 * (side / 2);
    return new double[] {
      scale * cofactors[row], scale * cofactors[row + 1], scale * cofactors[row + 2]
    };
  }

  /** The given pressure above the datum, at the rule's points. */
  public double[] pressureValues(Conditions.Rule rule, double time) {
    return pressureValues(rule, load(rule.cell(), rule.side()), time);
  }

  public double[] pressureValues(Conditions.Rule rule, CellSampler sampler, double time) {
    double[] values = values("pressure", rule.boundary().pressure().orElseThrow(), sampler, time);
    double[] added = values("pressure", imposed, sampler, time);
    Arrays.setAll(values, i -> model.datum.above(values[i], sampler.position, i) + added[i]);
    return values;
  }

  /** The given pressure above the datum if it is the same everywhere, and else NaN. */
  public double constantPressure(Conditions.Rule rule) {
    double given = Formula.of(rule.boundary().pressure().orElseThrow()).constant();
    return model.datum.isLevel() ? given - model.datum.level() + imposed.constant() : Double.NaN;
  }

  /** The coefficients of the given pressure above the datum. */
  public double[] pressure(Conditions.Rule rule, double time) {
    double constant = constantPressure(rule);
    if (Double.isFinite(constant)) {
      double[] modes = new double[model.traces.modes.count];
      modes[0] = constant;
      return modes;
    }
    return moments.project(
        axes, fitted(rule, time, sampler -> pressureValues(rule, sampler, time)));
  }

  /** The given outflow for a unit of reference area. */
  public double[] outflowValues(Conditions.Rule rule, CellSampler sampler, double time) {
    List<Field> flux = rule.boundary().flux();
    double[] density = new double[sampler.points];
    for (int c = 0; c < flux.size(); c++) {
      double[] values = values("flux", flux.get(c), sampler, time);
      for (int i = 0; i < density.length; i++) {
        double[] area = areaVector(sampler, rule.side(), i);
        density[i] += values[i] * (flux.size() == 1 ? Vectors.norm(area) : area[c]);
      }
    }
    return density;
  }

  /** The moments of the given outflow. */
  public double[] outflow(Conditions.Rule rule, double time) {
    return Tensors.apply(
        moments.reduced.onAxes(axes),
        fitted(rule, time, sampler -> outflowValues(rule, sampler, time)),
        1);
  }

  /** Leakance times the area that a unit of reference area stands for. */
  public double[] conductanceValues(Conditions.Rule rule, CellSampler sampler) {
    Field leakance = rule.boundary().leakance().orElseThrow();
    double[] values = values("leakance", leakance, sampler, model.time);
    for (int i = 0; i < values.length; i++) {
      if (!(values[i] >= 0)) {
        throw Formula.of(leakance).unfit("leakance", values[i], sampler.point(i), "0 or positive");
      }
      values[i] = Math.max(values[i], model.varies ? SHUT : 0);
      values[i] *= Vectors.norm(areaVector(sampler, rule.side(), i));
    }
    return values;
  }

  /**
   * The matrix from outflow moments to the drop in pressure. A barrier's two sides take half each.
   */
  public double[] resistance(Conditions.Rule rule) {
    double share = rule.kind() == Conditions.Kind.BARRIER ? 0.5 : 1;
    double[] values = conductanceValues(rule, load(rule.cell(), rule.side()));
    if (composite(rule, model.time).isEmpty()
        && Arrays.stream(values).allMatch(value -> value > 0)) {
      Arrays.setAll(values, i -> share / values[i]);
      return moments.matrix(moments.dualPairs, axes, values);
    }
    // The parts of a side leak in parallel, so it is the conductance that adds up over them.
    double[] entries = conductance(rule);
    int size = model.traces.modes.count;
    Skyline shape = Skyline.full(Lanes.SCALAR, size);
    double[] factor = new double[shape.entries()];
    for (int i = 0; i < size; i++) {
      System.arraycopy(entries, i * size, factor, shape.at(i, 0), i + 1);
      factor[shape.at(i, i)] += SHIFT * entries[0];
    }
    shape.eliminate(factor, 0, 0, size);
    for (int i = 0; i < size; i++) {
      double[] column = new double[size];
      column[i] = share;
      shape.forward(factor, 0, 0, size, column);
      shape.backward(factor, 0, 0, size, column);
      System.arraycopy(column, 0, entries, i * size, size);
    }
    return entries;
  }

  /** The {@link #conductanceValues} at the rule's points, fitted where they are rough. */
  public double[] conductanceDensity(Conditions.Rule rule) {
    return fitted(rule, model.time, sampler -> conductanceValues(rule, sampler));
  }

  /** The matrix from pressure coefficients to the moments of what leaks. */
  public double[] conductance(Conditions.Rule rule) {
    return moments.matrix(moments.pairs, axes, conductanceDensity(rule));
  }

  /** The moments of what the given pressure alone would drive in through the leakance. */
  public double[] recharge(Conditions.Rule rule, double time) {
    double[] values =
        fitted(
            rule,
            time,
            sampler -> {
              double[] driven = conductanceValues(rule, sampler);
              double[] pressure = pressureValues(rule, sampler, time);
              Arrays.setAll(driven, i -> driven[i] * pressure[i]);
              return driven;
            });
    return Tensors.apply(
        Reduction.integrals(moments.rule, x -> Legendre.values(model.order, x)).onAxes(axes),
        values,
        1);
  }
}
