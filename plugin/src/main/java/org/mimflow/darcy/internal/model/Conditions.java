package org.mimflow.darcy.internal.model;

import com.carrotsearch.hppc.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.mimflow.darcy.Boundary;
import org.mimflow.darcy.internal.problem.Periodicity;
import org.mimflow.darcy.internal.problem.Selection;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Enclosure;
import org.mimflow.field.internal.FieldProgram;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Group;
import org.mimflow.mesh.Mesh;
import org.mimflow.space.internal.CellSampler;
import org.mimflow.space.internal.TraceSpace;
import org.mimflow.space.internal.subcell.CompositeRule;

/** What holds on each side of the mesh, and under which names flows are reported. */
public final class Conditions {
  public enum Kind {
    /** Given pressure, behind a resistance if there is a leakance. */
    PRESSURE,
    /** Given flux, or none. */
    FLUX,
    /** An interior face with a resistance. */
    BARRIER,
    /**
     * Open to the air above the level of any given pressure, behind a resistance if there is a
     * leakance.
     */
    SEEPAGE,

    /** An interior face with one pressure that loses water through a leakance. */
    LEAKY_DRAIN
  }

  /** Side {@code side} of a cell, under the boundary at place {@code entry} in the problem. */
  public record Rule(int cell, int side, Kind kind, int entry, Boundary boundary) {
    /** Whether no water can enter or leave the model here. */
    public boolean isClosed() {
      return kind == Kind.BARRIER
          || (kind == Kind.FLUX
              && boundary.flux().stream().allMatch(flux -> Formula.of(flux).constant() == 0));
    }
  }

  /** The mesh, parted wherever the flux through a face has two values. */
  public final Mesh mesh;

  /** In order of sides. */
  public final List<Rule> rules = new ArrayList<>();

  /** The sides whose pressure has no tie to that of the side beyond. */
  final BitSet parted = new BitSet();

  /** The periodic pairs of sides that are joined. */
  public final List<TraceSpace.Pair> periodic = new ArrayList<>();

  /** By boundary: the sides that it selects. */
  public final List<int[]> selected = new ArrayList<>();

  /** By side: the last boundary that gives it a condition. */
  public final Map<Integer, Integer> entries = new TreeMap<>();

  /** For each name, the sides whose outflows add up to its flow. */
  public final Map<String, int[]> reported = new LinkedHashMap<>();

  private final Mesh whole;
  private final int sides;

  /** Times all through a transient run. */
  private final double[] times;

  private final Communicator communicator;

  /** The sides that meet another rank. */
  private final BitSet shared;

  Conditions(Medium medium, List<Boundary> boundaries, Periodicity periodicity, double[] times) {
    this.times = times;
    this.whole = medium.mesh();
    this.sides = 2 * whole.dimension();
    this.communicator = medium.piece().communicator();
    this.shared = medium.piece().sharedSides(sides);
    int[][] pairs = periodicity == Periodicity.JOINED ? whole.periodicSides() : new int[0][];
    BitSet paired = new BitSet();
    Arrays.stream(pairs).forEach(pair -> IntStream.of(pair[0], pair[1]).forEach(paired::set));
    for (Boundary boundary : boundaries) {
      // Joined faces are no part of the outer boundary.
      boolean outer =
          !Selection.namesGroups(boundary.region()) && boundary.region().test().isEmpty();
      int[] chosen =
          Arrays.stream(select(boundary)).filter(side -> !(outer && paired.get(side))).toArray();
      if (boundary.pressure().isPresent()
          || boundary.leakance().isPresent()
          || !boundary.flux().isEmpty()
          || boundary.isSeepage()) {
        for (int side : chosen) {
          entries.put(side, selected.size());
        }
      }
      selected.add(chosen);
    }
    for (int[] pair : pairs) {
      if (!entries.containsKey(pair[0]) && !entries.containsKey(pair[1])) {
        periodic.add(new TraceSpace.Pair(pair[1], pair[0], pair[2]));
      }
    }
    BitSet cut = new BitSet();
    entries.forEach(
        (side, entry) -> addRule(side / sides, side % sides, entry, boundaries.get(entry), cut));
    this.mesh = whole.cut(cut);
    for (Group group : whole.groups()) {
      if (group.holdsFaces()) {
        reported.merge(
            group.name(), counted(whole.sides(group), List.of(group)), Conditions::union);
      }
    }
    Map<String, int[]> named = new LinkedHashMap<>();
    for (int entry = 0; entry < boundaries.size(); entry++) {
      Boundary boundary = boundaries.get(entry);
      if (boundary.name().isPresent()) {
        named.merge(
            boundary.name().get(),
            counted(selected.get(entry), Selection.groups(whole, boundary.region(), true)),
            Conditions::union);
      }
    }
    reported.putAll(named);
  }

