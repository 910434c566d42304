/**
 * Derivatives of a result by all parameters at once, by the adjoint of the discrete equations.
 * Start reading at {@code Pairing}. It may use {@code darcy.internal.matrixfree}, {@code
 * darcy.internal.solution}.
 */
@NullMarked
package org.mimflow.darcy.internal.adjoint;

import org.jspecify.annotations.NullMarked;
