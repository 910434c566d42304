/**
 * The tables of keys behind a case, from TOML or from a program, and back to TOML. It may use
 * {@code internal.util}.
 */
@NullMarked
package org.mimflow.app.internal.casefile.keys;

import org.jspecify.annotations.NullMarked;
