package org.mimflow.app.internal.data;

import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.mimflow.app.internal.data.grid.Crs;
import org.mimflow.app.internal.data.grid.Grid;
import org.mimflow.app.internal.data.grid.GridData;
import org.mimflow.app.internal.data.grid.NoData;
import org.mimflow.field.internal.Tabulated;
import org.mimflow.mesh.Mesh;

/**
 * What a file gave, before there is a mesh.
 *
 * @param components the fields on a mesh
 * @param grid the cells that the values lie on, if they do
 * @param keys the optional keys of the request that had an effect
 */
public record FieldData(
    Function<Mesh, List<? extends Tabulated>> components,
    @Nullable Grid grid,
    Crs crs,
    List<String> keys) {
  /** Values on a grid. A file's own grid of one layer or row also serves a 2D mesh. */
  public static FieldData ofGrids(FieldRequest request, List<GridData> read, Crs crs) {
    List<GridData> parts =
        read.stream()
            .map(
                part ->
                    new GridData(
                        part.grid(), NoData.blanked(part.values(), request.noData()), part.knots()))
            .toList();
    return new FieldData(
        mesh ->
            parts.stream()
                .map(
                    part ->
                        request.grid() == null && mesh.spaceDimension() == 2
                            ? part.flattened()
                            : part)
                .map(
                    part ->
                        request.between().equals("lines")
                            ? part.interpolated()
                            : request.between().equals("steps")
                                ? new GridData(part.grid(), part.values())
                                : part)
                .map(part -> part.field(request.field(), mesh))
                .toList(),
        parts.get(0).grid(),
        crs,
        List.of("name", "grid", "between", "no_data"));
  }
}
