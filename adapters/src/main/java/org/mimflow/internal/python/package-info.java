/** Java's side of the Python package, and the wheel that carries both. */
@NullMarked
package org.mimflow.internal.python;

import org.jspecify.annotations.NullMarked;
