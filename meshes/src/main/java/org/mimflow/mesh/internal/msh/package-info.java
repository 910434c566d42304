/**
 * The MSH file format, and its elements turned into quadrilaterals and hexahedra. It may use {@code
 * mesh.internal.topology}.
 */
@NullMarked
package org.mimflow.mesh.internal.msh;

import org.jspecify.annotations.NullMarked;
