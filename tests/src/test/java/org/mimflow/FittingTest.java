package org.mimflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mimflow.cases.CaseFile;
import org.mimflow.cases.Objective;
import org.mimflow.cases.Result;
import org.mimflow.internal.poly.Vectors;

/** Parameters, sweeps and fits. */
class FittingTest {
  /** The flow is H / (1 / a + 1 / b), and the head between the blocks H a / (a + b). */
  private static final String BLOCKS =
      """
      mesh = { cells = [2, 1], upper = [2, 1] }
      order = 2
      material = [{ permeability = "a" }, { where = "x > 1", permeability = "b" }]
      boundary = [{ region = "left", pressure = "H" }, { region = "right", pressure = 0 }]
      """;

  /** Those of a = 1, b = 3 and H = 8. */
  private static final String HEADS =
      """
      [[observation]]
      name = "mid"
      at = [1, 0.5]
      value = 2
      [[observation]]
      at = [0.5, 0.5]
      value = 5
      [[observation]]
      at = [1.5, 0.5]
      value = 1
      """;

  private static final String FLOW = "[[observation]]\nkey = 'boundary_flux.right'\nvalue = 6\n";
  private static final String BOTH =
      "parameters = { a = { value = 2, fit = true }, b = { value = 2, fit = true }, H = 8 }\n";

  @TempDir Path folder;

  private Product.Outcome run(String command, String text, Object... flags) {
    return Product.run(
        Stream.concat(
                Stream.of(command, Product.write(folder.resolve("case.toml"), text), "--json"),
                Stream.of(flags))
            .toArray());
  }

  @Test
  void setOverridesAParameterInEveryCommand() {
    String text = BLOCKS + "parameters = { a = 1, b = 3, H = 8 }\n";
    assertThat(
            run("solve", text, "--set", "b=2", "--set", "H=max(1, 6/2)").at("/boundary_flux/right"))
        .isCloseTo(2, within(1e-9));
    assertThat(run("upscale", text, "--set", "a=3").at("/effective_permeability/0/0"))
        .isCloseTo(3, within(1e-9));
    run("solve", text, "--set", "B=2").isRefusal("no parameter 'B'", "did you mean 'b'");
    run("solve", text, "--set", "b=2,5").isRefusal("Decimals take a point", "sweep");
    run("solve", text, "--set", "b").isRefusal("as in --set");
    run("solve", text, "--set", "b=1/0").isRefusal("finite");
    run("solve", text.replace("H = 8", "H = 8, x = 1"))
        .isRefusal("case.toml:5", "cannot call a parameter 'x'");
    run("solve", text + "series.H.points = [[0, 1]]\n").isRefusal("a parameter is called 'H' too");
    run("solve", text.replace("H = 8", "H = { value = 8, max = 5 }")).isRefusal("between");
  }

  @Test
  void aSweepListsEveryCombinationAndGoesOnPastAFailure() throws IOException {
    String text = BLOCKS + "parameters = { a = 1, b = 3, H = 8 }\n";
    Path table = folder.resolve("table.csv");
    Product.Outcome sweep =
        run(
            "sweep",
            text,
            "--set",
            "a=1,3",
            "--set",
            "H=4,8,12",
            "--column",
            "boundary_flux.right",
            "--output",
            table);
    List<String> rows = Files.readAllLines(table);
    assertThat(rows).hasSize(7).startsWith("a,H,boundary_flux.right");
    for (String row : rows.subList(1, 7)) {
      double[] cells = Arrays.stream(row.split(",", -1)).mapToDouble(Double::parseDouble).toArray();
      assertThat(cells[2]).isCloseTo(cells[1] / (1 / cells[0] + 1.0 / 3), within(1e-8));
    }
    assertThat(sweep.at("/runs/5/results/boundary_flux.right")).isCloseTo(18, within(1e-8));
    Product.Outcome failed = run("sweep", text, "--set", "a=-1,1");
    assertThat(failed.status()).isEqualTo(3);
    assertThat(failed.err()).contains("1 of 2 runs failed", "a = -1");
    assertThat(failed.anyJson().at("/runs/1/results/boundary_flux.right").asDouble())
        .isCloseTo(6, within(1e-8));
    run("sweep", text).isRefusal("--set k=1,2,5");
    run("sweep", text, "--set", "a=1,2", "--column", "flow").isRefusal("no number 'flow'");
  }

