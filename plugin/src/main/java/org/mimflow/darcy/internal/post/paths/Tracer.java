package org.mimflow.darcy.internal.post.paths;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.Pathline;
import org.mimflow.darcy.internal.audit.SampledData;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Conditions;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.model.Wells;
import org.mimflow.darcy.internal.post.table.WaterTable;
import org.mimflow.darcy.internal.post.table.Wetness;
import org.mimflow.darcy.internal.problem.Selection;
import org.mimflow.field.Field;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Progress;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Group;
import org.mimflow.mesh.Location;
import org.mimflow.mesh.Mesh;
import org.mimflow.space.internal.CellSampler;
import org.mimflow.space.internal.TraceSpace;

/**
 * Follows particles through a flow. What it learns of a cell serves every later particle. All ranks
 * call it together, and all get every path.
 */
public final class Tracer {
  /** By dimension, the starts that are tried for one particle; and the most for a whole release. */
  private static final int[] TRIALS = {0, 0, 7, 63};

  private static final int MOST_TRIALS = 1 << 16;

  /** Particles go in about so many batches, whose fates are held at once. */
  private static final int BATCHES = 20;

  private static final int LEAST_BATCH = 64;
  private static final int MOST_BATCH = 4096;

  /** The paths whose points are held at once. */
  private static final int RECORDED = 256;

  /** The share of the largest flow below which none counts, above a water table. */
  private static final double DRY = 1e-7;

  final Flow flow;
  final Model model;
  private final double timeLimit;
  final IntPredicate within;

  /** The sides through which water can leave, and their names. */
  final Map<Integer, String> exits = new HashMap<>();

  /** For each side of a drain or a periodic face: the one beyond it, and the twist to that. */
  final Map<Integer, TraceSpace.Pair> passages = new HashMap<>();

  /** By cell: the wells that are running, and their shares in it. */
  private final Map<Integer, Map<Screen, Wells.Share>> wells = new HashMap<>();

  final boolean backward;

  final Relay relay;

  /** Above a water table, a cell whose flux is below this is dry. */
  final double leastSpeed;

  private final boolean porous;

  /** Threads may make a cell twice, which is harmless: the records are immutable and alike. */
  private final @Nullable CellVelocity[] cells;

  /** Unless {@code porous}, porosity is taken as 1, as for the shapes of streamlines. */
  public Tracer(Flow flow, boolean backward, double timeLimit, boolean porous) {
    this(flow, backward, timeLimit, porous, cell -> true);
  }

  /** Particles stop where they leave the cells that are {@code within}. */
  Tracer(Flow flow, boolean backward, double timeLimit, boolean porous, IntPredicate within) {
    this.within = within;
    this.flow = flow;
    this.model = flow.model();
    this.backward = backward;
    this.timeLimit = timeLimit;
    this.porous = porous;
    this.leastSpeed =
        model.problem.waterTable()
            ? DRY * model.communicator.max(Vectors.largest(flow.flux()))[0]
            : 0;
    this.cells = new CellVelocity[model.mesh.cellCount()];
    this.relay = new Relay(this, model);
    nameExits();
    for (int well = 0; well < model.problem.wells().size(); well++) {
      Screen screen =
          new Screen(model, model.problem.wells().get(well), flow.loads().rates()[well]);
      for (Wells.Share share : model.bores.shares(well, flow.loads().rates())) {
        if (screen.rate() != 0) {
          wells.computeIfAbsent(share.cell(), cell -> new LinkedHashMap<>()).put(screen, share);
        }
      }
    }
    for (TraceSpace.Pair pair : model.periodic) {
      passages.put(pair.second(), pair);
      passages.put(pair.first(), pair.reversed());
    }
    if (porous) {
      SampledData.warnOfJumps(
          model,
          "porosity",
          kind -> Objects.requireNonNullElse(kind.porosity(), Field.constant(1)));
    }
  }

