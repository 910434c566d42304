package org.mimflow.app.internal.output;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.mimflow.app.internal.run.Results;
import org.mimflow.internal.parallel.Communicator;

/**
 * VTK's parallel grid: NAME.pvtu lists NAME_0.vtu and so on, one piece for each rank that has
 * cells.
 */
public final class PvtuFormat implements OutputFormat {
  @Override
  public String extension() {
    return ".pvtu";
  }

  @Override
  public boolean takesPieces() {
    return true;
  }

  @Override
  public void write(Results results, Path file) {
    Staged staged = new Staged();
    stage(results, VtkCells.of(results.model(), file), file, staged);
    staged.commit(results.model().communicator);
  }

  static void stage(Results results, VtkCells layout, Path file, Staged staged) {
    Communicator communicator = results.model().communicator;
    String stem = String.valueOf(file.getFileName()).replaceAll("\\.[^.]*$", "_");
    List<double[]> cells = communicator.gather(results.model().mesh.cellCount());
    if (results.model().mesh.cellCount() > 0) {
      staged.add(
          file.resolveSibling(stem + communicator.rank() + ".vtu"),
          out -> VtuFormat.write(results, layout, out));
    }
    staged.addIndex(
        communicator,
        file,
        out -> {
          VtkXml xml = new VtkXml(out, "PUnstructuredGrid");
          xml.line(
              "<PUnstructuredGrid GhostLevel=\"0\">\n<PPointData Scalars=\"pressure\" Vectors=\"flux\">");
          declare(xml, Quantity.atPoints(results));
          xml.line("</PPointData><PCellData>");
          declare(xml, Quantity.atCentres(results));
          xml.line("</PCellData><PPoints>");
          declare(xml, List.of(Quantity.position(results.model())));
          xml.line("</PPoints>");
          for (int rank = 0; rank < communicator.size(); rank++) {
            if (cells.get(rank)[0] > 0) {
              xml.line("<Piece Source=" + VtkXml.attribute(stem + rank + ".vtu") + "/>");
            }
          }
          xml.line("</PUnstructuredGrid></VTKFile>");
        });
  }

  private static void declare(VtkXml xml, List<Quantity> quantities) throws IOException {
    for (Quantity quantity : quantities) {
      xml.line(
          "<PDataArray type=\"Float64\" Name="
              + VtkXml.attribute(quantity.name())
              + " NumberOfComponents=\""
              + quantity.components()
              + "\"/>");
    }
  }
}
