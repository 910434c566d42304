package org.mimflow.darcy.internal.integrals;

import com.carrotsearch.hppc.DoubleArrayList;
import java.util.Arrays;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.darcy.internal.model.Coefficients;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.model.Properties;
import org.mimflow.field.Field;
import org.mimflow.internal.kernel.Bundle;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.space.internal.CellSampler;

/**
 * The weight of the flux mass matrix, viscosity J' K^-1 J / det J, at a batch's quadrature points
 * and with their weights. It unrolls {@code Pullback.CONTRAVARIANT_PIOLA.metric}, and refuses
 * tensors that are not symmetric positive definite.
 */
public final class Resistance {
  public static final int VISCOSITY = 9;

  /** Mirrored entries may differ by what rounding to six digits does. */
  private static final double ASYMMETRY = 1e-5;

  public final CellSampler sampler;

  /**
   * After {@link #evaluate}: the inverse of the weight, laid out alike and with the quadrature
   * weights too.
   */
  public final double[] conductance;

  private final Model model;
  private final Coefficients coefficients;
  private final double[] quadratureWeights;
  private final int samples;

  /** By sample: the cofactors of J as in {@link CellSampler#cofactors}, and then det J. */
  private final double[] geometry;

  private double[][] latest = {};

  public Resistance(Model model, Bundle bundle, Quadrature rule) {
    this(
        model,
        new CellSampler(model.mesh, bundle, CellSampler.grid(model.dimension, rule.points())),
        rule.tensorWeights(model.dimension),
        null);
  }

  private Resistance(
      Model model, CellSampler sampler, double[] byPoint, @Nullable Coefficients shared) {
    this.model = model;
    this.sampler = sampler;
    this.coefficients =
        shared != null
            ? shared.on(sampler)
            : new Coefficients(model.medium, sampler, kind -> fields(model, kind));
    this.samples = sampler.points * sampler.width;
    this.quadratureWeights = new double[samples];

    Arrays.setAll(quadratureWeights, i -> byPoint[i / sampler.width]);
    this.geometry = new double[10 * samples];
    this.conductance = new double[block(0, model.dimension) * samples];
  }

  /** The same for one cell on another grid, with weights of 1, for the same thread. */
  public Resistance on(double[][] grid) {
    CellSampler other = new CellSampler(model.mesh, Lanes.SCALAR, grid);
    double[] ones = new double[other.points];
    Arrays.fill(ones, 1);
    return new Resistance(model, other, ones, coefficients);
  }

  /** The tensor by rows, and then the viscosity. */
  public static Field[] fields(Model model, Properties properties) {
    Field[] fields = Arrays.copyOf(properties.tensor(model.mesh.spaceDimension()), VISCOSITY + 1);
    fields[VISCOSITY] = model.problem.fluid().viscosity();
    return fields;
  }

  /** Which block of the output holds entry (a, b). */
  public static int block(int a, int b) {
    return Math.max(a, b) * (Math.max(a, b) + 1) / 2 + Math.min(a, b);
  }

  /** The entries that one batch takes: a {@link #block} of points for each pair of axes. */
  public static int entries(int dimension, Quadrature rule) {
    return block(0, dimension) * Tensors.power(rule.size(), dimension);
  }

  /** Writes the weights of a batch from entry {@code base} on. */
  public void evaluate(int firstCell, int count, double[] out, int base) {
    sampler.load(firstCell, count);
    weigh(coefficients.evaluate(model.time), out, base);
  }

  /** The same at the centres, unless some cell is no parallelepiped. Returns whether it has. */
  boolean evaluateIfAffine(int firstCell, int count, double[] out) {
    boolean affine = sampler.loadAffine(firstCell, count);
    if (affine) {
      weigh(coefficients.evaluate(model.time), out, 0);
    }
    return affine;
  }

  private void weigh(double[][] values, double[] out, int base) {
    latest = values;
    sampler.cofactors(geometry);
    conduct(values);
    invert(values, out, base * sampler.width);
  }

