package org.mimflow.darcy.internal.post.paths;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.darcy.Pathline;
import org.mimflow.darcy.Region;
import org.mimflow.darcy.Release;
import org.mimflow.darcy.Well;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.model.Wells;
import org.mimflow.darcy.internal.problem.Selection;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Segments;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Progress;
import org.mimflow.internal.util.Samples;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Location;
import org.mimflow.mesh.Mesh;
import org.mimflow.mesh.Twist;
import org.mimflow.space.internal.SideGrid;

/** The places where particles start. */
public sealed interface Seeds {

  /**
   * A place, the time it took to get there, and the point before it if that was in a well. All
   * ranks list the same starts, and each has its place on one of them.
   */
  record Start(@Nullable Location place, double time, double @Nullable [] well) {}

  /** Unless {@code porous}, porosity is taken as 1. */
  List<Start> starts(Flow flow, boolean backward, boolean porous);

  int count();

  /**
   * Of the places that the ranks have for one point, the first on the rank that has the earliest
   * such cell; else null.
   */
  static @Nullable Location onOneRank(Model model, List<Location> places) {
    return model.medium.piece().leads(places.isEmpty() ? -1 : places.get(0).cell())
        ? places.get(0)
        : null;
  }

  record Point(double[] point) implements Seeds {
    @Override
    public int count() {
      return 1;
    }

    @Override
    public List<Start> starts(Flow flow, boolean backward, boolean porous) {
      Model model = flow.model();
      List<Location> places = model.locate("the particle", point);
      // On the axis, a cell that touches it at one corner only would hold the particle there.
      List<Location> along =
          places.stream()
              .filter(
                  some ->
                      IntStream.range(0, 4).anyMatch(side -> model.axis.holds(some.cell(), side)))
              .toList();
      return List.of(
          new Start(
              onOneRank(model, model.communicator.any(!along.isEmpty()) ? along : places),
              0,
              null));
    }
  }

  /** At equal steps of the flow that enters through the sub-faces of a region. */
  record Faces(Region region, int count) implements Seeds {
    private static final int HEAD = 3;

    @Override
    public List<Start> starts(Flow flow, boolean backward, boolean porous) {
      return onSides(flow, Selection.sides(flow.model().mesh, region), count, backward);
    }

    static List<Start> onSides(Flow flow, int[] sides, int count, boolean backward) {
      Model model = flow.model();
      int[][] functions = SideGrid.subFaces(flow.space().element());
      int perSide = functions[0].length;
      // A row for each side: its number in the whole mesh, its rank, its number there, and its
      // inflows.
      int length = HEAD + perSide;
      double[] own = new double[sides.length * length];
      for (int i = 0; i < sides.length; i++) {
        int cell = sides[i] / functions.length;
        int side = sides[i] % functions.length;
        own[i * length] =
            (double) (model.medium.piece().places().applyAsLong(cell) * functions.length + side);
        own[i * length + 1] = model.communicator.rank();
        own[i * length + 2] = sides[i];
        for (int part = 0; part < perSide; part++) {
          int function = functions[side][part];
          double upward =
              flow.space().sign(cell, function) * flow.flux()[flow.space().index(cell, function)];
          own[i * length + HEAD + part] =
              Math.max(0, (side % 2 == 0) != backward ? upward : -upward);
        }
      }
      List<double[]> rows = model.communicator.gatherRows(length, own);
      double total = rows.stream().flatMapToDouble(row -> Arrays.stream(row, HEAD, length)).sum();
      List<Start> starts = new ArrayList<>();
      double[] nodes = Quadrature.lobattoNodes(model.order);
      double passed = 0;
      for (double[] row : total > 0 ? rows : List.<double[]>of()) {
        for (int part = 0; part < perSide; part++) {
          double inflow = row[HEAD + part];
          for (double due;
              starts.size() < count
                  && (due = (starts.size() + 0.5) * total / count - passed) < inflow; ) {
            int side = (int) row[2] % functions.length;
            double[] reference = new double[model.dimension];
            reference[side / 2] = 2 * (side % 2) - 1;
            for (int axis = 0; axis < model.dimension - 1; axis++) {
              int interval = Tensors.digit(part, model.order, axis);
              double share =
                  axis == 0
                      ? Math.max(0, due / inflow)
                      : (0.5 + starts.size() * Samples.GOLDEN) % 1;
              reference[Twist.cellAxis(side, axis)] =
                  nodes[interval] + share * (nodes[interval + 1] - nodes[interval]);
            }
            boolean ours = row[1] == model.communicator.rank();
            starts.add(
                new Start(
                    ours ? new Location((int) row[2] / functions.length, reference) : null,
                    0,
                    null));
          }
          passed += inflow;
        }
      }
      return starts;
    }
  }

