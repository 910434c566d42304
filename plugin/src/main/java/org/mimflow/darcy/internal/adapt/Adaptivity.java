package org.mimflow.darcy.internal.adapt;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.ResourceException;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.model.Partition;
import org.mimflow.darcy.internal.model.Refiner;
import org.mimflow.darcy.internal.post.bounds.Hypercircle;
import org.mimflow.darcy.internal.problem.MemoryEstimate;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.darcy.internal.steady.Backend;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.plan.Settings;

/**
 * Solves again and again until the relative bound is below a goal. Each round splits the cells that
 * hold the error, or raises the order if that adds fewer unknowns. At a singularity that gives a
 * geometric mesh of rising order, on which the error falls exponentially.
 *
 * <p>A well's flux has infinite energy, so with wells the goal is for an estimate, outside their
 * nearest cells.
 *
 * <p>On a cluster each rank keeps only its piece and its own cuts. Before a round all ranks get the
 * problem from its {@link Origin} again, make all cuts so far alike, and share the cells out anew.
 */
public final class Adaptivity {
  /** The highest order that is reached by raising it, by dimension. */
  private static final int[] MOST_ORDER = {0, 0, 12, 7};

  /** A higher order also serves later rounds, so it may add so many times the unknowns. */
  private static final double FAVOUR = 2;

  /**
   * If raising the order gains less than this, a singularity holds the error, and some rounds only
   * split.
   */
  private static final double WORTHWHILE = 2;

  private static final int PAUSE = 3;

  /** The rounds over which progress is judged, and the least gain in them. */
  private static final int WINDOW = 8;

  private static final double LEAST_GAIN = 1.3;

  /**
   * A forecast ends the search once it needs so many times the levels or the memory that are left.
   */
  private static final double HOPELESS = 2;

  /** The share of the heap that a round may take, and that from which its growth is forecast. */
  private static final double HEAP = 0.6;

  private static final double FORECAST_FROM = 0.01;

  /** Below this, it is round-off that stops a bound. */
  private static final double ROUND_OFF = 1e-11;

  /** The solver's tolerance is this share of the goal. */
  private static final double FINER = 1e-3;

  private static final double LEAST_TOLERANCE = 1e-14;

  /** The rounds that may go to resolving data which are too rough to enclose. */
  private static final int MOST_TRIES = 3;

  /**
   * The levels around a well down to the cells whose error does not count, and those within them.
   */
  private static final int OUTER_LEVELS = 2;

  private static final int INNER_LEVELS = 4;

  /** The best round, and why it falls short if it does. */
  public record Outcome(Round best, Optional<String> shortfall) {}

  /** What is kept of a round: its relative bound, its bytes, and the levels of its worst cell. */
  private record Mark(double relative, double bytes, double levels) {}

  private final Settings settings;
  private final double goal;

  /** Whether the solver has no hanging faces, so that all cells must be split together. */
  private final boolean uniform;

  private final Communicator communicator;

  /** The bytes that a round may take, on all ranks together. */
  private final double heap;

  private final List<Mark> marks = new ArrayList<>();

  /** What the rounds have done to the mesh, which all ranks do together. */
  private final List<UnaryOperator<Mesh>> changes = new ArrayList<>();

  /** The problem of the last round, if one process holds it all. */
  private @Nullable Whole held;

  /** The whole problem, and which places are so near to a well that their error does not count. */
  private record Whole(Problem problem, Predicate<double[]> nearWell) {
    Whole changed(UnaryOperator<Mesh> change, int order) {
      return new Whole(
          Refiner.conforming(problem.on(change.apply(problem.mesh()), order)), nearWell);
    }
  }

  /** This rank's part of a round's problem, and the cells whose error does not count. */
  private record Piece(Model model, BitSet excluded) {}

  public Adaptivity(Settings settings, double goal) {
    if (!(goal > 0 && goal < 1)) {
      throw new InputException("the accuracy must lie between 0 and 1, not " + Words.number(goal));
    }
    this.communicator = settings.communicator();
    this.heap =
        HEAP
            * communicator.size()
            * -communicator.max((double) -Runtime.getRuntime().maxMemory())[0];
    this.uniform =
        (!settings.solver().equals(Settings.DEFAULT_SOLVER) && settings.library() == null)
            || (settings.plan() != null && !settings.plan().joinsHangingFaces());
    this.goal = goal;
    this.settings =
        settings.with(
            Math.max(LEAST_TOLERANCE, Math.min(settings.tolerance(), FINER * goal)),
            settings.progress());
  }

