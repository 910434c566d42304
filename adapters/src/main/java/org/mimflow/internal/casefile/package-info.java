/** Case files. */
@NullMarked
package org.mimflow.internal.casefile;

import org.jspecify.annotations.NullMarked;
