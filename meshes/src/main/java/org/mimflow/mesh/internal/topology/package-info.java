/**
 * Which cells meet, and how their sides are turned. It may use {@code mesh}, {@code
 * mesh.internal.geometry}.
 */
@NullMarked
package org.mimflow.mesh.internal.topology;

import org.jspecify.annotations.NullMarked;
