/** Pictures of solutions, and charts. It may use {@code app.internal.output}. */
@NullMarked
package org.mimflow.app.internal.picture;

import org.jspecify.annotations.NullMarked;
