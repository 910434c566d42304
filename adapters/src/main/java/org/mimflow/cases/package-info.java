/**
 * Case files, their reports and their output files: what the command line does, as calls. It may
 * use {@code app.internal.cli}.
 */
@NullMarked
package org.mimflow.cases;

import org.jspecify.annotations.NullMarked;
