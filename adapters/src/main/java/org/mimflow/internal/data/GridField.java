package org.mimflow.internal.data;

import java.util.Arrays;
import org.mimflow.field.internal.Tabulated;
import org.mimflow.internal.Words;
import org.mimflow.mesh.Mesh;

/** One value for each cell of a grid. */
public final class GridField implements Tabulated {
  private final String name;
  private final Grid grid;
  private final double[] values;
  private final double[][] meshBounds;
  private final Grid.Axis alongX;
  private final Grid.Axis alongY;
  private final Grid.Axis alongZ;
  private final boolean neverZero;

  public GridField(String name, Grid grid, double[] values, Mesh mesh) {
    this.name = name;
    this.grid = grid;
    this.values = values;
    this.meshBounds = mesh.bounds();
    this.alongX = grid.axis(0);
    this.alongY = grid.axis(1);
    this.alongZ = grid.axis(2);
    boolean zero = false;
    for (double value : values) {
      zero |= value == 0;
    }
    this.neverZero = !zero;
  }

  @Override
  public double at(double x, double y, double z, double t) {
    int i = alongX.step(x);
    int j = alongY.step(y);
    int k = alongZ.step(z);
    return (i | j | k) < 0 ? Double.NaN : values[i + alongX.cells() * (j + alongY.cells() * k)];
  }

  public boolean coversMesh() {
    return Arrays.stream(meshBounds)
        .noneMatch(corner -> Double.isNaN(at(corner[0], corner[1], corner[2], 0)));
  }

  @Override
  public String whyUndefined(double x, double y, double z) {
    int axes = grid.cells().length;
    return "the grid of field "
        + Words.quote(name)
        + " does not cover the mesh: it reaches "
        + grid.extent()
        + ", and the mesh from "
        + Words.point(Arrays.copyOf(meshBounds[0], axes))
        + " to "
        + Words.point(Arrays.copyOf(meshBounds[1], axes))
        + ". Correct its spacing or origin";
  }

  @Override
  public boolean neverZero() {
    return neverZero;
  }
}
