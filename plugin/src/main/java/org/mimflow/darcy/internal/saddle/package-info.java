/** The paper's symmetric saddle-point system, for export and as a cross-check. */
@NullMarked
package org.mimflow.darcy.internal.saddle;

import org.jspecify.annotations.NullMarked;
