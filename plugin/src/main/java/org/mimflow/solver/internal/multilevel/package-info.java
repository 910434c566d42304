/**
 * BDDC on groups of cells, as the coarse solver of BDDC on the cells. It may use {@code
 * solver.internal.distributed}.
 */
@NullMarked
package org.mimflow.solver.internal.multilevel;

import org.jspecify.annotations.NullMarked;
