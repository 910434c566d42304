package org.mimflow.app.internal.data.grid;

import java.util.List;
import java.util.stream.IntStream;
import org.mimflow.field.internal.Hull;
import org.mimflow.field.internal.Range;
import org.mimflow.field.internal.Slopes;
import org.mimflow.field.internal.Tabulated;

/** A field on a grid, each of whose values is an unknown. */
public record AdjustableField(String name, Grid grid, GridField cells)
    implements Tabulated, Slopes.Adjustable {
  @Override
  public double at(double x, double y, double z, double t) {
    return cells.at(x, y, z, t);
  }

  @Override
  public Slopes.Unknown unknownAt(double x, double y, double z) {
    return new Slopes.Unknown(name, cells.cell(x, y, z));
  }

  public double[] values() {
    return IntStream.range(0, grid.size()).mapToDouble(cells.values).toArray();
  }

  @Override
  public void keepNear(List<double[][]> boxes) {
    cells.keepNear(boxes);
  }

  @Override
  public String whyUndefined(double x, double y, double z) {
    return cells.whyUndefined(x, y, z);
  }

  @Override
  public Range over(Hull hull) {
    return cells.over(hull);
  }
}
