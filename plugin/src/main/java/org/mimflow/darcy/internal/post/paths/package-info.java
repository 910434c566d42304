/** Pathlines and the stream function. It may use {@code darcy.internal.post.table}. */
@NullMarked
package org.mimflow.darcy.internal.post.paths;

import org.jspecify.annotations.NullMarked;
