package org.mimflow.darcy.internal.post.paths;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.HangingFace;
import org.mimflow.mesh.Location;
import org.mimflow.mesh.Mesh;
import org.mimflow.mesh.Twist;
import org.mimflow.space.internal.TraceSpace;

/**
 * One particle's way, in reference coordinates. It changes cell only through a side at which the
 * flux points out, so it cannot cross a wall, and it passes edges and vertices one side at a time.
 */
final class Walk {
  static final double TOLERANCE = 2e-8;

  /** From this close to a side, a straight hop reaches it within the tolerance. */
  static final double NEAR = 3e-5;

  /** A step is aimed so many times as far as the next side, and cut back by its dense output. */
  private static final double OVERSHOOT = 1.1;

  /** The places in a step at which it is looked at for leaving the cell. */
  private static final int LOOKS = 4;

  /** A step is cut this close to a side, or relatively to the time limit. */
  private static final double LANDING = 1e-11;

  /** The share of the step that the error allows which is tried, and the limits on its change. */
  private static final double SAFETY = 0.75;

  private static final double MOST_SHRINKING = 0.2;
  private static final double MOST_GROWTH = 4;

  /** In reference lengths: the longest step, and the least that is tried in a new cell. */
  private static final double LONGEST = 3;

  private static final double FIRST = 0.2;

  /** The most between the points of a path, and between looks at a well or a water table. */
  private static final double FINE = 0.25;

  /** Speeds below this share of the cell's are round-off. */
  private static final double STILL = 1e-9;

  /** On the axis all rates vanish with the radius, so a particle keeps this far off it. */
  private static final double OFF_AXIS = 1e-7;

  /** Within this share of its cell's mean radius, a particle is beside the axis. */
  private static final double BESIDE_AXIS = 1e-3;

  /** A particle with no time limit that crosses so many periodic faces never leaves. */
  private static final int MOST_PERIODS = 1000;

  /** A share of a particle's water below this is round-off. */
  private static final double TRACE = 1e-9;

  private static final String WATER_TABLE = "water table";

  private static final int MOST_STEPS = 20_000_000;
  private static final int MOST_STEPS_IN_A_CELL = 20_000;

  private final Tracer tracer;
  private final CellVelocity.Maker maker;
  private final Seeds.Start start;
  private final boolean recording;
  private final double timeLimit;
  private final List<Fate> fates = new ArrayList<>();
  private final Mesh mesh;
  private final int dimension;
  private final DormandPrince stepper;
  private final List<double[]> points = new ArrayList<>();

  /** The reference coordinates and then the time, and their rates. */
  private final double[] state;

  private final double[] rates;
  private int cell;
  private CellVelocity velocity;
  private List<Screen> sinks = List.of();

  /** The share of the particle's water that no sink has taken. */
  private double left;

  /** The time at which it entered the cell, and how far s has gone since. */
  private double entered;

  private double lingered;
  private int periods;

  /** The next step, in reference lengths. */
  private double stride = FIRST;

  private int stepsHere;
  private int idleCrossings;

  /**
   * In a well's cells: the point from which radial flow arrives soonest, when, and how many points
   * came before it.
   */
  private double @Nullable [] approach;

  private double arrival = Double.POSITIVE_INFINITY;
  private int approachPoints;

  /** The last time and place below a sharp water table, and how deep that was. */
  private double[] wet = {};

  private double wetDepth;

  /** The side at which it has reached another rank's cell, or -1. */
  private int departure = -1;

  private int steps;

  Walk(
      Tracer tracer, CellVelocity.Maker maker, Relay.Trip trip, Location place, boolean recording) {
    this.left = trip.share();
    this.timeLimit = trip.limit();
    this.tracer = tracer;
    this.maker = maker;
    this.start = trip.start();
    this.recording = recording;
    this.mesh = tracer.model.mesh;
    this.dimension = mesh.dimension();
    this.stepper = new DormandPrince(dimension);
    this.state = Arrays.copyOf(place.reference(), dimension + 1);
    this.state[dimension] = start.time();
    this.rates = new double[dimension + 1];
    this.cell = place.cell();
    this.velocity = tracer.velocity(cell, maker);
  }

