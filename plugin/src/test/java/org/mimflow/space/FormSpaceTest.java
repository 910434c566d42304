package org.mimflow.space;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import no.uib.cipr.matrix.DenseVector;
import no.uib.cipr.matrix.Matrix;
import no.uib.cipr.matrix.Vector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mimflow.Meshes;
import org.mimflow.element.Form;
import org.mimflow.field.Field;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.Location;
import org.mimflow.mesh.Mesh;
import org.mimflow.mesh.Twist;

class FormSpaceTest {
  private static Vector times(Matrix matrix, Vector x) {
    return matrix.mult(x, new DenseVector(matrix.numRows()));
  }

  @ParameterizedTest
  @CsvSource({
    "2, 24, POINT, EDGE, VOLUME",
    "2, 3, POINT, FLUX, VOLUME",
    "3, 10, POINT, EDGE, FLUX",
    "3, 3, EDGE, FLUX, VOLUME"
  })
  void twoDerivativesGiveExactlyZero(
      int dimension, int order, Form first, Form second, Form third) {
    Mesh mesh = Meshes.warped(dimension, 2, 1, 3);
    FormSpace start = new FormSpace(mesh, first, order);
    FormSpace middle = new FormSpace(mesh, second, order);
    Vector once =
        times(
            start.incidence(middle),
            new DenseVector(new Random(1).ints(start.size(), -99, 99).asDoubleStream().toArray()));
    assertThat(once.norm(Vector.Norm.One)).isPositive();
    assertThat(
            times(middle.incidence(new FormSpace(mesh, third, order)), once).norm(Vector.Norm.One))
        .isZero();
  }

  @Test
  void theSpacesHaveTheSizesOfTheSubGrid() {
    Mesh mesh = Meshes.warped(3, 3, 1, 8);
    assertThat(
            Stream.of(Form.POINT, Form.EDGE, Form.FLUX, Form.VOLUME)
                .map(form -> new FormSpace(mesh, form, 2).size()))
        .containsExactly(343, 3 * 6 * 49, 3 * 7 * 36, 216);
  }

  private static UnaryOperator<double[]> field(String components) {
    List<Field> fields = Arrays.stream(components.split(";", -1)).map(Field::parse).toList();
    return x -> fields.stream().mapToDouble(field -> field.at(x[0], x[1], x[2], 0)).toArray();
  }

  @ParameterizedTest
  @CsvSource({
    "2, POINT, sin(x)*y, EDGE, cos(x)*y; sin(x); 0",
    "2, POINT, sin(x)*y, FLUX, sin(x); -cos(x)*y; 0",
    "2, EDGE, x*y^2; sin(x); 0, VOLUME, cos(x) - 2*x*y",
    "2, FLUX, x*y^2; sin(y); 0, VOLUME, y^2 + cos(y)",
    "3, POINT, x*y*exp(z), EDGE, y*exp(z); x*exp(z); x*y*exp(z)",
    "3, EDGE, y*z; x^2; sin(x)*y, FLUX, sin(x); y - cos(x)*y; 2*x - z",
    "3, FLUX, x*z; sin(y); x*z^2, VOLUME, z + cos(y) + 2*x*z"
  })
  void reductionCommutesWithTheDerivative(
      int dimension, Form form, String value, Form next, String derivative) {
    Mesh mesh = Meshes.warped(dimension, 2, 2, 11);
    FormSpace space = new FormSpace(mesh, form, 3);
    FormSpace image = new FormSpace(mesh, next, 3);
    Vector difference =
        times(space.incidence(image), space.reduce(field(value)))
            .add(-1, image.reduce(field(derivative)));
    assertThat(difference.norm(Vector.Norm.Infinity)).isLessThan(1e-9);
  }

  /** Cell 0 takes every symmetry against fixed neighbours, and then its neighbours do. */
  @ParameterizedTest
  @CsvSource({"2, POINT", "2, EDGE", "2, FLUX", "3, POINT", "3, EDGE", "3, FLUX"})
  void tracesAreContinuousInEveryRelativeOrientation(int dimension, Form form) {
    Set<List<Integer>> seen = new HashSet<>();
    Random random = new Random(2);
    for (int pair = 0; pair < 48 * 48; pair += dimension == 2 ? 1 : 5) {
      int ours = pair / 48;
      int theirs = pair % 48;
      Mesh mesh =
          Meshes.mapped(
              dimension, 2, 2, cell -> cell == 0 ? ours : theirs, Meshes.warp(dimension, 0.1));
      FormSpace space = null;
      for (int side = 0; side < 2 * dimension; side++) {
        if (mesh.neighbour(0, side) >= 0
            && seen.add(List.of(side, mesh.neighbourSide(0, side), mesh.twist(0, side)))) {
          space = space == null ? new FormSpace(mesh, form, 3) : space;
          checkTrace(space, side, random);
        }
      }
    }
    // Positive cells can meet in 2^(d-1) (d-1)! / 2 ways at each pair of sides.
    assertThat(seen).hasSize(dimension == 2 ? 16 : 144);
  }

  private static void checkTrace(FormSpace space, int side, Random random) {
    Mesh mesh = space.mesh();
    Vector unknowns = new DenseVector(random.doubles(space.size()).toArray());
    double[] at = random.doubles(mesh.dimension(), -1, 1).toArray();
    at[side / 2] = 2 * (side % 2) - 1;
    Location beyond =
        new Location(
            mesh.neighbour(0, side),
            Twist.carry(at, side, mesh.neighbourSide(0, side), mesh.twist(0, side)));
    double[] jump =
        Vectors.plus(
            space.reconstruct(unknowns, new Location(0, at)),
            -1,
            space.reconstruct(unknowns, beyond));
    double[] normal = Vectors.dual(Vectors.frame(mesh.map(0).tangents(at)))[side / 2];
    double size =
        switch (space.element().form()) {
          case FLUX -> Vectors.dot(jump, normal);
          case EDGE -> Vectors.norm(Vectors.cross(jump, normal));
          default -> jump[0];
        };
    assertThat(size).isCloseTo(0, within(1e-10));
  }

  @ParameterizedTest
  @CsvSource({
    "POINT, 3, 36",
    "PRESSURE, 3, 36",
    "VOLUME, 3, 36",
    "EDGE, 1;2;0, 20",
    "FLUX, 1;2;0, 20"
  })
  void massMatricesGiveTheNormOfAConstant(Form form, String constant, double squaredNorm) {
    FormSpace space = new FormSpace(Meshes.warped(2, 3, 2, 4), form, 4);
    Vector unknowns = space.reduce(field(constant));
    assertThat(times(space.mass(), unknowns).dot(unknowns)).isCloseTo(squaredNorm, within(1e-9));
  }
}
