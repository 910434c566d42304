/**
 * Implicit steps through time, each a load case for the hybridized system. It may use {@code
 * darcy.internal.adjoint}, {@code darcy.internal.steady}.
 */
@NullMarked
package org.mimflow.darcy.internal.unsteady;

import org.jspecify.annotations.NullMarked;
