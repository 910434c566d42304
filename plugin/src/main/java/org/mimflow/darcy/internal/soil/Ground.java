package org.mimflow.darcy.internal.soil;

import java.util.Arrays;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.model.Properties;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.util.Memory;

/**
 * The {@link Elevations} above the datum at so many points in each cell. Point i of a cell has the
 * number {@code points * cell + i}. Without a water table it has no cells.
 */
public final class Ground {
  private final double[] heights;

  /** Empty if every top is level. Those then stand for it, by kind of material. */
  private final double[] layers;

  private final double[] tops;
  private final int[] kinds;

  public Ground(Model model, int points) {
    int cells = model.problem.waterTable() ? model.mesh.cellCount() : 0;
    this.kinds = model.medium.kinds();
    this.heights = new double[Memory.length((double) cells * points, "the model")];
    this.tops =
        model.medium.properties().stream().mapToDouble(kind -> levelTop(model, kind)).toArray();
    this.layers = new double[Arrays.stream(tops).anyMatch(Double::isNaN) ? heights.length : 0];
  }

  /** NaN if it is not level. */
  private static double levelTop(Model model, Properties kind) {
    Field top = kind.top();
    return top == null || !model.problem.isPlanView()
        ? Double.POSITIVE_INFINITY
        : Formula.of(top).constant() - model.datum.level();
  }

  public void put(int point, Elevations own, int index) {
    heights[point] = own.heights()[index];
    if (layers.length > 0) {
      layers[point] = own.layers()[index];
    }
  }

  public double height(int point) {
    return heights[point];
  }

  public double layer(int cell, int point) {
    return layers.length > 0 ? layers[point] : tops[kinds[cell]] - heights[point];
  }
}
