/**
 * The trace space with its constraint operator, and cells sampled on grids. It may use {@code
 * internal.kernel}, {@code space}.
 */
@NullMarked
package org.mimflow.space.internal;

import org.jspecify.annotations.NullMarked;
