/**
 * Parsing of formulas, and their evaluation at many points at once. It may use {@code field},
 * {@code mesh}.
 */
@NullMarked
package org.mimflow.field.internal;

import org.jspecify.annotations.NullMarked;
