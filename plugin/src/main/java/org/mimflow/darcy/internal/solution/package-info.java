/**
 * A flow as users see it: values, norms, and warnings about the result. It may use {@code
 * darcy.internal.nonlinear}, {@code darcy.internal.post.bounds}, {@code
 * darcy.internal.post.budget}, {@code darcy.internal.post.paths}.
 */
@NullMarked
package org.mimflow.darcy.internal.solution;

import org.jspecify.annotations.NullMarked;
