/** Pathlines and the stream function. */
@NullMarked
package org.mimflow.darcy.internal.paths;

import org.jspecify.annotations.NullMarked;
