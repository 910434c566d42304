/** Work shared among threads, and among ranks. It may use {@code internal.util}. */
@NullMarked
package org.mimflow.internal.parallel;

import org.jspecify.annotations.NullMarked;
