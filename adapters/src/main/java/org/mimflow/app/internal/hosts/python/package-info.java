/**
 * Java's side of the Python package, and the wheel that carries both. It may use {@code
 * app.internal.cli}.
 */
@NullMarked
package org.mimflow.app.internal.hosts.python;

import org.jspecify.annotations.NullMarked;
