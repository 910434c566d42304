/** What every part of mimflow shares. */
@NullMarked
package org.mimflow;

import org.jspecify.annotations.NullMarked;
