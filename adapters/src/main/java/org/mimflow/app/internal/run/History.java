package org.mimflow.app.internal.run;

import java.util.ArrayList;
import java.util.List;
import org.mimflow.darcy.Budget;

/** What is kept of each time step: probes, and the budget. */
public final class History {
  /** The budget holds mean rates over the step; it is empty at the start. */
  public record Moment(double time, double[] pressures, List<Budget> budget) {}

  /** In still water a discrepancy is measured against this share of the store. */
  private static final double STILL = 1e-2;

  public final List<Moment> moments = new ArrayList<>();

  /** The size of the water held at the start. */
  double store;

  /** The volumes that have entered and left, by line of the budget. */
  public List<Budget> volumes() {
    List<Budget> totals = new ArrayList<>();
    for (int step = 1; step < moments.size(); step++) {
      double length = moments.get(step).time - moments.get(step - 1).time;
      List<Budget> rates = moments.get(step).budget;
      for (int i = 0; i < rates.size(); i++) {
        Budget rate = rates.get(i);
        if (step == 1) {
          totals.add(new Budget(rate.kind(), rate.name(), 0, 0));
        }
        totals.set(
            i,
            new Budget(
                rate.kind(),
                rate.name(),
                totals.get(i).in() + length * rate.in(),
                totals.get(i).out() + length * rate.out()));
      }
    }
    return totals;
  }

  /**
   * The largest volume that any step leaves unaccounted for, over the volume that enters in the
   * whole run. If next to nothing does, both are round-off, and the store sets the scale.
   */
  public double worstDiscrepancy() {
    double worst = 0;
    for (int step = 1; step < moments.size(); step++) {
      double length = moments.get(step).time - moments.get(step - 1).time;
      worst =
          Math.max(
              worst,
              length
                  * Math.abs(
                      moments.get(step).budget.stream()
                          .mapToDouble(line -> line.in() - line.out())
                          .sum()));
    }
    return worst == 0
        ? 0
        : worst / Math.max(STILL * store, volumes().stream().mapToDouble(Budget::in).sum());
  }
}
