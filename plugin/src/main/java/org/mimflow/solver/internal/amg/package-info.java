/**
 * Sparse matrices, and classical algebraic multigrid. It may use {@code solver.internal.direct}.
 */
@NullMarked
package org.mimflow.solver.internal.amg;

import org.jspecify.annotations.NullMarked;
