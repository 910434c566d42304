/** The default solver, which eliminates each cell's unknowns and iterates on face pressures. */
@NullMarked
package org.mimflow.darcy.internal.hybrid;

import org.jspecify.annotations.NullMarked;
