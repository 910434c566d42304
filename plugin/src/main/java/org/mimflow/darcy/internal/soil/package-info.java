/**
 * How soils and aquifers hold and conduct water as they drain. It may use {@code
 * darcy.internal.model}.
 */
@NullMarked
package org.mimflow.darcy.internal.soil;

import org.jspecify.annotations.NullMarked;
