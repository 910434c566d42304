/** Output formats. */
@NullMarked
package org.mimflow.internal.output;

import org.jspecify.annotations.NullMarked;