  Relay.Leg begin() {
    if (start.well() != null) {
      points.add(row(0, start.well()));
    }
    enter(cell);
    return run();
  }

  /** Goes on with what another rank has {@link #packed}. */
  Relay.Leg resume(Parcel parcel) {
    state[dimension] = entered = parcel.number();
    left = parcel.number();
    stride = parcel.number();
    steps = parcel.integer();
    periods = parcel.integer();
    idleCrossings = parcel.integer();
    double[] nearest = parcel.array();
    approach = nearest.length == 0 ? null : nearest;
    arrival = parcel.number();
    approachPoints = parcel.integer();
    wet = parcel.array();
    wetDepth = parcel.number();
    fates.addAll(parcel.list(() -> Fate.read(parcel, start)));
    points.addAll(parcel.list(parcel::array));
    if (!tracer.within.test(cell)) {
      return end(here(), "");
    }
    pass(cell, Arrays.copyOf(state, dimension));
    return run();
  }

  private Parcel packed() {
    settleCell();
    Parcel parcel = new Parcel();
    return parcel
        .put(state[dimension])
        .put(left)
        .put(stride)
        .put(steps)
        .put(periods)
        .put(idleCrossings)
        .putArray(approach == null ? new double[0] : approach)
        .put(arrival)
        .put(approachPoints)
        .putArray(wet)
        .put(wetDepth)
        .putList(fates, fate -> fate.write(parcel))
        .putList(points, parcel::putArray);
  }

  private Relay.Leg run() {
    for (; steps < MOST_STEPS && stepsHere++ < MOST_STEPS_IN_A_CELL; steps++) {
      double speed = 0;
      for (int axis = 0; axis < dimension; axis++) {
        speed = Math.max(speed, Math.abs(rates[axis]));
      }
      if (state[dimension] >= timeLimit * (1 - 1e-10)) {
        return end(here(), "time limit");
      }
      String dry = velocity.depth() == null ? null : checkDepth(velocity.depth());
      if (dry != null) {
        return new Relay.Outcome(end(wet, dry).fates(), points, dry.equals(WATER_TABLE));
      }
      for (int i = 0; i < velocity.wells().size(); i++) {
        if (velocity.wells().get(i).has(state, velocity.speed())) {
          return capture(velocity.wells().get(i).screen());
        }
        stride = Math.min(stride, Math.max(NEAR / 8, velocity.wells().get(i).distance(state) / 2));
      }
      if (speed <= 1e3 * still()) {
        return rest("stagnant");
      }
      if (periods > MOST_PERIODS && Double.isInfinite(timeLimit)) {
        break;
      }
      int reached = stepsHere == 1 ? followStream() : -1;
      int side = reached < 0 ? nextSide() : reached;
      double toSide =
          reached >= 0
              ? 0
              : side < 0
                  ? Double.POSITIVE_INFINITY
                  : (2 * (side % 2) - 1 - state[side / 2]) / rates[side / 2];
      double toLimit = (timeLimit - state[dimension]) / Math.abs(rates[dimension]);
      if (toSide * speed > NEAR || toLimit < toSide) {
        // A well's flux has a kink at the cell's sides, and the polynomials go on smoothly.
        double aim = velocity.wells().isEmpty() ? OVERSHOOT : 1;
        double most = velocity.depth() == null && sinks.isEmpty() ? LONGEST : FINE;
        advance(Math.min(Math.min(stride, most) / speed, aim * Math.min(toSide, toLimit)), speed);
      } else {
        String exit = cross(side, toSide);
        if (exit != null) {
          return end(here(), exit);
        }
        if (departure >= 0) {
          return new Relay.Departure(departure, Arrays.copyOf(state, dimension), packed());
        }
      }
    }
    return rest("circling");
  }

