package org.mimflow.darcy.internal.paths;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.Pathline;
import org.mimflow.internal.Vectors;
import org.mimflow.mesh.Mesh;
import org.mimflow.mesh.Twist;

/**
 * One particle's way, in reference coordinates. It changes cell only through a side at which the
 * flux points out, so it cannot cross a wall, and it passes edges and vertices one side at a time.
 */
final class Walk {
  private static final double TOLERANCE = 1e-8;

  /** From this close to a side, a straight hop reaches it within the tolerance. */
  private static final double NEAR = 3e-5;

  /** Speeds below this share of the cell's are round-off. */
  private static final double STILL = 1e-9;

  private static final int MOST_STEPS = 20_000_000;
  private static final int MOST_STEPS_IN_A_CELL = 20_000;

  private final Tracer tracer;
  private final CellVelocity.Maker maker;
  private final Seeds.Start start;
  private final boolean recording;
  private final Mesh mesh;
  private final int dimension;
  private final Stepper stepper;
  private final List<double[]> points = new ArrayList<>();

  /** The reference coordinates and then the time, and their rates. */
  private final double[] state;

  private final double[] rates;
  private int cell;
  private CellVelocity velocity;
  private List<Screen> sinks = List.of();

  /** The next step, in reference lengths. */
  private double stride = 0.5;

  private int stepsHere;
  private int idleCrossings;

  /**
   * In a well's cells: the point from which radial flow arrives soonest, when, and how many points
   * came before it.
   */
  private double @Nullable [] approach;

  private double arrival = Double.POSITIVE_INFINITY;
  private int approachPoints;

  Walk(Tracer tracer, CellVelocity.Maker maker, Seeds.Start start, boolean recording) {
    this.tracer = tracer;
    this.maker = maker;
    this.start = start;
    this.recording = recording;
    this.mesh = tracer.model.mesh;
    this.dimension = mesh.dimension();
    this.stepper = new Stepper(dimension, maker.extent());
    this.state = Arrays.copyOf(start.place().reference(), dimension + 1);
    this.state[dimension] = start.time();
    this.rates = new double[dimension + 1];
    this.velocity = tracer.velocity(start.place().cell(), maker);
  }

  private record Result(Tracer tracer, Seeds.Start start, double[] last, String exit)
      implements Pathline {
    @Override
    public double time() {
      return last[0];
    }

    @Override
    public double[] end() {
      return Arrays.copyOfRange(last, 1, last.length);
    }

    @Override
    public double[][] points() {
      Walk again = new Walk(tracer, tracer.newMaker(), start, true);
      again.run();
      return again.points.toArray(new double[0][]);
    }
  }

  Pathline run() {
    if (start.well() != null) {
      points.add(row(0, start.well()));
    }
    enter(start.place().cell());
    for (int steps = 0; steps < MOST_STEPS && stepsHere++ < MOST_STEPS_IN_A_CELL; steps++) {
      double speed = 0;
      for (int axis = 0; axis < dimension; axis++) {
        speed = Math.max(speed, Math.abs(rates[axis]));
      }
      if (state[dimension] >= tracer.timeLimit * (1 - 1e-10)) {
        return end(here(), "time limit");
      }
      if (speed <= (sinks.isEmpty() ? 1e3 * STILL : 1e-4) * velocity.speed()) {
        return sinks.isEmpty() ? end(here(), "stagnant") : capture();
      }
      int side = nextSide();
      double toSide =
          side < 0
              ? Double.POSITIVE_INFINITY
              : (2 * (side % 2) - 1 - state[side / 2]) / rates[side / 2];
      double toLimit = (tracer.timeLimit - state[dimension]) / Math.abs(rates[dimension]);
      if (toSide * speed > NEAR || toLimit < toSide) {
        advance(Math.min(stride / speed, Math.min(toSide, toLimit)), speed);
      } else {
        String exit = cross(side, toSide);
        if (exit != null) {
          return end(here(), exit);
        }
      }
    }
    return sinks.isEmpty() ? end(here(), "circling") : capture();
  }

  private boolean isOpen(int side) {
    return mesh.neighbour(cell, side) >= 0 || tracer.exits.containsKey(cell * 2 * dimension + side);
  }

  /** The open side that the present velocity would reach first, or -1. */
  private int nextSide() {
    int first = -1;
    double least = Double.POSITIVE_INFINITY;
    for (int axis = 0; axis < dimension; axis++) {
      int side = 2 * axis + (rates[axis] > 0 ? 1 : 0);
      double length = (2 * (side % 2) - 1 - state[axis]) / rates[axis];
      if (Math.abs(rates[axis]) > STILL * velocity.speed() && length < least && isOpen(side)) {
        first = side;
        least = length;
      }
    }
    return first;
  }

