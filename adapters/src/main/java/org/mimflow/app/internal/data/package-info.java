/**
 * Tabulated fields: GRDECL, columns of numbers, and Gmsh views. It may use {@code field.internal},
 * {@code mesh.internal.msh}.
 */
@NullMarked
package org.mimflow.app.internal.data;

import org.jspecify.annotations.NullMarked;
