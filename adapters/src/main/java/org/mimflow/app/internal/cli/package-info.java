/** The command line. */
@NullMarked
package org.mimflow.app.internal.cli;

import org.jspecify.annotations.NullMarked;
