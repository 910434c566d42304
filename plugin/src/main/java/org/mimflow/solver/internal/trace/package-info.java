/**
 * A trace system as a sum of cell matrices, in a symbolic and a numeric part. It may use {@code
 * solver.internal.distributed}.
 */
@NullMarked
package org.mimflow.solver.internal.trace;

import org.jspecify.annotations.NullMarked;
