/** Water budgets. It may use {@code darcy.internal.mixed}. */
@NullMarked
package org.mimflow.darcy.internal.post.budget;

import org.jspecify.annotations.NullMarked;
