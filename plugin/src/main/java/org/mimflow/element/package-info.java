/**
 * The mimetic spectral element on the reference cell: bases, k-forms, incidence and pullbacks. It
 * may use {@code internal.poly}.
 */
@NullMarked
package org.mimflow.element;

import org.jspecify.annotations.NullMarked;
