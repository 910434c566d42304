package org.mimflow.app.internal.cli;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.mimflow.app.internal.run.Report;
import org.mimflow.darcy.internal.problem.Selection;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Gmsh;
import org.mimflow.mesh.Group;
import org.mimflow.mesh.Mesh;

/** {@code mimflow init}: a case file that solves as it stands, wherever it is saved. */
final class InitCommand {
  private static final String TEMPLATE =
      """
      # A first case: run it with 'mimflow solve', then put in your own values.
      # Any consistent units work. A value may be a formula in quotes, such as "1 + x^2".
      mesh = %s  # a relative path starts from this file's folder
      order = %s  # errors fall as h^order
      refine = 0  # splits every cell in two along each axis

      # [fluid]
      # viscosity = 1e-3  # leave it out if permeability is hydraulic conductivity

      # This material covers every cell. Later ones override it.
      [[material]]
      permeability = 1  # or a diagonal [kx, ky], or a full tensor; 0 takes the cells out
      # source = 0
      # porosity = 0.3  # for particles
      %s
      # Nothing flows through a boundary that is not listed. Flux is positive outwards.
      %s
      # [[probe]]
      # name = "P1"
      # at = %s
      """;

  private InitCommand() {}

  static void run(Invocation call) {
    Gmsh file = InspectCommand.read(call);
    file.repairs().forEach(repair -> call.terminal().note("note: " + call.file() + ": " + repair));
    Mesh mesh = file.mesh();
    StringBuilder materials = new StringBuilder();
    for (Group group : mesh.groups()) {
      if (!group.holdsFaces()) {
        materials
            .append("\n[[material]]\n")
            .append(region(mesh, group))
            .append("\npermeability = 1\n");
      }
    }
    double[] centre =
        Arrays.copyOf(mesh.map(0).position(new double[mesh.dimension()]), mesh.spaceDimension());
    int order = mesh.cellCount() > 200_000 ? 1 : mesh.dimension() == 3 ? 2 : 3;
    String text =
        TEMPLATE.formatted(
            quoted(call.file().toAbsolutePath().normalize().toString()),
            order,
            materials,
            boundaries(mesh),
            Words.point(centre).replace('(', '[').replace(')', ']'));
    call.terminal()
        .print(
            call.arguments().has("json")
                ? new Report().put("case", text).toJson()
                : text.stripTrailing());
  }

  private static String quoted(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      quoted.append(
          c == '"' || c == '\\'
              ? "\\" + c
              : Character.isISOControl(c) ? String.format(Locale.ROOT, "\\u%04x", (int) c) : c);
    }
    return quoted.append('"').toString();
  }

  private static String region(Mesh mesh, Group group) {
    Report facts = InspectCommand.describe(mesh, group);
    boolean unnamed = group.name().equals(Integer.toString(group.tag()));
    return "region = "
        + (unnamed ? group.name() : quoted(group.name()))
        + "  # "
        + facts.get("count")
        + " "
        + facts.get("holds");
  }

  /**
   * Drives flow between the two outer groups that lie furthest apart, or else along the longest
   * axis.
   */
  private static String boundaries(Mesh mesh) {
    Map<Group, double[]> centres = new LinkedHashMap<>();
    for (Group group : mesh.groups()) {
      if (InspectCommand.describe(mesh, group).get("holds").equals("boundary faces")) {
        int[] sides = mesh.sides(group);
        centres.put(
            group,
            Arrays.stream(sides)
                .mapToObj(side -> Selection.centre(mesh, side))
                .reduce(new double[3], (sum, at) -> Vectors.plus(sum, 1.0 / sides.length, at)));
      }
    }
    List<Group> driven = List.of();
    double furthest = -1;
    List<Group> candidates = centres.keySet().stream().limit(500).toList();
    for (Group one : candidates) {
      for (Group other : candidates) {
        double distance =
            Vectors.norm(
                Vectors.plus(
                    requireNonNull(centres.get(one)), -1, requireNonNull(centres.get(other))));
        if (!one.name().equals(other.name()) && distance > furthest * (1 + 1e-9)) {
          driven = List.of(one, other);
          furthest = distance;
        }
      }
    }
    StringBuilder text = new StringBuilder();
    if (driven.isEmpty()) {
      double[][] bounds = mesh.bounds();
      double[] extents = Vectors.plus(bounds[1], -1, bounds[0]);
      int axis = extents[0] == Vectors.largest(extents) ? 0 : extents[1] >= extents[2] ? 1 : 2;
      text.append(
          "\n[[boundary]]  # the whole outer boundary; choose a part with 'region', or as in where = \"x < 1e-9\"\nname = \"outside\"\n");
      text.append(
          "pressure = \"("
              + Words.number(bounds[1][axis], 12)
              + " - "
              + "xyz".charAt(axis)
              + ")/"
              + Words.number(extents[axis])
              + "\"\n");
    }
    for (Group group : mesh.groups()) {
      if (driven.contains(group)) {
        text.append("\n[[boundary]]\n")
            .append(region(mesh, group))
            .append("\npressure = ")
            .append(1 - driven.indexOf(group))
            .append('\n');
      } else if (group.holdsFaces()) {
        text.append("\n# [[boundary]]\n# ").append(region(mesh, group)).append("\n# flux = 0\n");
      }
    }
    return text.toString();
  }
}
