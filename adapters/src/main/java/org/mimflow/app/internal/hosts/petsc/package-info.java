/**
 * Runs across MPI ranks, with PETSc and hypre through JavaCPP. It may use {@code
 * app.internal.hosts.natives}.
 */
@NullMarked
package org.mimflow.app.internal.hosts.petsc;

import org.jspecify.annotations.NullMarked;
