/**
 * A problem laid onto its mesh: materials, boundaries and loads by cell and side, and the
 * solution's fields.
 */
@NullMarked
package org.mimflow.darcy.internal;

import org.jspecify.annotations.NullMarked;
