/**
 * Meshes of curved quadrilaterals and hexahedra, and their import from Gmsh. It may use {@code
 * internal.parallel}, {@code internal.poly}.
 */
@NullMarked
package org.mimflow.mesh;

import org.jspecify.annotations.NullMarked;
