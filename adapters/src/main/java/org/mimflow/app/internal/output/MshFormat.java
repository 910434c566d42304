package org.mimflow.app.internal.output;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import org.mimflow.app.internal.run.Results;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.element.Form;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.mesh.Group;
import org.mimflow.mesh.Mesh;
import org.mimflow.mesh.internal.msh.CubeType;
import org.mimflow.space.FormSpace;
import org.mimflow.space.internal.CellSampler;

/**
 * The mesh and its fields as MSH 2.2. The cells are written at the order of the solution, so that
 * Gmsh interpolates each view with their own shape functions. Each field is also written with one
 * value a node, since meshio and others skip $ElementNodeData.
 */
public final class MshFormat implements OutputFormat {
  @Override
  public String extension() {
    return ".msh";
  }

  @Override
  public void write(Results results, Path file) {
    Model model = results.model();
    CubeType type =
        CubeType.atMost(model.dimension, Math.max(model.order, model.mesh.geometryOrder()));
    double[][] grid = CellSampler.grid(model.dimension, Lagrange.evenNodes(type.order()));
    AtomicFile.write(
        file,
        stream -> {
          Writer out = new BufferedWriter(new OutputStreamWriter(stream, StandardCharsets.UTF_8));
          out.write("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n");
          FormSpace nodes = new FormSpace(model.mesh, Form.POINT, type.order());
          writeMesh(model, type, nodes, grid, out);
          for (Quantity quantity : Quantity.atPoints(results)) {
            writeMeans(results, quantity, nodes, grid, out);
          }
          for (Quantity quantity : Quantity.atPoints(results)) {
            writeView(results, "ElementNodeData", quantity, grid, type.nodes(), out);
          }
          for (Quantity quantity : Quantity.atCentres(results)) {
            writeView(
                results,
                "ElementData",
                quantity,
                CellSampler.grid(model.dimension, 0),
                new int[1],
                out);
          }
          out.flush();
        });
  }

  private static void writeMesh(
      Model model, CubeType type, FormSpace nodes, double[][] grid, Writer out) throws IOException {
    Mesh mesh = model.mesh;
    List<Group> groups = mesh.groups().stream().filter(group -> !group.holdsFaces()).toList();
    out.write("$PhysicalNames\n" + groups.size() + "\n");
    for (Group group : groups) {
      // The format has no way to escape a quote.
      out.write(
          model.dimension + " " + group.tag() + " \"" + group.name().replace('"', '\'') + "\"\n");
    }
    out.write("$EndPhysicalNames\n$Nodes\n" + nodes.size() + "\n");
    IntFunction<double[][]> positions = Quantity.position(model).on().apply(grid);
    for (int cell = 0, written = 0; cell < mesh.cellCount(); cell++) {
      double[][] x = positions.apply(cell);
      for (int node = 0; node < type.nodes().length; node++) {
        if (nodes.index(cell, node) == written) {
          out.write(++written + " " + x[0][node] + " " + x[1][node] + " " + x[2][node] + "\n");
        }
      }
    }
    out.write("$EndNodes\n$Elements\n" + mesh.cellCount() + "\n");
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      int region = Quantity.region(mesh, groups, cell);
      out.write((cell + 1) + " " + type.number() + " 2 " + region + " " + Math.max(1, region));
      for (int node : type.nodes()) {
        out.write(" " + (nodes.index(cell, node) + 1));
      }
      out.write('\n');
    }
    out.write("$EndElements\n");
  }

  private static String header(Results results, String section, Quantity quantity, int count) {
    return "$"
        + section
        + "\n1\n\""
        + quantity.name()
        + "\"\n1\n"
        + results.solution().time()
        + "\n3\n0\n"
        + quantity.components()
        + "\n"
        + count
        + "\n";
  }

  /** At each node, the mean over the cells that share it. */
  private static void writeMeans(
      Results results, Quantity quantity, FormSpace nodes, double[][] grid, Writer out)
      throws IOException {
    double[][] sums = new double[quantity.components()][nodes.size()];
    int[] counts = new int[nodes.size()];
    IntFunction<double[][]> sampler = quantity.on().apply(grid);
    for (int cell = 0; cell < nodes.mesh().cellCount(); cell++) {
      double[][] values = sampler.apply(cell);
      for (int node = 0; node < nodes.element().size(); node++) {
        int index = nodes.index(cell, node);
        counts[index]++;
        for (int c = 0; c < sums.length; c++) {
          sums[c][index] += values[c][node];
        }
      }
    }
    out.write(header(results, "NodeData", quantity, counts.length));
    for (int node = 0; node < counts.length; node++) {
      out.write(Integer.toString(node + 1));
      for (double[] component : sums) {
        out.write(" " + component[node] / counts[node]);
      }
      out.write('\n');
    }
    out.write("$EndNodeData\n");
  }

  private static void writeView(
      Results results, String section, Quantity quantity, double[][] grid, int[] nodes, Writer out)
      throws IOException {
    int cells = results.model().mesh.cellCount();
    out.write(header(results, section, quantity, cells));
    IntFunction<double[][]> sampler = quantity.on().apply(grid);
    for (int cell = 0; cell < cells; cell++) {
      out.write((cell + 1) + (nodes.length > 1 ? " " + nodes.length : ""));
      double[][] values = sampler.apply(cell);
      for (int node : nodes) {
        for (double[] component : values) {
          out.write(" " + component[node]);
        }
      }
      out.write('\n');
    }
    out.write("$End" + section + "\n");
  }
}
