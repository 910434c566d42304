/** Coefficients that vary in space and time. It may use no other package. */
@NullMarked
package org.mimflow.field;

import org.jspecify.annotations.NullMarked;
