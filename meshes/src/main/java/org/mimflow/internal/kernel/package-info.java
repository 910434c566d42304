/**
 * Dense arithmetic on several cells at once, one in each vector lane. It may use {@code
 * internal.parallel}, {@code internal.poly}.
 */
@NullMarked
package org.mimflow.internal.kernel;

import org.jspecify.annotations.NullMarked;