  /** Goes from one side to the next along the cell's stream function. Returns that side, or -1. */
  private int followStream() {
    CellStream stream = velocity.stream();
    CellStream.Way way =
        stream == null || (Math.abs(state[0]) < 1 && Math.abs(state[1]) < 1)
            ? null
            : stream.cross(state, rates, recording ? FINE : Double.POSITIVE_INFINITY);
    if (way == null) {
      return -1;
    }
    double before = state[dimension];
    double[] last = way.stops().get(way.stops().size() - 1);
    if (before + last[dimension] > timeLimit) {
      return -1;
    }
    idleCrossings =
        Math.abs(last[0] - state[0]) + Math.abs(last[1] - state[1]) > NEAR ? 0 : idleCrossings;
    for (double[] stop : way.stops()) {
      System.arraycopy(stop, 0, state, 0, dimension);
      state[dimension] = before + stop[dimension];
      addPoint();
    }
    return way.side();
  }

  /**
   * Ends a particle that rises out of the water on its way back, or that starts where nothing
   * flows.
   */
  private @Nullable String checkDepth(Series series) {
    double depth = velocity.value(series, state);
    boolean first = wet.length == 0;
    if (depth >= 0 || first) {
      wet = here();
      wetDepth = depth;
    }
    if (depth < 0 && velocity.speed() < tracer.leastSpeed) {
      return "dry";
    }
    if (depth >= 0 || wetDepth < 0 || !tracer.backward || tracer.model.problem.isPlanView()) {
      return null;
    }
    wet = Vectors.plus(wet, wetDepth / (wetDepth - depth), Vectors.plus(here(), -1, wet));
    return WATER_TABLE;
  }

  /** The speed of round-off, which beside an axis falls with the radius. */
  private double still() {
    double ring =
        tracer.model.axis.touches(cell) ? Math.abs(rates[dimension]) / velocity.pores().mean() : 1;
    return STILL * velocity.speed() * Math.min(1, ring);
  }

  /**
   * Water that comes to rest in a distributed sink has not passed it, so none is set apart there.
   */
  private Relay.Outcome rest(String exit) {
    if (!sinks.isEmpty() && approach != null) {
      return capture(nearestSink(approach));
    }
    left += fates.stream().filter(fate -> fate.last().length == 1).mapToDouble(Fate::share).sum();
    fates.removeIf(fate -> fate.last().length == 1);
    lingered = 0;
    return end(
        here(),
        velocity.loss() > 0 && !velocity.sink().equals(CellVelocity.SOURCE)
            ? velocity.sink()
            : exit);
  }

  /** Sets apart a share of what is left. */
  private void lose(double share, String exit, double[] last) {
    if (share > TRACE) {
      fates.add(new Fate(start, exit, left * share, last, true));
      left *= 1 - share;
    }
  }

  /** A distributed sink takes its share halfway through the cell. */
  private void settleCell() {
    if (velocity.loss() > 0) {
      lose(
          -Math.expm1(-velocity.loss() * lingered),
          velocity.sink(),
          new double[] {entered / 2 + state[dimension] / 2});
    }
    entered = state[dimension];
    lingered = 0;
  }

  private boolean isOpen(int side) {
    return mesh.neighbour(cell, side) >= 0
        || !mesh.hangingFaces(cell, side).isEmpty()
        || tracer.exits.containsKey(cell * 2 * dimension + side)
        || tracer.passages.containsKey(cell * 2 * dimension + side)
        || tracer.relay.isShared(cell * 2 * dimension + side);
  }

  /** The open side that the present velocity would reach first, or -1. */
  private int nextSide() {
    int first = -1;
    double still = still();
    double least = Double.POSITIVE_INFINITY;
    for (int axis = 0; axis < dimension; axis++) {
      int side = 2 * axis + (rates[axis] > 0 ? 1 : 0);
      double length = (2 * (side % 2) - 1 - state[axis]) / rates[axis];
      if (Math.abs(rates[axis]) > still && length < least && isOpen(side)) {
        first = side;
        least = length;
      }
    }
    return first;
  }

