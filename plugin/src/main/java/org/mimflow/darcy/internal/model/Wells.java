package org.mimflow.darcy.internal.model;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.DoubleFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.mimflow.InputException;
import org.mimflow.darcy.Well;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Enclosure;
import org.mimflow.field.internal.Formula;
import org.mimflow.field.internal.Segment;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.IntList;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Location;
import org.mimflow.mesh.Mesh;

/**
 * Spreads each well over the pressure modes of the cells it touches. A unit rate at a point has the
 * modes' values there as its moments, so the rate is exact and the far field keeps its order.
 */
public final class Wells {
  /**
   * The moments that a unit rate puts into one cell, and the parts of the well that they come from.
   */
  public record Share(int cell, double[] moments, List<Stretch> stretches) {}

  /** A point or a straight stretch: its reference points, and the share of the rate at each. */
  public record Stretch(double[][] points, double[] shares) {}

  /** A point of a well within one cell, and its weight. Those of one stretch have one number. */
  private record Sample(int stretch, double[] reference, double weight) {}

  private final Problem problem;
  private final Medium medium;
  private final List<List<Share>> shares = new ArrayList<>();

  Wells(Problem problem, Medium medium) {
    this.problem = problem;
    this.medium = medium;
    for (Well well : problem.wells()) {
      boolean elsewhere =
          problem.piece().communicator().size() > 1
              && problem.mesh().locate(well.path()[0]).isEmpty();
      shares.add(elsewhere ? List.of() : blamed(well, () -> spread(well)));
    }
  }

  private static <T> T blamed(Well well, Supplier<T> work) {
    try {
      return work.get();
    } catch (InputException misplaced) {
      throw Formula.of(well.rate()).error(String.valueOf(misplaced.getMessage()));
    }
  }

  private static List<Location> locate(Problem problem, Mesh active, Well well, double[] point) {
    return Model.locate(
        Communicator.SELF, problem.mesh(), active, "well " + Words.quote(well.name()), point);
  }

  /** The cells that hold any part of a well. */
  static int[] cellsTouched(Problem problem, Well well) {
    IntList cells = new IntList();
    Visitor collect =
        (stretch, point, direction, weight) ->
            locate(problem, problem.mesh(), well, point).forEach(place -> cells.add(place.cell()));
    return blamed(
        well,
        () -> {
          Arrays.stream(well.path()).forEach(point -> collect.visit(0, point, new double[3], 0));
          walk(problem, well, collect);
          return cells.toArray();
        });
  }

  private List<Share> spread(Well well) {
    Map<Integer, List<Sample>> samples = new TreeMap<>();
    Visitor collect =
        (stretch, point, direction, weight) -> {
          List<Location> places =
              well.path().length == 1
                  ? locate(problem, medium.mesh(), well, point)
                  : medium.mesh().locate(point);
          // On a face, edge or vertex the cells share by how well they conduct.
          for (Location place : places) {
            samples
                .computeIfAbsent(place.cell(), cell -> new ArrayList<>())
                .add(
                    new Sample(
                        stretch,
                        place.reference(),
                        weight * conductivity(place, direction) / places.size()));
          }
        };
    if (well.path().length == 1) {
      collect.visit(0, well.path()[0], new double[3], 1);
    }
    walk(problem, well, collect);
    double total =
        samples.values().stream().flatMap(List::stream).mapToDouble(Sample::weight).sum();
    if (!(total > 0)) {
      throw new InputException(
          "well " + Words.quote(well.name()) + " has no length in cells that conduct; move it");
    }
    return samples.entrySet().stream()
        .map(cell -> share(cell.getKey(), cell.getValue(), total))
        .toList();
  }

  private Share share(int cell, List<Sample> samples, double total) {
    double[] moments =
        samples.stream()
            .map(
                sample ->
                    Vectors.scaled(
                        sample.weight / total,
                        Legendre.products(problem.order(), sample.reference)))
            .reduce((one, other) -> Vectors.plus(one, 1, other))
            .orElseThrow();
    List<Stretch> stretches =
        samples.stream()
            .collect(Collectors.groupingBy(Sample::stretch, TreeMap::new, Collectors.toList()))
            .values()
            .stream()
            .map(
                own ->
                    new Stretch(
                        own.stream().map(Sample::reference).toArray(double[][]::new),
                        own.stream().mapToDouble(sample -> sample.weight / total).toArray()))
            .toList();
    return new Share(cell, moments, stretches);
  }

