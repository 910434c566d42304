/**
 * A model's data, integrated over cells and sides however rough they are. It may use {@code
 * darcy.internal.model}.
 */
@NullMarked
package org.mimflow.darcy.internal.integrals;

import org.jspecify.annotations.NullMarked;
