package org.mimflow.solver.internal.plan;

/**
 * What a {@link Planner} goes by, besides sizes. Skewness and stretch are means over cells, in the
 * metric of their tensors, and are 1 for cubes of an isotropic material.
 *
 * @param skewness (1 + c) / (1 - c), where c is the largest cosine between a cell's axes
 * @param stretch the largest ratio of the conductances along two axes
 * @param rough whether the permeability has features within many cells
 * @param reused whether one set-up serves many time steps
 * @param needsMatrices what rules out the matrix-free method, or nothing
 * @param needsFaces likewise for the cell-centred method
 */
public record Traits(
    double skewness,
    double stretch,
    boolean rough,
    boolean reused,
    String needsMatrices,
    String needsFaces) {}
