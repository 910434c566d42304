package org.mimflow;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.casefile.CaseSource;
import org.mimflow.app.internal.casefile.Rereading;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Hull;
import org.mimflow.field.internal.Interval;
import org.mimflow.field.internal.Tabulated;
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

  private CaseSource source(String text) {
    return CaseSource.of(Product.write(folder.resolve("case.toml"), text));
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
        source(
            """
        mesh = { cells = [400, 400], upper = [1280, 1280] }
        fields.k = { file = "k.txt", grid = { cells = [1280, 1280], spacing = [1, 1] } }
        material = [{ permeability = "k" }]
        """);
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

  private void writeData() {
    Random random = new Random(19);
    for (String axes : List.of("x,y", "x,y,z")) {
      Product.write(
          folder.resolve(axes.replace(",", "") + ".csv"),
          Stream.generate(
                  () ->
                      random
                          .doubles(axes.length() / 2 + 2, 1, 99)
                          .mapToObj(Double::toString)
                          .collect(Collectors.joining(",")))
              .limit(40_000)
              .collect(Collectors.joining("\n", axes + ",k\n", "\n")));
    }
    Product.write(
        folder.resolve("lenses.geojson"),
        IntStream.range(0, 10_000)
            .mapToObj(
                i ->
                    """
                    {"type": "Feature", "properties": {"k": %d}, "geometry": {"type": "Polygon",
                     "coordinates": [[[X.1, Y.1], [X.9, Y.2], [X.6, Y.9], [X.1, Y.1]]]}}
                    """
                        .formatted(1 + random.nextInt(9))
                        .replace("X", Integer.toString(i % 100))
                        .replace("Y", Integer.toString(i / 100)))
            .collect(
                Collectors.joining(
                    ",", "{\"type\": \"FeatureCollection\", \"features\": [", "]}")));
    Product.write(
        folder.resolve("k.txt"),
        random.ints(1000 * 1000, 1, 10).mapToObj(k -> k + "\n").collect(Collectors.joining()));
  }

  /** The second slab reaches from 6.25 to 12.5 along the last axis. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2 | file = "xy.csv", name = "k"
          2 | file = "xy.csv", name = "k", between = "steps"
          3 | file = "xyz.csv", name = "k"
          2 | file = "lenses.geojson", name = "k"
          2 | file = "lenses.geojson", distance = true
          2 | file = "k.txt", grid = { cells = [1000, 1000], spacing = [0.1, 0.1] }, fit.length = 9
          """)
  void whatIsLeftOfAFieldGivesTheSameValuesNearby(int dimension, String keys) {
    writeData();
    CaseSource source =
        source(
            """
                mesh = %s
                fields.k = { %s }
                material = [{ permeability = "if(k > 0, k, 1)" }]
                """
                .formatted(
                    dimension == 2
                        ? "{ cells = [48, 48], upper = [100, 100] }"
                        : "{ cells = [8, 8, 32], upper = [100, 100, 100] }",
                    keys));
    Field whole = requireNonNull(source.readAgain().queries().names().get("k"));
    long before = liveBytes();
    assertThat(source.read().queries().names()).containsKey("k");
    long held = liveBytes() - before;
    Tabulated part = (Tabulated) source.cut(1, 0, new Slab()).queries().names().get("k");
    assertThat(liveBytes() - before).isLessThan(held / 3);
    Random random = new Random(7);
    for (int i = 0; i < 2000; i++) {
      double[] at = {100 * random.nextDouble(), 100 * random.nextDouble(), 0};
      at[dimension - 1] = 6.25 * (1 + (i < 200 ? i % 2 : random.nextDouble()));
      assertThat((Double) part.at(at[0], at[1], at[2], 0))
          .isEqualTo((Double) whole.at(at[0], at[1], at[2], 0));
    }
    double[] far = {50.5, 80.5, dimension == 2 ? 0 : 80};
    assertThatIllegalStateException().isThrownBy(() -> part.at(far[0], far[1], far[2], 0));
    Interval range = part.over(Hull.box(far, far)).values();
    assertThat(whole.at(far[0], far[1], far[2], 0)).isBetween(range.low(), range.high());
  }

  @Test
  void dataThatChangeBetweenRoundsAreRefused() {
    Product.write(folder.resolve("k.txt"), "1 2");
    CaseSource source =
        source(
            """
                mesh = { cells = [2, 2], upper = [2, 2] }
                fields.k = { file = "k.txt", grid = { cells = [2, 1], spacing = [1, 2] } }
                material = [{ permeability = "k" }]
                """);
    Rereading origin = new Rereading(source::readAgain, 1, 0);
    assertThat(origin.whole().mesh()).isNotSameAs(origin.whole().mesh());
    Product.write(folder.resolve("k.txt"), "1 20");
    assertThatThrownBy(origin::whole).hasMessageContaining("changed during the run");
  }
}
