/**
 * VTK's legacy and XML files. It may use {@code app.internal.data.table}, {@code
 * mesh.internal.topology}.
 */
@NullMarked
package org.mimflow.app.internal.data.vtk;

import org.jspecify.annotations.NullMarked;
