package org.mimflow.element;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import no.uib.cipr.matrix.DenseMatrix;
import no.uib.cipr.matrix.MatrixEntry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mimflow.InputException;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;

class ElementTest {
  @Test
  void lobattoNodesOfOrderFourAreKnown() {
    double root = Math.sqrt(3.0 / 7);
    assertThat(new MimeticBasis(4).nodes())
        .containsExactly(new double[] {-1, -root, 0, root, 1}, within(1e-15));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 7, 24, 32})
  void eachBasisIsDualToItsUnknowns(int order) {
    MimeticBasis basis = new MimeticBasis(order);
    double[] nodes = basis.nodes();
    Quadrature rule = Quadrature.gauss(order);
    for (int j = 0; j < order; j++) {
      double[] integrals = new double[order];
      double half = (nodes[j + 1] - nodes[j]) / 2;
      for (int q = 0; q < order; q++) {
        integrals =
            Vectors.plus(
                integrals,
                half * rule.weights()[q],
                basis.edge(nodes[j] + half * (1 + rule.points()[q])));
      }
      double[] unit = new double[order + 1];
      unit[j] = 1;
      assertThat(integrals).containsExactly(Arrays.copyOf(unit, order), within(1e-12));
      assertThat(basis.lagrange(nodes[j])).containsExactly(unit, within(1e-14));
    }
  }

  @ParameterizedTest
  @CsvSource({"2, 1", "2, 5", "2, 24", "3, 2", "3, 10"})
  void reconstructionUndoesReductionOnTheSpace(int dimension, int order) {
    double[] point = Arrays.copyOf(new double[] {0.3, -0.8, 0.55}, dimension);
    for (Form form : Form.values()) {
      UnaryOperator<double[]> field =
          x ->
              IntStream.range(0, form.components(dimension))
                  .mapToDouble(
                      c ->
                          IntStream.range(0, dimension)
                              .mapToDouble(
                                  a ->
                                      Math.pow(
                                          0.6 + 0.4 * x[a], form.spans(c, a) ? order - 1 : order))
                              .reduce(c + 1, (a, b) -> a * b))
                  .toArray();
      FormElement element = new FormElement(form, dimension, order);
      assertThat(element.reconstruct(element.reduce(field), point))
          .containsExactly(field.apply(point), within(1e-11));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void theFactorizedMassMatrixIsThePlainSum(int dimension) {
    Quadrature rule = Quadrature.gauss(4);
    double[] weights = rule.tensorWeights(dimension);
    Function<double[], double[][]> metric =
        x -> new double[][] {{2 + x[0], x[1], 0.1}, {x[1], 3, x[0]}, {0.1, x[0], 4}};
    for (Form form : Form.values()) {
      FormElement element = new FormElement(form, dimension, 2);
      DenseMatrix plain = new DenseMatrix(element.size(), element.size());
      for (int q = 0; q < weights.length; q++) {
        double[] x = Tensors.gridPoint(rule.points(), dimension, q);
        double[] values = element.tabulate(x);
        for (MatrixEntry entry : plain) {
          int i = entry.row();
          int j = entry.column();
          plain.add(
              i,
              j,
              weights[q]
                  * values[i]
                  * values[j]
                  * metric.apply(x)[element.component(i)][element.component(j)]);
        }
      }
      assertThat(element.mass(4, metric).getData()).containsExactly(plain.getData(), within(1e-13));
    }
  }

  @Test
  void noDerivativeSkipsADegree() {
    assertThatThrownBy(() -> new FormElement(Form.POINT, 3, 2).incidence(Form.FLUX))
        .isInstanceOf(InputException.class);
  }
}
