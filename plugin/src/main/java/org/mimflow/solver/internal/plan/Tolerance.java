package org.mimflow.solver.internal.plan;

/**
 * The residual to reach is {@code relative} times the flow through the model, or times {@code
 * leastFlow} once less flows, as near rest.
 */
public record Tolerance(double relative, double leastFlow) {}
