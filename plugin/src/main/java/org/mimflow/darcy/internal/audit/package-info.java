/**
 * Warnings of what a model states to no effect, or cannot carry. It may use {@code
 * darcy.internal.integrals}.
 */
@NullMarked
package org.mimflow.darcy.internal.audit;

import org.jspecify.annotations.NullMarked;
