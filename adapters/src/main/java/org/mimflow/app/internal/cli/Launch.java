package org.mimflow.app.internal.cli;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.mimflow.app.internal.hosts.petsc.PetscBackend;
import org.mimflow.app.internal.hosts.petsc.PetscCluster;
import org.mimflow.app.internal.output.AtomicFile;
import org.mimflow.app.internal.terminal.Terminal;
import org.mimflow.internal.util.Words;
import org.mimflow.solver.internal.distributed.ParallelLibrary;

/** This process's place among those that mpirun started: who speaks, and how all of them end. */
final class Launch {
  private static final List<String> RANK_VARIABLES =
      List.of("OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK");

  /**
   * How long a rank that failed before MPI started leaves to rank 0, which has most likely failed
   * alike.
   */
  private static final long PATIENCE_SECONDS = 10;

  private final int rankAtStart =
      RANK_VARIABLES.stream()
          .map(System::getenv)
          .filter(value -> value != null && value.matches("\\d{1,9}"))
          .mapToInt(Integer::parseInt)
          .findFirst()
          .orElse(0);
  private @Nullable PetscCluster cluster;
  private boolean together;

  /** Notes whether the command line is meant for all ranks together, even if it is malformed. */
  Launch(String... words) {
    together = Arrays.stream(words).anyMatch(word -> word.endsWith(PetscBackend.NAME));
  }

  /** Starts PETSc with these options if the solver needs it. */
  void start(String solver, List<String> options, Terminal terminal) {
    together = solver.equals(PetscBackend.NAME);
    if (together) {
      cluster = new PetscCluster(options, terminal::note);
      if (cluster.rank() > 0) {
        terminal.mute();
      }
    } else if (rankAtStart == 1) {
      terminal.warn("every rank runs the whole job by itself; add --solver petsc to share a solve");
    }
  }

  @Nullable ParallelLibrary library() {
    return cluster;
  }

  List<String> warnings() {
    return cluster == null
        ? List.of()
        : cluster.unusedOptions().stream()
            .map(option -> "PETSc did not use the option " + Words.quote(option))
            .toList();
  }

  void finish() {
    if (cluster != null) {
      cluster.finish();
    }
  }

  /** Lets one of the ranks that failed tell why, and ends them all. */
  int fail(int status, Runnable tell) {
    if (cluster == null || cluster.size() == 1) {
      if (together && rankAtStart > 0) {
        awaitEnd();
      }
      tell.run();
      return status;
    }
    AtomicFile.discardPending();
    if (cluster.claimFailure()) {
      tell.run();
    } else {
      awaitEnd();
    }
    cluster.abort(status);
    return status;
  }

  private static void awaitEnd() {
    try {
      TimeUnit.SECONDS.sleep(PATIENCE_SECONDS);
    } catch (InterruptedException ended) {
      Thread.currentThread().interrupt();
    }
  }
}