  public Outcome reach(Origin origin, Consumer<Round> listener) {
    Round round = solve(cut(origin, first(origin)), listener);
    Problem start = round.model().problem;
    boolean wells = Vectors.largest(round.solution().flow.loads().rates()) > 0;
    boolean estimated = wells || start.isNonlinear() || !start.exchanges().isEmpty();
    Optional<String> infinite = round.bounds().whyInfinite().filter(why -> !wells);
    if (infinite.isPresent()) {
      throw new InputException(
          "an accuracy needs a bound, and there is none, since "
              + infinite.get()
              + ". Use 'mimflow converge' to see the results settle");
    }
    Round best = round;
    for (int pause = 0, tries = 0; ; pause--) {
      boolean certain = estimated || round.isGuaranteed();
      if (round.relative() < goal && certain) {
        return new Outcome(round, Optional.empty());
      }
      Marking marking = new Marking(round, round.relative() < goal);
      Model model = round.model();

      double raising =
          communicator.sum(model.mesh.cellCount())[0]
              * (Math.pow(1 + 1.0 / model.order, model.dimension) - 1);
      boolean raise =
          model.order < MOST_ORDER[model.dimension]
              && round.relative() >= goal
              && !marking.followsJumps
              && pause <= 0
              && (model.order == 1 || uniform || raising < FAVOUR * marking.added);
      String why = round.relative() < goal && tries++ == MOST_TRIES ? "" : whyStop(marking);
      try {
        if (why == null) {
          Optional<Piece> next =
              next(
                  origin,
                  raise ? mesh -> mesh : uniform ? mesh -> mesh.refine(1) : marking.splitter(),
                  model.order + (raise ? 1 : 0));
          why = next.isPresent() ? null : "a finer model would not fit in memory";
          double before = round.relative();
          round = next.isPresent() ? solve(next.get(), listener) : round;
          pause = raise && before < WORTHWHILE * round.relative() ? PAUSE + 1 : pause;
          best =
              round.isGuaranteed() == best.isGuaranteed()
                  ? round.relative() < best.relative() ? round : best
                  : round.isGuaranteed() ? round : best;
        }
      } catch (ResourceException beyond) {
        if (communicator.size() > 1) {
          // The other ranks may not have failed, and cannot be told.
          throw beyond;
        }
        why = String.valueOf(beyond.getMessage());
      }
      if (why != null) {
        return new Outcome(
            best,
            best.bounds()
                .whyEstimate()
                .filter(reason -> !estimated)
                .map(reason -> "no bound is guaranteed, since " + reason)
                .or(constant(why.isEmpty() ? "the bound is lost on finer cells" : why)));
      }
    }
  }

  private static Supplier<Optional<String>> constant(String text) {
    return () -> Optional.of(text);
  }

  private Whole first(Origin origin) {
    Whole isolated = isolateWells(origin.whole());
    return isolated.changed(mesh -> mesh, isolated.problem.order());
  }

  /** The piece after one more change, unless the model would not fit in memory. */
  private Optional<Piece> next(Origin origin, UnaryOperator<Mesh> change, int order) {
    Whole whole = held == null ? first(origin) : held;
    changes.add(change);
    for (int i = held == null ? 0 : changes.size() - 1; i < changes.size(); i++) {
      whole = whole.changed(changes.get(i), order);
    }
    return bytes(whole.problem) < heap ? Optional.of(cut(origin, whole)) : Optional.empty();
  }

  private Piece cut(Origin origin, Whole whole) {
    settings.progress().begin("mesh");
    Problem piece = Partition.piece(whole.problem, 0, communicator);
    if (communicator.size() > 1) {
      origin.keepOnly(piece);
    }
    Model model = new Model(piece);
    // One process grades the cells towards bores, which several refuse.
    held = communicator.size() > 1 ? null : new Whole(model.problem, whole.nearWell);
    BitSet excluded = new BitSet();
    for (int cell = 0; !piece.wells().isEmpty() && cell < model.mesh.cellCount(); cell++) {
      excluded.set(
          cell, whole.nearWell.test(model.mesh.map(cell).position(new double[model.dimension])));
    }
    return new Piece(model, excluded);
  }