  /** The values are SciPy's least squares on Theis's formula. */
  @Test
  void thePumpingTestIsFittedDrawnAndSaved() throws IOException {
    Path fitted = folder.resolve("fitted.toml");
    Product.Outcome fit =
        Product.run(
            "fit",
            Product.EXAMPLES.resolve("pump-fit/case.toml"),
            "--json",
            "--plot",
            folder.resolve("fit.png"),
            "--output",
            fitted,
            "--output",
            folder.resolve("residuals.csv"));
    assertThat(fit.at("/parameters/T/value")).isCloseTo(248.646, withinPercentage(0.05));
    assertThat(fit.at("/parameters/S/value")).isCloseTo(2.03846e-4, withinPercentage(0.2));
    assertThat(fit.at("/parameters/T/standard_error")).isCloseTo(1.9933, withinPercentage(1));
    assertThat(fit.at("/correlations/T/S")).isCloseTo(-0.88465, within(1e-3));
    assertThat(fit.err()).isEmpty();
    assertThat(ImageIO.read(folder.resolve("fit.png").toFile()).getWidth()).isGreaterThan(1000);
    assertThat(Files.readAllLines(folder.resolve("residuals.csv"))).hasSize(24);
    Objective saved = CaseFile.read(fitted).objective();
    assertThat(Math.pow(Vectors.norm(saved.residuals(saved.start())), 2))
        .isCloseTo(fit.at("/fit/sum_of_squares"), withinPercentage(0.01));
  }

  @ParameterizedTest
  @CsvSource({"0.01, 0.03", "100, 0.03", "0.01, 300", "100, 300"})
  void aStartAHundredTimesOffConverges(double a, double b) {
    Product.Outcome fit =
        run("fit", BLOCKS + BOTH + HEADS + FLOW, "--set", "a=" + a, "--set", "b=" + b);
    assertThat(fit.at("/parameters/a/value")).isCloseTo(1, within(1e-6));
    assertThat(fit.at("/parameters/b/value")).isCloseTo(3, within(1e-6));
  }

  /**
   * Still water at H: the fit is the mean of the readings, of which one column is shorter and the
   * other has gaps.
   */
  @Test
  void gapsInAFileArePassedOver() {
    Product.write(
        folder.resolve("log.csv"),
        "t1,h1,t2,h2\n1,4,2024-05-02,5\n2,n/a,2024-05-03,9\n3,#N/A,,\n4,2,,\n");
    Product.Outcome fit =
        run(
            "fit",
            BLOCKS.replace("pressure = 0", "flux = 0")
                + """
      parameters = { a = 1, b = 1, H = { value = 1, fit = true } }
      units.time = "d"
      time = { start = 2024-05-01, end = 4, initial_pressure = "H" }
      observation = [
        { at = [1, 0.5], file = "log.csv", time = "t1", column = "h1" },
        { name = "B", at = [1, 0.5], file = "log.csv", time = "t2", column = "h2" },
      ]
      """);
    assertThat(fit.at("/parameters/H/value")).isCloseTo(5, within(0.02));
    assertThat(fit.json().at("/observations/B/times").toString()).isEqualTo("[1.0,2.0]");
  }

  /** The permeability has a local minimum in each decade of a, and is right only at 1. */
  @Test
  void aLocalMinimumIsLeft() {
    String wavy = BLOCKS.replace("\"a\"", "'exp(log10(a) + 0.3*sin(2*pi*log10(a)))'");
    assertThat(
            run(
                    "fit",
                    wavy
                        + "parameters = { a = { value = 50, fit = true }, b = 3, H = 8 }\n"
                        + HEADS)
                .at("/parameters/a/value"))
        .isCloseTo(1, within(1e-5));
  }

