/** Runs across MPI ranks, with PETSc and hypre through JavaCPP. */
@NullMarked
package org.mimflow.internal.petsc;

import org.jspecify.annotations.NullMarked;
