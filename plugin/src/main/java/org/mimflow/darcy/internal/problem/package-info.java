/** A problem as its author stated it. It may use {@code darcy}. */
@NullMarked
package org.mimflow.darcy.internal.problem;

import org.jspecify.annotations.NullMarked;