  /** Takes one step, or shortens the stride if that fails or goes too far. */
  private void advance(double length, double speed) {
    double error = stepper.step(velocity, state, rates, length);
    double[] next = stepper.next;
    if (!(error <= TOLERANCE)) {
      stride =
          length * speed * (error < 1e3 * TOLERANCE ? 0.8 * Math.pow(TOLERANCE / error, 0.2) : 0.2);
      return;
    }
    double share =
        Math.min(
            1,
            (tracer.timeLimit * (1 + 1e-10) - state[dimension])
                / Math.abs(next[dimension] - state[dimension]));
    for (int axis = 0; axis < dimension; axis++) {
      if (Math.abs(next[axis]) > 1 + TOLERANCE) {
        double chord = (Math.signum(next[axis]) - state[axis]) / (next[axis] - state[axis]);
        share = Math.min(share, Math.max(chord, 0.2));
      }
    }
    if (share < 1) {
      stride = share * length * speed;
      return;
    }
    stride =
        Math.min(
            1,
            Math.max(
                stride,
                length
                    * speed
                    * (error < 1e-3 * TOLERANCE ? 3 : error < 0.1 * TOLERANCE ? 1.4 : 1)));
    idleCrossings = length * speed > NEAR ? 0 : idleCrossings;
    System.arraycopy(next, 0, state, 0, state.length);
    System.arraycopy(stepper.nextRates(), 0, rates, 0, rates.length);
    clamp();
    note();
  }

  private void clamp() {
    for (int axis = 0; axis < dimension; axis++) {
      state[axis] = Math.max(-1, Math.min(1, state[axis]));
    }
  }

  /** Hops to a side and passes it. Returns the name of the exit if the particle leaves. */
  private @Nullable String cross(int side, double length) {
    for (int i = 0; i < state.length; i++) {
      state[i] += length * rates[i];
    }
    state[side / 2] = 2 * (side % 2) - 1;
    clamp();
    stepper.evaluate(velocity.rates(), state, rates);
    if (rates[side / 2] * state[side / 2] <= STILL * velocity.speed()) {
      return null;
    }
    int number = cell * 2 * dimension + side;
    int neighbour = mesh.neighbour(cell, side);
    int across =
        neighbour >= 0
            ? neighbour * 2 * dimension + mesh.neighbourSide(cell, side)
            : tracer.drains.getOrDefault(number, -1);
    if (across < 0) {
      return tracer.exits.get(number);
    }
    if (!tracer.within.test(across / (2 * dimension))) {
      return "";
    }
    int otherSide = across % (2 * dimension);
    double[] carried =
        Twist.carry(Arrays.copyOf(state, dimension), side, otherSide, mesh.twist(cell, side));
    System.arraycopy(carried, 0, state, 0, dimension);
    // Flow can circle an edge or vertex; a particle that gets nowhere steps off it.
    for (int axis = 0; axis < dimension && idleCrossings > 32; axis++) {
      state[axis] *= 1 - Math.min(0.01, 1e-6 * idleCrossings);
    }
    idleCrossings++;
    enter(across / (2 * dimension));
    // A leaky drain takes the particles that nothing carries on.
    return neighbour < 0 && rates[otherSide / 2] * state[otherSide / 2] >= 0
        ? tracer.exits.get(number)
        : null;
  }

  private void enter(int next) {
    cell = next;
    velocity = tracer.velocity(cell, maker);
    stepper.evaluate(velocity.rates(), state, rates);
    sinks = tracer.sinks.isEmpty() ? sinks : tracer.sinks.getOrDefault(cell, List.of());
    arrival = sinks.isEmpty() ? Double.POSITIVE_INFINITY : arrival;
    stride = Math.max(stride, 0.25);
    stepsHere = 0;
    note();
  }

  /** The time and the position. */
  private double[] here() {
    double[] position = new double[mesh.spaceDimension()];
    stepper.evaluate(velocity.position(), state, position);
    return row(state[dimension], position);
  }

  private static double[] row(double time, double[] position) {
    double[] row = new double[position.length + 1];
    row[0] = time;
    System.arraycopy(position, 0, row, 1, position.length);
    return row;
  }

  private void note() {
    if (recording && (points.isEmpty() || state[dimension] > points.get(points.size() - 1)[0])) {
      points.add(here());
    }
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

  /** The particle has come to rest in a well's cell, so the well has taken it. */
  private Pathline capture() {
    double[] from = requireNonNull(approach);
    Screen screen = nearestSink(from);
    double[] position = Arrays.copyOfRange(from, 1, from.length);
    points.subList(Math.min(approachPoints, points.size()), points.size()).clear();
    return end(row(arrival, screen.nearest(position)), screen.well().name());
  }

  private Pathline end(double[] last, String exit) {
    if (points.size() > 1 && points.get(points.size() - 1)[0] >= last[0] * (1 - 1e-12)) {
      points.remove(points.size() - 1);
    }
    points.add(last);
    return new Result(tracer, start, last, exit);
  }
}
