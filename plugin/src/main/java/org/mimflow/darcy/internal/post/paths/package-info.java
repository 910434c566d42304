/** Pathlines and the stream function. It may use {@code darcy.internal.mixed}. */
@NullMarked
package org.mimflow.darcy.internal.post.paths;

import org.jspecify.annotations.NullMarked;
