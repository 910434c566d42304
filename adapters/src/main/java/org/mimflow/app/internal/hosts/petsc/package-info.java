/** Runs across MPI ranks, with PETSc and hypre through JavaCPP. */
@NullMarked
package org.mimflow.app.internal.hosts.petsc;

import org.jspecify.annotations.NullMarked;
