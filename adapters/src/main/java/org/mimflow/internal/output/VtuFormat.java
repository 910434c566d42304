package org.mimflow.internal.output;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.function.IntFunction;
import org.mimflow.darcy.internal.CellSampler;
import org.mimflow.darcy.internal.Model;
import org.mimflow.internal.IntList;
import org.mimflow.internal.Lagrange;
import org.mimflow.internal.Tensors;
import org.mimflow.internal.run.Results;

/** VTK's Lagrange cells, each with nodes of its own, so that jumps between cells stay jumps. */
public final class VtuFormat implements OutputFormat {
  private static final byte LAGRANGE_QUADRILATERAL = 70;
  private static final byte LAGRANGE_HEXAHEDRON = 72;

  /**
   * VTK's order of vertices, edges, faces and interior. Along each axis: at 0, at 1, or running
   * between (*).
   */
  private static final String QUADRILATERAL = "00 10 11 01 *0 1* *1 0* **";

  private static final String HEXAHEDRON =
      "000 100 110 010 001 101 111 011 *00 1*0 *10 0*0 *01 1*1 *11 0*1 00* 10* 11* 01* 0** 1** *0* *1* **0 **1 ***";

  @Override
  public String extension() {
    return ".vtu";
  }

  @Override
  public void write(Results results, Path file) {
    AtomicFile.write(file, out -> write(results, out));
  }

  /** For each of VTK's nodes, its place in a grid with the first axis fastest. */
  private static int[] nodeOrder(int dimension, int order) {
    IntList nodes = new IntList();
    for (String entity : (dimension == 2 ? QUADRILATERAL : HEXAHEDRON).split(" ", -1)) {
      for (int node = 0; node < Tensors.power(order + 1, dimension); node++) {
        boolean on = true;
        for (int axis = 0; axis < dimension; axis++) {
          int step = Tensors.digit(node, order + 1, axis);
          on &= entity.charAt(axis) == (step == 0 ? '0' : step == order ? '1' : '*');
        }
        if (on) {
          nodes.add(node);
        }
      }
    }
    return nodes.toArray();
  }

  static void write(Results results, OutputStream out) throws IOException {
    Model model = results.model();
    int order = Math.max(model.order, model.mesh.geometryOrder());
    int[] nodes = nodeOrder(model.dimension, order);
    double[][] grid = CellSampler.grid(model.dimension, Lagrange.evenNodes(order));
    int cells = model.mesh.cellCount();
    VtkXml xml = new VtkXml(out, "UnstructuredGrid");
    xml.line(
        "<UnstructuredGrid><Piece NumberOfPoints=\""
            + (long) cells * nodes.length
            + "\" NumberOfCells=\""
            + cells
            + "\">");
    xml.line("<PointData Scalars=\"pressure\" Vectors=\"flux\">");
    for (Quantity quantity : Quantity.atPoints(results)) {
      write(xml, quantity, cells, grid, nodes);
    }
    xml.line("</PointData><CellData>");
    for (Quantity quantity : Quantity.atCentres(results)) {
      write(xml, quantity, cells, CellSampler.grid(model.dimension, 0), new int[1]);
    }
    xml.line("</CellData><Points>");
    write(xml, Quantity.position(model), cells, grid, nodes);
    xml.line("</Points><Cells>");
    xml.array(
        "Int64",
        "connectivity",
        1,
        cells,
        8 * nodes.length,
        () ->
            (cell, buffer) -> {
              for (int node = 0; node < nodes.length; node++) {
                buffer.putLong((long) cell * nodes.length + node);
              }
            });
    xml.array(
        "Int64",
        "offsets",
        1,
        cells,
        8,
        () -> (cell, buffer) -> buffer.putLong((cell + 1L) * nodes.length));
    xml.array(
        "UInt8",
        "types",
        1,
        cells,
        1,
        () ->
            (cell, buffer) ->
                buffer.put(model.dimension == 2 ? LAGRANGE_QUADRILATERAL : LAGRANGE_HEXAHEDRON));
    xml.line("</Cells></Piece></UnstructuredGrid></VTKFile>");
  }

  private static void write(VtkXml xml, Quantity quantity, int cells, double[][] grid, int[] nodes)
      throws IOException {
    xml.array(
        "Float64",
        quantity.name(),
        quantity.components(),
        cells,
        8 * quantity.components() * nodes.length,
        () -> {
          IntFunction<double[][]> sampler = quantity.on().apply(grid);
          return (cell, buffer) -> {
            double[][] values = sampler.apply(cell);
            for (int node : nodes) {
              for (double[] component : values) {
                buffer.putDouble(component[node]);
              }
            }
          };
        });
  }
}
