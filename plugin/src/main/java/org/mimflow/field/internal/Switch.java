package org.mimflow.field.internal;

/** A surface on which a formula changes branch, and so may jump or bend. */
public sealed interface Switch {
  /** Where x, y or z has this value, as between the cells of a grid. */
  record Plane(int axis, double level) implements Switch {}

  /** Where register a of a {@link FieldProgram}, less a multiple of register b, has this level. */
  record Level(int a, double multiple, int b, double level) implements Switch {}
}
