package org.mimflow.app.internal.casefile;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.app.internal.query.Calibration;
import org.mimflow.app.internal.query.PictureStyle;
import org.mimflow.app.internal.query.Queries;
import org.mimflow.darcy.Release;
import org.mimflow.darcy.Schedule;
import org.mimflow.darcy.internal.model.Partition;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.field.Field;
import org.mimflow.internal.parallel.Communicator;

/**
 * A case file, read and checked.
 *
 * @param unrefined the problem on the mesh as it was read, at the case's order
 * @param inputs every file that was read
 * @param notices what was repaired in the mesh
 */
public record Case(
    Path file,
    Problem unrefined,
    int refine,
    List<Probe> probes,
    List<Particles> particles,
    @Nullable Schedule schedule,
    @Nullable Field exactPressure,
    Field @Nullable [] exactFlux,
    Queries queries,
    Calibration calibration,
    List<Path> inputs,
    List<String> notices,
    List<String> warnings) {

  /** A case that a program made has no file of its own. */
  @Override
  public List<Path> inputs() {
    return inputs.stream().filter(Files::exists).toList();
  }

  /** The origin is its file and line. */
  public record Probe(String name, double[] at, String origin) {}

  /**
   * A release, which is at one point if that is given, and captured if it goes back from a well.
   */
  public record Particles(
      String name, Release release, double @Nullable [] at, boolean captured, String origin) {}

  public Case withPictures(UnaryOperator<PictureStyle> change) {
    return new Case(
        file,
        unrefined,
        refine,
        probes,
        particles,
        schedule,
        exactPressure,
        exactFlux,
        queries.withPictures(change),
        calibration,
        inputs,
        notices,
        warnings);
  }

  /**
   * The same without particles, and with a step that ends at each of some times in place of its
   * outputs.
   */
  public Case readAt(double... times) {
    return new Case(
        file,
        unrefined,
        refine,
        probes,
        List.of(),
        schedule == null ? null : schedule.withOutputs(times),
        exactPressure,
        exactFlux,
        queries,
        calibration,
        inputs,
        notices,
        warnings);
  }

  /** The problem at another order and refinement. */
  public Problem problem(int order, int refinements) {
    return problem(order, refinements, Communicator.SELF);
  }

  /** This rank's part of it. */
  public Problem problem(int order, int refinements, Communicator communicator) {
    return Partition.piece(unrefined.on(unrefined.mesh(), order), refinements, communicator);
  }

  /** Starts with this case's name any complaint that does not. */
  public <T> T blamed(Supplier<T> work) {
    return blamed(file.toString(), work);
  }

  /** Starts with a place in this case any complaint that has none. */
  public <T> T blamed(String origin, Supplier<T> work) {
    try {
      return work.get();
    } catch (InputException complaint) {
      String message = String.valueOf(complaint.getMessage());
      throw message.startsWith(file + ":")
          ? complaint
          : new InputException(origin + ": " + message, complaint);
    }
  }
}
