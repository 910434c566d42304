/**
 * What MTJ's Krylov methods need from us, and those that it lacks. It may use {@code
 * internal.kernel}.
 */
@NullMarked
package org.mimflow.solver.internal.krylov;

import org.jspecify.annotations.NullMarked;
