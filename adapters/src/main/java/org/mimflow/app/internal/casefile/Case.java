package org.mimflow.app.internal.casefile;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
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
import org.mimflow.darcy.Well;
import org.mimflow.darcy.internal.model.Partition;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Tabulated;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.mesh.Mesh;

/**
 * A case file, read and checked.
 *
 * @param unrefined the problem on the mesh as it was read, at the case's order; or once it is
 *     {@link #cut}, this rank's piece as it is solved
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
    return unrefined.piece().communicator().size() > 1
        ? unrefined
        : Partition.piece(unrefined.on(unrefined.mesh(), order), refinements, communicator);
  }

  /**
   * The same with this rank's piece alone. The fields let go of their other values, for this case
   * too.
   */
  Case cut(int order, int refinements, Communicator communicator) {
    return on(blamed(() -> problem(order, refinements, communicator)));
  }

  /** The same for a piece that has been cut from this case's problem. */
  public Case on(Problem piece) {
    Mesh mesh = piece.mesh();
    List<double[][]> boxes = new ArrayList<>();
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      // Refined cells all have the box of the one they came from.
      double[][] box = mesh.bounds(cell, cell + 1);
      if (mesh.spaceDimension() == 2) {
        // A plane mesh is sampled at z = 0 wherever it lies.
        box[0][2] = box[1][2] = 0;
      }
      if (cell == 0 || !Arrays.deepEquals(box, boxes.get(boxes.size() - 1))) {
        boxes.add(box);
      }
    }
    for (Well well : piece.wells()) {
      // All ranks read the rates of all wells.
      double[] at = Arrays.copyOf(well.path()[0], 3);
      boxes.add(new double[][] {at, at});
    }
    for (Field field : queries.names().values()) {
      if (field instanceof Tabulated table) {
        table.keepNear(boxes);
      }
    }
    return new Case(
        file,
        piece,
        refine,
        probes,
        particles,
        schedule,
        exactPressure,
        exactFlux,
        queries,
        calibration.withoutFields(),
        inputs,
        notices,
        warnings);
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
