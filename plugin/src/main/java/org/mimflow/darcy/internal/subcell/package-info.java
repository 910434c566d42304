/** Data finer than the cells: where they are, and quadrature that follows them. */
@NullMarked
package org.mimflow.darcy.internal.subcell;

import org.jspecify.annotations.NullMarked;
