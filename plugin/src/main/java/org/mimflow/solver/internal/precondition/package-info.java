/**
 * The preconditioners of a trace system. It may use {@code solver.internal.multilevel}, {@code
 * solver.internal.plan}, {@code solver.internal.trace}.
 */
@NullMarked
package org.mimflow.solver.internal.precondition;

import org.jspecify.annotations.NullMarked;
