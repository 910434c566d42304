/** Tables and sparse assembly behind the element. */
@NullMarked
package org.mimflow.element.internal;

import org.jspecify.annotations.NullMarked;
