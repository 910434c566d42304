/**
 * Effective permeability, with one load case for each axis. It may use {@code
 * darcy.internal.hybrid}, {@code darcy.internal.post.bounds}.
 */
@NullMarked
package org.mimflow.darcy.internal.post.upscale;

import org.jspecify.annotations.NullMarked;
