/** The element in Legendre form: reduction to moments, and back. It may use {@code element}. */
@NullMarked
package org.mimflow.element.internal;

import org.jspecify.annotations.NullMarked;
