/** Case files. */
@NullMarked
package org.mimflow.app.internal.casefile;

import org.jspecify.annotations.NullMarked;
