package org.mimflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.mimflow.Product.solve;

import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Flows round a sheet pile and a circular inclusion, on meshes that Gmsh makes from scripts. */
class ClosedFormTest {
  @TempDir Path folder;

  @BeforeAll
  static void needGmsh() {
    Product.needs("gmsh", "gmsh", "--version");
  }

  private double rate(String text, String key, double exact, int refine) {
    double coarse = solve(folder, text, "--refine", refine).at(key) - exact;
    return Math.log(coarse / (solve(folder, text, "--refine", refine + 1).at(key) - exact))
        / Math.log(2);
  }

  /**
   * A pile through half a layer passes K H / 2. Its tip is singular, so the rate's error falls as
   * h.
   */
  @Test
  void aSheetPilePassesHalfTheHead() {
    Product.write(
        folder.resolve("pile.geo"),
        """
        SetFactory("OpenCASCADE");
        For i In {0:3}
          Rectangle(i + 1) = {-8 + 8*(i % 2), -1 + 0.5*Floor(i/2), 0, 8, 0.5};
        EndFor
        Coherence;
        Transfinite Curve{:} = 17;
        Transfinite Curve{Curve In BoundingBox{-9, -1.1, -1, -7.9, 0.1, 1}, Curve In BoundingBox{-0.1, -1.1, -1, 0.1, 0.1, 1}, Curve In BoundingBox{7.9, -1.1, -1, 9, 0.1, 1}} = 2;
        Transfinite Surface{:};
        Recombine Surface{:};
        Physical Curve("pile") = Curve In BoundingBox{-0.1, -0.6, -1, 0.1, 0.1, 1};
        Physical Curve("gap") = Curve In BoundingBox{-0.1, -1.1, -1, 0.1, -0.4, 1};
        Physical Surface("sand") = {1:4};
        """);
    String text =
        """
        mesh = "pile.geo"
        order = 4
        material = [{ permeability = 1 }]
        boundary = [
          { where = "y > -1e-9", pressure = 0 },
          { where = "y > -1e-9 and x < 0", pressure = 1 },
          { region = "pile", flux = 0 },
        ]
        """;
    assertThat(rate(text, "/boundary_flux/gap", 0.5, 1)).isCloseTo(1, within(0.05));
    Product.Outcome bounded = solve(folder, text, "--bounds", "--refine", 1);
    assertThat(0.5).isBetween(bounded.at("/bounds/flow/lower"), bounded.at("/bounds/flow/upper"));
    assertThat(bounded.at("/bounds/flow/upper") - bounded.at("/bounds/flow/lower"))
        .isLessThan(0.01);
  }

  @Test
  void aCircularInclusionConvergesAtFullOrder() {
    Product.write(
        folder.resolve("disc.geo"),
        """
        SetFactory("OpenCASCADE");
        Rectangle(1) = {-2, -2, 0, 4, 4};
        Disk(2) = {0, 0, 0, 1};
        BooleanFragments{Surface{1, 2}; Delete;}{}
        Mesh.MeshSizeMin = 0.7;
        Mesh.MeshSizeMax = 0.7;
        Mesh.ElementOrder = 6;
        """);
    String text =
        """
        mesh = "disc.geo"
        order = 3
        material = [{ permeability = 1 }, { where = "hypot(x, y) < 1", permeability = 9 }]
        boundary = [{ pressure = "x*(1 - 0.8/(x^2 + y^2))" }]
        exact.pressure = "if(hypot(x, y) < 1, 0.2*x, x*(1 - 0.8/(x^2 + y^2)))"
        """;
    assertThat(rate(text, "/error/pressure", 0, 0)).isCloseTo(3, within(0.1));
  }

  @Test
  void aBrokenScriptQuotesGmsh() {
    Product.write(folder.resolve("broken.geo"), "Point(1) = {0, 0;\n");
    solve(folder, "mesh = 'broken.geo'").isRefusal("broken.geo", "syntax error");
  }
}
