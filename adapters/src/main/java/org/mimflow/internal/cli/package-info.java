/** The command line. */
@NullMarked
package org.mimflow.internal.cli;

import org.jspecify.annotations.NullMarked;
