package org.mimflow.darcy.internal.integrals;

import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mimflow.darcy.internal.model.Coefficients;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.CellSampler;

/**
 * Tells a strongly anisotropic tensor that only turns from one that is rough. The logarithm of a
 * diagonal entry dips sharply where the strong direction passes an axis, but the inverse is as
 * smooth as the entries while the determinant keeps its size. Interval arithmetic loses a
 * determinant to cancellation, so it is sampled, once the entries are known to have no feature of
 * their own. One thread uses one.
 */
final class TurningTensor {
  /**
   * A parabola that touches zero anywhere in a cell varies by 9 or more over three Gauss points.
   */
  private static final double MOST_RATIO = 4;

  private final Model model;
  private final CellSampler sampler;
  private final Coefficients tensors;

  TurningTensor(Model model) {
    this.model = model;
    this.sampler = model.sampler(Quadrature.gauss(3));
    this.tensors = new Coefficients(model.medium, sampler, kind -> Resistance.fields(model, kind));
  }

  /** Whether an entry off the diagonal varies. */
  static boolean mayTurn(Field[] tensor) {
    return Stream.of(tensor[3], tensor[6], tensor[7])
        .anyMatch(entry -> Formula.of(entry).mayUseSpace());
  }

  /** The logarithm of the trace, and each entry over the trace. */
  static Stream<Formula> entries(Field[] tensor) {
    Formula trace = Formula.of(tensor[0]).plus(tensor[4]).plus(tensor[8]);
    return Stream.concat(
        Stream.of(trace.logarithm()),
        IntStream.of(0, 3, 4, 6, 7, 8).mapToObj(i -> Formula.of(tensor[i]).over(trace)));
  }

  /** Whether the determinant keeps its ratio to the power of the trace. */
  boolean keepsShape(int cell) {
    sampler.loadPositions(cell, 1);
    double[][] k = tensors.evaluate(model.time);
    int size = model.mesh.spaceDimension();
    DoubleSummaryStatistics shapes = new DoubleSummaryStatistics();
    for (int i = 0; i < sampler.points; i++) {
      double trace = k[0][i] + k[4][i] + (size == 3 ? k[8][i] : 0);
      double[][] tensor = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
      for (int entry = 0; entry < size * size; entry++) {
        tensor[entry / size][entry % size] = k[entry / size * 3 + entry % size][i] / trace;
      }
      shapes.accept(Vectors.determinant(tensor));
    }
    return shapes.getMax() < MOST_RATIO * shapes.getMin();
  }
}
