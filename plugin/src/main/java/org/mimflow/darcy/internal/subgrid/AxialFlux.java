package org.mimflow.darcy.internal.subgrid;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.soil.Ground;
import org.mimflow.darcy.internal.soil.Mobility;
import org.mimflow.internal.poly.Tensors;

/**
 * Darcy's law in a cell that {@link Resistances#isAxial is axial}, and saturated or spectral. It is
 * two equations for each axis, and the mobility depends on the cell's head alone. One thread uses
 * one.
 */
public final class AxialFlux {
  private final Resistances resistances;
  private final int dimension;
  private final int points;
  private final double[] room;

  /** By axis and point: the lower link's share of the flux there. The upper has the rest. */
  private final double[] lowerShares;

  /** By point: 1 / mobility, and its slope. */
  private final double[] inverses;

  private final double[] slopes;

  public AxialFlux(Network network, Resistances resistances) {
    this.resistances = resistances;
    this.dimension = network.grid.dimension;
    this.points = resistances.sampling.points;
    this.room = resistances.newRoom();
    this.lowerShares = new double[dimension * points];
    Arrays.setAll(
        lowerShares,
        i ->
            (1
                    - Tensors.gridPoint(resistances.sampling.coordinates, dimension, i % points)[
                        i / points])
                / 2);
    this.inverses = new double[points];
    this.slopes = new double[points];
  }

  /** Sets the flows and their slopes. A saturated cell has no curve. */
  public void solve(Element element, @Nullable Mobility curve) {
    int cell = element.cell;
    Ground ground = curve == null ? null : resistances.ground.with(cell);
    // A unit of flow spreads over the area of a reference side.
    double scale = 1.0 / (1 << (2 * dimension - 2));
    for (int i = 0, at = cell * points; i != points; i++, at++) {
      if (curve == null || ground == null) {
        inverses[i] = scale;
        slopes[i] = 0;
      } else {
        double s = element.heads[0] - ground.height(at);
        double layer = ground.layer(cell, at);
        double inverse = 1 / curve.bare(s, layer);
        inverses[i] = scale * inverse;
        slopes[i] = -curve.bareSlope(s, layer) * inverse * inverses[i];
      }
    }
    resistances.weights(cell, room);
    for (int axis = 0; axis != dimension; axis++) {
      solveAlong(element, axis);
    }
  }

  private void solveAlong(Element element, int axis) {
    int low = 2 * axis;
    int high = low + 1;
    double[] barriers = resistances.barriers(element.cell);
    double[] forces = resistances.forces(element.cell);
    int start = resistances.start(axis, axis);
    double ofLow = barriers[low];
    double ofHigh = barriers[high];
    double mutual = 0;
    for (int i = 0; i != points; i++) {
      double share = lowerShares[axis * points + i];
      double weight = room[start + i] * inverses[i];
      ofLow += weight * share * share;
      mutual += weight * share * (1 - share);
      ofHigh += weight * (1 - share) * (1 - share);
    }
    // The inverse of M is [[lower, across], [across, upper]].
    double ratio = mutual / ofLow;
    double upper = 1 / (ofHigh - ratio * mutual);
    double across = -ratio * upper;
    double lower = 1 / ofLow - ratio * across;
    double[] heads = element.heads;
    double dropIn = forces[low] + (heads[1 + low] - heads[0]);
    double dropOut = forces[high] + (heads[0] - heads[1 + high]);
    double in = element.flux[low] = lower * dropIn + across * dropOut;
    double out = element.flux[high] = across * dropIn + upper * dropOut;
    // By the cell's head: the slopes of the drops less M q.
    double byCellIn = -1;
    double byCellOut = 1;
    for (int i = 0; i != points; i++) {
      double share = lowerShares[axis * points + i];
      double gradient = room[start + i] * slopes[i] * (out + share * (in - out));
      byCellIn -= gradient * share;
      byCellOut -= gradient * (1 - share);
    }
    element.byLower[low] = lower;
    element.byUpper[low] = lower * byCellIn + across * byCellOut;
    element.byOpposite[low] = -across;
    element.byLower[high] = across * byCellIn + upper * byCellOut;
    element.byUpper[high] = -upper;
    element.byOpposite[high] = across;
    element.count(lower + across, heads[1 + low], heads[0]);
    element.count(upper + across, heads[0], heads[1 + high]);
  }
}
