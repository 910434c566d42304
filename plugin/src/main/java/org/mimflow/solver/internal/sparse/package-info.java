/** Sparse matrices, algebraic multigrid and MTJ's solver interfaces. */
@NullMarked
package org.mimflow.solver.internal.sparse;

import org.jspecify.annotations.NullMarked;
