package org.mimflow.darcy.internal.matrixfree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mimflow.Meshes;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.Mesh;
import org.mimflow.space.internal.FluxModes;
import org.mimflow.space.internal.TraceSpace;

class CirculationsTest {
  private final Random random = new Random(5);

  /** The step must keep every cell in balance, and conjugate gradients need it symmetric. */
  private void assertCirculates(TraceSpace traces, IntPredicate open) {
    LineModes line = new LineModes(new FluxModes(traces, traces.modes.order, false));
    double[] resistances = random.doubles((long) traces.cells * traces.sides / 2, 1, 9).toArray();
    Circulations circulations = new Circulations(traces, open, line, resistances);
    double[][] forces = new double[2][];
    double[][] fluxes = new double[2][traces.size()];
    for (int i = 0; i < 2; i++) {
      forces[i] = random.doubles(traces.size(), -1, 1).toArray();
      circulations.add(forces[i], fluxes[i]);
    }
    double energy = Vectors.dot(forces[0], fluxes[0]);
    assertThat(energy).isPositive();
    assertThat(Vectors.dot(forces[0], fluxes[1]))
        .isCloseTo(Vectors.dot(forces[1], fluxes[0]), within(1e-12 * energy));
    double[] outflows = new double[traces.cells];
    for (int side = 0; side < traces.faceOf.length; side++) {
      double flow = fluxes[0][traces.faceOf[side] * traces.modes.count];
      outflows[side / traces.sides] += traces.twists[side] < 0 ? flow : -flow;
    }
    assertThat(Vectors.largest(outflows)).isLessThan(1e-14 * Vectors.largest(fluxes[0]));
    for (int i = 0; i < traces.size(); i++) {
      assertThat(open.test(i / traces.modes.count) || fluxes[0][i] == 0).isTrue();
    }
  }

  @ParameterizedTest
  @CsvSource({"2, 2", "2, 7", "3, 2", "3, 5"})
  void turnedCellsWithWallsStayInBalance(int dimension, int order) {
    Mesh mesh = Meshes.mapped(dimension, 4, 1, 3, x -> x);
    BitSet parted = new BitSet();
    random.ints(6, 0, 2 * dimension * mesh.cellCount()).forEach(parted::set);
    TraceSpace traces = new TraceSpace(mesh, order, parted, List.of());
    assertCirculates(traces, face -> traces.side(face, 1) >= 0 || face % 3 > 0);
  }

  /** One fan then passes each face twice. */
  @ParameterizedTest
  @CsvSource({"2, 0", "3, 0", "3, 1", "3, 6"})
  void aCellMayBeItsOwnNeighbour(int dimension, int twist) {
    List<TraceSpace.Pair> joined =
        List.of(new TraceSpace.Pair(0, 1, twist), new TraceSpace.Pair(2, 3, 0));
    assertCirculates(
        new TraceSpace(Meshes.box(dimension, 1), 4, new BitSet(), joined), face -> true);
  }
}
