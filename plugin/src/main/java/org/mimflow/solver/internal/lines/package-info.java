/**
 * The lowest order on nearly rectangular cells, solved for the cells' pressures. It may use {@code
 * solver.internal}.
 */
@NullMarked
package org.mimflow.solver.internal.lines;

import org.jspecify.annotations.NullMarked;
