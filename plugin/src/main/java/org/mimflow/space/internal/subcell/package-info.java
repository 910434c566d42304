/**
 * Composite quadrature within one cell or side, cut where data jump. It may use {@code
 * element.internal}, {@code field.internal}, {@code mesh.internal.topology}.
 */
@NullMarked
package org.mimflow.space.internal.subcell;

import org.jspecify.annotations.NullMarked;
