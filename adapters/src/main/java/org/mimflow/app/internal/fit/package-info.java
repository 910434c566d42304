/**
 * Fits parameters and fields to observations. Start reading at {@code Misfit}. It may use {@code
 * app.internal.picture}, {@code app.internal.study}.
 */
@NullMarked
package org.mimflow.app.internal.fit;

import org.jspecify.annotations.NullMarked;
