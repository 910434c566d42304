package org.mimflow.darcy.internal.solution;

import java.util.Arrays;
import org.mimflow.InputException;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.FlowSampler;
import org.mimflow.darcy.internal.mixed.PressureConstraints;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.element.internal.Moments;
import org.mimflow.field.Field;
import org.mimflow.field.internal.FieldProgram;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.space.internal.CellSampler;

/** Integrals of a solution over its cells. */
public final class Norms {
  private static final int GRAIN = 64;

  private final Flow flow;
  private final Model model;
  private final Quadrature rule;
  private final double[] weights;

  public Norms(Flow flow) {
    this.flow = flow;
    this.model = flow.model();
    this.rule = model.fineRule();
    this.weights = rule.tensorWeights(model.dimension);
  }

  private interface Integrand {
    double at(int cell, FlowSampler sampler, double[][] exact, int point);
  }

  private double[] byCell(String key, Field[] exact, Integrand integrand) {
    double[] integrals = new double[model.mesh.cellCount()];
    Parallel.forRangeWith(
        integrals.length,
        GRAIN,
        () -> {
          FlowSampler sampler =
              new FlowSampler(flow, CellSampler.grid(model.dimension, rule.points()));
          FieldProgram program = new FieldProgram(exact);
          return (from, to) -> {
            for (int cell = from; cell < to; cell++) {
              sampler.load(cell);
              double[][] values =
                  program.evaluate(
                      sampler.geometry.position,
                      weights.length,
                      flow.loads().time(),
                      model.mesh,
                      sampler.geometry.cells);
              for (int i = 0; i < weights.length; i++) {
                for (int c = 0; c < values.length; c++) {
                  if (!Double.isFinite(values[c][i])) {
                    throw Formula.of(exact[c])
                        .unfit(key, values[c][i], sampler.geometry.point(i), "a finite number");
                  }
                }
                integrals[cell] +=
                    weights[i] * sampler.volume[i] * integrand.at(cell, sampler, values, i);
              }
            }
          };
        });
    return integrals;
  }

  /** By cell: the mean of the pressure less a field over its part if that is free, and else 0. */
  private double[] freeMeans(Field less) {
    PressureConstraints constraints = flow.constraints();
    double[] means = new double[model.mesh.cellCount()];
    if (constraints.free.isEmpty()) {
      return means;
    }
    double[] integrals =
        byCell(
            "exact pressure",
            new Field[] {less},
            (cell, sampler, exact, i) -> sampler.pressure[i] - exact[0][i]);
    double[] volumes = byCell("", new Field[0], (cell, sampler, exact, i) -> 1);
    double[] partIntegrals = new double[constraints.partCount];
    double[] partVolumes = new double[constraints.partCount];
    for (int cell = 0; cell < means.length; cell++) {
      partIntegrals[constraints.parts[cell]] += integrals[cell];
      partVolumes[constraints.parts[cell]] += volumes[cell];
    }
    model.communicator.sum(partIntegrals);
    model.communicator.sum(partVolumes);
    Arrays.setAll(
        means,
        cell ->
            constraints.free.get(constraints.parts[cell])
                ? partIntegrals[constraints.parts[cell]] / partVolumes[constraints.parts[cell]]
                : 0);
    return means;
  }

  /** Shifts the pressure of each free part to a mean of zero. */
  public void centreFreeParts() {
    double[] means =
        flow.constraints().free.isEmpty() ? new double[0] : freeMeans(Field.constant(0));
    for (int cell = 0; cell < means.length; cell++) {
      flow.pressure()[cell * model.subCells] -= means[cell];
    }
  }

  public double pressureError(Field exact) {
    double[] means = freeMeans(exact);
    return root(
        byCell(
            "exact pressure",
            new Field[] {exact},
            (cell, sampler, values, i) ->
                Math.pow(sampler.pressure[i] - values[0][i] - means[cell], 2)));
  }

  public double fluxError(Field[] exact) {
    if (exact.length < model.mesh.spaceDimension() || exact.length > 3) {
      throw new InputException(
          "the exact flux on this mesh needs " + model.mesh.spaceDimension() + " components");
    }
    return root(
        byCell(
            "exact flux",
            exact,
            (cell, sampler, values, i) -> {
              double sum = 0;
              for (int c = 0; c < values.length; c++) {
                sum += Math.pow(sampler.flux[c][i] - values[c][i], 2);
              }
              return sum;
            }));
  }

  private double root(double[] squares) {
    return Math.sqrt(model.communicator.sum(Arrays.stream(squares).sum())[0]);
  }

  /** The L2 error of the polynomial that takes a field's values at each cell's N^d Gauss points. */
  public double interpolationError(Field exact) {
    Moments nodal = new Moments(model.order, Quadrature.gauss(model.order));
    CellSampler sampler = model.sampler(nodal.rule);
    FieldProgram program = new FieldProgram(exact);
    double[] interpolant = new double[flow.pressure().length];
    for (int cell = 0; cell < model.mesh.cellCount(); cell++) {
      sampler.loadPositions(cell, 1);
      double[] values =
          program.evaluate(sampler.position, sampler.points, flow.loads().time())[0].clone();
      Arrays.setAll(values, i -> values[i] - model.datum.at(sampler.position, i));
      System.arraycopy(
          nodal.project(model.dimension, values),
          0,
          interpolant,
          cell * model.subCells,
          model.subCells);
    }
    return new Norms(
            new Flow(
                flow.discretization(),
                flow.loads(),
                flow.space(),
                flow.flux(),
                interpolant,
                null,
                flow.effort()))
        .pressureError(exact);
  }
}
