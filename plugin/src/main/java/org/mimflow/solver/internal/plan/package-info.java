/**
 * The choice of method, and the record of what it took. It may use {@code
 * solver.internal.distributed}, {@code solver.internal.lattice}.
 */
@NullMarked
package org.mimflow.solver.internal.plan;

import org.jspecify.annotations.NullMarked;
