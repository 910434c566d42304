package org.mimflow.darcy.internal;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.mimflow.element.internal.Reduction;
import org.mimflow.field.Field;
import org.mimflow.field.internal.FieldProgram;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.Legendre;
import org.mimflow.internal.Tensors;
import org.mimflow.internal.Vectors;
import org.mimflow.solver.internal.dense.Lanes;

/** A side's data in its Legendre modes, first face axis fastest. One thread uses one. */
public final class SideIntegrals {
  private final Model model;
  private final Moments moments;
  private final CellSampler[] samplers;
  private final Map<Field, FieldProgram> programs = new HashMap<>();
  private final double[] cofactors = new double[9];
  private final int axes;

  public SideIntegrals(Model model, Moments moments) {
    this.model = model;
    this.moments = moments;
    this.axes = model.dimension - 1;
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

  private double[] values(String key, Field field, CellSampler sampler, double time) {
    FieldProgram program = programs.computeIfAbsent(field, unused -> new FieldProgram(field));
    double[] values =
        Arrays.copyOf(
            program.evaluate(sampler.position, sampler.points, time, model.mesh, sampler.cells)[0],
            sampler.points);
    for (int i = 0; i < values.length; i++) {
      if (!Double.isFinite(values[i])) {
        throw Formula.of(field).unfit(key, values[i], sampler.point(i), "a finite number");
      }
    }
    return values;
  }

  /** The outward normal, as long as the area that a unit of reference area stands for. */
  public double[] areaVector(int side, int sample) {
    samplers[side].cofactors(sample, cofactors);
    double scale = (2 * (side % 2) - 1) * model.ring(samplers[side], sample);
    int row = 3 * (side / 2);
    return new double[] {
      scale * cofactors[row], scale * cofactors[row + 1], scale * cofactors[row + 2]
    };
  }

  /** The given pressure above the datum, at the rule's points. */
  public double[] pressureValues(Conditions.Rule rule, double time) {
    CellSampler sampler = load(rule.cell(), rule.side());
    double[] values = values("pressure", rule.boundary().pressure().orElseThrow(), sampler, time);
    Arrays.setAll(values, i -> model.datum.above(values[i], sampler.position, i));
    return values;
  }

  /** The coefficients of the given pressure above the datum. */
  public double[] pressure(Conditions.Rule rule, double time) {
    double constant = Formula.of(rule.boundary().pressure().orElseThrow()).constant();
    if (Double.isFinite(constant) && model.datum.isLevel()) {
      double[] modes = new double[model.skeleton.modes.count];
      modes[0] = constant - model.datum.level();
      return modes;
    }
    return moments.project(axes, pressureValues(rule, time));
  }

  /** The given outflow for a unit of reference area, at the rule's points. */
  public double[] outflowValues(Conditions.Rule rule, double time) {
    CellSampler sampler = load(rule.cell(), rule.side());
    List<Field> flux = rule.boundary().flux();
    double[] density = new double[sampler.points];
    for (int c = 0; c < flux.size(); c++) {
      double[] values = values("flux", flux.get(c), sampler, time);
      for (int i = 0; i < density.length; i++) {
        double[] area = areaVector(rule.side(), i);
        density[i] += values[i] * (flux.size() == 1 ? Vectors.norm(area) : area[c]);
      }
    }
    return density;
  }

  /** The moments of the given outflow. */
  public double[] outflow(Conditions.Rule rule, double time) {
    return Tensors.apply(moments.reduced.onAxes(axes), outflowValues(rule, time), 1);
  }

  /** Leakance times the area that a unit of reference area stands for, at the rule's points. */
  public double[] conductanceValues(Conditions.Rule rule) {
    CellSampler sampler = load(rule.cell(), rule.side());
    Field leakance = rule.boundary().leakance().orElseThrow();
    double[] values = values("leakance", leakance, sampler, 0);
    for (int i = 0; i < values.length; i++) {
      if (!(values[i] > 0)) {
        throw Formula.of(leakance)
            .unfit("leakance", values[i], sampler.point(i), "positive, or 0 on whole faces");
      }
      values[i] *= Vectors.norm(areaVector(rule.side(), i));
    }
    return values;
  }

  /**
   * The matrix from outflow moments to the drop in pressure. A barrier's two sides take half each.
   */
  public double[] resistance(Conditions.Rule rule) {
    double[] values = conductanceValues(rule);
    Arrays.setAll(values, i -> (rule.kind() == Conditions.Kind.BARRIER ? 0.5 : 1) / values[i]);
    return moments.matrix(moments.dualPairs, axes, values);
  }

  /** The matrix from pressure coefficients to the moments of what leaks. */
  public double[] conductance(Conditions.Rule rule) {
    return moments.matrix(moments.pairs, axes, conductanceValues(rule));
  }

  /** The moments of what the given pressure alone would drive in through the leakance. */
  public double[] recharge(Conditions.Rule rule, double time) {
    double[] values = conductanceValues(rule);
    double[] pressure = pressureValues(rule, time);
    Arrays.setAll(values, i -> values[i] * pressure[i]);
    return Tensors.apply(
        Reduction.integrals(moments.rule, x -> Legendre.values(model.order, x)).onAxes(axes),
        values,
        1);
  }

  /** Whether a side has no area, as on the axis of an axisymmetric model. */
  public boolean isOnAxis(Conditions.Rule rule) {
    if (!model.problem.axisymmetric()) {
      return false;
    }
    CellSampler sampler = load(rule.cell(), rule.side());
    int middle = sampler.points / 2;
    return sampler.position[0][middle]
        <= 1e-9 * Vectors.norm(CellSampler.point(sampler.tangent[rule.side() / 2], middle, 3));
  }
}
