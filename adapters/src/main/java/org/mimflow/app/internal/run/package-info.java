/**
 * Runs a case and reports on it, for the command line and for hosts. It may use {@code
 * app.internal.casefile}, {@code darcy.internal.adapt}, {@code darcy.internal.unsteady}.
 */
@NullMarked
package org.mimflow.app.internal.run;

import org.jspecify.annotations.NullMarked;
