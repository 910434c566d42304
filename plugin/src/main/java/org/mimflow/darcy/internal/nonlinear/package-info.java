/**
 * The water table, exchanges and coefficients that change, by Newton's method on the network. It
 * may use {@code darcy.internal.subgrid}, {@code solver.internal.balance}, {@code
 * solver.internal.plan}.
 */
@NullMarked
package org.mimflow.darcy.internal.nonlinear;

import org.jspecify.annotations.NullMarked;
