// What Java asks of MPI and PETSc, in flat arrays. Failures are thrown, and JavaCPP passes them on.
#pragma once

#include <petscksp.h>
#include <signal.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <sstream>
#include <stdexcept>
#include <string>
#include <thread>
#include <type_traits>
#include <vector>

static_assert(std::is_same_v<PetscScalar, double>, "mimflow needs a PETSc of real doubles");

#if !defined(PETSC_HAVE_HYPRE)
#error "mimflow needs a PETSc with hypre"
#endif

namespace mimflow::petsc {

// Our own messages, and notes of failure, each have a communicator to themselves.
inline MPI_Comm world, failures;
inline std::string complaint;

inline void check(PetscErrorCode code) {
  if (code != 0) throw std::runtime_error(complaint);
}

inline PetscErrorCode remember(MPI_Comm, int, const char *, const char *, PetscErrorCode code,
                               PetscErrorType type, const char *message, void *) {
  if (type == PETSC_ERROR_INITIAL) complaint = message;
  return code;
}

inline int rank() {
  int rank;
  MPI_Comm_rank(world, &rank);
  return rank;
}

inline int size() {
  int size;
  MPI_Comm_size(world, &size);
  return size;
}

// The options come one on a line.
inline void start(const std::string &options) {
  static std::vector<std::string> words{"mimflow", "-no_signal_handler"};
  static std::vector<char *> pointers;
  std::istringstream lines(options);
  for (std::string word; std::getline(lines, word);) words.push_back(word);
  for (auto &word : words) pointers.push_back(word.data());
  int count = static_cast<int>(pointers.size());
  pointers.push_back(nullptr);
  char **arguments = pointers.data();

  // The JVM uses these signals in its normal work, and network libraries take them over on loading.
  const int signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL};
  struct sigaction handlers[4];
  for (int i = 0; i < 4; ++i) sigaction(signals[i], nullptr, &handlers[i]);

  check(PetscPushErrorHandler(remember, nullptr));
  const PetscErrorCode code = PetscInitialize(&count, &arguments, nullptr, nullptr);
  for (int i = 0; i < 4; ++i) sigaction(signals[i], &handlers[i], nullptr);
  check(code);
  // Standard output is the report's alone.
  PETSC_STDOUT = stderr;
  MPI_Comm_dup(PETSC_COMM_WORLD, &world);
  MPI_Comm_dup(PETSC_COMM_WORLD, &failures);
}

inline void finish() { check(PetscFinalize()); }

inline std::string unusedOptions() {
  PetscInt count;
  char **names, **values;
  check(PetscOptionsLeftGet(nullptr, &count, &names, &values));
  std::string lines;
  for (PetscInt i = 0; i < count; ++i) {
    // PETSc reads these only as it ends.
    const std::string name = names[i];
    const bool late = name.find("view") != name.npos || name.rfind("options_", 0) == 0;
    if (!late) lines += "-" + name + "\n";
  }
  check(PetscOptionsLeftRestore(nullptr, &count, &names, &values));
  return lines;
}

inline bool hasPreconditionerOptions() {
  char *all;
  check(PetscOptionsGetAll(nullptr, &all));
  const bool found = (" " + std::string(all)).find(" -pc_") != std::string::npos;
  check(PetscFree(all));
  return found;
}

inline void reduce(double *values, int count, bool largest) {
  if (count > 0)
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, largest ? MPI_MAX : MPI_SUM, world);
}

// Rank r's values go to all[starts[r]] on every rank.
inline void gather(const double *ours, double *all, const int *starts) {
  std::vector<int> counts(size());
  for (int r = 0; r < size(); ++r) counts[r] = starts[r + 1] - starts[r];
  if (starts[size()] > 0)
    MPI_Allgatherv(ours, counts[rank()], MPI_DOUBLE, all, counts.data(), starts, MPI_DOUBLE, world);
}

inline void swap(const int *ranks, int count, const int *starts, const double *sent,
                 double *received) {
  std::vector<MPI_Request> requests(2 * count);
  for (int i = 0; i < count; ++i) {
    const int length = starts[i + 1] - starts[i];
    MPI_Irecv(received + starts[i], length, MPI_DOUBLE, ranks[i], 0, world, &requests[2 * i]);
    MPI_Isend(sent + starts[i], length, MPI_DOUBLE, ranks[i], 0, world, &requests[2 * i + 1]);
  }
  MPI_Waitall(2 * count, requests.data(), MPI_STATUSES_IGNORE);
}

