package org.mimflow.darcy;

import java.util.List;
import org.mimflow.InputException;
import org.mimflow.darcy.internal.post.paths.Seeds;
import org.mimflow.darcy.internal.post.paths.Tracer;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.internal.util.Words;

/** Where particles start, and how they are followed. It is immutable. */
public final class Release {
  /** The most particles in one release. */
  public static final int MOST_PARTICLES = 10_000_000;

  private final Seeds seeds;
  private final boolean backward;
  private final double timeLimit;

  private Release(Seeds seeds, boolean backward, double timeLimit) {
    this.seeds = seeds;
    this.backward = backward;
    this.timeLimit = timeLimit;
  }

  private static Release of(Seeds seeds, int count) {
    if (count < 1 || count > MOST_PARTICLES) {
      throw new InputException("the count of particles must be from 1 to " + MOST_PARTICLES);
    }
    return new Release(seeds, false, Double.POSITIVE_INFINITY);
  }

  /** One particle. */
  public static Release at(double... point) {
    return of(new Seeds.Point(point.clone()), 1);
  }

  /** Particles on a region's faces, where water enters, each standing for the same flow. */
  public static Release along(Region faces, int count) {
    return of(new Seeds.Faces(faces, count), count);
  }

  /**
   * Particles spread evenly around a well at some radius. With a radius of 0 they start in the well
   * itself, each standing for the same share of its rate: forwards if it injects, or backwards if
   * it pumps.
   */
  public static Release around(String well, int count, double radius) {
    if (!(radius >= 0 && radius < Double.POSITIVE_INFINITY)) {
      throw new InputException("the radius of a release must not be negative");
    }
    return of(new Seeds.Ring(well, count, radius), count);
  }

  /**
   * Follows the water back to where it came from. A release along faces then starts where water
   * leaves.
   */
  public Release backward() {
    return new Release(seeds, true, timeLimit);
  }

  /** Stops each particle after this travel time. */
  public Release withTimeLimit(double time) {
    if (!(time > 0)) {
      throw new InputException("a particle's time limit must be positive");
    }
    return new Release(seeds, backward, time);
  }

  List<Pathline> trace(Solution solution) {
    DiscreteSolution discrete = (DiscreteSolution) solution;
    return new Tracer(discrete.flow, backward, timeLimit, true).trace(seeds, discrete.progress);
  }

  @Override
  public String toString() {
    return Words.count(seeds.count(), "particle")
        + (backward ? ", backwards" : "")
        + (Double.isFinite(timeLimit) ? ", for a time of " + Words.number(timeLimit) : "");
  }
}
