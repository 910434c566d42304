package org.mimflow.darcy.internal.integrals;

import java.util.Arrays;
import java.util.function.Consumer;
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
    forEachStrip(cell, rule, points, resistance, strip -> strip.addTo(weights));
  }

  void forEachStrip(
      int cell, CompositeRule rule, int points, Resistance resistance, Consumer<Strip> visitor) {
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
      visitor.accept(
          new Strip(
              cell, new Panel(axes).with(axis, rule.along(axis, own, points)), strip, resistance));
    }
  }

  /** The layers that one value of q_t stands for. */
  final class Strip {
    final Resistance local;

    /** The blocks of W at the panel's points. */
    final double[][] w;

    private final Panel panel;

    /** One point for each line across the layers. */
    private final Panel lines;

    private final int stride;

    /** By line: the means of T_00, T_01, T_11, B_0 and B_1. */
    private final double[][] means;

    private Strip(int cell, Panel panel, int strip, Resistance resistance) {
      this.panel = panel;
      this.lines = panel.with(axis, Panel.point(strips.points()[strip], strips.weights()[strip]));
      this.local = resistance.on(panel.grid());
      this.w = local.blocks(cell);
      this.stride =
          IntStream.range(0, axis)
              .map(other -> panel.axes()[other].size())
              .reduce(1, (a, b) -> a * b);
      this.means = new double[w[0].length / panel.axes()[axis].size()][5];
      for (int i = 0; i < w[0].length; i++) {
        double[] t = inverseAlong(w, i);
        double[] b = times(t, across(w, 0, i), across(w, 1, i));
        for (int k = 0; k < 5; k++) {
          means[line(i)][k] += share(i) * (k < 3 ? t[k] : b[k - 3]);
        }
      }
    }

    private int line(int point) {
      return point % stride + point / (stride * panel.axes()[axis].size()) * stride;
    }

    private double share(int point) {
      Quadrature across = panel.axes()[axis];
      return across.weights()[point / stride % across.size()] / lines.axes()[axis].weights()[0];
    }

    private void addTo(Projection weights) {
      int count = w[0].length;
      int normal = Resistance.block(axis, axis);
      double[][] series = new double[w.length][0];
      series[normal] = new double[count];
      Arrays.setAll(series[normal], i -> 1 / local.conductance[normal * count + i]);
      weights.add(panel, series);
      weights.add(lines, parallel(means, w.length));
    }

    /**
     * The derivatives of the strip's energy by the blocks of W at its points, given those of the
     * products P of two fluxes at a rule's. They follow from dT = -T dW_tt T, dB = T (dW_tn - dW_tt
     * B) and ds = (-B, 1)' dW (-B, 1).
     */
    double[][] slopes(Quadrature rule, double[][] products) {
      int normal = Resistance.block(axis, axis);
      double[][] onLines =
          Arrays.stream(products)
              .map(block -> lines.weigh(rule, -1, block))
              .toArray(double[][]::new);
      double[][] byMeans = new double[means.length][];
      Arrays.setAll(byMeans, line -> slopesByMeans(onLines, line));
      double[][] slopes = new double[w.length][w[0].length];
      slopes[normal] = panel.weigh(rule, -1, products[normal]);
      for (int i = 0; i < w[0].length; i++) {
        double[] t = inverseAlong(w, i);
        double[] b = times(t, across(w, 0, i), across(w, 1, i));
        double[] byMean = Vectors.scaled(share(i), byMeans[line(i)]);
        double[] byT = sandwich(t, byMean);
        double[] byB = times(t, byMean[3], byMean[4]);
        for (int a = 0; a < along.length; a++) {
          slopes[Resistance.block(along[a], axis)][i] = byB[a] / 2 - b[a] * slopes[normal][i];
          for (int c = 0; c <= a; c++) {
            slopes[Resistance.block(along[a], along[c])][i] =
                b[a] * b[c] * slopes[normal][i] - byT[a + c] - (byB[a] * b[c] + byB[c] * b[a]) / 2;
          }
        }
      }
      return slopes;
    }

    /**
     * Of a line's energy, the trace of T^-1 Q with Q the product of q_t + B q_n. They are laid out
     * as the means are.
     */
    private double[] slopesByMeans(double[][] products, int line) {
      double[] mean = means[line];
      double normal = products[Resistance.block(axis, axis)][line];
      double[] mixed = {across(products, 0, line), across(products, 1, line)};
      double[] q = new double[3];
      for (int a = 0; a < along.length; a++) {
        for (int c = 0; c <= a; c++) {
          q[a + c] =
              entry(products, c, a, line)
                  + mean[3 + a] * mixed[c]
                  + mean[3 + c] * mixed[a]
                  + mean[3 + a] * mean[3 + c] * normal;
        }
      }
      double[] inverse = inverse(mean[0], mean[1], mean[2]);
      double[] byT = sandwich(inverse, q);
      double[] byB = times(inverse, mixed[0] + mean[3] * normal, mixed[1] + mean[4] * normal);
      return new double[] {-byT[0], -byT[1], -byT[2], 2 * byB[0], 2 * byB[1]};
    }
  }

  private double[] inverseAlong(double[][] w, int point) {
    return inverse(entry(w, 0, 0, point), entry(w, 0, 1, point), entry(w, 1, 1, point));
  }

  /** An entry of W_tn, which in 2D is padded with 0. */
  private double across(double[][] w, int a, int point) {
    return a < along.length ? w[Resistance.block(along[a], axis)][point] : 0;
  }

  /** outer inner outer. */
  private static double[] sandwich(double[] outer, double[] inner) {
    double[] first = times(inner, outer[0], outer[1]);
    double[] second = times(inner, outer[1], outer[2]);
    return new double[] {
      outer[0] * first[0] + outer[1] * first[1],
      outer[0] * second[0] + outer[1] * second[1],
      outer[1] * second[0] + outer[2] * second[1]
    };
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
