/**
 * The water table of a flow, and its seepage faces. It may use {@code darcy.internal.mixed}, {@code
 * darcy.internal.soil}.
 */
@NullMarked
package org.mimflow.darcy.internal.post.table;

import org.jspecify.annotations.NullMarked;
