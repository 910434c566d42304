/** Runs a case and reports on it, for the command line and for hosts. */
@NullMarked
package org.mimflow.app.internal.run;

import org.jspecify.annotations.NullMarked;
