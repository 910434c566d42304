/**
 * Darcy flow: describe a problem with {@link org.mimflow.darcy.Darcy}, and read its {@link
 * org.mimflow.darcy.Solution}. It may use {@code field.internal}, {@code solver.internal.plan}.
 */
@NullMarked
package org.mimflow.darcy;

import org.jspecify.annotations.NullMarked;
