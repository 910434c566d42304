/**
 * One case at other values of its parameters, and the derivatives of its results by them. It may
 * use {@code app.internal.run}.
 */
@NullMarked
package org.mimflow.app.internal.study;

import org.jspecify.annotations.NullMarked;
