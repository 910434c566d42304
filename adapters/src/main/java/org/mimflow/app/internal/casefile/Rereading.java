package org.mimflow.app.internal.casefile;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.darcy.internal.adapt.Origin;
import org.mimflow.darcy.internal.model.Refiner;
import org.mimflow.darcy.internal.problem.Problem;

/**
 * A case as the origin of the rounds of {@code --accuracy}, at their first order and refinement.
 */
public final class Rereading implements Origin {
  private final Supplier<Case> reader;
  private final int order;
  private final int refine;

  /** The last reading, until its piece is cut. */
  private @Nullable Case whole;

  /** The sizes and dates of the files at the first reading. */
  private List<Long> stamps = List.of();

  public Rereading(Supplier<Case> reader, int order, int refine) {
    this.reader = reader;
    this.order = order;
    this.refine = refine;
  }

  private Case read() {
    Case read = reader.get();
    // The case file itself is parsed only once.
    List<Long> now =
        read.inputs().stream()
            .filter(file -> !file.equals(read.file()))
            .map(Path::toFile)
            .flatMap(file -> Stream.of(file.length(), file.lastModified()))
            .toList();
    if (!stamps.isEmpty() && !stamps.equals(now)) {
      throw new InputException(
          read.file()
              + ": its mesh or data changed during the run; ranks read them for each round of --accuracy, so leave them as they are");
    }
    stamps = now;
    return read;
  }

  @Override
  public Problem whole() {
    Case read = read();
    whole = read;
    Problem problem = read.problem(order, refine);
    for (Case.Probe probe : read.probes()) {
      read.blamed(probe.origin(), () -> new Refiner(problem.mesh()).around(probe.at()));
    }
    return problem;
  }

  @Override
  public void keepOnly(Problem piece) {
    requireNonNull(whole).on(piece);
    whole = null;
  }

  /** The case with the data near the piece of any round. */
  public Case around(Problem piece) {
    whole = null;
    return read().on(piece);
  }
}
