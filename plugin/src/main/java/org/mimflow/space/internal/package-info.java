/**
 * The trace space with its constraint operator, and cells sampled on grids. It may use {@code
 * element}, {@code internal.kernel}, {@code mesh}.
 */
@NullMarked
package org.mimflow.space.internal;

import org.jspecify.annotations.NullMarked;
