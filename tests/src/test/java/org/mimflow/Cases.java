package org.mimflow;

/** Cases that use many features at once, for comparing solvers. */
final class Cases {
  private Cases() {}

  private static String mesh(String name) {
    return "mesh = '" + Product.EXAMPLES.resolve(name).toAbsolutePath() + "'\n";
  }

  /** Curved unstructured quadrilaterals, with a barrier, gravity, a well and a sealed lens. */
  static final String DAM =
      mesh("dam/dam.msh")
          + """
          order = 3
          fluid = { density = "1 + 0.01*x", gravity = [0, -0.1] }
          material = [
            { permeability = [["2 + sin(x/9)", 0.5], [0.5, 1]], source = "1e-4*y" },
            { region = "clay", permeability = 1e-7, source = 0 },
            { where = "hypot(x - 25, y + 8) < 3", permeability = 0 },
          ]
          boundary = [
            { region = "reservoir", pressure = 12 },
            { region = "tailwater", pressure = 2, leakance = 0.3 },
            { region = "pile", leakance = 0.01 },
          ]
          well = [{ name = "W", at = [-10, -5], rate = -0.5 }]
          probe = [{ name = "A", at = [3, -6] }, { name = "B", at = [-20, -2] }]
          """;

  /** Curved unstructured hexahedra, with flux on the whole boundary. */
  static final String SHELL =
      mesh("shell/shell.msh")
          + """
          order = 2
          material = [{ permeability = [[2, 1, 0], [1, 2, 0], [0, 0, "1 + z"]] }]
          boundary = [{ flux = ["-3", "-3", "0"] }]
          well = [
            { name = "in", path = [[0.7, 0.7, 0.7], [1.2, 0.3, 1.1], [0.2, 1.7, 0.3]], rate = 1 },
            { name = "out", at = [1.5, 0.1, 0.1], rate = -1 },
          ]
          probe = [{ name = "A", at = [0.3, 0.4, 1.5] }]
          exact = { pressure = "x + y", flux = [-3, -3, 0] }
          """;

  /** Two parts with no given pressure beside one with, and probes on faces and vertices. */
  static final String PARTS =
      """
      mesh = { cells = [11, 4], lower = [0, 0], upper = [11, 4] }
      order = 2
      refine = 2
      axisymmetric = true
      material = [
        { permeability = "exp(8*sin(3*x)*cos(2*y))", source = "y - 2" },
        { where = "abs(x - 3.5) < 0.5", permeability = 0 },
        { where = "abs(x - 7.5) < 0.5", permeability = 0 },
      ]
      boundary = [{ region = "right", pressure = "y" }]
      well = [{ name = "W", at = [9, 3], rate = 20 }]
      probe = [{ name = "A", at = [5, 2] }, { name = "B", at = [9, 2.25] }, { name = "C", at = [1, 1] }]
      """;
}