inline void cut(int count, const int *starts, const int *neighbours, int *owners) {
  PetscInt *rows, *columns;
  check(PetscMalloc1(count + 1, &rows));
  check(PetscMalloc1(starts[count] + 1, &columns));
  std::copy(starts, starts + count + 1, rows);
  std::copy(neighbours, neighbours + starts[count], columns);
  Mat graph;
  MatPartitioning partitioning;
  IS parts;
  check(MatCreateMPIAdj(PETSC_COMM_SELF, count, count, rows, columns, nullptr, &graph));
  check(MatPartitioningCreate(PETSC_COMM_SELF, &partitioning));
  check(MatPartitioningSetAdjacency(partitioning, graph));
  check(MatPartitioningSetNParts(partitioning, size()));
#if defined(PETSC_HAVE_PTSCOTCH)
  check(MatPartitioningSetType(partitioning, MATPARTITIONINGPTSCOTCH));
#elif defined(PETSC_HAVE_PARMETIS)
  check(MatPartitioningSetType(partitioning, MATPARTITIONINGPARMETIS));
#else
#error "mimflow needs a PETSc with PT-Scotch or ParMETIS"
#endif
  check(MatPartitioningSetFromOptions(partitioning));
  check(MatPartitioningApply(partitioning, &parts));
  const PetscInt *chosen;
  check(ISGetIndices(parts, &chosen));
  std::copy(chosen, chosen + count, owners);
  check(ISRestoreIndices(parts, &chosen));
  check(ISDestroy(&parts));
  check(MatPartitioningDestroy(&partitioning));
  check(MatDestroy(&graph));
}

// Rank 0 cuts the graph, and tells the others.
inline void partition(int count, const int *starts, const int *neighbours, int *owners) {
  for (int i = 0; i < count; ++i) owners[i] = i % size();
  if (size() == 1 || count <= size() || starts[count] == 0) return;
  if (rank() == 0) cut(count, starts, neighbours, owners);
  MPI_Bcast(owners, count, MPI_INT, 0, world);
}

// The lowest rank that has sent a note of failure since the last call, or size().
inline int lowestNote() {
  int lowest = size();
  for (int idle = 0; idle < 20;) {
    int found;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, 0, failures, &found, &status);
    idle += !found;
    if (!found) continue;
    MPI_Recv(nullptr, 0, MPI_INT, status.MPI_SOURCE, 0, failures, MPI_STATUS_IGNORE);
    lowest = std::min(lowest, status.MPI_SOURCE);
  }
  return lowest;
}

// The first rank to fail speaks, and of those that fail together the lowest.
inline bool claimFailure() {
  if (lowestNote() < size()) return false;
  for (int other = 0; other < size(); ++other) {
    if (other == rank()) continue;
    MPI_Request request;
    MPI_Isend(nullptr, 0, MPI_INT, other, 0, failures, &request);
    MPI_Request_free(&request);
  }
  for (int turn = 0; turn < 30; ++turn) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
    if (lowestNote() < rank()) return false;
  }
  return true;
}

inline void abort(int status) { MPI_Abort(MPI_COMM_WORLD, status); }

using Operator = int (*)(bool precondition, const double *x, double *y);

class FaceSystem {
 public:
  // The coarse matrix is the sum over ranks of rows whose global numbers are given.
  FaceSystem(int owned, int rows, const int *numbers, const int *starts, const int *columns,
             const double *values, [[maybe_unused]] bool exact) {
    assemble(owned, rows, numbers, starts, columns, values);
    check(MatCreateVecs(means, &residual, &correction));
    check(PCCreate(PETSC_COMM_WORLD, &multigrid));
    check(PCSetOperators(multigrid, means, means));
#if defined(PETSC_HAVE_MUMPS)
    if (exact) {
      check(PCSetType(multigrid, PCCHOLESKY));
      check(PCFactorSetMatSolverType(multigrid, MATSOLVERMUMPS));
      check(PCSetUp(multigrid));
      return;
    }
#endif
    check(PCSetType(multigrid, PCHYPRE));
    check(PCHYPRESetType(multigrid, "boomeramg"));
    const std::vector<std::string> ours = setDefaults();
    check(PCSetFromOptions(multigrid));
    for (const auto &name : ours) check(PetscOptionsClearValue(nullptr, name.c_str()));
    check(PCSetUp(multigrid));
  }

  // Freeing is collective, so it cannot wait for Java's garbage collector.
  void destroy() {
    check(PCDestroy(&multigrid));
    check(VecDestroy(&residual));
    check(VecDestroy(&correction));
    check(MatDestroy(&means));
  }

  void cycle(double *b, double *x) {
    check(VecPlaceArray(residual, b));
    check(VecPlaceArray(correction, x));
    check(PCApply(multigrid, residual, correction));
    check(VecResetArray(residual));
    check(VecResetArray(correction));
  }

