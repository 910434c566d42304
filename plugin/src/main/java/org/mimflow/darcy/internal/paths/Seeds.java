package org.mimflow.darcy.internal.paths;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.darcy.Region;
import org.mimflow.darcy.Well;
import org.mimflow.darcy.internal.Flow;
import org.mimflow.darcy.internal.Model;
import org.mimflow.darcy.internal.Selection;
import org.mimflow.internal.Quadrature;
import org.mimflow.internal.Tensors;
import org.mimflow.internal.Vectors;
import org.mimflow.internal.Words;
import org.mimflow.mesh.Location;
import org.mimflow.mesh.Twist;

/** The places where particles start. */
public sealed interface Seeds {
  /** Multiples of this, modulo 1, spread evenly for any count. */
  double GOLDEN = 0.6180339887498949;

  /** A place, the time it took to get there, and the point before it if that was in a well. */
  record Start(Location place, double time, double @Nullable [] well) {}

  List<Start> starts(Flow flow, boolean backward);

  record Point(double[] point) implements Seeds {
    @Override
    public List<Start> starts(Flow flow, boolean backward) {
      return List.of(new Start(flow.model().locate("the particle", point).get(0), 0, null));
    }
  }

  /** At equal steps of the flow that enters through the sub-faces of a region. */
  record Faces(Region region, int count) implements Seeds {
    @Override
    public List<Start> starts(Flow flow, boolean backward) {
      Model model = flow.model();
      int[][] functions = Flow.sideFunctions(flow.space().element());
      int[] sides = Selection.sides(model.mesh, region);
      int perSide = functions[0].length;
      double[] inflows = new double[sides.length * perSide];
      for (int i = 0; i < inflows.length; i++) {
        int side = sides[i / perSide];
        int cell = side / functions.length;
        int function = functions[side % functions.length][i % perSide];
        double upward =
            flow.space().sign(cell, function) * flow.flux()[flow.space().index(cell, function)];
        inflows[i] = Math.max(0, (side % 2 == 0) != backward ? upward : -upward);
      }
      double total = Arrays.stream(inflows).sum();
      List<Start> starts = new ArrayList<>();
      double[] nodes = Quadrature.lobattoNodes(model.order);
      double passed = 0;
      for (int i = 0; total > 0 && i < inflows.length; passed += inflows[i++]) {
        for (double due;
            starts.size() < count
                && (due = (starts.size() + 0.5) * total / count - passed) < inflows[i]; ) {
          int side = sides[i / perSide] % functions.length;
          double[] reference = new double[model.dimension];
          reference[side / 2] = 2 * (side % 2) - 1;
          for (int axis = 0; axis < model.dimension - 1; axis++) {
            int interval = Tensors.digit(i % perSide, model.order, axis);
            double share =
                axis == 0 ? Math.max(0, due / inflows[i]) : (0.5 + starts.size() * GOLDEN) % 1;
            reference[Twist.cellAxis(side, axis)] =
                nodes[interval] + share * (nodes[interval + 1] - nodes[interval]);
          }
          starts.add(
              new Start(new Location(sides[i / perSide] / functions.length, reference), 0, null));
        }
      }
      return starts;
    }
  }

  /** On a circle, a sphere or a cylinder around a well, as far as that lies in the mesh. */
  record Ring(String well, int count, double radius) implements Seeds {
    @Override
    public List<Start> starts(Flow flow, boolean backward) {
      Model model = flow.model();
      List<String> names = model.problem.wells().stream().map(Well::name).toList();
      int index = names.indexOf(well);
      if (index < 0) {
        throw new InputException(
            "no well is called " + Words.quote(well) + Words.suggest(well, names));
      }
      Screen screen =
          new Screen(model, model.problem.wells().get(index), flow.loads().rates()[index]);
      double distance = radius > 0 ? radius : screen.reach(model.wells.shares(index).get(0).cell());
      boolean fromWell = radius == 0 && screen.rate() != 0 && (screen.rate() < 0) == backward;
      List<Start> starts = new ArrayList<>();
      for (int i = 0; i < count; i++) {
        double[] point = around(screen, i, distance);
        for (Location place : model.mesh.locate(point).stream().limit(1).toList()) {
          starts.add(
              fromWell
                  ? new Start(place, screen.radialTime(point, place.cell()), screen.nearest(point))
                  : new Start(place, 0, null));
        }
      }
      return starts;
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
                ? circle(frame[2], oneSided ? share / 2 - 0.25 : share)
                : oneSided
                    ? new double[] {1, 0, 0}
                    : Vectors.scaled(i % 2 == 0 ? 1 : -1, Vectors.cross(axis, frame[2]));
      } else {
        double height = screen.length() == 0 ? 1 - 2 * share : 0;
        offset =
            Vectors.plus(
                Vectors.scaled(height, axis),
                Math.sqrt(1 - height * height),
                circle(axis, i * GOLDEN));
      }
      return Vectors.plus(centre, distance, offset);
    }

    /** The unit vector normal to an axis, a number of turns from the one nearest to x. */
    private static double[] circle(double[] axis, double turns) {
      double[] start = Math.abs(axis[0]) < 0.9 ? new double[] {1, 0, 0} : new double[] {0, 1, 0};
      start = Vectors.plus(start, -Vectors.dot(start, axis), axis);
      start = Vectors.scaled(1 / Vectors.norm(start), start);
      return Vectors.plus(
          Vectors.scaled(Math.cos(2 * Math.PI * turns), start),
          Math.sin(2 * Math.PI * turns),
          Vectors.cross(axis, start));
    }
  }
}
