/**
 * Darcy flow: describe a problem with {@link org.mimflow.darcy.Darcy}, and read its {@link
 * org.mimflow.darcy.Solution}.
 */
@NullMarked
package org.mimflow.darcy;

import org.jspecify.annotations.NullMarked;
