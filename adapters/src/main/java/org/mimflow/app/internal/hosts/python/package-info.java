/** Java's side of the Python package, and the wheel that carries both. */
@NullMarked
package org.mimflow.app.internal.hosts.python;

import org.jspecify.annotations.NullMarked;
