/** Meshes of curved quadrilaterals and hexahedra, and their import from Gmsh. */
@NullMarked
package org.mimflow.mesh;

import org.jspecify.annotations.NullMarked;
