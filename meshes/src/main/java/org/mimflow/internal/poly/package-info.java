/**
 * Polynomials, quadrature, and the small vectors and tensors that they fill. It may use {@code
 * internal.util}.
 */
@NullMarked
package org.mimflow.internal.poly;

import org.jspecify.annotations.NullMarked;
