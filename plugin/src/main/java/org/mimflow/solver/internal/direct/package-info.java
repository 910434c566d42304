/**
 * Sparse Cholesky factorization, in a symbolic and a numeric part. It may use {@code
 * solver.internal.krylov}, {@code space.internal}.
 */
@NullMarked
package org.mimflow.solver.internal.direct;

import org.jspecify.annotations.NullMarked;
