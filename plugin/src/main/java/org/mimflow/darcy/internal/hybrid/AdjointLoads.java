package org.mimflow.darcy.internal.hybrid;

import java.util.Map;
import org.mimflow.darcy.internal.mixed.LoadCase;

/**
 * What drives an adjoint problem. The equations are symmetric, apart from the bores, so it shares
 * the set-up of the flow itself.
 *
 * @param loads its sources, and the rates of the {@link Bores#transposed} wells
 * @param forces by cell: a force on each of its sub-face flows, which stands in place of the body
 *     force
 * @param heads by well: the pressure at which it is held, if it is
 */
public record AdjointLoads(LoadCase loads, Map<Integer, double[]> forces, double[] heads) {}
