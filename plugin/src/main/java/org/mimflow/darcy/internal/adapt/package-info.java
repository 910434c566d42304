/**
 * Solving to an accuracy, by splitting cells and raising the order where the bound points. It may
 * use {@code darcy.internal.solution}, {@code darcy.internal.steady}.
 */
@NullMarked
package org.mimflow.darcy.internal.adapt;

import org.jspecify.annotations.NullMarked;
