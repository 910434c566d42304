package org.mimflow.field.internal;

/** A surface on which a formula changes branch, and so may jump or bend. */
public sealed interface Switch {
  /** Where x, y, z or t has this value, as between the cells of a grid. */
  record Plane(int axis, double level) implements Switch {}

  /** The upright plane through a point of the plan along a direction, as at a polygon's edge. */
  record Line(double x, double y, double dx, double dy) implements Switch {
    public double side(double atX, double atY) {
      return (atX - x) * dy - (atY - y) * dx;
    }
  }

  /** Where register a of a {@link FieldProgram}, less a multiple of register b, has this level. */
  record Level(int a, double multiple, int b, double level) implements Switch {}
}
