package org.mimflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mimflow.cases.CaseFile;
import org.mimflow.cases.Result;
import org.mimflow.field.Field;

/** Cases through the public Java interface. */
class LibraryTest {
  private static final Map<String, ?> GRID =
      Map.of("cells", new int[] {2, 2}, "spacing", new double[] {1, 0.5});

  @TempDir Path folder;

  /** Two layers along the flow, of permeability 1 and 3. */
  private static Map<String, Object> layers() {
    return new HashMap<>(
        Map.of(
            "mesh", Map.of("cells", List.of(2, 2), "upper", List.of(2, 1)),
            "fields", Map.of("k", Map.of("values", new double[][] {{1, 1}, {3, 3}}, "grid", GRID)),
            "material", List.of(Map.of("permeability", "k", "porosity", 0.5f)),
            "particle", Map.of("name", "A", "at", List.of(0, 0.25)),
            "boundary",
                List.of(
                    Map.of("region", "left", "pressure", 1),
                    Map.of("region", "right", "pressure", 0))));
  }

  @Test
  void aCaseOfMapsRunsEveryCommand() {
    CaseFile layers = CaseFile.of(layers());
    Result result = layers.solve("--order", "2", "--bounds");
    assertThat(result.report().number("bounds.flow.upper")).isCloseTo(1, within(1e-6));
    assertThat(result.solution().flux(1, 0.75)[0]).isCloseTo(1.5, within(1e-9));
    assertThat(result.paths().get("A").time()).isCloseTo(2, within(1e-7));
    assertThat(result.report().warnings()).isEmpty();
    assertThat(layers.run("upscale").number("effective_permeability.1.1"))
        .isCloseTo(1.5, within(1e-8));
    assertThat(layers.run("converge", "--orders=1,3").number("runs.1.order")).isEqualTo(3);
    layers.run("export", "--output", folder.toString());
    assertThat(folder.resolve("system.mtx")).isNotEmptyFile();
  }

  @Test
  void dataFieldsAreReadWithOrWithoutACase() {
    CaseFile layers = CaseFile.of(layers());
    assertThat(layers.field("2*k").at(1.5, 0.75, 0, 0)).isEqualTo(6);
    Path deck = Product.write(folder.resolve("a.grdecl"), "PORO\n4*1 /\nPERMX\n5 6 7 8 /\n");
    Field read =
        CaseFile.readField(
            layers.mesh(), Map.of("k", Map.of("file", deck, "name", "PERMX", "grid", GRID)), "k");
    assertThat(read.at(0.5, 0.75, 0, 0)).isEqualTo(7);
  }

  @Test
  void aCaseFileMayListItsValues() {
    String text =
        Product.BOX.replace("permeability = 1", "permeability = 'k'")
            + "[fields.k]\nvalues = [1, 3]\ngrid = { cells = [2], spacing = [1] }\n";
    Path file = Product.write(folder.resolve("case.toml"), text);
    Result result = CaseFile.read(file).solve();
    assertThat(result.report().number("boundary_flux.right")).isCloseTo(0.75, within(1e-9));
    assertThatThrownBy(() -> result.write(folder.resolve("a.doc"))).hasMessageContaining(".vtu");
    Product.solve(folder, text.replace("[1, 3]", "[1, 3, 5]")).isRefusal("case.toml:15", "shape");
    Product.solve(folder, text + "file = 'k.txt'").isRefusal("case.toml:15", "remove one");
  }

  @Test
  void complaintsNameTheKeyOrTheOption() {
    Map<String, Object> tables = layers();
    CaseFile good = CaseFile.of(tables);
    tables.put("material", List.of(Map.of("permeability", "kk")));
    assertThatThrownBy(() -> CaseFile.of(tables))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("case: material[0].permeability: ");
    tables.put("order", new Object());
    assertThatThrownBy(() -> CaseFile.of(tables)).hasMessageStartingWith("case: order: ");
    assertThatThrownBy(() -> good.solve("order", "2")).hasMessageContaining("not an option");
    assertThatThrownBy(() -> good.run("inspect")).hasMessageContaining("takes a mesh");
    assertThatThrownBy(() -> good.run("upscale", "--plot=a.png")).hasMessageContaining("--plot");
  }

  @Test
  void theHelpFitsATerminal() {
    assertThat(Product.run("--help").out().lines())
        .hasSizeGreaterThan(20)
        .allSatisfy(line -> assertThat(line).hasSizeLessThan(80));
  }
}
