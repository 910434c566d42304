/** Maps for GIS programs: GeoTIFF and GeoJSON. It may use {@code app.internal.picture}. */
@NullMarked
package org.mimflow.app.internal.gis;

import org.jspecify.annotations.NullMarked;
