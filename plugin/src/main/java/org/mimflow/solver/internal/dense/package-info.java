/** Dense kernels that work on several cells at once. */
@NullMarked
package org.mimflow.solver.internal.dense;

import org.jspecify.annotations.NullMarked;
