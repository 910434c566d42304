/**
 * A model as a network of sub-cells and sub-faces, with one head at each. It may use {@code
 * darcy.internal.mixed}, {@code darcy.internal.soil}, {@code solver.internal.lines}.
 */
@NullMarked
package org.mimflow.darcy.internal.subgrid;

import org.jspecify.annotations.NullMarked;
