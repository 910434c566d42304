package org.mimflow.app.internal.output;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.mimflow.InputException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.run.Results;
import org.mimflow.darcy.Pathline;
import org.mimflow.darcy.internal.post.paths.Tracer;

/**
 * Particle paths as VTK polylines, with the travel time at each point, in the order of the report.
 */
public final class VtpFormat implements OutputFormat {
  @Override
  public String extension() {
    return ".vtp";
  }

  @Override
  public boolean takesPieces() {
    return true;
  }

  @Override
  public void check(Case source, Path file) {
    if (source.particles().isEmpty()) {
      throw new InputException(
          source.file()
              + ": a .vtp file holds particle paths; add a [[particle]], or write fields to a .vtu file");
    }
  }

  @Override
  public void write(Results results, Path file) {
    List<Pathline> paths = List.copyOf(results.paths().values());
    Iterator<double[][]> points = Tracer.points(paths);
    if (results.model().communicator.rank() > 0) {
      points.forEachRemaining(way -> {});
      return;
    }
    double[][][] ways = new double[paths.size()][][];
    Arrays.setAll(ways, i -> points.next());
    List<double[]> rows = Arrays.stream(ways).flatMap(Arrays::stream).toList();
    long[] ends = Arrays.stream(ways).mapToLong(way -> way.length).toArray();
    Arrays.parallelPrefix(ends, Long::sum);
    double level = results.model().mesh.bounds()[0][2];
    AtomicFile.write(
        file,
        out -> {
          VtkXml xml = new VtkXml(out, "PolyData");
          xml.line(
              "<PolyData><Piece NumberOfPoints=\""
                  + rows.size()
                  + "\" NumberOfLines=\""
                  + ways.length
                  + "\"><PointData Scalars=\"time\">");
          xml.array(
              "Float64",
              "time",
              1,
              rows.size(),
              8,
              () -> (i, buffer) -> buffer.putDouble(rows.get(i)[0]));
          xml.line("</PointData><CellData>");
          xml.array(
              "Float64",
              "travel_time",
              1,
              ways.length,
              8,
              () -> (i, buffer) -> buffer.putDouble(paths.get(i).time()));
          xml.line("</CellData><Points>");
          xml.array(
              "Float64",
              "position",
              3,
              rows.size(),
              24,
              () ->
                  (i, buffer) ->
                      buffer
                          .putDouble(rows.get(i)[1])
                          .putDouble(rows.get(i)[2])
                          .putDouble(rows.get(i).length > 3 ? rows.get(i)[3] : level));
          xml.line("</Points><Lines>");
          xml.array(
              "Int64", "connectivity", 1, rows.size(), 8, () -> (i, buffer) -> buffer.putLong(i));
          xml.array(
              "Int64", "offsets", 1, ways.length, 8, () -> (i, buffer) -> buffer.putLong(ends[i]));
          xml.line("</Lines></Piece></PolyData></VTKFile>");
        });
  }
}
