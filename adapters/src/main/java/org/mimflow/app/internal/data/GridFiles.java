package org.mimflow.app.internal.data;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.internal.util.InputFiles;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Words;

/** Reads the values of grid fields, each file once however many fields it serves. */
public final class GridFiles {
  private static final Pattern GRDECL_NAME = Pattern.compile("(?i).*\\.(grdecl|inc|ecl)(\\.gz)?");
  private static final Pattern GRDECL_START =
      Pattern.compile("(?m)^[ \\t]*[A-Za-z][A-Za-z0-9_]{0,15}[ \\t]*(--.*)?$");
  private static final Pattern GRDECL_END = Pattern.compile("(?m)^[-+*. \\t\\deEdD]*+/(?!/)");

  /** A field's file, the keyword or column in it if any, and its grid. */
  public record Request(Path file, @Nullable String name, Grid grid) {}

  private final List<Request> requests;
  private final Map<Path, Function<Request, double[]>> readers = new HashMap<>();

  public GridFiles(List<Request> requests) {
    this.requests = requests;
  }

  public double[] values(Request request) {
    return Memory.during(
        "reading " + request.file,
        InputFiles.CURE,
        () -> readers.computeIfAbsent(request.file, this::read).apply(request));
  }

  private Function<Request, double[]> read(Path file) {
    if (!GRDECL_NAME.matcher(file.toString()).matches()) {
      String text = InputFiles.readText(file, 1 << 29);
      if (text.startsWith("PK\u0003\u0004")) {
        throw new InputException(file + " is a workbook or a zip archive; save the sheet as CSV");
      }
      if (text.indexOf('/') < 0
          || !GRDECL_START.matcher(text).find()
          || !GRDECL_END.matcher(text).find()) {
        Columns columns = new Columns(file, text);
        return request -> {
          double[] values = columns.values(request.name);
          request.grid.requireCount(values.length, file.toString());
          return Placement.inGridOrder(columns, request, values);
        };
      }
    }
    List<Request> ours = requests.stream().filter(request -> request.file.equals(file)).toList();
    Map<String, Grdecl.Array> arrays =
        Grdecl.read(
            file,
            keyword ->
                ours.stream()
                    .anyMatch(
                        request -> request.name == null || request.name.equalsIgnoreCase(keyword)),
            ours.stream().mapToInt(request -> request.grid.size()).max().orElse(0));
    return request -> pick(request, arrays);
  }

  private static double[] pick(Request request, Map<String, Grdecl.Array> arrays) {
    if (request.name == null && arrays.size() != 1) {
      throw new InputException(
          request.file
              + (arrays.isEmpty()
                  ? " holds no array; is it the right file?"
                  : " holds " + String.join(", ", arrays.keySet()) + "; choose one with 'name'"));
    }
    String keyword =
        request.name == null
            ? arrays.keySet().iterator().next()
            : request.name.toUpperCase(Locale.ROOT);
    Grdecl.Array array = arrays.get(keyword);
    if (array == null) {
      throw new InputException(
          request.file
              + " has no keyword "
              + Words.quote(keyword)
              + Words.suggest(keyword, arrays.keySet()));
    }
    request.grid.requireCount(array.count, keyword + " in " + request.file);
    return array.values.toArray();
  }
}
