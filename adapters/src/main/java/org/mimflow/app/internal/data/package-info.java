/**
 * Turns a data file into fields, by way of the reader for its format. It may use {@code
 * app.internal.data.deck}, {@code app.internal.data.raster}, {@code app.internal.data.shapes},
 * {@code app.internal.data.vtk}, {@code mesh.internal.msh}.
 */
@NullMarked
package org.mimflow.app.internal.data;

import org.jspecify.annotations.NullMarked;
