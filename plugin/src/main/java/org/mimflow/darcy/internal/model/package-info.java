/**
 * The problem as data on a mesh: what holds in each cell and on each side. It may use {@code
 * darcy.internal.problem}, {@code space.internal.subcell}.
 */
@NullMarked
package org.mimflow.darcy.internal.model;

import org.jspecify.annotations.NullMarked;
