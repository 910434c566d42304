/** Values on rectilinear grids, and their place on the earth. It may use {@code field.internal}. */
@NullMarked
package org.mimflow.app.internal.data.grid;

import org.jspecify.annotations.NullMarked;
