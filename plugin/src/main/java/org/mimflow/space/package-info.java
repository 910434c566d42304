/** The element's forms on a whole mesh. They need no solver. */
@NullMarked
package org.mimflow.space;

import org.jspecify.annotations.NullMarked;