  private Whole isolateWells(Problem problem) {
    if (problem.wells().isEmpty()) {
      return new Whole(problem, point -> false);
    }
    Function<Refiner, IntStream> cells =
        refiner -> problem.wells().stream().flatMapToInt(refiner::around);
    Function<Refiner, IntStream> points =
        refiner ->
            problem.wells().stream()
                .filter(well -> well.radius() == 0)
                .flatMapToInt(refiner::around);
    Mesh outer =
        uniform ? problem.mesh() : Refiner.refine(problem.mesh(), cells, OUTER_LEVELS, "xyz");
    Set<Integer> near = cells.apply(new Refiner(outer)).boxed().collect(Collectors.toSet());

    boolean inner = !uniform && points.apply(new Refiner(outer)).findAny().isPresent();
    return new Whole(
        problem.on(
            inner ? Refiner.refine(outer, points, INNER_LEVELS, "xyz") : outer, problem.order()),
        point -> outer.locate(point).stream().anyMatch(place -> near.contains(place.cell())));
  }

  private Round solve(Piece piece, Consumer<Round> listener) {
    Model model = piece.model;
    DiscreteSolution solution =
        new DiscreteSolution(
            Backend.named(settings.solver()).solve(Discretization.of(model), settings));
    settings.progress().begin("bounds");
    Round round = Round.of(solution, settings, cell -> !piece.excluded.get(cell));
    int worst = communicator.largest(round.shares());
    double thinnest =
        worst < 0
            ? 1
            : IntStream.range(0, model.dimension)
                .mapToDouble(axis -> model.mesh.share(worst, axis))
                .min()
                .orElseThrow();
    marks.add(
        new Mark(
            round.relative(),
            communicator.sum(bytes(model.problem))[0],
            communicator.max(-Math.log(thinnest) / Math.log(2))[0]));
    listener.accept(round);
    return round;
  }

  private static double bytes(Problem problem) {
    Mesh mesh = problem.mesh();
    return MemoryEstimate.bytes(mesh.cellCount(), mesh.dimension(), problem.order())
        + Hypercircle.bytes(mesh.cellCount(), mesh.dimension(), problem.order());
  }

  /** Null while the goal is in reach, going by the last rounds. */
  private @Nullable String whyStop(Marking marking) {
    Mark now = marks.get(marks.size() - 1);
    if (marking.added == 0 || marking.stuck * now.relative > goal) {
      return "the error sits at a singularity, in cells that have been split "
          + Mesh.MOST_LEVELS
          + " times";
    }

    boolean tiny = now.relative < ROUND_OFF;
    int window = tiny || now.bytes > FORECAST_FROM * heap ? WINDOW / 2 : WINDOW;
    if (marks.size() <= window
        || now.relative < goal
        || Double.isInfinite(marks.get(marks.size() - 1 - window).relative)) {
      return null;
    }
    Mark then = marks.get(marks.size() - 1 - window);
    double gain = Math.log(then.relative / now.relative);
    if (!(gain > Math.log(LEAST_GAIN) * window / WINDOW)) {
      return tiny
          ? "round-off stops the bound from falling"
          : "the last " + window + " rounds have not lowered the bound";
    }
    double windows = Math.log(now.relative / goal) / gain;
    if (now.levels - then.levels >= window - 1
        && now.levels + windows * (now.levels - then.levels) > HOPELESS * Mesh.MOST_LEVELS) {
      return "each level at a singularity divides the bound by only "
          + Words.number(Math.exp(gain / window), 3)
          + ", so it would take more than "
          + Mesh.MOST_LEVELS
          + " levels";
    }
    return now.bytes > FORECAST_FROM * heap
            && windows * Math.log(now.bytes / then.bytes) > HOPELESS * Math.log(heap / now.bytes)
        ? "the bound falls so slowly that memory would run out first"
        : null;
  }
}
