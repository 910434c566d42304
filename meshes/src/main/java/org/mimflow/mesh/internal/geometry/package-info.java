/**
 * The curved maps of the cells as they were read: their hulls, Jacobians and search tree. It may
 * use {@code internal.parallel}, {@code internal.poly}.
 */
@NullMarked
package org.mimflow.mesh.internal.geometry;

import org.jspecify.annotations.NullMarked;
