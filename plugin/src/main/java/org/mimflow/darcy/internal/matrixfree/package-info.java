/**
 * Another way to that solution, for high orders: no cell matrices. It may use {@code
 * darcy.internal.hybrid}.
 */
@NullMarked
package org.mimflow.darcy.internal.matrixfree;

import org.jspecify.annotations.NullMarked;