  /**
   * A side goes by its boundary's name, else by a group that it is in, those of its boundary first.
   */
  private void nameExits() {
    TraceSpace traces = model.traces;
    Map<Group, int[]> members = new HashMap<>();
    for (Conditions.Rule rule : model.conditions.rules) {
      int side = rule.cell() * traces.sides + rule.side();
      if (rule.isClosed() || model.axis.holds(rule)) {
        continue;
      }
      List<Group> groups =
          new ArrayList<>(Selection.groups(model.mesh, rule.boundary().region(), true));
      groups.addAll(model.mesh.groups());
      Optional<String> group =
          groups.stream()
              .filter(
                  known ->
                      Arrays.binarySearch(members.computeIfAbsent(known, model.mesh::sides), side)
                          >= 0)
              .map(Group::name)
              .findFirst();
      exits.put(
          side,
          rule.boundary()
              .name()
              .or(() -> group)
              .orElseGet(() -> Conditions.label(rule.boundary(), rule.entry())));
      Mesh whole = model.medium.mesh();
      int neighbour = whole.neighbour(rule.cell(), rule.side());
      if (neighbour >= 0 && rule.kind() != Conditions.Kind.FLUX) {
        int beyond = neighbour * traces.sides + whole.neighbourSide(rule.cell(), rule.side());
        passages.put(
            side, new TraceSpace.Pair(beyond, side, whole.twist(rule.cell(), rule.side())));
      }
    }
  }

  CellVelocity.Maker newMaker() {
    return new CellVelocity.Maker(flow, backward, porous);
  }

  CellVelocity velocity(int cell, CellVelocity.Maker maker) {
    CellVelocity known = cells[cell];
    return known == null
        ? (cells[cell] = maker.make(cell, wells.getOrDefault(cell, Map.of())))
        : known;
  }

  public List<Pathline> trace(Seeds seeds) {
    return trace(seeds, Progress.silent());
  }

  public List<Pathline> trace(Seeds seeds, Progress progress) {
    return Memory.during(
        "tracing " + Words.count(seeds.count(), "particle"),
        "lower their count, or give Java more memory",
        () -> {
          // Each of these particles stands for a tube of flow, which a well's capture zone may cut.
          if (seeds instanceof Seeds.Faces faces && hasSinks()) {
            int trials =
                Math.max(
                        1,
                        Math.min(TRIALS[model.dimension], MOST_TRIALS / Math.max(1, faces.count())))
                    | 1;
            return follow(
                new Seeds.Faces(faces.region(), trials * faces.count())
                    .starts(flow, backward, porous),
                trials,
                progress);
          }
          return follow(seeds.starts(flow, backward, porous), 1, progress);
        });
  }

  private boolean hasSinks() {
    return porous
        && Arrays.stream(flow.loads().rates(), 0, model.problem.wells().size())
            .anyMatch(rate -> backward ? rate > 0 : rate < 0);
  }

  /**
   * Each particle has so many starts in a row, and takes the middle one unless their exits differ.
   */
  List<Pathline> follow(List<Seeds.Start> given, int trials, Progress progress) {
    List<Seeds.Start> starts =
        model.problem.waterTable() && !model.problem.isPlanView()
            ? given.stream().map(this::draped).toList()
            : given;
    Fate.Allotment allotment = new Fate.Allotment();
    List<Pathline> paths = new ArrayList<>();
    int count = starts.size() / trials;
    int batch = Math.max(LEAST_BATCH, Math.min(MOST_BATCH, count / BATCHES));
    for (int done = 0; done < count; done += batch) {
      progress.advance((double) done / count);
      List<Relay.Outcome> outcomes =
          relay.walk(
              starts.subList(done * trials, Math.min(count, done + batch) * trials).stream()
                  .map(start -> new Relay.Trip(start, 1.0 / trials, timeLimit))
                  .toList(),
              false);
      List<Fate> picked = new ArrayList<>();
      for (int first = 0; first < outcomes.size(); first += trials) {
        picked.add(allotment.pick(fates(outcomes.subList(first, first + trials))));
      }
      paths.addAll(paths(picked));
    }
    return List.copyOf(paths);
  }

