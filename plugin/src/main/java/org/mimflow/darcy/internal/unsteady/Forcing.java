package org.mimflow.darcy.internal.unsteady;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.integrals.CellIntegrals;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.mixed.PressureConstraints;
import org.mimflow.darcy.internal.model.Inputs;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.poly.Quadrature;

/**
 * The loads of each stage of a step.
 *
 * <p>The method's weights integrate the loads only to its order. What they miss of each source's
 * and flux's mean over the step is added to all stages but the last, which is the result and keeps
 * the rates of its time. So every volume is the integral of its rate.
 */
final class Forcing {
  /** Gauss points on each smooth stretch: a few, and more if the weights miss above a share. */
  private static final int POINTS = 5;

  private static final int MORE_POINTS = 16;
  private static final double ROUGH = 1e-6;

  /** A step's loads, and what the weights alone would have missed of their mean. */
  record Stages(List<LoadCase> loads, @Nullable LoadCase missed) {}

  private final Model model;
  private final PressureConstraints constraints;
  private final Timeline timeline;
  private final Tableau tableau;
  private final CellIntegrals integrals;
  private final boolean sourcesVary;
  private final boolean volumesVary;
  private final double @Nullable [] steadySources;

  /** The loads of the present period, if they do not change within it. */
  private @Nullable LoadCase held;

  Forcing(
      Model model,
      PressureConstraints constraints,
      Timeline timeline,
      CellIntegrals integrals,
      Tableau tableau) {
    this.tableau = tableau;
    this.model = model;
    this.constraints = constraints;
    this.timeline = timeline;
    this.integrals = integrals;
    List<String> varying =
        Inputs.of(model.problem).stream()
            .filter(input -> input.drives() && input.formula().mayUseTime())
            .map(Inputs.Input::key)
            .toList();
    this.sourcesVary = varying.contains("source");
    this.volumesVary = varying.stream().anyMatch(List.of("source", "rate", "flux")::contains);
    this.steadySources = sourcesVary ? null : integrals.sources(0);
  }

  LoadCase at(double time) {
    double[] sources =
        sourcesVary
            ? integrals.sources(time)
            : steadySources == null ? null : steadySources.clone();
    return constraints.balance(LoadCase.at(model, time, sources));
  }

  /** Turns to the period between two stops. */
  void enter(double from, double to) {
    held = timeline.isSteady(from, to) ? at(from / 2 + to / 2) : null;
  }

  /**
   * The times of the stages' data. A step that closes its period ends on those from before the
   * stop.
   */
  double[] times(double start, double end, boolean closing) {
    double[] times =
        Arrays.stream(tableau.shares()).map(share -> start + share * (end - start)).toArray();
    times[times.length - 1] = closing ? Math.max(start, timeline.before(end)) : end;
    return times;
  }

  Stages stages(double start, double end, boolean closing) {
    double[] shares = tableau.shares();
    if (held != null) {
      return new Stages(Collections.nCopies(shares.length, held), null);
    }
    List<LoadCase> loads = new ArrayList<>();
    for (double time : times(start, end, closing)) {
      loads.add(at(time));
    }
    if (!volumesVary) {
      return new Stages(loads, null);
    }
    LoadCase missed = missed(loads, timeline.mean(start, end, POINTS));
    double[] sizes =
        model.communicator.max(
            missed.largestVolume(),
            loads.stream().mapToDouble(LoadCase::largestVolume).max().orElseThrow());
    LoadCase exact =
        sizes[0] > ROUGH * sizes[1]
            ? missed(loads, timeline.mean(start, end, MORE_POINTS))
            : missed;
    for (int stage = 0; stage < shares.length - 1; stage++) {
      loads.set(
          stage,
          loads.get(stage).plusVolumes(1 / (1 - tableau.weights()[shares.length - 1]), exact));
    }
    return new Stages(loads, exact);
  }

  /** It is summed in differences, so that what does not change in time misses nothing at all. */
  private LoadCase missed(List<LoadCase> stages, Quadrature mean) {
    LoadCase first = stages.get(0);
    LoadCase missed = first.plusVolumes(-1, first);
    for (int point = 0; point < mean.size(); point++) {
      missed =
          missed.plusVolumes(
              mean.weights()[point], at(mean.points()[point]).plusVolumes(-1, first));
    }
    for (int stage = 1; stage < stages.size(); stage++) {
      missed =
          missed.plusVolumes(-tableau.weights()[stage], stages.get(stage).plusVolumes(-1, first));
    }
    return missed;
  }
}
