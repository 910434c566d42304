/**
 * The iteration on a trace system. Nothing in or below this package knows of flow. It may use
 * {@code solver.internal.precondition}.
 */
@NullMarked
package org.mimflow.solver.internal;

import org.jspecify.annotations.NullMarked;
