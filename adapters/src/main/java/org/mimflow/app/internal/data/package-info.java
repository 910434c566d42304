/** Tabulated fields: GRDECL, columns of numbers, and Gmsh views. */
@NullMarked
package org.mimflow.app.internal.data;

import org.jspecify.annotations.NullMarked;
