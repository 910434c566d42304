/**
 * The paper's equations, their loads and their solution. Start reading at {@code MixedSystem}. It
 * may use {@code darcy.internal.audit}.
 */
@NullMarked
package org.mimflow.darcy.internal.mixed;

import org.jspecify.annotations.NullMarked;
