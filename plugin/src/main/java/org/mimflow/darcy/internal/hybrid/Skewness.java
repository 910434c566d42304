package org.mimflow.darcy.internal.hybrid;

import org.mimflow.darcy.internal.Model;
import org.mimflow.darcy.internal.Resistance;
import org.mimflow.internal.Quadrature;
import org.mimflow.internal.Vectors;
import org.mimflow.solver.internal.Hierarchy;

/**
 * How far a model's cells are from orthogonal, as {@link Hierarchy} defines it, from a sample of
 * them.
 */
final class Skewness {
  private static final int SAMPLES = 512;

  private Skewness() {}

  static double of(Model model) {
    int width = model.lanes.width;
    int batches = (model.mesh.cellCount() + width - 1) / width;
    int samples = Math.min(batches, SAMPLES / width);
    Quadrature centre = Quadrature.gauss(1);
    Resistance resistance = new Resistance(model, model.lanes, centre);
    double[] weights = new double[Resistance.entries(model.dimension, centre) * width];
    double sum = 0;
    for (int i = 0; i < samples; i++) {
      // Multiples of the golden ratio fall evenly on any regular pattern of cells.
      int firstCell =
          width * (samples == batches ? i : (int) (i * 0.6180339887498949 % 1 * batches));
      resistance.evaluate(
          firstCell, Math.min(width, model.mesh.cellCount() - firstCell), weights, 0);
      for (int lane = 0; lane < width; lane++) {
        double[][] metric = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
        for (int entry = 0; entry < model.dimension * model.dimension; entry++) {
          int a = entry / model.dimension;
          int b = entry % model.dimension;
          metric[a][b] = weights[Resistance.block(a, b) * width + lane] / weights[lane];
        }
        sum += of(Vectors.dual(metric));
      }
    }
    return sum / Math.max(1, samples * width);
  }

  private static double of(double[][] conductance) {
    double cosine = 0;
    for (int a = 0; a < 3; a++) {
      int b = (a + 1) % 3;
      cosine =
          Math.max(
              cosine,
              Math.abs(conductance[a][b]) / Math.sqrt(conductance[a][a] * conductance[b][b]));
    }
    return (1 + cosine) / Math.max(1e-3, 1 - cosine);
  }
}
