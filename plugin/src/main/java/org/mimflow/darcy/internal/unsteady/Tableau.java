package org.mimflow.darcy.internal.unsteady;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.mimflow.darcy.internal.mixed.LoadCase;

/** Butcher's tableau of a diagonally implicit Runge-Kutta method whose last stage is its result. */
record Tableau(double[][] rows) {
  double[] weights() {
    return rows[rows.length - 1];
  }

  /** The share of the step that has passed at each stage. */
  double[] shares() {
    return Arrays.stream(rows).mapToDouble(row -> Arrays.stream(row).sum()).toArray();
  }

  /** The method's mean of the stages' volumes. */
  LoadCase mean(List<LoadCase> stages) {
    LoadCase mean = stages.get(0).plusVolumes(-1, stages.get(0));
    for (int stage = 0; stage < rows.length; stage++) {
      mean = mean.plusVolumes(weights()[stage], stages.get(stage));
    }
    return mean;
  }

  /** Likewise of their outflows. */
  IntToDoubleFunction meanOutflows(List<IntToDoubleFunction> stages) {
    return side -> {
      double sum = 0;
      for (int stage = 0; stage < rows.length; stage++) {
        sum += weights()[stage] * stages.get(stage).applyAsDouble(side);
      }
      return sum;
    };
  }
}
