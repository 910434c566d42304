/** Output formats. */
@NullMarked
package org.mimflow.app.internal.output;

import org.jspecify.annotations.NullMarked;
