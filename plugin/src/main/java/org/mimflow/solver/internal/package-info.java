/**
 * Condensed face systems and their preconditioners, on MTJ's Krylov methods. They know nothing of
 * flow or files.
 */
@NullMarked
package org.mimflow.solver.internal;

import org.jspecify.annotations.NullMarked;
