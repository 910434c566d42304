package org.mimflow.darcy.internal.integrals;

import com.carrotsearch.hppc.DoubleArrayList;
import java.util.Arrays;
import org.mimflow.darcy.internal.model.Coefficients;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.problem.Fluid;
import org.mimflow.element.MimeticBasis;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.CellSampler;

/**
 * The body force of a density that differs from the datum's, pulled back to the reference cell as
 * by {@code Pullback.COVARIANT_PIOLA}.
 */
public final class Buoyancy {
  private final Model model;
  private final CellSampler sampler;
  private final Coefficients density;
  private final double[] weights;
  private final double[] gravity;
  private final double[][] force;
  private final Quadrature rule;

  public Buoyancy(Model model, Lanes lanes, Quadrature rule) {
    this.model = model;
    this.sampler =
        new CellSampler(model.mesh, lanes, CellSampler.grid(model.dimension, rule.points()));
    this.density =
        new Coefficients(
            model.medium, sampler, kind -> new Field[] {model.problem.fluid().density()});
    this.rule = rule;
    this.weights = rule.tensorWeights(model.dimension);
    this.gravity = Arrays.copyOf(model.problem.fluid().gravity(), 3);
    this.force = new double[model.dimension][sampler.points * sampler.width];
  }

  public static boolean actsIn(Model model) {
    Fluid fluid = model.problem.fluid();
    return Vectors.norm(fluid.gravity()) > 0
        && Formula.of(fluid.density()).constant() != model.datum.density();
  }

  /** The force along each of a cell's sub-face flows. */
  public double[] onSubFaces(int cell) {
    MimeticBasis basis = new MimeticBasis(model.order);
    double[][] samples = evaluate(cell, 1);
    DoubleArrayList all = new DoubleArrayList();
    for (int axis = 0; axis < model.dimension; axis++) {
      Table[] tests = Table.at(rule.points(), basis::edge).transpose().onAxes(model.dimension);
      tests[axis] = Table.at(rule.points(), basis::lagrange).transpose();
      all.add(Tensors.apply(tests, samples[axis], 1));
    }
    return all.toArray();
  }

  /** By reference axis and sample, with the quadrature weights. The next call overwrites it. */
  public double[][] evaluate(int firstCell, int count) {
    sampler.load(firstCell, count);
    double[] values = density.finite("density", 0);
    for (int i = 0; i < force[0].length; i++) {

      for (int axis = 0; axis < force.length; axis++) {
        force[axis][i] =
            weights[i / sampler.width]
                * (values[i] - model.datum.density())
                * Vectors.dot(gravity, CellSampler.point(sampler.tangent[axis], i, 3));
      }
    }
    return force;
  }
}
