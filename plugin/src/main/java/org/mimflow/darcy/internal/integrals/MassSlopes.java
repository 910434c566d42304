package org.mimflow.darcy.internal.integrals;

import java.util.Arrays;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.space.internal.CellSampler;
import org.mimflow.space.internal.subcell.CompositeRule;

/**
 * The derivatives of q*' M_K q in a cell by the permeability and the viscosity, at the very points
 * at which {@link MassWeights} and {@link FittedCells} read them. One thread uses one.
 */
public final class MassSlopes {
  /** Hears of the derivatives at some points, by each of {@link Resistance#fields} and point. */
  public interface Visitor {
    void visit(double[][] positions, double[][] slopes);
  }

  private final FittedCells fitted;
  private final Model model;
  private final CompositeRule.Budget budget;
  private final RoughCells.Cutter cutter;
  private final MassWeights mass;
  private final Resistance plain;
  private final double[] quadratureWeights;
  private final double[] weights;
  private final double[] cofactors = new double[9];
  private final double[] half = new double[9];
  private final double[] drops = new double[9];

  /** The budget is that of the fitted cells' survey. */
  public MassSlopes(FittedCells fitted, CompositeRule.Budget budget) {
    this.fitted = fitted;
    this.model = fitted.model;
    this.budget = budget;
    this.cutter = fitted.survey.newCutter();
    this.mass = new MassWeights(fitted, Lanes.SCALAR);
    this.plain =
        new Resistance(model, Lanes.SCALAR, fitted.rule)
            .on(CellSampler.grid(model.dimension, fitted.rule.points()));
    this.quadratureWeights = fitted.rule.tensorWeights(model.dimension);
    this.weights = new double[Resistance.entries(model.dimension, fitted.rule)];
  }

  /**
   * q*' M_K q itself.
   *
   * @param products the symmetric part of q* q', pulled back, laid out as the weights are
   */
  public double energy(int cell, double[] products) {
    mass.evaluate(cell, 1, weights, 0);
    double sum = 0;
    int points = quadratureWeights.length;
    for (int a = 0; a < model.dimension; a++) {
      for (int b = 0; b < model.dimension; b++) {
        for (int i = Resistance.block(a, b) * points, end = i + points; i < end; i++) {
          sum += weights[i] * products[i];
        }
      }
    }
    return sum;
  }

  /** Visits the derivatives, and returns the {@link #energy}. It overwrites the products. */
  public double differentiate(int cell, double[] products, Visitor visitor) {
    MassWeights.followAxis(fitted, cell, products);
    int points = quadratureWeights.length;
    double[][] blocks = new double[products.length / points][];
    Arrays.setAll(
        blocks, block -> Arrays.copyOfRange(products, block * points, (block + 1) * points));
    if (!fitted.isIntegrated(cell)) {
      for (double[] block : blocks) {
        for (int i = 0; i < points; i++) {
          block[i] *= quadratureWeights[i];
        }
      }
      return pullBack(plain, plain.blocks(cell), blocks, visitor);
    }
    CompositeRule composite = cutter.rule(cell, budget);
    int axis = Laminate.axis(composite.pieces, model.order);
    double[] energy = {0};
    if (axis >= 0) {
      new Laminate(model, axis)
          .forEachStrip(
              cell,
              composite,
              fitted.piecePoints(),
              plain,
              strip ->
                  energy[0] +=
                      pullBack(strip.local, strip.w, strip.slopes(fitted.rule, blocks), visitor));
    } else {
      composite.forEach(
          fitted.piecePoints(),
          panel -> {
            Resistance local = plain.on(panel.grid());
            double[][] weighted =
                Arrays.stream(blocks)
                    .map(block -> panel.weigh(fitted.rule, -1, block))
                    .toArray(double[][]::new);
            energy[0] += pullBack(local, local.blocks(cell), weighted, visitor);
          });
    }
    return energy[0];
  }

  /**
   * W is the inverse of C K C' / (viscosity det J), so with D = C' W the derivative of W : P by K
   * is -D P D' / (viscosity det J).
   */
  private double pullBack(Resistance local, double[][] w, double[][] p, Visitor visitor) {
    int dimension = model.dimension;
    int space = model.mesh.spaceDimension();
    double[][] slopes = new double[Resistance.VISCOSITY + 1][w[0].length];
    double[][] fullW = new double[9][];
    double[][] fullP = new double[9][];
    for (int entry = 0; entry < dimension * dimension; entry++) {
      fullW[entry] = w[Resistance.block(entry / dimension, entry % dimension)];
      fullP[entry] = p[Resistance.block(entry / dimension, entry % dimension)];
    }
    double total = 0;
    for (int i = 0; i < w[0].length; i++) {
      double scale =
          -model.ring(local.sampler, i)
              / (local.viscosity(i) * local.sampler.cofactors(i, cofactors));
      double energy = 0;
      for (int entry = 0; entry < dimension * dimension; entry++) {
        energy += fullW[entry][i] * fullP[entry][i];
      }
      multiply(cofactors, fullW, i, drops);
      multiply(drops, fullP, i, half);
      for (int c = 0; c < space; c++) {
        for (int d = 0; d < space; d++) {
          double sum = 0;
          for (int a = 0; a < dimension; a++) {
            sum += half[3 * a + c] * drops[3 * a + d];
          }
          slopes[3 * c + d][i] = scale * sum;
        }
      }
      slopes[Resistance.VISCOSITY][i] = energy / local.viscosity(i);
      total += energy;
    }
    visitor.visit(local.sampler.position, slopes);
    return total;
  }

  /** Combines rows of three coordinates by a matrix at one point. */
  private void multiply(double[] rows, double[][] matrix, int point, double[] out) {
    for (int a = 0; a < model.dimension; a++) {
      double x = 0;
      double y = 0;
      double z = 0;
      for (int b = 0; b < model.dimension; b++) {
        double factor = matrix[a * model.dimension + b][point];
        x += factor * rows[3 * b];
        y += factor * rows[3 * b + 1];
        z += factor * rows[3 * b + 2];
      }
      out[3 * a] = x;
      out[3 * a + 1] = y;
      out[3 * a + 2] = z;
    }
  }
}
