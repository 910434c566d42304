/**
 * Exact mass balance after an inexact solve, by spanning trees. It may use {@code
 * solver.internal.distributed}.
 */
@NullMarked
package org.mimflow.solver.internal.balance;

import org.jspecify.annotations.NullMarked;
