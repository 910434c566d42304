/** Compiles and loads the C++ that the jar carries. It may use {@code app.internal.hosts.c}. */
@NullMarked
package org.mimflow.app.internal.hosts.natives;

import org.jspecify.annotations.NullMarked;
