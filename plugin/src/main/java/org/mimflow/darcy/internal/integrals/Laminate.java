package org.mimflow.darcy.internal.integrals;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.field.internal.Subdivision;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.subcell.CompositeRule;
import org.mimflow.space.internal.subcell.Panel;
import org.mimflow.space.internal.subcell.Projection;

/**
 * The resistance of a cell whose data are layers across one reference axis.
 *
 * <p>The flux along layers jumps with the permeability. A polynomial cannot, so exact integration
 * would let one tight layer choke its neighbours. With t the axes along the layers and n that
 * across, the energy is s q_n^2 + (q_t + B q_n)' T^-1 (q_t + B q_n), where T = W_tt^-1, B = T W_tn
 * and s = 1 / C_nn. Of these, s is integrated exactly, and T and B are averaged, as layers in
 * parallel are, over a strip for each of the N values that q_t has across the cell. Flow across the
 * layers and flow along them then both come out exact.
 */
final class Laminate {
  /** A stretch so short has no room for points on its own side of a jump. */
  private static final double SLIVER = 1e-13;

  private final Model model;
  private final int axis;
  private final int[] along;
  private final Quadrature strips;
  private final double[] edges;

  /** The points of Gauss's rule lie within strips as wide as their weights. */
  Laminate(Model model, int axis) {
    this.model = model;
    this.axis = axis;
    this.along = IntStream.range(0, model.dimension).filter(other -> other != axis).toArray();
    this.strips = Quadrature.gauss(model.order);
    this.edges = new double[model.order + 1];

    Arrays.setAll(
        edges, i -> i == 0 ? -1 : i == model.order ? 1 : edges[i - 1] + strips.weights()[i - 1]);
  }

  /** The axis across the layers, or -1 if the data are not layers. */
  static int axis(Subdivision pieces, int order) {
    // Smooth data keep their exact integrals, which converge spectrally, unless the order is 1.
    boolean jumps = pieces.cuts.stream().anyMatch(Subdivision.Cut::exact);
    int[] axes =
        pieces.cuts.stream()
            .filter(cut -> cut.exact() || (order == 1 && !jumps))
            .mapToInt(Subdivision.Cut::axis)
            .distinct()
            .toArray();
    return axes.length == 1 && pieces.rough.isEmpty() ? axes[0] : -1;
  }

  /** Adds the cell's weights, block by block, strip by strip. */
  void add(int cell, CompositeRule rule, int points, Resistance resistance, Projection weights) {
    Quadrature[] axes = new Quadrature[model.dimension];
    Arrays.setAll(axes, other -> rule.along(other, rule.pieces.breaks(other), points));
    double[] breaks = rule.pieces.breaks(axis);
    for (int strip = 0; strip < model.order; strip++) {
      double from = edges[strip];
      double to = edges[strip + 1];
      double[] own =
          DoubleStream.concat(
                  DoubleStream.of(from, to),
                  Arrays.stream(breaks).filter(at -> at > from + SLIVER && at < to - SLIVER))
              .sorted()
              .toArray();
      addStrip(
          cell,
          new Panel(axes).with(axis, rule.along(axis, own, points)),
          strip,
          resistance,
          weights);
    }
  }

  private void addStrip(
      int cell, Panel panel, int strip, Resistance resistance, Projection weights) {
    Resistance local = resistance.on(panel.grid());
    double[][] w = local.blocks(cell);
    Quadrature across = panel.axes()[axis];
    int count = w[0].length;
    int stride =
        IntStream.range(0, axis)
            .map(other -> panel.axes()[other].size())
            .reduce(1, (a, b) -> a * b);
    double[][] series = new double[w.length][0];
    series[Resistance.block(axis, axis)] = new double[count];
    // By line across the layers: the means of T_00, T_01, T_11, B_0 and B_1.
    double[][] means = new double[count / across.size()][5];
    for (int i = 0; i < count; i++) {
      series[Resistance.block(axis, axis)][i] =
          1 / local.conductance[Resistance.block(axis, axis) * count + i];
      double[] t = inverse(entry(w, 0, 0, i), entry(w, 0, 1, i), entry(w, 1, 1, i));
      double[] b =
          times(
              t,
              w[Resistance.block(along[0], axis)][i],
              along.length > 1 ? w[Resistance.block(along[1], axis)][i] : 0);
      double share = across.weights()[i / stride % across.size()] / strips.weights()[strip];
      double[] mean = means[i % stride + i / (stride * across.size()) * stride];
      for (int k = 0; k < mean.length; k++) {
        mean[k] += share * (k < 3 ? t[k] : b[k - 3]);
      }
    }
    weights.add(panel, series);
    weights.add(
        panel.with(axis, Panel.point(strips.points()[strip], strips.weights()[strip])),
        parallel(means, w.length));
  }

  /** The weight T^-1 of q_t + B q_n, by block and line. */
  private double[][] parallel(double[][] means, int blocks) {
    double[][] weight = new double[blocks][means.length];
    for (int line = 0; line < means.length; line++) {
      double[] mean = means[line];
      double[] inverse = inverse(mean[0], mean[1], mean[2]);
      double[] coupling = times(inverse, mean[3], mean[4]);
      for (int a = 0; a < along.length; a++) {
        weight[Resistance.block(along[a], axis)][line] = coupling[a];
        weight[Resistance.block(axis, axis)][line] += coupling[a] * mean[3 + a];
        for (int b = 0; b <= a; b++) {
          weight[Resistance.block(along[a], along[b])][line] = inverse[a + b];
        }
      }
    }
    return weight;
  }

  /** An entry of W_tt, which in 2D is padded with the identity. */
  private double entry(double[][] w, int a, int b, int point) {
    return b < along.length ? w[Resistance.block(along[a], along[b])][point] : a == b ? 1 : 0;
  }

  /** Symmetric 2 x 2 matrices are their entries 00, 01 and 11. */
  private static double[] inverse(double aa, double ab, double bb) {
    return Vectors.scaled(1 / (aa * bb - ab * ab), new double[] {bb, -ab, aa});
  }

  private static double[] times(double[] matrix, double a, double b) {
    return new double[] {matrix[0] * a + matrix[1] * b, matrix[1] * a + matrix[2] * b};
  }
}
