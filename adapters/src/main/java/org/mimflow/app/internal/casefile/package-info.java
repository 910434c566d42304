/**
 * Case files. It may use {@code app.internal.casefile.keys}, {@code app.internal.data}, {@code
 * app.internal.meshing}, {@code app.internal.query}, {@code darcy.internal.adapt}.
 */
@NullMarked
package org.mimflow.app.internal.casefile;

import org.jspecify.annotations.NullMarked;
