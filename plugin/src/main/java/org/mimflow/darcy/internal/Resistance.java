package org.mimflow.darcy.internal;

import java.util.Arrays;
import java.util.StringJoiner;
import org.mimflow.InputException;
import org.mimflow.field.Field;
import org.mimflow.internal.DoubleList;
import org.mimflow.internal.Quadrature;
import org.mimflow.internal.Tensors;
import org.mimflow.internal.Vectors;
import org.mimflow.internal.Words;
import org.mimflow.solver.internal.dense.Lanes;

/**
 * The weight of the flux mass matrix, viscosity J' K^-1 J / det J, at a batch's quadrature points
 * and with their weights. It refuses tensors that are not symmetric positive definite.
 */
public final class Resistance {
  private static final int VISCOSITY = 9;

  /** Mirrored entries may differ by what rounding to six digits does. */
  private static final double ASYMMETRY = 1e-5;

  public final CellSampler sampler;
  private final Model model;
  private final Coefficients coefficients;
  private final double[] quadratureWeights;
  private final double[] cofactors = new double[9];
  private final double[] images = new double[9];

  public Resistance(Model model, Lanes lanes, Quadrature rule) {
    this.model = model;
    this.sampler =
        new CellSampler(model.mesh, lanes, CellSampler.grid(model.dimension, rule.points()));
    this.coefficients = new Coefficients(model.medium, sampler, this::fields);
    this.quadratureWeights = rule.tensorWeights(model.dimension);
  }

  private Field[] fields(Properties properties) {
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
    double[][] values = coefficients.evaluate(0);
    int width = sampler.width;
    for (int point = 0, i = 0; point < sampler.points; point++) {
      for (int lane = 0; lane < width; lane++, i++) {
        weigh(values, i, quadratureWeights[point], out, base * width + i, sampler.points * width);
      }
    }
  }

  /**
   * Viscosity K^-1 at one cell's points, as 3 x 3 entries each, for a host that has its own
   * geometry.
   */
  public double[] inSpace(int cell) {
    evaluate(cell, 1, new double[block(0, model.dimension) * sampler.points * sampler.width], 0);
    double[][] values = coefficients.evaluate(0);
    DoubleList entries = new DoubleList();
    for (int i = 0; i < sampler.points * sampler.width; i += sampler.width) {
      double[][] k = new double[3][3];
      for (int entry = 0; entry < 9; entry++) {
        k[entry / 3][entry % 3] = (values[entry][i] + values[entry % 3 * 3 + entry / 3][i]) / 2;
      }
      for (double[] row : Vectors.dual(k)) {
        entries.addAll(Vectors.scaled(values[VISCOSITY][i] / model.ring(sampler, i), row));
      }
    }
    return entries.toArray();
  }

  /**
   * With C = det J J^-1, the weight is det J (C K C')^-1. On a surface that keeps K's part along
   * it.
   */
  private void weigh(
      double[][] k, int i, double quadratureWeight, double[] out, int at, int stride) {
    double xx = k[0][i];
    double yy = k[4][i];
    double zz = k[8][i];
    double xy = (k[1][i] + k[3][i]) / 2;
    double xz = (k[2][i] + k[6][i]) / 2;
    double yz = (k[5][i] + k[7][i]) / 2;
    double[] c = cofactors;
    double volume = sampler.cofactors(i, c);
    for (int row = 0; row < 9; row += 3) {
      images[row] = xx * c[row] + xy * c[row + 1] + xz * c[row + 2];
      images[row + 1] = xy * c[row] + yy * c[row + 1] + yz * c[row + 2];
      images[row + 2] = xz * c[row] + yz * c[row + 1] + zz * c[row + 2];
    }
    boolean solid = model.dimension == 3;
    double aa = product(0, 0);
    double ab = product(0, 3);
    double bb = product(3, 3);
    double ac = solid ? product(0, 6) : 0;
    double bc = solid ? product(3, 6) : 0;
    double cc = solid ? product(6, 6) : 1;
    double minor = aa * bb - ab * ab;
    double determinant = cc * minor - ac * (ac * bb - ab * bc) - bc * (aa * bc - ab * ac);
    double scale =
        quadratureWeight * k[VISCOSITY][i] * volume / (determinant * model.ring(sampler, i));
    double skew = Math.abs(k[1][i] - xy) + Math.abs(k[2][i] - xz) + Math.abs(k[5][i] - yz);
    if (!(aa > 0
        && minor > 1e-15 * aa * bb
        && determinant > 1e-15 * minor * cc
        && scale > 0
        && scale < Double.POSITIVE_INFINITY
        && skew <= ASYMMETRY * (xx + yy + zz))) {
      throw diagnose(k, i, skew, volume);
    }
    writeAdjugate(scale, aa, ab, bb, ac, bc, cc, solid, out, at, stride);
  }

  /**
   * Writes a multiple of a symmetric matrix's adjugate by {@link #block}; all of it if {@code
   * solid}, and else 2 x 2.
   */
  public static void writeAdjugate(
      double scale,
      double aa,
      double ab,
      double bb,
      double ac,
      double bc,
      double cc,
      boolean solid,
      double[] out,
      int at,
      int stride) {
    out[at] = scale * (bb * cc - bc * bc);
    out[at + stride] = scale * (ac * bc - ab * cc);
    out[at + 2 * stride] = scale * (aa * cc - ac * ac);
    if (solid) {
      out[at + 3 * stride] = scale * (ab * bc - ac * bb);
      out[at + 4 * stride] = scale * (ab * ac - aa * bc);
      out[at + 5 * stride] = scale * (aa * bb - ab * ab);
    }
  }

  private double product(int a, int b) {
    return cofactors[a] * images[b]
        + cofactors[a + 1] * images[b + 1]
        + cofactors[a + 2] * images[b + 2];
  }

  private InputException diagnose(double[][] k, int i, double skew, double volume) {
    if (!(k[VISCOSITY][i] > 0 && k[VISCOSITY][i] < Double.POSITIVE_INFINITY)) {
      return coefficients.unfit("viscosity", VISCOSITY, k[VISCOSITY][i], i, "positive");
    }
    for (int entry = 0; entry < VISCOSITY; entry++) {
      if (!Double.isFinite(k[entry][i])) {
        return coefficients.unfit("permeability", entry, k[entry][i], i, "a finite number");
      }
    }
    if (!(volume > 0)) {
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
