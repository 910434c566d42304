/**
 * The command line. It may use {@code app.internal.fit}, {@code app.internal.gis}, {@code
 * app.internal.hosts.petsc}, {@code app.internal.terminal}, {@code darcy.internal.post.upscale}.
 */
@NullMarked
package org.mimflow.app.internal.cli;

import org.jspecify.annotations.NullMarked;
