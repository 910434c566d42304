/** Coefficients that vary in space and time. */
@NullMarked
package org.mimflow.field;

import org.jspecify.annotations.NullMarked;
