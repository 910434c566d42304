package org.mimflow.app.internal.output;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Predicate;
import no.uib.cipr.matrix.MatrixEntry;
import no.uib.cipr.matrix.sparse.CompRowMatrix;

/** Matrix Market files, with every digit. MTJ's own writer keeps only 13. */
public final class MatrixMarket {
  private MatrixMarket() {}

  /** A symmetric matrix is written as its lower triangle. */
  public static AtomicFile.Content of(CompRowMatrix matrix, boolean symmetric, String comment) {
    Predicate<MatrixEntry> kept =
        entry -> entry.get() != 0 && (!symmetric || entry.row() >= entry.column());
    return stream -> {
      Writer out =
          begin(stream, "coordinate real " + (symmetric ? "symmetric" : "general"), comment);
      long count = 0;
      for (MatrixEntry entry : entries(matrix)) {
        count += kept.test(entry) ? 1 : 0;
      }
      out.write(matrix.numRows() + " " + matrix.numColumns() + " " + count + "\n");
      for (MatrixEntry entry : entries(matrix)) {
        if (kept.test(entry)) {
          out.write((entry.row() + 1) + " " + (entry.column() + 1) + " " + entry.get() + "\n");
        }
      }
      out.flush();
    };
  }

  private static Iterable<MatrixEntry> entries(CompRowMatrix matrix) {
    return matrix.getData().length == 0 ? List.of() : matrix;
  }

  public static AtomicFile.Content of(double[] column, String comment) {
    return stream -> {
      Writer out = begin(stream, "array real general", comment);
      out.write(column.length + " 1\n");
      for (double value : column) {
        out.write(value + "\n");
      }
      out.flush();
    };
  }

  private static Writer begin(OutputStream stream, String kind, String comment) throws IOException {
    Writer out = new BufferedWriter(new OutputStreamWriter(stream, StandardCharsets.UTF_8));
    out.write("%%MatrixMarket matrix " + kind + "\n% " + comment + "\n");
    return out;
  }
}
