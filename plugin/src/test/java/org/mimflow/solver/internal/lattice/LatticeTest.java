package org.mimflow.solver.internal.lattice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mimflow.Meshes;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.amg.Conductances;

class LatticeTest {
  /** Sites are as many steps apart as the middles of their sub-cells. */
  @ParameterizedTest
  @CsvSource({"2, 5, 1", "2, 4, 3", "3, 3, 1", "3, 3, 2"})
  void turnedCellsFindTheirSites(int dimension, int cells, int order) {
    Mesh mesh = Meshes.mapped(dimension, cells, 1, 7, x -> x);
    Lattice lattice = Lattice.of(mesh, order).orElseThrow();
    int each = Tensors.power(order, dimension);
    double[] middles =
        IntStream.range(0, order).mapToDouble(i -> (2 * i + 1.0) / order - 1).toArray();
    double[][] places =
        IntStream.range(0, lattice.sites.length)
            .mapToObj(
                i -> mesh.map(i / each).position(Tensors.gridPoint(middles, dimension, i % each)))
            .toArray(double[][]::new);
    for (int i = 0; i < places.length; i++) {
      for (int j = 0; j < i; j++) {
        double distance = Vectors.sumOfSizes(Vectors.plus(places[i], -1, places[j]));
        assertThat(steps(lattice, i, j)).isEqualTo(Math.round(distance * cells * order / 2));
      }
    }
    assertThat(lattice.shape.layers()).isEqualTo(dimension == 3 ? cells * order : 1);
  }

  private static long steps(Lattice lattice, int one, int other) {
    int row = lattice.shape.rowLength();
    int slab = lattice.shape.slabLength();
    int a = lattice.sites[one];
    int b = lattice.sites[other];
    return (long) Math.abs(a % row - b % row)
        + Math.abs(a % slab / row - b % slab / row)
        + Math.abs(a / slab - b / slab);
  }

  @Test
  void columnsAreUprightWhicheverAxisThatIs() {
    Mesh box = Meshes.mapped(3, 4, 1, 3, x -> x);
    BitSet kept = new BitSet();
    kept.set(0, 3 * 16);
    assertThat(Lattice.of(box.subset(kept), 1).orElseThrow().shape).isEqualTo(new Shape(4, 3, 4));
  }

  @Test
  void aRingHasNone() {
    double[] nodes =
        IntStream.range(0, 16)
            .mapToObj(
                i ->
                    Vectors.scaled(
                        1 + i % 2,
                        new double[] {
                          Math.cos((i >> 1) * Math.PI / 4), Math.sin((i >> 1) * Math.PI / 4), 0
                        }))
            .flatMapToDouble(Arrays::stream)
            .toArray();
    int[] cells = IntStream.range(0, 32).map(i -> (i / 4 * 2 + i % 4) % 16).toArray();
    assertThat(Lattice.of(Mesh.of(2, 1, nodes, cells), 1)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"hole, true", "halves, false", "stairs, false"})
  void cellsMayBeLeftOutIfTheRestHoldTogetherAndAreMany(String shape, boolean fits) {
    BitSet kept = new BitSet();
    for (int cell = 0; cell < 144; cell++) {
      int x = cell % 12;
      int y = cell / 12;
      kept.set(
          cell,
          switch (shape) {
            case "hole" -> Math.hypot(x - 5, y - 6) > 3;
            case "halves" -> x != 5;
            default -> x == y || x == y + 1;
          });
    }
    assertThat(Lattice.of(Meshes.box(2, 12).subset(kept), 1).isPresent()).isEqualTo(fits);
  }

  /** Conjugate gradients need both. */
  @ParameterizedTest
  @CsvSource({"2, 13", "3, 7", "3, 1"})
  void theCycleIsSymmetricAndDefinite(int dimension, int cells) {
    Mesh mesh = Meshes.mapped(dimension, cells, 1, 2, x -> x);
    Random random = new Random(4);
    double[] resistances = random.doubles(mesh.cellCount()).map(u -> Math.pow(10, 4 * u)).toArray();
    LatticeMultigrid cycle =
        new LatticeMultigrid(
            Lattice.of(mesh, 1).orElseThrow(),
            new Conductances() {
              @Override
              public int cells() {
                return resistances.length;
              }

              @Override
              public double list(int cell, Links links) {
                for (int side = 0; side < 2 * dimension; side++) {
                  int other = mesh.neighbour(cell, side);
                  if (other >= 0) {
                    links.add(other, 1 / (resistances[cell] + resistances[other]));
                  }
                }
                return cell == 0 ? 1 : 0;
              }
            });
    double[] u = random.doubles(resistances.length, -1, 1).toArray();
    double[] v = random.doubles(resistances.length, -1, 1).toArray();
    double[] ofU = new double[u.length];
    double[] ofV = new double[u.length];
    cycle.apply(u, ofU);
    cycle.apply(v, ofV);
    assertThat(Vectors.dot(v, ofU)).isCloseTo(Vectors.dot(u, ofV), withinPercentage(1e-8));
    assertThat(Vectors.dot(u, ofU)).isPositive();
  }
}