  /** One cell's weights, by block and point. */
  public double[][] blocks(int cell) {
    double[] all = new double[conductance.length];
    evaluate(cell, 1, all, 0);
    double[][] blocks = new double[block(0, model.dimension)][];
    Arrays.setAll(blocks, i -> Arrays.copyOfRange(all, i * samples, (i + 1) * samples));
    return blocks;
  }

  /** Writes the weights that a cell would have if its {@link #fields} had these values. */
  public void suppose(int cell, double[] constants, double[] out) {
    double[][] values = new double[constants.length][samples];
    for (int field = 0; field < constants.length; field++) {
      Arrays.fill(values[field], constants[field]);
    }
    sampler.load(cell, 1);
    weigh(values, out, 0);
  }

  /** After an evaluation. */
  double viscosity(int sample) {
    return latest[VISCOSITY][sample];
  }

  /** After an evaluation: the permeability along x, y or z over the viscosity. */
  public double mobility(int coordinate, int sample) {
    return latest[4 * coordinate][sample] / latest[VISCOSITY][sample];
  }

  /**
   * Viscosity K^-1 at one cell's points, as 3 x 3 entries each, for a host that has its own
   * geometry.
   */
  public double[] inSpace(int cell) {
    evaluate(cell, 1, new double[block(0, model.dimension) * sampler.points * sampler.width], 0);
    double[][] values = coefficients.evaluate(0);
    DoubleArrayList entries = new DoubleArrayList();
    for (int i = 0; i < sampler.points * sampler.width; i += sampler.width) {
      double[][] k = new double[3][3];
      for (int entry = 0; entry < 9; entry++) {
        k[entry / 3][entry % 3] = (values[entry][i] + values[entry % 3 * 3 + entry / 3][i]) / 2;
      }
      for (double[] row : Vectors.dual(k)) {
        entries.add(Vectors.scaled(values[VISCOSITY][i] / model.ring(sampler, i), row));
      }
    }
    return entries.toArray();
  }

  /**
   * With C = det J J^-1 it is C K C' / (viscosity det J). On a surface that keeps K's part along
   * it.
   */
  private void conduct(double[][] k) {
    double[] c = geometry;

    for (int i = 0, at = 0; i < samples; i++, at += 10) {
      double scale = quadratureWeights[i] * model.ring(sampler, i) / (k[VISCOSITY][i] * c[at + 9]);
      double xx = k[0][i];
      double yy = k[4][i];
      double zz = k[8][i];
      double xy = (k[1][i] + k[3][i]) / 2;
      double xz = (k[2][i] + k[6][i]) / 2;
      double yz = (k[5][i] + k[7][i]) / 2;
      double skew = Math.abs(k[1][i] - xy) + Math.abs(k[2][i] - xz) + Math.abs(k[5][i] - yz);
      if (!(scale > 0 && c[at + 9] > 0 && skew <= ASYMMETRY * (xx + yy + zz))) {
        throw diagnose(k, i);
      }
      // Written out, since loops this short would take twice as long.
      double x = scale * (xx * c[at] + xy * c[at + 1] + xz * c[at + 2]);
      double y = scale * (xy * c[at] + yy * c[at + 1] + yz * c[at + 2]);
      double z = scale * (xz * c[at] + yz * c[at + 1] + zz * c[at + 2]);
      conductance[i] = x * c[at] + y * c[at + 1] + z * c[at + 2];
      conductance[i + samples] = x * c[at + 3] + y * c[at + 4] + z * c[at + 5];
      double across = x * c[at + 6] + y * c[at + 7] + z * c[at + 8];
      x = scale * (xx * c[at + 3] + xy * c[at + 4] + xz * c[at + 5]);
      y = scale * (xy * c[at + 3] + yy * c[at + 4] + yz * c[at + 5]);
      z = scale * (xz * c[at + 3] + yz * c[at + 4] + zz * c[at + 5]);
      conductance[i + 2 * samples] = x * c[at + 3] + y * c[at + 4] + z * c[at + 5];
      if (model.dimension == 3) {
        conductance[i + 3 * samples] = across;
        conductance[i + 4 * samples] = x * c[at + 6] + y * c[at + 7] + z * c[at + 8];
        x = xx * c[at + 6] + xy * c[at + 7] + xz * c[at + 8];
        y = xy * c[at + 6] + yy * c[at + 7] + yz * c[at + 8];
        z = xz * c[at + 6] + yz * c[at + 7] + zz * c[at + 8];
        conductance[i + 5 * samples] = scale * (x * c[at + 6] + y * c[at + 7] + z * c[at + 8]);
      }
    }
  }

