/**
 * Geometric multigrid, for meshes whose cells are joined like those of a box. It may use {@code
 * solver.internal.amg}.
 */
@NullMarked
package org.mimflow.solver.internal.lattice;

import org.jspecify.annotations.NullMarked;
