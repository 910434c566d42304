package org.mimflow.element;

/**
 * The spaces of the de Rham complex, named after what their unknowns measure.
 *
 * <pre>
 * 3D   POINT --grad--&gt; EDGE --curl--&gt; FLUX --div--&gt; VOLUME
 * 2D   POINT --grad--&gt; EDGE --curl--&gt; VOLUME
 *      POINT --rot---&gt; FLUX --div---&gt; VOLUME       rot u = (du/dy, -du/dx)
 * </pre>
 */
public enum Form {
  /** The continuous 0-form: values at the Gauss-Lobatto nodes. */
  POINT(Pullback.COMPOSITION),

  /** The 1-form: integrals along sub-edges. Its tangential part is continuous. */
  EDGE(Pullback.COVARIANT_PIOLA),

  /** The (n-1)-form: flow through sub-faces. Its normal part is continuous. */
  FLUX(Pullback.CONTRAVARIANT_PIOLA),

  /** The n-form: integrals over sub-cells. */
  VOLUME(Pullback.DENSITY),

  /**
   * The discontinuous 0-form dual to {@link #VOLUME}. It has the same reference basis but no 1 /
   * det J, so it holds the constants on curved cells and its pairing with n-forms has no metric.
   */
  PRESSURE(Pullback.COMPOSITION);

  private final Pullback pullback;

  Form(Pullback pullback) {
    this.pullback = pullback;
  }

  public Pullback pullback() {
    return pullback;
  }

  /** The k of this k-form. */
  public int degree(int dimension) {
    return switch (this) {
      case POINT, PRESSURE -> 0;
      case EDGE -> 1;
      case FLUX -> dimension - 1;
      case VOLUME -> dimension;
    };
  }

  /** The number of components on the reference cell. */
  public int components(int dimension) {
    return this == EDGE || this == FLUX ? dimension : 1;
  }

  /** Whether a component is made of edge polynomials along an axis, and not Lagrange ones. */
  public boolean spans(int component, int axis) {
    return switch (this) {
      case POINT -> false;
      case EDGE -> axis == component;
      case FLUX -> axis != component;
      case VOLUME, PRESSURE -> true;
    };
  }
}