  /** The head is H (1 - x / 2), so this is a weighted regression through the origin. */
  @Test
  void errorsWeighATableOfHeads() {
    Product.write(
        folder.resolve("heads.csv"),
        "Survey\nName;X;Y;Head;Sd\nA;0,5;0,5;-3,1;0,1\nB;1;0,5;;\nC;1;0,2;-1,8;0,2\nD;1,5;0,5;-1,2;0,4\nE;1;0,7;-9999;1\n");
    Product.Outcome fit =
        run(
            "fit",
            BLOCKS
                + """
        parameters = { a = 1, b = 1, H = { value = 0, fit = true } }
        observation = [{ file = "heads.csv", column = "Head", error = "Sd", no_data = -9999 }]
        """);
    double[] slopes = {7.5, 2.5, 0.625};
    double[] heads = {-31, -9, -3};
    double best = Vectors.dot(slopes, heads) / Vectors.dot(slopes, slopes);
    assertThat(fit.at("/parameters/H/value")).isCloseTo(best, within(1e-6));
    assertThat(fit.at("/parameters/H/standard_error"))
        .isCloseTo(
            Vectors.norm(Vectors.plus(heads, -best, slopes)) / Math.sqrt(2) / Vectors.norm(slopes),
            withinPercentage(0.01));
    assertThat(fit.at("/observations/C/residuals/0")).isCloseTo(-1.8 - best / 2, within(1e-6));
  }

  @Test
  void itSaysWhatTheDataCannotTell() {
    Product.Outcome heads = run("fit", BLOCKS + BOTH + HEADS);
    assertThat(heads.err()).contains("cannot tell 'a' and 'b' apart");
    assertThat(heads.at("/parameters/b/value") / heads.at("/parameters/a/value"))
        .isCloseTo(3, within(1e-5));
    assertThat(heads.json().at("/parameters/a/standard_error").isNull()).isTrue();

    // With b held at 2, the flow of 6 needs a = 1.2.
    Product.Outcome bounded =
        run(
            "fit",
            BLOCKS
                + BOTH.replace("b = { value = 2,", "b = { value = 1, max = 2,")
                + HEADS
                + FLOW
                + "error = 1e-3\n");
    assertThat(bounded.err()).contains("'b' ends on its bound, max = 2");
    assertThat(bounded.at("/parameters/b/value")).isEqualTo(2);
    assertThat(bounded.at("/parameters/a/value")).isCloseTo(1.2, within(1e-5));

    Product.Outcome idle =
        run(
            "fit",
            BLOCKS.replace("\"a\" }", "\"a\", porosity = 'n' }")
                + BOTH.replace("H = 8", "H = 8, n = { value = 0.3, fit = true }")
                + HEADS
                + FLOW);
    assertThat(idle.err()).contains("do not respond to 'n' at 0.3");
  }

  /** On a linear scale Gauss and Newton's first step leads to a negative permeability. */
  @Test
  void aTrialThatFailsShortensTheStep() {
    Product.Outcome fit =
        run(
            "fit",
            BLOCKS
                + "parameters = { a = { value = 30, fit = true, scale = 'linear' }, b = 3, H = 8 }\n"
                + HEADS
                + FLOW);
    assertThat(fit.at("/fit/failed_solves")).isPositive();
    assertThat(fit.at("/parameters/a/value")).isCloseTo(1, within(1e-5));

    Product.Outcome blocked =
        run(
            "fit",
            BLOCKS.replace("\"a\"", "'if(a > 2, a, -1)'")
                + "parameters = { a = { value = 5, fit = true }, b = 3, H = 8 }\n"
                + HEADS
                + FLOW);
    assertThat(blocked.status()).isEqualTo(3);
    assertThat(blocked.err()).contains("has not converged", "cannot be solved where the data lead");
  }

  @Test
  void whatCannotBeFittedIsRefused() {
    String text = BLOCKS + BOTH;
    run("fit", text + FLOW).isRefusal("1 observed value for 2 parameters");
    run("fit", text + HEADS.replace("[1, 0.5]", "[3, 0.5]"))
        .isRefusal("case.toml:8", "outside the mesh");
    run("fit", text.replace("H = 8", "H = 8, c = { value = 1, fit = true }") + HEADS)
        .isRefusal("no formula uses the parameter 'c'");
    run("fit", text.replace(", fit = true", "") + HEADS).isRefusal("nothing to fit");
    run("fit", text + HEADS + FLOW.replace("right", "rihgt"))
        .isRefusal("did you mean 'boundary_flux.right'");
    run("fit", text + HEADS + "error = 0\n").isRefusal("must be positive");
    run("fit", text + HEADS, "--output", folder.resolve("case.toml"))
        .isRefusal("the case reads that file");
    String timed = "observation = [{ name = 'A', at = [1, 0.5], points = [[1, 2], [5, 2]] }]\n";
    run("fit", text + timed).isRefusal("add [time]");
    text += "time = { end = 2, initial_pressure = 0 }\n";
    run("fit", text + timed).isRefusal("'A' has a reading at t = 5, outside the run");
    run(
            "fit",
            text
                + "units.time = 'd'\n"
                + timed.replace("[1, 2], [5, 2]", "[2024-05-01, 2], [2024-05-02, 2]"))
        .isRefusal("date of t = 0");
  }

