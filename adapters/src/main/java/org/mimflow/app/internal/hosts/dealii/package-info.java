/** Has deal.II number, assemble and solve, with our element, through JavaCPP. */
@NullMarked
package org.mimflow.app.internal.hosts.dealii;

import org.jspecify.annotations.NullMarked;
