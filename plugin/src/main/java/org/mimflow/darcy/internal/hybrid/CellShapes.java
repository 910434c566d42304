package org.mimflow.darcy.internal.hybrid;

import java.util.Arrays;
import org.mimflow.darcy.internal.integrals.FittedCells;
import org.mimflow.darcy.internal.integrals.Resistance;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Samples;
import org.mimflow.solver.internal.plan.Traits;

/** Measures the {@link Traits} of a model's cells on a sample of them. */
final class CellShapes {
  private static final int SAMPLES = 512;

  /** No single cell counts for more. */
  private static final double MOST = 2000;

  /** A model is rough if more than this share of its cells is. */
  private static final double ROUGH = 0.05;

  private CellShapes() {}

  static Traits of(FittedCells fitted, boolean reused, String needsMatrices, String needsFaces) {
    Model model = fitted.model;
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
        double[] cell = of(Vectors.dual(metric), model.dimension);
        skewness += Math.min(MOST, cell[0]) / (samples * width);
        stretch += Math.min(MOST, cell[1]) / (samples * width);
      }
    }
    int cells = model.mesh.cellCount();
    double[] sums =
        model.communicator.sum(
            cells * skewness,
            cells * stretch,
            (double) Arrays.stream(fitted.survey.cells).filter(fitted::smooths).count(),
            cells);
    return new Traits(
        sums[0] / sums[3],
        sums[1] / sums[3],
        sums[2] > ROUGH * sums[3],
        reused,
        needsMatrices,
        needsFaces);
  }

  /** One cell's skewness and stretch. */
  private static double[] of(double[][] conductance, int dimension) {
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
    return new double[] {(1 + cosine) / Math.max(0, 1 - cosine), stretch};
  }
}
