/** The mimetic spectral element on the reference cell: bases, k-forms, incidence and pullbacks. */
@NullMarked
package org.mimflow.element;

import org.jspecify.annotations.NullMarked;
