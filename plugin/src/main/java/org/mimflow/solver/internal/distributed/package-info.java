/**
 * What ranks share: the faces between them, and a parallel library. It may use {@code
 * solver.internal.amg}.
 */
@NullMarked
package org.mimflow.solver.internal.distributed;

import org.jspecify.annotations.NullMarked;
