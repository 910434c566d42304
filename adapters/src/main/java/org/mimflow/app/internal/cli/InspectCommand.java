package org.mimflow.app.internal.cli;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mimflow.app.internal.run.Report;
import org.mimflow.app.internal.run.Summary;
import org.mimflow.app.internal.run.TextTable;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Gmsh;
import org.mimflow.mesh.Group;
import org.mimflow.mesh.Mesh;
import org.mimflow.space.internal.CellSampler;

/** {@code mimflow inspect}. */
final class InspectCommand {
  private static final int WORST = 5;

  private InspectCommand() {}

  static Gmsh read(Invocation call) {
    call.progress().begin("read");
    Gmsh file = Gmsh.read(call.file());
    file.warnings().forEach(warning -> call.terminal().warn(call.file() + ": " + warning));
    return file;
  }

  static void run(Invocation call) {
    Gmsh file = read(call);
    call.progress().begin("report");
    Mesh mesh = file.mesh().refine(call.arguments().integer("refine", 0, 0, Mesh.MOST_REFINEMENTS));
    double[][] bounds = mesh.bounds();
    double[] lower = Arrays.copyOf(bounds[0], mesh.spaceDimension());
    double[] upper = Arrays.copyOf(bounds[1], mesh.spaceDimension());
    List<Report> groups = mesh.groups().stream().map(group -> describe(mesh, group)).toList();
    List<Report> worst = worstCells(mesh);
    Report report =
        new Report()
            .put("format", file.format())
            .put("mesh", Report.ofMesh(mesh).put("lower", lower).put("upper", upper));
    report.put("groups", groups).put("worst_cells", worst).put("repairs", file.repairs());
    TextTable groupTable = new TextTable().add("group", "tag", "holds");
    groups.forEach(
        group ->
            groupTable.add(
                "  " + group.get("name"),
                group.get("tag"),
                group.get("count") + " " + group.get("holds")));
    TextTable cellTable = new TextTable().add("worst cells", "scaled Jacobian (1 is square)", "at");
    worst.forEach(
        cell ->
            cellTable.add(
                "  " + cell.get("tag"),
                Words.number(cell.number("scaled_jacobian"), 3),
                Words.point((double[]) cell.get("at"))));
    call.finish(
        report,
        List.of(),
        () ->
            file.format()
                + "\n"
                + Summary.mesh(report.section("mesh"))
                + "\n"
                + (mesh.spaceDimension() > mesh.dimension() ? "a surface in space, " : "")
                + "from "
                + Words.point(lower)
                + " to "
                + Words.point(upper)
                + "\n"
                + file.repairs().stream()
                    .map(repair -> "repaired: " + repair + "\n")
                    .collect(Collectors.joining())
                + (groups.isEmpty() ? "\nno physical groups; select with 'where'\n" : groupTable)
                + cellTable);
  }

  /** A group's name, tag, and the count and kind of its members. */
  static Report describe(Mesh mesh, Group group) {
    Report report = new Report().put("name", group.name()).put("tag", group.tag());
    if (!group.holdsFaces()) {
      return report
          .put("holds", "cells")
          .put(
              "count",
              IntStream.range(0, mesh.cellCount())
                  .filter(cell -> mesh.contains(group, cell))
                  .count());
    }
    int perCell = 2 * mesh.dimension();
    int[] sides = mesh.sides(group);
    long outer =
        Arrays.stream(sides).filter(side -> mesh.isOuter(side / perCell, side % perCell)).count();
    return report
        .put(
            "holds",
            outer == sides.length
                ? "boundary faces"
                : outer == 0 ? "interior faces" : "boundary and interior faces")
        .put("count", (sides.length + outer) / 2);
  }

  /** The least, over a cell's nodes, of det J over the product of the tangents' lengths. */
  private static List<Report> worstCells(Mesh mesh) {
    double[] quality = new double[mesh.cellCount()];
    Parallel.forRangeWith(
        quality.length,
        1024,
        () -> {
          CellSampler sampler =
              new CellSampler(
                  mesh,
                  Lanes.SCALAR,
                  CellSampler.grid(mesh.dimension(), Lagrange.evenNodes(mesh.geometryOrder())));
          double[] cofactors = new double[9];
          return (from, to) -> {
            for (int cell = from; cell < to; cell++) {
              sampler.load(cell, 1);
              quality[cell] = 1;
              for (int i = 0; i < sampler.points; i++) {
                double lengths = 1;
                for (double[][] tangent : sampler.tangent) {
                  lengths *= Vectors.norm(CellSampler.point(tangent, i, 3));
                }
                quality[cell] =
                    Math.min(
                        quality[cell],
                        lengths == 0 ? 0 : Math.max(0, sampler.cofactors(i, cofactors)) / lengths);
              }
            }
          };
        });
    List<Report> worst = new ArrayList<>();
    Set<Long> listed = new HashSet<>();
    while (worst.size() < WORST) {
      int found = -1;
      for (int cell = 0; cell < quality.length; cell++) {
        found =
            (found < 0 || quality[cell] < quality[found]) && !listed.contains(mesh.tag(cell))
                ? cell
                : found;
      }
      if (found < 0) {
        break;
      }
      listed.add(mesh.tag(found));
      double[] centre =
          Arrays.copyOf(
              mesh.map(found).position(new double[mesh.dimension()]), mesh.spaceDimension());
      worst.add(
          new Report()
              .put("tag", mesh.tag(found))
              .put("scaled_jacobian", quality[found])
              .put("at", centre));
    }
    return worst;
  }
}
