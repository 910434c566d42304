/** ESRI ASCII and GeoTIFF rasters. It may use {@code app.internal.data.table}. */
@NullMarked
package org.mimflow.app.internal.data.raster;

import org.jspecify.annotations.NullMarked;
