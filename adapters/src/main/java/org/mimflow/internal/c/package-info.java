/** Java's side of the C interface, which mimflow.h describes. */
@NullMarked
package org.mimflow.internal.c;

import org.jspecify.annotations.NullMarked;
