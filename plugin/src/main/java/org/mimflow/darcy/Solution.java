package org.mimflow.darcy;

import java.util.List;
import java.util.Map;
import no.uib.cipr.matrix.DenseVector;
import org.mimflow.InputException;
import org.mimflow.field.Field;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;
import org.mimflow.space.FormSpace;

/**
 * The flow that solves a {@link Darcy} problem at one time. It is immutable. Do not implement it:
 * it may grow.
 */
public interface Solution {
  /** The cells that take part, parted at sealed barriers and drains. */
  Mesh mesh();

  /** 0 for a steady solution. */
  double time();

  /**
   * The pressure at a point; on a face, the mean of its cells' values. In a part with no given
   * pressure its mean is zero.
   *
   * @throws InputException if the point is outside the cells that take part
   */
  double pressure(double... point);

  /** The Darcy flux at a point, with as many components as the mesh's space dimension. */
  double[] flux(double... point);

  /**
   * The net outflow through each group of faces and each named boundary. Interior faces that water
   * crosses count as {@link Mesh#leadsForward} says.
   */
  Map<String, Double> outflows();

  /** One of the {@link #outflows}. */
  default double outflow(String name) {
    Double flow = outflows().get(name);
    if (flow == null) {
      throw new InputException(
          "no boundary is called " + Words.quote(name) + Words.suggest(name, outflows().keySet()));
    }
    return flow;
  }

  /** Where water enters and leaves. */
  List<Budget> budget();

  /** Follows particles through this flow, held steady. Their cells need a porosity. */
  default List<Pathline> trace(Release release) {
    return release.trace(this);
  }

  /**
   * The stream function of a plane flow: its difference between two points is the flow between
   * them.
   *
   * @throws InputException if there is none, as with sources, wells or storage
   */
  double streamFunction(double... point);

  /**
   * Computes guaranteed bounds on the error, which takes about as long as the solve.
   *
   * @throws InputException for a transient solution
   */
  Bounds bounds();

  /** The space of the {@link #subFaceFlows}. */
  FormSpace fluxSpace();

  /** A copy of the flow through every sub-face. */
  DenseVector subFaceFlows();

  /** The number of flux and pressure unknowns, with those on the boundary. */
  long unknowns();

  /** The largest imbalance of any sub-cell, over the largest flow through any sub-face. */
  double massBalance();

  /** The L2 norm of the error, with the mean removed where pressure is free up to a constant. */
  double pressureError(Field exact);

  /** The L2 norm of the error, given each component of the exact flux. */
  double fluxError(Field... exact);

  /** The iterations on the global system. */
  int iterations();

  /** What was left of the global residual, relative to the flow through the model. */
  double residual();

  /** What may not be as the problem's author meant. */
  List<String> warnings();

  /** The method that solved it, as {@link Darcy#withPlan} names it. */
  default String plan() {
    return "";
  }

  /** A well's rate, which is positive if it injects. */
  default double wellRate(String name) {
    throw new UnsupportedOperationException();
  }

  /** The pressure in the bore of a well with a radius; under gravity, at its first point. */
  default double wellPressure(String name) {
    throw new UnsupportedOperationException();
  }

  /** The net outflow through each {@link Exchange}. */
  default Map<String, Double> exchanges() {
    return Map.of();
  }

  /**
   * The height of the water table on the vertical through a point: the nearest above it, or if it
   * is dry below it. Where the ground is wet to its surface, the head there; NaN where it is dry to
   * its base.
   *
   * @throws InputException if the model has no water table
   */
  default double waterTable(double... point) {
    throw new UnsupportedOperationException();
  }

  /**
   * For each of the {@link #outflows} with a seepage face: the highest point at which water leaves,
   * or NaN.
   */
  default Map<String, Double> seepageTops() {
    return Map.of();
  }
}
