package org.mimflow.darcy.internal.paths;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.Pathline;
import org.mimflow.darcy.internal.Accounts;
import org.mimflow.darcy.internal.Conditions;
import org.mimflow.darcy.internal.Flow;
import org.mimflow.darcy.internal.Model;
import org.mimflow.darcy.internal.Selection;
import org.mimflow.darcy.internal.Wells;
import org.mimflow.internal.Parallel;
import org.mimflow.mesh.Group;
import org.mimflow.solver.internal.Skeleton;

/** Follows particles through a flow. What it learns of a cell serves every later particle. */
public final class Tracer {
  final Flow flow;
  final Model model;
  final double timeLimit;
  final IntPredicate within;

  /** The sides through which water can leave, and their names. */
  final Map<Integer, String> exits = new HashMap<>();

  /** For each side of a leaky drain, the other one. */
  final Map<Integer, Integer> drains = new HashMap<>();

  /** By cell: the wells that end paths. */
  final Map<Integer, List<Screen>> sinks = new HashMap<>();

  private final boolean backward;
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
    this.cells = new CellVelocity[model.mesh.cellCount()];
    nameExits();
    for (int well = 0; well < flow.loads().rates().length; well++) {
      Screen screen =
          new Screen(model, model.problem.wells().get(well), flow.loads().rates()[well]);
      for (Wells.Share share : model.wells.shares(well)) {
        if (backward ? screen.rate() > 0 : screen.rate() < 0) {
          sinks.computeIfAbsent(share.cell(), cell -> new ArrayList<>()).add(screen);
        }
      }
    }
  }

  /**
   * A side goes by its boundary's name, else by a group that it is in, those of its boundary first.
   */
  private void nameExits() {
    Skeleton skeleton = model.skeleton;
    Map<Group, int[]> members = new HashMap<>();
    for (Conditions.Rule rule : model.conditions.rules) {
      int side = rule.cell() * skeleton.sides + rule.side();
      if (rule.isClosed()) {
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
              .orElseGet(() -> Accounts.label(rule.boundary(), rule.entry())));
      if (rule.kind() == Conditions.Kind.LEAKY_DRAIN) {
        int face = skeleton.face(rule.cell(), rule.side());
        drains.put(side, skeleton.side(face, 0) + skeleton.side(face, 1) - side);
      }
    }
  }

  CellVelocity.Maker newMaker() {
    return new CellVelocity.Maker(flow, backward, porous);
  }

  CellVelocity velocity(int cell, CellVelocity.Maker maker) {
    CellVelocity known = cells[cell];
    return known == null ? (cells[cell] = maker.make(cell)) : known;
  }

  public List<Pathline> trace(Seeds seeds) {
    return follow(seeds.starts(flow, backward, porous));
  }

  List<Pathline> follow(List<Seeds.Start> starts) {
    Pathline[] paths = new Pathline[starts.size()];
    Parallel.forRangeWith(
        paths.length,
        16,
        () -> {
          CellVelocity.Maker maker = newMaker();
          return (from, to) -> {
            for (int i = from; i < to; i++) {
              paths[i] = new Walk(this, maker, starts.get(i), false).run();
            }
          };
        });
    return List.of(paths);
  }
}