  /**
   * Takes one step, as far as it stays in the cell and the time; or shortens the stride if that
   * fails.
   */
  private void advance(double length, double speed) {
    boolean beside =
        tracer.model.axis.touches(cell) && rates[dimension] < BESIDE_AXIS * velocity.pores().mean();
    double error = stepper.step(velocity, state, rates, length, beside);

    double span = length * speed;
    double change = SAFETY * Math.sqrt(Math.sqrt(Math.sqrt(TOLERANCE / error)));
    if (!(error <= TOLERANCE)) {

      stride = span * (change > MOST_SHRINKING ? change : MOST_SHRINKING);
      return;
    }
    boolean strays = stepper.strays || stepper.next[dimension] > timeLimit;
    if (strays || recording) {
      stepper.interpolate(velocity);
    }
    double share = strays ? shareWithin() : 1;
    if (share == 0) {
      stride = span * MOST_SHRINKING;
      return;
    }
    // A step that a side has shortened says little of a longer one.
    stride =
        Math.min(
            LONGEST, change < MOST_GROWTH ? span * change : Math.max(stride, span * MOST_GROWTH));
    idleCrossings = share * span > NEAR ? 0 : idleCrossings;
    int parts = recording ? (int) Math.ceil(share * span / FINE) : 1;
    for (int part = 1; part < parts; part++) {
      moveTo(share * part / parts);
      addPoint();
    }
    if (share < 1) {
      moveTo(share);
    } else {
      System.arraycopy(stepper.next, 0, state, 0, state.length);
      System.arraycopy(stepper.nextRates, 0, rates, 0, rates.length);
    }
    lingered += share * length;
    if (clamp() || share < 1) {
      velocity.rates(state, rates);
    }
    note();
  }

  private void moveTo(double share) {
    for (int i = 0; i < state.length; i++) {
      state[i] = stepper.at(i, share);
    }
  }

  /** The share of the last step before it first leaves the cell, or passes the time limit. */
  private double shareWithin() {
    for (int look = 1; look <= LOOKS; look++) {
      double before = (look - 1.0) / LOOKS;
      double after = (double) look / LOOKS;
      double share = after;
      for (int axis = 0; axis < dimension; axis++) {
        double there = stepper.at(axis, share);
        if (Math.abs(there) > DormandPrince.OUTSIDE) {
          double side = Math.signum(there);
          share =
              side * stepper.at(axis, before) >= 1 - LANDING
                  ? before
                  : stepper.whenReaches(axis, side, LANDING, before, share);
        }
      }
      if (stepper.at(dimension, share) > timeLimit) {
        return stepper.whenReaches(dimension, timeLimit, LANDING * timeLimit, before, share);
      }
      if (share < after) {
        return share;
      }
    }
    return 1;
  }

  /** Keeps the particle within the cell, and tells whether it was moved off an axis. */
  private boolean clamp() {
    boolean moved = false;
    for (int axis = 0; axis < dimension; axis++) {
      state[axis] = Math.max(-1, Math.min(1, state[axis]));
      if (Math.abs(state[axis]) > 1 - OFF_AXIS
          && tracer.model.axis.holds(cell, 2 * axis + (state[axis] > 0 ? 1 : 0))) {
        state[axis] = Math.signum(state[axis]) * (1 - OFF_AXIS);
        moved = true;
      }
    }
    return moved;
  }

  /** Hops to a side and passes it. Returns the name of the exit if the particle leaves. */
  private @Nullable String cross(int side, double length) {
    for (int i = 0; i < state.length; i++) {
      state[i] += length * rates[i];
    }
    state[side / 2] = 2 * (side % 2) - 1;
    lingered += length;
    clamp();
    velocity.rates(state, rates);
    double arriving = rates[side / 2] * state[side / 2];
    if (arriving <= still()) {
      return null;
    }
    int number = cell * 2 * dimension + side;
    for (HangingFace face : mesh.hangingFaces(cell, side)) {
      Location beyond = face.beyond(number, Arrays.copyOf(state, dimension)).orElse(null);
      if (beyond != null) {
        if (!tracer.within.test(beyond.cell())) {
          return "";
        }
        pass(beyond.cell(), beyond.reference());
        return null;
      }
    }
    int neighbour = mesh.neighbour(cell, side);
    TraceSpace.Pair passage = neighbour >= 0 ? null : tracer.passages.get(number);
    int across =
        neighbour >= 0
            ? neighbour * 2 * dimension + mesh.neighbourSide(cell, side)
            : passage == null ? -1 : passage.first();
    if (across < 0) {
      departure = tracer.relay.isShared(number) ? number : -1;
      return tracer.exits.get(number);
    }
    if (!tracer.within.test(across / (2 * dimension))) {
      return "";
    }
    int otherSide = across % (2 * dimension);
    double[] carried =
        Twist.carry(
            Arrays.copyOf(state, dimension),
            side,
            otherSide,
            passage == null ? mesh.twist(cell, side) : passage.twist());
    pass(across / (2 * dimension), carried);
    String drain = passage == null ? null : tracer.exits.get(number);
    if (drain == null) {
      periods += passage == null ? 0 : 1;
      return null;
    }
    // A drain takes what does not go on beyond it.
    double passing = -rates[otherSide / 2] * state[otherSide / 2] / arriving;
    if (passing > TRACE) {
      lose(1 - passing, drain, here());
    }
    return passing > TRACE ? null : drain;
  }

