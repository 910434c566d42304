/**
 * Points, lines and polygons: GeoJSON, and values at scattered points. It may use {@code
 * app.internal.data.table}.
 */
@NullMarked
package org.mimflow.app.internal.data.shapes;

import org.jspecify.annotations.NullMarked;
