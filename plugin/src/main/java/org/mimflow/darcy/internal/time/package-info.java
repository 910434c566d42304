/** Transient flow, by implicit Runge-Kutta steps on the hybridized system. */
@NullMarked
package org.mimflow.darcy.internal.time;

import org.jspecify.annotations.NullMarked;
