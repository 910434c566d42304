package org.mimflow.solver.internal.direct;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mimflow.Meshes;
import org.mimflow.mesh.Mesh;
import org.mimflow.space.internal.TraceSpace;

class EliminationTreeTest {
  private static CellGraph graph(Mesh mesh) {
    return CellGraph.of(mesh, new TraceSpace(mesh, 1, new BitSet(), List.of()), new int[0]);
  }

  @ParameterizedTest
  @CsvSource({"2, 23, 2, 4", "2, 3, 4, 2", "3, 8, 1, 3", "3, 9, 0, 0"})
  void theFamiliesAreAsLargeAsLeavesEnough(int dimension, int roots, int levels, int bits) {
    Mesh mesh = Meshes.mapped(dimension, roots, 1, 5, x -> x).refine(levels);
    EliminationTree tree = new EliminationTree(graph(mesh));
    assertThat(tree.graph.familyBits()).isEqualTo(bits);
    assertThat(IntStream.of(tree.cells(tree.root)).sorted().toArray())
        .isEqualTo(IntStream.range(0, mesh.cellCount()).toArray());
  }

  @Test
  void aMeshWithCellsLeftOutHasNone() {
    Mesh mesh = Meshes.box(2, 23).refine(2);
    BitSet kept = new BitSet();
    kept.set(1, mesh.cellCount() - 15);
    assertThat(graph(mesh.subset(kept)).familyBits()).isZero();
  }

  /** A plane across the turned grid cuts 1.6 times as many faces, for four times the operations. */
  @Test
  void aTurnedGridIsCutNearlyAsWellAsAStraightOne() {
    Mesh turned =
        Meshes.mapped(2, 32, 1, 5, x -> new double[] {x[0] + 0.6 * x[1], x[1] - 0.6 * x[0], 0})
            .refine(3);
    Mesh straight = Meshes.box(2, 256);
    assertThat(new EliminationTree(graph(turned)).operations(1))
        .isLessThan(1.5 * new EliminationTree(graph(straight)).operations(1));
  }
}