  /** On a circle, a sphere or a cylinder around a well, as far as that lies in the mesh. */
  record Ring(String well, int count, double radius) implements Seeds {
    @Override
    public List<Start> starts(Flow flow, boolean backward, boolean porous) {
      Model model = flow.model();
      List<String> names = model.problem.wells().stream().map(Well::name).toList();
      int index = names.indexOf(well);
      if (index < 0) {
        throw new InputException(
            "no well is called " + Words.quote(well) + Words.suggest(well, names));
      }
      Screen screen =
          new Screen(model, model.problem.wells().get(index), flow.loads().rates()[index]);
      List<Wells.Share> cells = model.wells.shares(index);
      if (radius == 0 && screen.rate() != 0 && (screen.rate() < 0) == backward) {
        return fromWell(flow, screen, withTiles(model.mesh, cells), porous);
      }
      // The well's own rank lays out the ring, and the lowest rank that holds a point of it starts
      // there.
      Communicator communicator = model.communicator;
      double distance = radius > 0 || cells.isEmpty() ? radius : screen.reach(cells.get(0).cell());
      double[] ring =
          communicator.first(
              IntStream.range(0, cells.isEmpty() ? 0 : count)
                  .mapToObj(i -> Arrays.copyOf(around(screen, i, distance), 3))
                  .flatMapToDouble(Arrays::stream)
                  .toArray());
      List<List<Location>> places =
          IntStream.range(0, ring.length / 3)
              .mapToObj(i -> model.mesh.locate(Arrays.copyOfRange(ring, 3 * i, 3 * i + 3)))
              .toList();
      double claim = communicator.size() - communicator.rank();
      double[] claims =
          communicator.max(
              places.stream().mapToDouble(found -> found.isEmpty() ? 0 : claim).toArray());
      return IntStream.range(0, claims.length)
          .filter(i -> claims[i] > 0)
          .mapToObj(i -> new Start(claims[i] == claim ? places.get(i).get(0) : null, 0, null))
          .toList();
    }

    /**
     * A well's cells, and the other tiles of any larger face that they hang on, so that each side
     * is within or on the rim.
     */
    private static Set<Integer> withTiles(Mesh mesh, List<Wells.Share> shares) {
      Set<Integer> cells =
          shares.stream().map(Wells.Share::cell).collect(Collectors.toCollection(TreeSet::new));
      int sides = 2 * mesh.dimension();
      for (int before = 0; before < cells.size(); ) {
        before = cells.size();
        mesh.hangingFaces().stream()
            .filter(
                face ->
                    cells.contains(face.coarse() / sides)
                        && Arrays.stream(
                                mesh.neighbours(face.coarse() / sides, face.coarse() % sides))
                            .anyMatch(cells::contains))
            .map(face -> face.fine() / sides)
            .toList()
            .forEach(cells::add);
      }
      return cells;
    }

    /**
     * The flow within a well's cells is too smoothed to start in. So particles start on their outer
     * faces, at those of many places from which the water belongs to the well.
     */
    private List<Start> fromWell(Flow flow, Screen screen, Set<Integer> cells, boolean porous) {
      Mesh mesh = flow.model().mesh;
      int perCell = 2 * mesh.dimension();
      int[] rim =
          cells.stream()
              .flatMapToInt(cell -> IntStream.range(cell * perCell, (cell + 1) * perCell))
              .filter(
                  side ->
                      Arrays.stream(mesh.neighbours(side / perCell, side % perCell))
                          .noneMatch(cells::contains))
              .toArray();
      Tracer towards =
          new Tracer(flow, screen.rate() > 0, Double.POSITIVE_INFINITY, porous, cells::contains);
      List<Start> own = new ArrayList<>();
      for (long trials = 3L * count;
          own.size() < 2 * count && trials < 300L * count + 100_000;
          trials *= 4) {
        List<Start> candidates =
            Faces.onSides(
                flow, rim, (int) Math.min(trials, 3L * Release.MOST_PARTICLES), screen.rate() > 0);
        List<Pathline> paths = towards.follow(candidates, 1, Progress.silent());
        own.clear();
        for (int i = 0; i < paths.size(); i++) {
          if (paths.get(i).exit().equals(well)) {
            own.add(new Start(candidates.get(i).place(), paths.get(i).time(), paths.get(i).end()));
          }
        }
      }
      return IntStream.range(0, own.isEmpty() ? 0 : count)
          .mapToObj(i -> own.get((int) ((i + 0.5) * own.size() / count)))
          .toList();
    }

    private double[] around(Screen screen, int i, double distance) {
      Model model = screen.model();
      double share = (i + 0.5) / count;
      double[] centre = screen.corner(0);
      double[] axis = {0, 0, 1};
      double left = share * screen.length();
      for (int k = 1; left > 0 && k < screen.well().path().length; k++) {
        double[] chord = Vectors.plus(screen.corner(k), -1, screen.corner(k - 1));
        double length = Vectors.norm(chord);
        if (length > 0) {
          axis = Arrays.copyOf(Vectors.scaled(1 / length, chord), 3);
          centre = Vectors.plus(screen.corner(k - 1), Math.min(left, length), axis);
          left -= length;
        }
      }
      double[] offset;
      if (model.dimension == 2) {
        List<Location> places = model.mesh.locate(centre);
        double[][] frame =
            Vectors.frame(
                model.mesh.map(places.isEmpty() ? 0 : places.get(0).cell()).tangents(0, 0));
        boolean oneSided = model.problem.axisymmetric() && centre[0] < 1e-6 * distance;
        offset =
            screen.length() == 0
                ? Segments.normal(frame[2], oneSided ? share / 2 - 0.25 : share)
                : oneSided
                    ? new double[] {1, 0, 0}
                    : Vectors.scaled(i % 2 == 0 ? 1 : -1, Vectors.cross(axis, frame[2]));
      } else {
        double height = screen.length() == 0 ? 1 - 2 * share : 0;
        offset =
            Vectors.plus(
                Vectors.scaled(height, axis),
                Math.sqrt(1 - height * height),
                Segments.normal(axis, i * Samples.GOLDEN));
      }
      return Vectors.plus(centre, distance, offset);
    }
  }
}
