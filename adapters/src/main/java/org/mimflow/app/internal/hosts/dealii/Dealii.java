package org.mimflow.app.internal.hosts.dealii;

import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.annotation.Namespace;
import org.bytedeco.javacpp.annotation.Platform;
import org.jspecify.annotations.Nullable;

/** The class of dealii_bridge.h, which describes it. */
@Platform(include = "dealii_bridge.h")
@Namespace("mimflow::bridge")
public final class Dealii {
  private Dealii() {}

  /** One steady problem in deal.II. */
  public static final class MixedSystem extends Pointer {
    MixedSystem(
        int dimension, int order, int geometryOrder, int cells, double[] nodes, int[] vertices) {
      allocate(dimension, order, geometryOrder, cells, nodes, vertices);
    }

    private native void allocate(
        int dimension, int order, int geometryOrder, int cells, double[] nodes, int[] vertices);

    native int unknowns();

    native void constrain(double[] given, int[] pinned, int count);

    native void assemble(int cell, double[] resistivity, double @Nullable [] leaks, double[] loads);

    native double solve(double[] solution);
  }
}