  // Turns the right-hand side in the vector into the solution, and returns the iterations.
  int iterate(Operator java, int size, double *vector, double target) {
    action = java;
    Mat matrix;
    Vec x;
    KSP solver;
    PC shell;
    check(MatCreateShell(PETSC_COMM_WORLD, size, size, PETSC_DECIDE, PETSC_DECIDE, this, &matrix));
    check(MatShellSetOperation(matrix, MATOP_MULT, reinterpret_cast<void (*)()>(multiply)));
    check(VecCreateMPIWithArray(PETSC_COMM_WORLD, 1, size, PETSC_DECIDE, vector, &x));
    check(KSPCreate(PETSC_COMM_WORLD, &solver));
    check(KSPSetOperators(solver, matrix, matrix));
    check(KSPSetType(solver, KSPCG));
    check(KSPSetTolerances(solver, 0, target, 1e30, 10000));
    check(KSPSetNormType(solver, KSP_NORM_UNPRECONDITIONED));
    check(KSPSetFromOptions(solver));
    // The -pc options have gone to the multigrid within.
    check(KSPGetPC(solver, &shell));
    check(PCSetType(shell, PCSHELL));
    check(PCShellSetContext(shell, this));
    check(PCShellSetApply(shell, precondition));
    check(PCShellSetView(shell, view));
    check(PCShellSetName(shell, "cell-wise BDDC around this preconditioner of a coarse system"));
    check(KSPSolve(solver, x, x));
    PetscInt iterations;
    check(KSPGetIterationNumber(solver, &iterations));
    check(KSPGetConvergedReason(solver, &reason));
    check(KSPDestroy(&solver));
    check(VecDestroy(&x));
    check(MatDestroy(&matrix));
    return static_cast<int>(iterations);
  }

  // Why the last iteration failed, or nothing.
  std::string divergence() const { return reason < 0 ? KSPConvergedReasons[reason] : ""; }

 private:
  void assemble(int owned, int rows, const int *numbers, const int *starts, const int *columns,
                const double *values) {
    std::vector<PetscInt> i(starts[rows]), j(starts[rows]);
    for (int row = 0; row < rows; ++row) {
      for (int at = starts[row]; at < starts[row + 1]; ++at) {
        i[at] = numbers[row];
        j[at] = numbers[columns[at]];
      }
    }
    // A copy sheds the tables that assembly by coordinates leaves behind.
    Mat assembled;
    check(MatCreate(PETSC_COMM_WORLD, &assembled));
    check(MatSetSizes(assembled, owned, owned, PETSC_DECIDE, PETSC_DECIDE));
    check(MatSetType(assembled, MATAIJ));
    check(MatSetPreallocationCOO(assembled, starts[rows], i.data(), j.data()));
    check(MatSetValuesCOO(assembled, values, INSERT_VALUES));
    check(MatDuplicate(assembled, MAT_COPY_VALUES, &means));
    check(MatDestroy(&assembled));
    check(MatSetOption(means, MAT_SPD, PETSC_TRUE));
  }

  static bool isGiven(const std::string &option) {
    PetscBool given;
    check(PetscOptionsHasName(nullptr, nullptr, option.c_str(), &given));
    return given;
  }

  // hypre's advice for 3D problems, with sweeps that keep the cycle symmetric.
  static std::vector<std::string> setDefaults() {
    const char *const defaults[][2] = {{"coarsen_type", "HMIS"},
                                       {"interp_type", "ext+i"},
                                       {"P_max", "4"},
                                       {"no_CF", "true"},
                                       {"grid_sweeps_down", "2"},
                                       {"grid_sweeps_up", "2"},
                                       {"relax_type_down", "l1-Gauss-Seidel"},
                                       {"relax_type_up", "backward-l1-Gauss-Seidel"}};
    std::vector<std::string> set;
    for (const auto &[key, value] : defaults) {
      const std::string name = std::string("-pc_hypre_boomeramg_") + key;
      // The user's option for all levels also stands for those down and up.
      const bool oneWay = name.find("_down") != name.npos || name.find("_up") != name.npos;
      if (isGiven(name) || (oneWay && isGiven(name.substr(0, name.rfind('_')) + "_all"))) continue;
      check(PetscOptionsSetValue(nullptr, name.c_str(), value));
      set.push_back(name);
    }
    return set;
  }

  PetscErrorCode apply(bool preconditioning, Vec x, Vec y) {
    const double *in;
    double *out;
    PetscFunctionBeginUser;
    PetscCall(VecGetArrayRead(x, &in));
    PetscCall(VecGetArrayWrite(y, &out));
    if (action(preconditioning, in, out) != 0)
      SETERRQ(PETSC_COMM_SELF, PETSC_ERR_LIB, "Java failed");
    PetscCall(VecRestoreArrayWrite(y, &out));
    PetscCall(VecRestoreArrayRead(x, &in));
    PetscFunctionReturn(0);
  }

  static PetscErrorCode multiply(Mat matrix, Vec x, Vec y) {
    FaceSystem *self;
    MatShellGetContext(matrix, &self);
    return self->apply(false, x, y);
  }

  static PetscErrorCode precondition(PC shell, Vec x, Vec y) {
    FaceSystem *self;
    PCShellGetContext(shell, &self);
    return self->apply(true, x, y);
  }

  static PetscErrorCode view(PC shell, PetscViewer viewer) {
    FaceSystem *self;
    PCShellGetContext(shell, &self);
    return PCView(self->multigrid, viewer);
  }

  Mat means;
  Vec residual, correction;
  PC multigrid;
  Operator action = nullptr;
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
};

}  // namespace mimflow::petsc