  private void invert(double[][] k, double[] out, int start) {
    boolean solid = model.dimension == 3;
    for (int i = 0, at = start; i < samples; i++, at++) {
      double aa = conductance[i];
      double ab = conductance[i + samples];
      double bb = conductance[i + 2 * samples];
      double ac = solid ? conductance[i + 3 * samples] : 0;
      double bc = solid ? conductance[i + 4 * samples] : 0;
      double cc = solid ? conductance[i + 5 * samples] : 1;
      double minor = aa * bb - ab * ab;
      double determinant = cc * minor - ac * (ac * bb - ab * bc) - bc * (aa * bc - ab * ac);
      double scale = quadratureWeights[i] * quadratureWeights[i] / determinant;
      if (!(aa > 0
          && minor > 1e-15 * aa * bb
          && determinant > 1e-15 * minor * cc
          && scale > 0
          && scale < Double.POSITIVE_INFINITY)) {
        throw diagnose(k, i);
      }
      out[at] = scale * (bb * cc - bc * bc);
      out[at + samples] = scale * (ac * bc - ab * cc);
      out[at + 2 * samples] = scale * (aa * cc - ac * ac);
      if (solid) {
        out[at + 3 * samples] = scale * (ab * bc - ac * bb);
        out[at + 4 * samples] = scale * (ab * ac - aa * bc);
        out[at + 5 * samples] = scale * minor;
      }
    }
  }

  private InputException diagnose(double[][] k, int i) {
    double skew =
        (Math.abs(k[1][i] - k[3][i]) + Math.abs(k[2][i] - k[6][i]) + Math.abs(k[5][i] - k[7][i]))
            / 2;
    if (!(k[VISCOSITY][i] > 0 && k[VISCOSITY][i] < Double.POSITIVE_INFINITY)) {
      return coefficients.unfit("viscosity", VISCOSITY, k[VISCOSITY][i], i, "positive");
    }
    for (int entry = 0; entry < VISCOSITY; entry++) {
      if (!Double.isFinite(k[entry][i])) {
        return coefficients.unfit("permeability", entry, k[entry][i], i, "a finite number");
      }
    }
    if (!(geometry[10 * i + 9] > 0)) {
      return new InputException(
          model.medium.describe(sampler.cells[i % sampler.width])
              + " is flat or folded: its Jacobian vanishes. Mesh the model again");
    }
    int size = model.mesh.spaceDimension();
    StringJoiner rows = new StringJoiner(", ", "[", "]");
    for (int row = 0; row < size; row++) {
      StringJoiner entries = new StringJoiner(", ", "[", "]");
      for (int column = 0; column < size; column++) {
        entries.add(Words.number(k[3 * row + column][i]));
      }
      rows.add(entries.toString());
    }
    return coefficients
        .formula(0, i)
        .error(
            "permeability is "
                + rows
                + " at "
                + Words.point(sampler.point(i))
                + ", which is not "
                + (skew > ASYMMETRY * Math.abs(k[0][i] + k[4][i] + k[8][i])
                    ? "symmetric; make mirrored entries equal"
                    : "positive definite. Every direction must conduct, by at least 1e-15 of the best; only a tensor that is 0 throughout a cell takes it out"));
  }
}
