/** Output formats. It may use {@code app.internal.run}. */
@NullMarked
package org.mimflow.app.internal.output;

import org.jspecify.annotations.NullMarked;
