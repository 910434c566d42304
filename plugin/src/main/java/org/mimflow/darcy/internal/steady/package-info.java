/**
 * The steady solvers that a user can name. It may use {@code darcy.internal.matrixfree}, {@code
 * darcy.internal.nonlinear}.
 */
@NullMarked
package org.mimflow.darcy.internal.steady;

import org.jspecify.annotations.NullMarked;