  private static int[] union(int[] one, int[] other) {
    return IntStream.concat(IntStream.of(one), IntStream.of(other)).sorted().distinct().toArray();
  }

  private int[] select(Boundary boundary) {
    if (boundary.flux().size() > 1 && boundary.flux().size() < whole.spaceDimension()) {
      throw Formula.of(boundary.flux().get(0))
          .error("a flux vector on this mesh needs 3 components");
    }
    int[] chosen = Selection.sides(whole, boundary.region());
    if (boundary.region().test().isPresent() && !communicator.any(chosen.length > 0)) {
      throw Formula.of(boundary.region().test().get())
          .error(
              "a boundary's 'where' holds at no face's centre; allow for round-off, as in \"x < 1e-9\"");
    }
    return chosen;
  }

  private void addRule(int cell, int side, int entry, Boundary boundary, BitSet cut) {
    int neighbour = whole.neighbour(cell, side);
    Kind kind =
        boundary.isSeepage()
            ? Kind.SEEPAGE
            : boundary.pressure().isPresent() ? Kind.PRESSURE : Kind.FLUX;
    if (boundary.leakance().isPresent()) {
      Field leakance = boundary.leakance().get();
      if (kind == Kind.FLUX && whole.isOuter(cell, side)) {
        boolean mixed =
            Arrays.stream(selected.get(entry))
                .anyMatch(other -> !whole.isOuter(other / sides, other % sides));
        throw Formula.of(leakance)
            .error(
                mixed
                    ? "a leaky barrier needs interior faces, and this region mixes them with outer ones, as at "
                        + Words.point(
                            Arrays.copyOf(
                                Selection.centre(whole, cell * sides + side),
                                whole.spaceDimension()))
                        + "; give the barrier a group of its own, or narrow it with 'where'"
                    : "leakance on the outer boundary needs the pressure that it leaks towards; add 'pressure'");
      }
      boolean tight = isTight(leakance, cell, side);
      if (neighbour >= 0 && kind != Kind.FLUX) {
        if (tight) {
          return;
        }
        kind = Kind.LEAKY_DRAIN;
      } else if (tight) {
        kind = Kind.FLUX;
      } else if (neighbour >= 0) {
        kind = Kind.BARRIER;
      }
    }
    cut.set(cell * sides + side, kind != Kind.BARRIER);
    parted.set(cell * sides + side, kind != Kind.BARRIER && kind != Kind.LEAKY_DRAIN);
    rules.add(new Rule(cell, side, kind, entry, boundary));
  }

  /** Whether a leakance is zero at a side's centre, and at points all over it. */
  private boolean isTight(Field leakance, int cell, int side) {
    double[] centre = Selection.centre(whole, cell * sides + side);
    if (leakance.at(centre[0], centre[1], centre[2], 0) != 0
        || Variation.changes(leakance, centre, times)) {
      return false;
    }
    CompositeRule rule =
        new CompositeRule.Maker(whole)
            .make(Enclosure.of(leakance), cell, side, 0, 0, CompositeRule.Budget.LEAST);
    FieldProgram program = new FieldProgram(leakance);
    double[] values =
        rule.values(
            Quadrature.gauss(2),
            side / 2,
            grid -> {
              CellSampler sampler = new CellSampler(whole, Lanes.SCALAR, grid);
              sampler.loadPositions(cell, 1);
              return Arrays.copyOf(
                  program.evaluate(sampler.position, sampler.points, 0)[0], sampler.points);
            });
    return Vectors.largest(values) == 0;
  }

  /** Boundary and parted sides count as they are, and a face that water crosses counts forwards. */
  private int[] counted(int[] chosen, List<Group> groups) {
    IntArrayList counted = new IntArrayList();
    for (int side : chosen) {
      int cell = side / sides;
      int neighbour = mesh.neighbour(cell, side % sides);
      for (int i = 0; neighbour >= 0 && i < groups.size(); i++) {
        if (mesh.leadsForward(groups.get(i), neighbour, mesh.neighbourSide(cell, side % sides))) {
          break;
        }
        neighbour = mesh.leadsForward(groups.get(i), cell, side % sides) ? -1 : neighbour;
      }
      if (shared.get(side)
          ? groups.stream().anyMatch(group -> mesh.leadsForward(group, cell, side % sides))
          : neighbour < 0) {
        counted.add(side);
      }
    }
    return counted.toArray();
  }

  /** What a boundary is called: its name, else its groups, else its place in the problem. */
  public static String label(Boundary boundary, int entry) {
    List<String> groups = new ArrayList<>(boundary.region().names());
    boundary.region().tags().forEach(tag -> groups.add(tag.toString()));
    return boundary
        .name()
        .orElse(groups.isEmpty() ? "boundary " + (entry + 1) : String.join(" + ", groups));
  }
}
