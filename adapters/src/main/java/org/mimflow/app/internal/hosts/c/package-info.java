/**
 * Java's side of the C interface, which mimflow.h describes. It may use {@code
 * app.internal.output}.
 */
@NullMarked
package org.mimflow.app.internal.hosts.c;

import org.jspecify.annotations.NullMarked;
