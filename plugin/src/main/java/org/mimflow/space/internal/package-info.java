/**
 * The trace space with its constraint operator, and cells sampled on grids. It may use {@code
 * element}, {@code mesh}, {@code solver.internal.krylov}.
 */
@NullMarked
package org.mimflow.space.internal;

import org.jspecify.annotations.NullMarked;
