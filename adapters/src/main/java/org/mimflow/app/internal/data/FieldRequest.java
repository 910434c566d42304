package org.mimflow.app.internal.data;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mimflow.app.internal.data.grid.Grid;

/**
 * What a case asks of a data file.
 *
 * @param field what formulas call it
 * @param name the keyword, column, band, array or property within the file
 * @param grid the case's grid for it
 * @param origin where the file's own grid is to start; empty to leave it
 * @param between "steps", "lines", or empty for what is usual for such data
 * @param noData the value that marks a gap, or NaN
 * @param select for each property, the values that features must have
 * @param distance whether polygons give their distance
 */
public record FieldRequest(
    String field,
    Path file,
    @Nullable String name,
    @Nullable Grid grid,
    double[] origin,
    String between,
    double noData,
    Map<String, List<String>> select,
    boolean distance) {}
