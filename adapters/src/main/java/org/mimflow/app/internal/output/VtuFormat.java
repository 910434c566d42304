package org.mimflow.app.internal.output;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.mimflow.app.internal.run.Results;
import org.mimflow.darcy.internal.model.Model;

/** VTK's grid. Each cell has nodes of its own, so that jumps between cells stay jumps. */
public final class VtuFormat implements OutputFormat {
  @Override
  public String extension() {
    return ".vtu";
  }

  @Override
  public void write(Results results, Path file) {
    AtomicFile.write(file, out -> write(results, VtkCells.of(results.model(), file), out));
  }

  static void write(Results results, VtkCells layout, OutputStream out) throws IOException {
    Model model = results.model();
    int[] nodes = layout.points();
    double[][] grid = layout.grid();
    int parts = layout.connectivity().length;
    int nodesPerPart = layout.connectivity()[0].length;
    int cells = model.mesh.cellCount();
    VtkXml xml = new VtkXml(out, "UnstructuredGrid");
    xml.line(
        "<UnstructuredGrid><Piece NumberOfPoints=\""
            + (long) cells * nodes.length
            + "\" NumberOfCells=\""
            + (long) cells * parts
            + "\">");
    xml.line("<PointData Scalars=\"pressure\" Vectors=\"flux\">");
    for (Quantity quantity : Quantity.atPoints(results)) {
      write(xml, quantity, cells, grid, nodes);
    }
    xml.line("</PointData><CellData>");
    for (Quantity quantity : Quantity.atCentres(results)) {
      write(xml, quantity, cells, layout.centres(), IntStream.range(0, parts).toArray());
    }
    xml.line("</CellData><Points>");
    write(xml, Quantity.position(model), cells, grid, nodes);
    xml.line("</Points><Cells>");
    xml.array(
        "Int64",
        "connectivity",
        1,
        cells,
        8 * parts * nodesPerPart,
        () ->
            (cell, buffer) -> {
              for (int[] part : layout.connectivity()) {
                for (int node : part) {
                  buffer.putLong((long) cell * nodes.length + node);
                }
              }
            });
    xml.array(
        "Int64",
        "offsets",
        1,
        cells,
        8 * parts,
        () ->
            (cell, buffer) -> {
              for (int part = 1; part <= parts; part++) {
                buffer.putLong(((long) cell * parts + part) * nodesPerPart);
              }
            });
    byte[] types = new byte[parts];
    Arrays.fill(types, layout.type());
    xml.array("UInt8", "types", 1, cells, parts, () -> (cell, buffer) -> buffer.put(types));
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
