/**
 * The element's forms on a whole mesh. They need no solver. It may use {@code element.internal},
 * {@code mesh}.
 */
@NullMarked
package org.mimflow.space;

import org.jspecify.annotations.NullMarked;
