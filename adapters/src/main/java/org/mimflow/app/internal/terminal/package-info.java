/**
 * What the command line shows: messages, tables and the progress bar. It may use {@code
 * internal.util}.
 */
@NullMarked
package org.mimflow.app.internal.terminal;

import org.jspecify.annotations.NullMarked;
