/**
 * A faster way to the mixed system's solution: condensation onto the faces. It may use {@code
 * darcy.internal.mixed}, {@code solver.internal.lines}, {@code solver.internal.balance}.
 */
@NullMarked
package org.mimflow.darcy.internal.hybrid;

import org.jspecify.annotations.NullMarked;
