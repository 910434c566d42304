package org.mimflow.app.internal.hosts.petsc;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.mimflow.InputException;
import org.mimflow.app.internal.hosts.natives.NativeBuild;
import org.mimflow.internal.util.Memory;
import org.mimflow.solver.internal.amg.SparseMatrix;
import org.mimflow.solver.internal.distributed.ParallelLibrary;

/** The ranks of MPI_COMM_WORLD. A process can have only one, since MPI starts only once. */
public final class PetscCluster implements ParallelLibrary {
  private final int rank;
  private final int size;

  /** {@code notices} hears if the bridge must first be compiled. */
  public PetscCluster(List<String> options, Consumer<String> notices) {
    NativeBuild.load(NativeBuild.Part.PETSC, Petsc.class, notices);
    check(() -> Petsc.start(String.join("\n", options)));
    this.rank = Petsc.rank();
    this.size = Petsc.size();
  }

  /** PETSc's failures arrive as plain runtime exceptions, and nearly all come from its options. */
  static <T> T checked(Supplier<T> call) {
    try {
      return call.get();
    } catch (RuntimeException failure) {
      if (failure.getClass() != RuntimeException.class) {
        throw failure;
      }
      throw new InputException(
          "PETSc failed: "
              + failure.getMessage()
              + "; check the options after -- and in PETSC_OPTIONS",
          failure);
    }
  }

  private static void check(Runnable call) {
    checked(
        () -> {
          call.run();
          return true;
        });
  }

  @Override
  public int rank() {
    return rank;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public double[] sum(double... values) {
    Petsc.reduce(values, values.length, false);
    return values;
  }

  @Override
  public double[] max(double... values) {
    Petsc.reduce(values, values.length, true);
    return values;
  }

  @Override
  public List<double[]> gather(double... values) {
    double[] counts = new double[size];
    counts[rank] = values.length;
    sum(counts);
    int[] starts = new int[size + 1];
    for (int other = 0; other < size; other++) {
      starts[other + 1] = Memory.length(starts[other] + counts[other], "what all ranks share");
    }
    double[] all = new double[starts[size]];
    Petsc.gather(values, all, starts);
    return IntStream.range(0, size)
        .mapToObj(other -> Arrays.copyOfRange(all, starts[other], starts[other + 1]))
        .toList();
  }

  @Override
  public double[] swap(int[] ranks, int[] starts, double[] values) {
    double[] received = new double[values.length];
    Petsc.swap(ranks, ranks.length, starts, values, received);
    return received;
  }

  @Override
  public int[] partition(int[] starts, int[] neighbours) {
    int[] owners = new int[starts.length - 1];
    check(() -> Petsc.partition(owners.length, starts, neighbours, owners));
    return owners;
  }

  @Override
  public ParallelLibrary.Solver solver(SparseMatrix part, int[] numbers, int owned, boolean exact) {
    return new PetscSolver(part, numbers, owned, exact);
  }

  @Override
  public boolean isMultigridAskedFor() {
    return Petsc.hasPreconditionerOptions();
  }

  /** The options that nothing has asked for, and so are probably misspelt. */
  public List<String> unusedOptions() {
    return Petsc.unusedOptions().lines().toList();
  }

  /** Whether this rank is the one of those that failed to say why. It waits for no other. */
  public boolean claimFailure() {
    return Petsc.claimFailure();
  }

  /** Ends every rank. */
  public void abort(int status) {
    Petsc.abort(status);
  }

  public void finish() {
    check(Petsc::finish);
  }
}
