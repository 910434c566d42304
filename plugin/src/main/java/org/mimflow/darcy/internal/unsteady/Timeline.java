package org.mimflow.darcy.internal.unsteady;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import org.mimflow.darcy.Schedule;
import org.mimflow.darcy.Well;
import org.mimflow.darcy.internal.model.Inputs;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Enclosure;
import org.mimflow.field.internal.Formula;
import org.mimflow.field.internal.Hull;
import org.mimflow.field.internal.Range;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Vectors;

/** What a problem's drivers do in time, as far as steps and their volumes must follow it. */
final class Timeline {
  /** A change matters from this share of the tolerance on, against the driver's largest. */
  private static final double MATTERS = 1e-3;

  /** The places at which a formula is followed if its features move, and the work they may take. */
  private static final int PLACES = 1024;

  private static final int MOST_BREAKS = 200_000;

  /** The samples of a Java function in time, over so many places at most. */
  private static final int SAMPLES = 1 << 17;

  private static final int SAMPLED_PLACES = 8;

  /** A step may pass so many marks. */
  private static final int MOST_MARKS = 1;

  /** The times after 0 and before the end at which a driver may jump or bend. */
  final NavigableSet<Double> switches = new TreeSet<>();

  /** For each driver, the ends of the stretch in which it has the most effect. */
  final List<double[]> peaks = new ArrayList<>();

  private final NavigableSet<Double> breaks = new TreeSet<>();
  private final NavigableSet<Double> marks = new TreeSet<>();
  private final Enclosure drivers;
  private final Hull everywhere;
  private final double margin;

  Timeline(Model model, Schedule schedule) {
    double[][] bounds = model.mesh.bounds();
    // A curved cell bulges beyond its nodes, and a plane mesh is sampled at z = 0.
    double[] bulge =
        Vectors.scaled(
            model.mesh.geometryOrder() > 1 ? 0.25 : 0, Vectors.plus(bounds[1], -1, bounds[0]));
    this.everywhere =
        Hull.box(Vectors.plus(bounds[0], -1, bulge), Vectors.plus(bounds[1], 1, bulge));
    if (model.mesh.spaceDimension() == 2) {
      everywhere.lower[2] = everywhere.upper[2] = 0;
    }
    this.margin = Features.margin(schedule.end());
    List<Inputs.Input> inputs =
        Inputs.of(model.problem).stream()
            .filter(
                input ->
                    (input.drives() || (model.varies && input.conducts()))
                        && input.formula().mayUseTime())
            .toList();
    this.drivers =
        Enclosure.inTime(inputs.stream().map(Inputs.Input::formula).toArray(Field[]::new));
    NavigableSet<Double> found = new TreeSet<>();
    for (Inputs.Input input : inputs) {
      List<Features> all = search(model, input, schedule);
      gather(model.communicator, all, Features::switches, found);
      gather(model.communicator, all, Features::breaks, breaks);
      gather(model.communicator, all, Features::marks, marks);
      peaks.add(model.communicator.first(all.isEmpty() ? new double[0] : all.get(0).peak()));
      if (model.communicator.any(!all.stream().allMatch(Features::complete))) {
        model.warnings.add(
            input
                .formula()
                .placed(
                    "the "
                        + input.key()
                        + " changes in more than "
                        + Features.MOST_CUTS
                        + " places in time, or in a way that cannot be followed, so a short pulse may be missed; simplify the formula, or lower max_step"));
      }
    }
    peaks.removeIf(peak -> peak.length == 0);
    Arrays.stream(schedule.breakpoints()).forEach(found::add);
    for (double time : found.subSet(4 * margin, false, schedule.end() - 4 * margin, false)) {
      if (switches.isEmpty() || time > switches.last() + 4 * margin) {
        switches.add(time);
      }
    }
  }

  private List<Features> search(Model model, Inputs.Input input, Schedule schedule) {
    Formula formula = input.formula();
    double share = MATTERS * schedule.tolerance();
    List<Features> all = new ArrayList<>();
    Enclosure anywhere = Enclosure.inTime(formula);
    boolean local = input.owner() instanceof Well;
    if (formula.usesTime() && !local) {
      all.add(Features.of(anywhere, everywhere, schedule.end(), share));
    }
    if (formula.usesTime() && (local || anywhere.mixesSpaceAndTime())) {
      Enclosure here = Enclosure.of(formula);
      int work = 0;
      for (double[] at : input.places(model.medium, PLACES)) {
        Features features = Features.of(here, Hull.box(at, at), schedule.end(), share);
        all.add(features);
        work += features.complete() ? features.breaks().length : MOST_BREAKS;
        if (work >= MOST_BREAKS) {
          break;
        }
      }
    }
    List<double[]> places =
        formula.isOpaque() ? input.places(model.medium, SAMPLED_PLACES) : List.of();
    for (double[] at : places) {
      all.add(
          Features.sampled(
              time -> formula.at(at[0], at[1], at[2], time),
              schedule.end(),
              SAMPLES / places.size()));
    }
    return all;
  }

  private static void gather(
      Communicator communicator,
      List<Features> all,
      Function<Features, double[]> times,
      Set<Double> into) {
    double[] ours = all.stream().map(times).flatMapToDouble(Arrays::stream).distinct().toArray();
    communicator.gather(ours).forEach(theirs -> Arrays.stream(theirs).forEach(into::add));
  }

  /** A time just before a stop, which the data before the stop govern. */
  double before(double stop) {
    return stop - 2 * margin;
  }

  /** How long the data have been as they are at a stop, or the time that they take to change. */
  double age(double stop) {
    Double mark = marks.lower(stop - 4 * margin);
    Double earlier = mark == null ? null : marks.lower(mark);
    double changed = Objects.requireNonNullElse(switches.lower(stop - 4 * margin), 0.0);
    return stop - Math.max(changed, earlier == null ? 0 : earlier);
  }

  /** Whether no driver changes between two stops. */
  boolean isSteady(double from, double to) {
    return Arrays.stream(drivers.over(everywhere.during(from + 5 * margin, to - 5 * margin)))
        .noneMatch(Range::moves);
  }

  /** Whether the stages of a step would see all that matters in it. */
  boolean isResolved(double from, double to) {
    return to - from < 8 * margin
        || marks.subSet(from + 4 * margin, false, to - 4 * margin, false).stream()
            .skip(MOST_MARKS)
            .findAny()
            .isEmpty();
  }

  /** A rule for the mean over a step, with so many points on each smooth stretch. */
  Quadrature mean(double from, double to, int points) {
    double[] ends =
        Stream.of(
                Set.of(from),
                to - from < 8 * margin
                    ? Set.<Double>of()
                    : breaks.subSet(from + 4 * margin, false, to - 4 * margin, false),
                Set.of(to))
            .flatMap(Set::stream)
            .mapToDouble(time -> time)
            .toArray();
    Quadrature rule = Quadrature.composite(ends, width -> points);
    return new Quadrature(rule.points(), Vectors.scaled(1 / (to - from), rule.weights()));
  }
}
