package org.mimflow.darcy.internal.problem;

import org.mimflow.field.Field;

/** The fluid and the gravity that acts on it, which has no components if there is none. */
public record Fluid(Field viscosity, Field density, double[] gravity) {
  public static final Fluid UNIT = new Fluid(Field.constant(1), Field.constant(0), new double[0]);
}
