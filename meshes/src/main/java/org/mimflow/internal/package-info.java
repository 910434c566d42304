/** Helpers shared by mimflow's modules. Like every package named internal, it may change freely. */
@NullMarked
package org.mimflow.internal;

import org.jspecify.annotations.NullMarked;
