/** Topology, validity checks and point search behind {@link org.mimflow.mesh.Mesh}. */
@NullMarked
package org.mimflow.mesh.internal;

import org.jspecify.annotations.NullMarked;
