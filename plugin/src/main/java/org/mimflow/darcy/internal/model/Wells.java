package org.mimflow.darcy.internal.model;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.DoubleFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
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
import org.mimflow.internal.poly.Segments;
import org.mimflow.internal.poly.Vectors;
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

  /**
   * A point of a well within one cell, and its length times its permeability. Those of one stretch
   * have one number.
   */
  public record Sample(int stretch, Location place, double[] direction, double weight) {}

  /** The {@link #rim}'s share of the radius, and its points. */
  private static final double RIM = 0.75;

  private static final int RIM_POINTS = 64;

  private final Problem problem;
  private final Medium medium;
  private final List<List<Share>> shares = new ArrayList<>();

  /** By well. */
  final List<List<Sample>> samples = new ArrayList<>();

  Wells(Problem problem, Medium medium) {
    this.problem = problem;
    this.medium = medium;
    for (Well well : problem.wells()) {
      boolean elsewhere =
          problem.piece().communicator().size() > 1
              && problem.mesh().locate(well.path()[0]).isEmpty();
      samples.add(elsewhere ? List.of() : blamed(well, () -> sample(well)));
      shares.add(spread(samples.get(samples.size() - 1), sample -> 1));
    }
  }

  static <T> T blamed(Well well, Supplier<T> work) {
    try {
      return work.get();
    } catch (InputException misplaced) {
      throw Formula.of(well.pressure().orElse(well.rate()))
          .error(String.valueOf(misplaced.getMessage()));
    }
  }

  private static List<Location> locate(Problem problem, Mesh active, Well well, double[] point) {
    return Model.locate(
        Communicator.SELF, problem.mesh(), active, "well " + Words.quote(well.name()), point);
  }

  /** The cells that hold any part of a well. */
  static int[] cellsTouched(Problem problem, Well well) {
    IntArrayList cells = new IntArrayList();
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

  private List<Sample> sample(Well well) {
    List<Sample> all = new ArrayList<>();
    Visitor collect =
        (stretch, point, direction, weight) -> {
          List<Location> places =
              well.path().length == 1
                  ? locate(problem, medium.mesh(), well, point)
                  : medium.mesh().locate(point);
          // On a face, edge or vertex the cells share by how well they conduct.
          for (Location place : places) {
            all.add(
                new Sample(
                    stretch,
                    place,
                    direction,
                    weight * conductivity(medium, place, direction) / places.size()));
          }
        };
    if (well.path().length == 1) {
      collect.visit(0, well.path()[0], new double[3], 1);
    }
    walk(problem, well, collect);
    if (!(all.stream().mapToDouble(Sample::weight).sum() > 0)) {
      throw new InputException(
          "well " + Words.quote(well.name()) + " has no length in cells that conduct; move it");
    }
    return all;
  }

  /** The shares of a unit rate among samples, each weighed by a factor. */
  List<Share> spread(List<Sample> some, ToDoubleFunction<Sample> factor) {
    double total = some.stream().mapToDouble(Sample::weight).sum();
    return some.stream()
        .map(
            sample ->
                new Sample(
                    sample.stretch,
                    sample.place,
                    sample.direction,
                    sample.weight * factor.applyAsDouble(sample)))
        .collect(
            Collectors.groupingBy(sample -> sample.place.cell(), TreeMap::new, Collectors.toList()))
        .entrySet()
        .stream()
        .map(cell -> share(cell.getKey(), cell.getValue(), total))
        .toList();
  }

  private Share share(int cell, List<Sample> within, double total) {
    double[] moments =
        within.stream()
            .map(
                sample ->
                    Vectors.scaled(
                        sample.weight / total,
                        Legendre.products(problem.order(), sample.place.reference())))
            .reduce((one, other) -> Vectors.plus(one, 1, other))
            .orElseThrow();
    List<Stretch> stretches =
        within.stream()
            .collect(Collectors.groupingBy(Sample::stretch, TreeMap::new, Collectors.toList()))
            .values()
            .stream()
            .map(
                own ->
                    new Stretch(
                        own.stream()
                            .map(sample -> sample.place.reference())
                            .toArray(double[][]::new),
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
              rule.weights()[q] / 2 * (end - start) * length);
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

  public List<Sample> samples(int well) {
    return samples.get(well);
  }

  /** None if the well is on another rank. */
  public List<Share> shares(int well) {
    return shares.get(well);
  }

  /** The shares of a well in a plane, spread evenly over a circle just within its bore. */
  public List<Share> rim(int index) {
    Well well = problem.wells().get(index);
    List<Sample> ring =
        IntStream.range(0, RIM_POINTS)
            .mapToObj(
                i ->
                    Vectors.plus(
                        well.path()[0],
                        RIM * well.radius(),
                        Segments.normal(new double[] {0, 0, 1}, (i + 0.5) / RIM_POINTS)))
            .flatMap(point -> medium.mesh().locate(point).stream().limit(1))
            .map(place -> new Sample(0, place, new double[3], 1))
            .toList();
    return spread(ring, sample -> 1);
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

  /** The point at which a place's permeability is read. */
  public static double[] within(Medium medium, Location place) {
    return medium.mesh().map(place.cell()).position(Vectors.scaled(1 - 1e-6, place.reference()));
  }

  /** The permeability just within a cell. In a plane its entry for z is 1. */
  public static double[][] tensor(Medium medium, Location place) {
    double[] x = within(medium, place);
    int size = medium.mesh().spaceDimension();
    Field[] tensor = medium.of(place.cell()).tensor(size);
    double[][] k = new double[3][3];
    for (int i = 0; i < 9; i++) {
      k[i / 3][i % 3] = i == 8 && size == 2 ? 1 : tensor[i].at(x[0], x[1], x[2], 0);
    }
    return k;
  }

  /** The geometric mean of the permeability across a unit direction, or across none. */
  static double conductivity(Medium medium, Location place, double[] direction) {
    int size = medium.mesh().spaceDimension();
    double[][] k = tensor(medium, place);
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
}
