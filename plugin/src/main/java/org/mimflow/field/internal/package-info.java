/** Parsing of formulas, and their evaluation at many points at once. */
@NullMarked
package org.mimflow.field.internal;

import org.jspecify.annotations.NullMarked;
