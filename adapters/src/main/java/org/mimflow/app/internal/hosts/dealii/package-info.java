/**
 * Has deal.II number, assemble and solve, with our element, through JavaCPP. It may use {@code
 * app.internal.hosts.natives}.
 */
@NullMarked
package org.mimflow.app.internal.hosts.dealii;

import org.jspecify.annotations.NullMarked;