  /** Dupuit: h^2 = 100 + (R / K) x (100 - x), and half of the recharge leaves at each end. */
  @Test
  void aWaterTableIsFitted() {
    Product.Outcome fit =
        run(
            "fit",
            """
        mesh = { cells = [4, 1], upper = [100, 1] }
        order = 4
        water_table = true
        parameters = { K = { value = 200, fit = true }, R = { value = 1e-4, fit = true } }
        material = [{ permeability = "K", source = "R", bottom = 0 }]
        boundary = [{ region = ["left", "right"], pressure = 10 }]
        observation = [
          { at = [50, 0.5], value = "sqrt(112.5)" },
          { at = [20, 0.5], value = "sqrt(108)" },
          { key = "boundary_flux.left", value = 0.5 },
        ]
        """);
    assertThat(fit.at("/parameters/K/value")).isCloseTo(2, withinPercentage(0.1));
    assertThat(fit.at("/parameters/R/value")).isCloseTo(0.01, withinPercentage(0.1));
  }

  /** The example's heads were made on a field with a known high and a known low. */
  @Test
  void aFieldIsRecoveredAndSaved() {
    Path fitted = folder.resolve("fitted.toml");
    Result fit =
        CaseFile.read(Product.EXAMPLES.resolve("field-fit/case.toml"))
            .fit("--output", fitted.toString());
    assertThat(fit.report().number("fit.sum_of_squares")).isLessThan(41);
    CaseFile saved = CaseFile.read(fitted);
    assertThat(Math.log(saved.field("T").at(550, 750, 0, 0) / 100)).isCloseTo(1.42, within(0.3));
    assertThat(Math.log(saved.field("T").at(1450, 350, 0, 0) / 100)).isCloseTo(-1.42, within(0.3));
    assertThat(saved.solve().report().number("boundary_flux.right"))
        .isCloseTo(fit.report().number("observations.river.computed.0"), withinPercentage(1e-6));
  }

  /**
   * The grid cuts the cells. A Taylor test along a random direction, from a point where all values
   * differ.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "time = { end = 1, initial_pressure = 'H*x/9', tolerance = 1e-3 }\n",
        "water_table = true\n"
      })
  void theObjectiveHasItsGradient(String more) {
    boolean timed = more.startsWith("time");
    Objective objective =
        CaseFile.read(
                Product.write(
                    folder.resolve("case.toml"),
                    more
                        + """
        mesh = { cells = [2, 2], upper = [3, 1] }
        order = 2
        parameters = { H = { value = 4, fit = true }, w = { value = 0.7, fit = true } }
        fields.k = { values = 2, grid = { cells = [3, 2], spacing = [1, 0.5] }, fit = { length = 1 } }
        material = [{ permeability = ["k", "k^2"], source = "if(x < w, 1, 0)", storage = "k/2" %s }]
        boundary = [{ region = "left", pressure = "H" }, { region = "right", pressure = 2 }]
        observation = [{ at = [1.2, 0.3], error = 0.1, %s }, { key = "boundary_flux.right", value = 1, error = 0.5 }]
        """
                            .formatted(
                                more.startsWith("water") ? ", bottom = 0" : "",
                                timed ? "points = [[0, 1], [0.3, 2], [0.8, 3]]" : "value = 3")))
            .objective("--tolerance", "1e-13");
    Random random = new Random(1);
    double[] x = Vectors.plus(objective.start(), 0.1, random.doubles(8).toArray());
    double[] step = random.doubles(8, -1e-5, 1e-5).toArray();
    assertThat(objective.names()).containsExactly("H", "w", "k", "k", "k", "k", "k", "k");
    assertThat(2 * Vectors.dot(objective.evaluate(x).gradient(), step))
        .isCloseTo(
            objective.evaluate(Vectors.plus(x, 1, step)).value()
                - objective.evaluate(Vectors.plus(x, -1, step)).value(),
            withinPercentage(0.01));
  }
}
