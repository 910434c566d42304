/** Compiles and loads the C++ that the jar carries. */
@NullMarked
package org.mimflow.app.internal.hosts.natives;

import org.jspecify.annotations.NullMarked;
