package org.mimflow.app.internal.fit;

import java.util.List;
import java.util.Optional;

/**
 * Where a search ended.
 *
 * @param jacobian by parameter: the derivatives of the residuals; empty if the search had none
 * @param shortfall why it has not converged, if it has not
 */
record Optimum(
    Misfit.Trial trial, int iterations, List<double[]> jacobian, Optional<String> shortfall) {}
