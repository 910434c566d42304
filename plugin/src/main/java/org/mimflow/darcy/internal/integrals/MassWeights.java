package org.mimflow.darcy.internal.integrals;

import java.util.stream.IntStream;
import org.mimflow.darcy.internal.model.Axis;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.kernel.Bundle;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;

/**
 * The weights of the flux mass matrix: the {@link Resistance} at the points of the model's rule, or
 * where that is rough its fit. One thread uses one.
 */
public final class MassWeights {
  private final Model model;
  private final FittedCells fitted;
  private final int width;
  private final boolean allPlain;
  private final Resistance batch;
  private final Resistance single;
  private final Resistance centre;
  private final double[] atCentre;

  private final double[] quadratureWeights;
  private final double[] shares;
  private final double[] own;
  private double[] all = {};

  public MassWeights(FittedCells fitted, Bundle bundle) {
    this.fitted = fitted;
    Quadrature rule = fitted.rule;
    this.model = fitted.model;
    this.width = bundle.width;
    this.batch = new Resistance(model, bundle, rule);
    this.centre = new Resistance(model, bundle, Quadrature.gauss(1));
    this.atCentre = new double[Resistance.block(0, model.dimension) * width];
    this.allPlain = fitted.isEmpty() && !(model.order == 1 && model.problem.axisymmetric());
    this.single = allPlain ? batch : new Resistance(model, Lanes.SCALAR, rule);
    this.quadratureWeights = rule.tensorWeights(model.dimension);
    this.shares = shares(fitted);
    this.own = new double[Resistance.entries(model.dimension, rule)];
  }

  /** As {@link Resistance#evaluate}. */
  public void evaluate(int firstCell, int count, double[] out, int base) {
    if (isUniform(firstCell, count)) {
      spread(out, base);
    } else {
      evaluateEach(firstCell, count, out, base);
    }
  }

  /**
   * The same in an array that the next call overwrites. If all the cells are uniform, each block
   * has only the sum of its points.
   */
  public double[] compact(int firstCell, int count) {
    if (isUniform(firstCell, count)) {
      return atCentre;
    }
    all = all.length == 0 ? new double[own.length * width] : all;
    evaluateEach(firstCell, count, all, 0);
    return all;
  }

  private void evaluateEach(int firstCell, int count, double[] out, int base) {
    if (allPlain || IntStream.range(firstCell, firstCell + count).allMatch(this::isPlain)) {
      batch.evaluate(firstCell, count, out, base);
      return;
    }
    for (int lane = 0; lane < width; lane++) {
      if (lane < count) {
        load(firstCell + lane);
        followAxis(fitted, firstCell + lane, own);
      }
      for (int i = 0; i < own.length; i++) {
        out[(base + i) * width + lane] = own[i];
      }
    }
  }

  /**
   * Whether the weights are the same all over each cell. If so, they have been evaluated at its
   * centre.
   */
  private boolean isUniform(int firstCell, int count) {
    boolean level = !model.problem.axisymmetric();
    for (int cell = firstCell; level && cell < firstCell + count; cell++) {
      level = fitted.survey.isLevel(cell);
    }
    return level && centre.evaluateIfAffine(firstCell, count, atCentre);
  }

  /** By point: its share of a uniform cell's {@link #compact} weight. */
  public static double[] shares(FittedCells fitted) {
    int dimension = fitted.model.dimension;
    return Vectors.scaled(1.0 / (1 << dimension), fitted.rule.tensorWeights(dimension));
  }

  private void spread(double[] out, int base) {
    for (int block = 0, at = base * width; block < atCentre.length; block += width) {
      for (double share : shares) {
        for (int lane = 0; lane != width; lane++) {
          out[at++] = share * atCentre[block + lane];
        }
      }
    }
  }

  private boolean isPlain(int cell) {
    return fitted.of(cell) == null && !(model.order == 1 && model.axis.touches(cell));
  }

  /**
   * At order 1 the flux along an axis cannot vanish on it, and would meet too much resistance. So
   * it is weighed in the shape that {@link Axis} gives it, which grows with the radius.
   */
  static void followAxis(FittedCells fitted, int cell, double[] own) {
    Model model = fitted.model;
    int points = own.length / Resistance.block(0, model.dimension);
    for (int side = 0; model.order == 1 && side < 4; side++) {
      for (int i = 0; model.axis.holds(cell, side) && i < points; i++) {
        double shape =
            1 - (2 * (side % 2) - 1) * Tensors.gridPoint(fitted.rule.points(), 2, i)[side / 2];
        own[Resistance.block(0, 1) * points + i] *= shape;
        own[Resistance.block(1 - side / 2, 1 - side / 2) * points + i] *= shape * shape;
      }
    }
  }

  private void load(int cell) {
    double[][] blocks = fitted.of(cell);
    if (blocks == null) {
      single.evaluate(cell, 1, own, 0);
      return;
    }
    int points = quadratureWeights.length;
    for (int block = 0, at = 0; block < blocks.length; block++) {
      for (int i = 0; i < points; i++) {
        own[at++] = blocks[block].length == 0 ? 0 : quadratureWeights[i] * blocks[block][i];
      }
    }
  }
}
