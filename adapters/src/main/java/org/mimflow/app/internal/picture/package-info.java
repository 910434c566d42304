/** Pictures of 2D solutions and of convergence. */
@NullMarked
package org.mimflow.app.internal.picture;

import org.jspecify.annotations.NullMarked;
