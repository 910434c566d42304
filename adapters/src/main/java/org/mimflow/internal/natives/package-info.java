/** Compiles and loads the C++ that the jar carries. */
@NullMarked
package org.mimflow.internal.natives;

import org.jspecify.annotations.NullMarked;
