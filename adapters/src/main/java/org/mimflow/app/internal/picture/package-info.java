/** Pictures of 2D solutions and of convergence. It may use {@code app.internal.output}. */
@NullMarked
package org.mimflow.app.internal.picture;

import org.jspecify.annotations.NullMarked;
