/**
 * Meshes without Gmsh: layers on a plan, and regions from shapes. It may use {@code
 * app.internal.data.shapes}, {@code darcy.internal.problem}.
 */
@NullMarked
package org.mimflow.app.internal.meshing;

import org.jspecify.annotations.NullMarked;
