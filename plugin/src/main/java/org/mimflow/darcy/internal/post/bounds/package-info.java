/**
 * Guaranteed bounds on the error, by the hypercircle method. It may use {@code
 * darcy.internal.mixed}.
 */
@NullMarked
package org.mimflow.darcy.internal.post.bounds;

import org.jspecify.annotations.NullMarked;
