package org.mimflow.darcy.internal.hybrid;

import org.mimflow.darcy.internal.Model;
import org.mimflow.darcy.internal.Resistance;
import org.mimflow.internal.Quadrature;
import org.mimflow.internal.Samples;
import org.mimflow.internal.Vectors;
import org.mimflow.solver.internal.Hierarchy;

/** Measures the {@link Hierarchy.Shape} of a model's cells on a sample of them. */
final class Shapes {
  private static final int SAMPLES = 512;

  /** No single cell counts for more. */
  private static final double MOST = 2000;

  private Shapes() {}

  static Hierarchy.Shape of(Model model) {
    int width = model.lanes.width;
    int batches = (model.mesh.cellCount() + width - 1) / width;
    int samples = Math.min(batches, SAMPLES / width);
    Quadrature centre = Quadrature.gauss(1);
    Resistance resistance = new Resistance(model, model.lanes, centre);
    double[] weights = new double[Resistance.entries(model.dimension, centre) * width];
    double skewness = 0;
    double stretch = 0;
    for (int i = 0; i < samples; i++) {
      int firstCell = width * Samples.pick(i, samples, batches);
      resistance.evaluate(
          firstCell, Math.min(width, model.mesh.cellCount() - firstCell), weights, 0);
      for (int lane = 0; lane < width; lane++) {
        double[][] metric = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
        for (int entry = 0; entry < model.dimension * model.dimension; entry++) {
          int a = entry / model.dimension;
          int b = entry % model.dimension;
          metric[a][b] = weights[Resistance.block(a, b) * width + lane] / weights[lane];
        }
        Hierarchy.Shape cell = of(Vectors.dual(metric), model.dimension);
        skewness += Math.min(MOST, cell.skewness()) / (samples * width);
        stretch += Math.min(MOST, cell.stretch()) / (samples * width);
      }
    }
    return new Hierarchy.Shape(skewness, stretch);
  }

  private static Hierarchy.Shape of(double[][] conductance, int dimension) {
    double cosine = 0;
    double stretch = 1;
    for (int a = 0; a < dimension; a++) {
      int b = (a + 1) % dimension;
      double ratio = conductance[a][a] / conductance[b][b];
      cosine =
          Math.max(
              cosine,
              Math.abs(conductance[a][b]) / Math.sqrt(conductance[a][a] * conductance[b][b]));
      stretch = Math.max(stretch, Math.max(ratio, 1 / ratio));
    }
    return new Hierarchy.Shape((1 + cosine) / Math.max(0, 1 - cosine), stretch);
  }
}
