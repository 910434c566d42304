package org.mimflow;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.casefile.CaseSource;
import org.mimflow.field.Field;
import org.mimflow.internal.parallel.Communicator;

/** What one rank keeps of a case. Cutting it needs no other rank, so this runs without MPI. */
class PieceTest {
  private static final int RANKS = 16;

  @TempDir Path folder;

  /** The second of some ranks, each of which gets a run of the cells. */
  private record Slab() implements Communicator {
    @Override
    public int rank() {
      return 1;
    }

    @Override
    public int size() {
      return RANKS;
    }

    @Override
    public int[] partition(int[] starts, int[] neighbours) {
      return IntStream.range(0, starts.length - 1)
          .map(cell -> cell * RANKS / (starts.length - 1))
          .toArray();
    }

    @Override
    public double[] sum(double... values) {
      throw new AssertionError("no other rank is there");
    }

    @Override
    public double[] max(double... values) {
      return sum(values);
    }

    @Override
    public List<double[]> gather(double... values) {
      return List.of(sum(values));
    }

    @Override
    public double[] swap(int[] ranks, int[] starts, double[] values) {
      return sum(values);
    }
  }

  private static long liveBytes() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }

  /** The mesh and the table are each over a third of the whole, so keeping either would fail. */
  @Test
  void aRankLetsGoOfTheOtherCellsAndValues() {
    Product.write(
        folder.resolve("k.txt"),
        IntStream.range(0, 1280 * 1280)
            .mapToObj(i -> 1 + i % 7 + "\n")
            .collect(Collectors.joining()));
    CaseSource source =
        CaseSource.of(
            Product.write(
                folder.resolve("case.toml"),
                """
        mesh = { cells = [400, 400], upper = [1280, 1280] }
        fields.k = { file = "k.txt", grid = { cells = [1280, 1280], spacing = [1, 1] } }
        material = [{ permeability = "k" }]
        """));
    long before = liveBytes();
    assertThat(source.read().unrefined().mesh().cellCount()).isEqualTo(400 * 400);
    long whole = liveBytes() - before;
    Case piece = source.cut(1, 0, new Slab());
    assertThat(liveBytes() - before).isLessThan(whole / 4);
    assertThat(source.read().unrefined().mesh().measure())
        .isCloseTo(1280.0 * 1280 / RANKS, within(1e-6));
    Field table = requireNonNull(piece.queries().names().get("k"));
    assertThat(table.at(700.5, 100.5, 0, 0)).isEqualTo(1 + (100 * 1280 + 700) % 7);
    // A point just beyond the cut is another rank's, and one just outside the mesh is on its edge.
    assertThat(piece.unrefined().mesh().locate(5, 160.001)).isEmpty();
    assertThat(piece.unrefined().mesh().locate(-0.001, 101)).hasSize(1);
  }
}