  private void pass(int next, double[] reference) {
    System.arraycopy(reference, 0, state, 0, dimension);
    // Flow can circle an edge or vertex; a particle that gets nowhere steps off it.
    for (int axis = 0; axis < dimension && idleCrossings > 32; axis++) {
      state[axis] *= 1 - Math.min(0.01, 1e-6 * idleCrossings);
    }
    idleCrossings++;
    enter(next);
  }

  private void enter(int next) {
    settleCell();
    cell = next;
    velocity = tracer.velocity(cell, maker);
    clamp();
    velocity.rates(state, rates);
    sinks =
        velocity.wells().isEmpty()
            ? List.of()
            : velocity.wells().stream()
                .filter(well -> well.rate() < 0)
                .map(Singularity::screen)
                .distinct()
                .toList();
    arrival = sinks.isEmpty() ? Double.POSITIVE_INFINITY : arrival;
    stride = Math.max(stride, FIRST);
    stepsHere = 0;
    note();
  }

  /** The time and the position. */
  private double[] here() {
    double[] position = new double[mesh.spaceDimension()];
    Arrays.setAll(position, c -> velocity.value(velocity.position()[c], state));
    if (tracer.model.axis.touches(cell)
        && position[0] < 4 * OFF_AXIS * velocity.position()[0].mean()) {
      position[0] = 0;
    }
    return row(state[dimension], position);
  }

  private static double[] row(double time, double[] position) {
    double[] row = new double[position.length + 1];
    row[0] = time;
    System.arraycopy(position, 0, row, 1, position.length);
    return row;
  }

  private void addPoint() {
    if (recording && (points.isEmpty() || state[dimension] > points.get(points.size() - 1)[0])) {
      points.add(here());
    }
  }

  private void note() {
    addPoint();
    if (!sinks.isEmpty() && state[dimension] < arrival) {
      double[] now = here();
      double estimate =
          now[0] + nearestSink(now).radialTime(Arrays.copyOfRange(now, 1, now.length), cell);
      if (estimate < arrival) {
        approach = now;
        arrival = estimate;
        approachPoints = points.size();
      }
    }
  }

  private static double gap(Screen screen, double[] row) {
    double[] position = Arrays.copyOfRange(row, 1, row.length);
    return Vectors.norm(Vectors.plus(screen.nearest(position), -1, position));
  }

  private Screen nearestSink(double[] row) {
    return Collections.min(sinks, Comparator.comparingDouble(screen -> gap(screen, row)));
  }

  private Relay.Outcome capture(Screen screen) {
    double[] from = requireNonNull(approach);
    if (!nearestSink(from).equals(screen)) {
      return end(
          row(state[dimension], screen.nearest(Arrays.copyOfRange(here(), 1, from.length))),
          screen.well().name());
    }
    double[] position = Arrays.copyOfRange(from, 1, from.length);
    points.subList(Math.min(approachPoints, points.size()), points.size()).clear();
    return end(row(arrival, screen.nearest(position)), screen.well().name());
  }

  private Relay.Outcome end(double[] last, String exit) {
    settleCell();
    if (points.size() > 1 && points.get(points.size() - 1)[0] >= last[0] * (1 - 1e-12)) {
      points.remove(points.size() - 1);
    }
    points.add(last);
    fates.add(new Fate(start, exit, left, last, false));
    return new Relay.Outcome(fates, points, false);
  }
}
