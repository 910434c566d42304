/** Guaranteed error bounds, by Prager and Synge's hypercircle. */
@NullMarked
package org.mimflow.darcy.internal.bounds;

import org.jspecify.annotations.NullMarked;