  private interface Visitor {
    void visit(int stretch, double[] point, double[] direction, double weight);
  }

  /**
   * Cuts each segment of a path where it changes cell or the permeability jumps, and visits the
   * Gauss points of each piece.
   */
  private static void walk(Problem problem, Well well, Visitor visitor) {
    double[][] path = well.path();
    Quadrature rule = Quadrature.gauss(2 * problem.order() + 1);
    for (int i = 1, stretch = 0; i < path.length; i++) {
      locate(problem, problem.mesh(), well, path[i - 1]);
      locate(problem, problem.mesh(), well, path[i]);
      double[] from = Arrays.copyOf(path[i - 1], 3);
      double[] chord = Vectors.plus(Arrays.copyOf(path[i], 3), -1, from);
      double length = Vectors.norm(chord);
      DoubleFunction<double[]> pointAt =
          share -> Arrays.copyOf(Vectors.plus(from, share, chord), problem.mesh().spaceDimension());
      NavigableSet<Double> layers = layers(problem, from, chord);
      for (double start = 0, end; length > 0 && start < 1; start = end, stretch++) {
        end =
            endOfCell(share -> locate(problem, problem.mesh(), well, pointAt.apply(share)), start);
        end = Math.min(end, requireNonNull(layers.higher(start)));
        for (int q = 0; q < rule.size(); q++) {
          visitor.visit(
              stretch,
              pointAt.apply(start + (end - start) * (1 + rule.points()[q]) / 2),
              Vectors.scaled(1 / length, chord),
              rule.weights()[q] * (end - start) * length);
        }
      }
    }
  }

  /** The shares of a segment, up to 1, at which any material's permeability changes its course. */
  private static NavigableSet<Double> layers(Problem problem, double[] from, double[] chord) {
    Field[] rough =
        Inputs.of(problem).stream()
            .filter(input -> input.key().equals("permeability") && input.formula().mayBeRough())
            .map(Inputs.Input::formula)
            .toArray(Field[]::new);
    return Arrays.stream(new Segment(from, chord).breaks(Enclosure.of(rough)))
        .boxed()
        .collect(Collectors.toCollection(TreeSet::new));
  }

  private static double endOfCell(DoubleFunction<List<Location>> cellsAt, double start) {
    double inside = Math.min(1, start + 1e-7);
    int cell = cellsAt.apply(inside).get(0).cell();
    double outside = Double.POSITIVE_INFINITY;
    while (inside < 1 && outside - inside > 1e-11) {
      double trial = Math.min(Math.min(1, 2 * inside - start), (inside + outside) / 2);
      if (cellsAt.apply(trial).stream().anyMatch(place -> place.cell() == cell)) {
        inside = trial;
      } else {
        outside = trial;
      }
    }
    return inside;
  }

  /** The geometric mean of the permeability across a unit direction, or across none. */
  private double conductivity(Location place, double[] direction) {
    double[] x =
        medium.mesh().map(place.cell()).position(Vectors.scaled(1 - 1e-6, place.reference()));
    int size = medium.mesh().spaceDimension();
    Field[] tensor = medium.of(place.cell()).tensor(size);
    double[][] k = new double[3][3];
    for (int i = 0; i < 9; i++) {
      k[i / 3][i % 3] = i == 8 && size == 2 ? 1 : tensor[i].at(x[0], x[1], x[2], 0);
    }
    double determinant = Vectors.determinant(k);
    if (!(determinant > 0)) {
      // The tensor is refused later, with its values.
      return 1;
    }
    double[][] inverse = Vectors.dual(k);
    double along = 0;
    for (int c = 0; c < 3; c++) {
      along += direction[c] * Vectors.dot(inverse[c], direction);
    }
    return along == 0
        ? Math.pow(determinant, 1.0 / size)
        : Math.pow(determinant * along, 1.0 / (size - 1));
  }

  /** None if the well is on another rank. */
  public List<Share> shares(int well) {
    return shares.get(well);
  }

  public double[] rates(double time) {
    double[] rates = new double[shares.size()];
    for (int i = 0; i < rates.length; i++) {
      Well well = problem.wells().get(i);
      double[] at = Arrays.copyOf(well.path()[0], 3);
      rates[i] = well.rate().at(at[0], at[1], at[2], time);
      if (!Double.isFinite(rates[i])) {
        throw Formula.of(well.rate()).unfit("rate", rates[i], well.path()[0], "a finite number");
      }
    }
    return rates;
  }
}