  /** A particle above a sharp water table starts where it would fall to. */
  private Seeds.Start draped(Seeds.Start start) {
    Location place = start.place();
    double[] at =
        model.communicator.first(
            place != null && isAboveTable(place)
                ? Arrays.copyOf(
                    model.mesh.map(place.cell()).position(place.reference()), model.dimension)
                : new double[0]);
    if (at.length == 0) {
      return start;
    }
    at[at.length - 1] = new WaterTable(flow).height(at);
    return Double.isNaN(at[at.length - 1])
        ? start
        : new Seeds.Start(
            Seeds.onOneRank(model, model.mesh.locate(at)), start.time(), start.well());
  }

  private boolean isAboveTable(Location place) {
    Wetness wetness =
        new Wetness(flow, CellSampler.pointGrid(place.reference())).load(place.cell());
    return wetness.isSharp() && !(wetness.pressureHead[0] > -CellVelocity.ABOVE * wetness.grain());
  }

  private static List<Fate> fates(List<Relay.Outcome> trials) {
    List<Fate> fates = trials.stream().flatMap(trial -> trial.fates().stream()).toList();
    if (fates.size() == trials.size() && fates.stream().map(Fate::exit).distinct().count() == 1) {
      Fate middle = fates.get(fates.size() / 2);
      return List.of(new Fate(middle.start(), middle.exit(), 1, middle.last(), false));
    }
    return fates;
  }

  /** A fate that is only known by its time is walked to again for its place. */
  private List<Pathline> paths(List<Fate> picked) {
    Iterator<Relay.Outcome> again =
        relay
            .walk(
                picked.stream().filter(fate -> fate.last().length == 1).map(this::trip).toList(),
                false)
            .iterator();
    List<Pathline> paths = new ArrayList<>();
    for (Fate fate : picked) {
      List<Fate> placed = fate.last().length == 1 ? again.next().fates() : List.of(fate);
      paths.add(new Path(this, trip(fate), placed.get(placed.size() - 1).last(), fate.exit()));
    }
    return paths;
  }

  private Relay.Trip trip(Fate fate) {
    return new Relay.Trip(fate.start(), 1, fate.early() ? fate.last()[0] : timeLimit);
  }

  /**
   * The points of paths that tracers gave, in their order. They are found for many at a time, as
   * they are asked for, so all ranks must go through them together.
   */
  public static Iterator<double[][]> points(Collection<Pathline> paths) {
    List<List<Path>> batches = new ArrayList<>();
    List<Path> batch = List.of();
    for (Pathline line : paths) {
      Path path = (Path) line;
      if (batch.size() % RECORDED == 0 || !batch.get(0).tracer.equals(path.tracer)) {
        batch = new ArrayList<>();
        batches.add(batch);
      }
      batch.add(path);
    }
    return batches.stream().flatMap(some -> some.get(0).tracer.recorded(some).stream()).iterator();
  }

  private List<double[][]> recorded(List<Path> paths) {
    List<Relay.Outcome> outcomes = relay.walk(paths.stream().map(Path::trip).toList(), true);
    List<double[][]> ways = new ArrayList<>();
    for (int i = 0; i < paths.size(); i++) {
      double[][] points = outcomes.get(i).points().toArray(new double[0][]);
      points[points.length - 1] = paths.get(i).last.clone();
      ways.add(points);
    }
    return ways;
  }

  /** A path is walked again for its points, up to the time at which a sink took it. */
  private record Path(Tracer tracer, Relay.Trip trip, double[] last, String exit)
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
      return tracer.recorded(List.of(this)).get(0);
    }

    @Override
    public String toString() {
      return "a path to "
          + Words.point(end())
          + " ("
          + exit
          + ") in a time of "
          + Words.number(time());
    }
  }
}
