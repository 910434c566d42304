package org.mimflow.darcy.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mimflow.InputException;
import org.mimflow.darcy.Well;
import org.mimflow.darcy.internal.problem.MemoryEstimate;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Segments;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Location;
import org.mimflow.mesh.Mesh;

/**
 * The circles on which the pressure beside each bore is read, and the cells that resolve them.
 *
 * <p>Beside a line source q, the mean pressure on a circle falls by q ln(R / r) / (2 pi k) from
 * radius r to R, with k the geometric mean across the screen, for any tensor. In 2D the circle is
 * the bore itself. In 3D that would take too many cells, so it is wider, as far as the ground
 * within it is uniform.
 */
final class BoreRings {
  /**
   * In 3D a circle's radius is at most these shares of the screen's length, and of its cells as
   * they were read.
   */
  private static final double OF_SCREEN = 0.05;

  private static final double OF_CELL = 0.125;

  /** The ground is uniform if no more than a share of the trial points differ by a factor. */
  private static final double MOST_DIFFERENT = 0.2;

  private static final double DIFFERENT = 2;
  private static final int TRIALS = 16;

  /** By order: the cells in a length that is their distance from the screen. */
  private static final double[] DENSITIES = {0, 6, 2, 1};

  /** Around an axis the circle is one point, on which no error averages out. */
  private static final double ON_AXIS = 2;

  /** Along a screen only its ends need small cells, and these may be so many times longer. */
  private static final double LENGTHWISE = 4;

  /** The most by which a tensor makes a length count for more. */
  private static final double MOST_STRETCH = 100;

  /**
   * In time a circle feels the source only after a delay. A rate that follows from its pressure
   * would swing without bound in shorter steps, unless the circle is so many times as wide as the
   * bore acts, which puts a resistance between them.
   */
  private static final double LEAST_WIDENING = 2;

  private final Problem problem;
  private final Mesh mesh;

  /** By well; 0 where there is no bore. */
  final double[] radii;

  /**
   * By well: the inverse of the tensor, in which flow to it is radial, scaled so that its circle
   * comes no nearer than the radius.
   */
  private final double[][][] metrics;

  BoreRings(Problem problem, boolean unsteady) {
    this.problem = problem;
    this.mesh = problem.mesh();
    List<Well> wells = problem.wells();
    this.radii = wells.stream().mapToDouble(Well::radius).toArray();
    wells.forEach(well -> Wells.blamed(well, () -> check(well)));
    this.metrics = new double[radii.length][][];
    if (Vectors.largest(radii) > 0) {
      Medium medium = Medium.of(problem, new ArrayList<>());
      Arrays.setAll(
          radii,
          i -> radii[i] == 0 || mesh.dimension() == 2 ? radii[i] : widest(medium, wells.get(i)));
      Arrays.setAll(radii, i -> Math.max(radii[i], unsteady ? narrowestInTime(wells.get(i)) : 0));
      Arrays.setAll(metrics, i -> metric(medium, wells.get(i)));
    }
  }

  private static double narrowestInTime(Well well) {
    boolean follows = well.pressure().isPresent() || well.path().length > 1;
    return follows ? LEAST_WIDENING * well.radius() * Math.exp(-well.skin()) : 0;
  }

  private Well check(Well well) {
    String name = "well " + Words.quote(well.name());
    double[][] path = well.path();
    if (well.radius() == 0) {
      if (well.pressure().isPresent() || well.skin() != 0) {
        throw new InputException(
            name + " has a pressure or a skin, which a point has not; give it a radius");
      }
      return well;
    }
    if (problem.piece().communicator().size() > 1) {
      throw new InputException(
          name
              + " has a radius, which several ranks do not support; use the default solver, or remove it");
    }
    if (problem.axisymmetric()
        ? path.length == 1 || Arrays.stream(path).anyMatch(point -> point[0] != 0)
        : (path.length > 1) != (mesh.dimension() == 3)) {
      throw new InputException(
          name
              + " has a radius, so it needs "
              + (problem.axisymmetric()
                  ? "a 'path' on the axis"
                  : mesh.dimension() == 3 ? "a 'path' in 3D" : "'at' in a plan view"));
    }
    Wells.cellsTouched(problem, well);
    double[][] station = station(well, 0.5);
    if (circle(station[0], station[1], well.radius(), TRIALS)
        .allMatch(point -> mesh.locate(point).isEmpty())) {
      throw new InputException(
          "the bore of "
              + name
              + ", of radius "
              + Words.number(well.radius())
              + ", is larger than the mesh around it; check the units");
    }
    for (Well other : problem.wells().subList(0, problem.wells().indexOf(well))) {
      double gap = Segments.distance(path, other.path());
      if (other.radius() > 0 && gap < well.radius() + other.radius()) {
        throw new InputException(
            "the bores of "
                + name
                + " and well "
                + Words.quote(other.name())
                + " overlap: they are "
                + Words.number(gap)
                + " apart. Move one, or make them one well");
      }
    }
    return well;
  }

  /**
   * The point at a share of a screen's length, and its direction there, which for a point is zero.
   */
  private static double[][] station(Well well, double share) {
    double[][] path = Segments.inSpace(well.path());
    double left = share * Segments.length(path);
    for (int i = 1; i < path.length; i++) {
      double[] chord = Vectors.plus(path[i], -1, path[i - 1]);
      double length = Vectors.norm(chord);
      if (length > 0 && (left <= length || i == path.length - 1)) {
        return new double[][] {
          Vectors.plus(path[i - 1], left / length, chord), Vectors.scaled(1 / length, chord)
        };
      }
      left -= length;
    }
    return new double[][] {path[0], new double[3]};
  }

  /** Points evenly around a place on a screen. Around an axis one stands for all. */
  Stream<double[]> circle(double[] centre, double[] direction, double radius, int count) {
    if (problem.axisymmetric()) {
      return Stream.of(new double[] {radius, centre[1], 0});
    }
    double[] axis =
        mesh.dimension() == 3
            ? direction
            : mesh.locate(centre).stream()
                .map(place -> Vectors.frame(mesh.map(place.cell()).tangents(place.reference()))[2])
                .findFirst()
                .orElseThrow();
    return IntStream.range(0, count)
        .mapToObj(i -> Vectors.plus(centre, radius, Segments.normal(axis, (i + 0.5) / count)));
  }

  private double[][] metric(Medium medium, Well well) {
    double[][] station = station(well, 0.5);
    double[][] round = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    double[][] inverse =
        medium.mesh().locate(station[0]).stream()
            .map(place -> Wells.tensor(medium, place))
            .filter(k -> Vectors.determinant(k) > 0)
            .map(Vectors::dual)
            .findFirst()
            .orElse(round);
    double least =
        circle(station[0], station[1], 1, TRIALS * TRIALS)
            .mapToDouble(point -> across(inverse, Vectors.plus(point, -1, station[0]), station[1]))
            .min()
            .orElseThrow();
    return Arrays.stream(inverse)
        .map(row -> Vectors.scaled(1 / (least * least), row))
        .toArray(double[][]::new);
  }

  /** A vector's length in a metric, without its part along a direction. */
  private static double across(double[][] metric, double[] vector, double[] direction) {
    ToDoubleBiFunction<double[], double[]> product =
        (u, v) -> IntStream.range(0, 3).mapToDouble(c -> u[c] * Vectors.dot(metric[c], v)).sum();
    double own = product.applyAsDouble(direction, direction);
    double[] rest =
        own == 0
            ? vector
            : Vectors.plus(vector, -product.applyAsDouble(vector, direction) / own, direction);
    return Math.sqrt(product.applyAsDouble(rest, rest));
  }

  private double widest(Medium medium, Well well) {
    double radius = OF_SCREEN * Segments.length(well.path());
    for (int i = 0; i < TRIALS; i++) {
      double[][] station = station(well, (i + 0.5) / TRIALS);
      for (Location place : mesh.locate(station[0])) {
        double[] widths = widths(mesh, place.cell(), station[1]);
        radius =
            Math.min(
                radius,
                OF_CELL
                    * IntStream.range(0, 3)
                        .mapToDouble(axis -> widths[axis] / mesh.share(place.cell(), axis))
                        .max()
                        .orElseThrow());
      }
    }
    while (radius > well.radius() && differing(medium, well, radius) > MOST_DIFFERENT) {
      radius /= 2;
    }
    return Math.max(radius, well.radius());
  }

  /** The share of a circle's points at which the ground is not as at the bore's wall. */
  private double differing(Medium medium, Well well, double radius) {
    double count = 0;
    for (int i = 0; i < TRIALS; i++) {
      double[][] station = station(well, (i + 0.5) / TRIALS);
      DoubleFunction<double[]> ground =
          distance ->
              circle(station[0], station[1], distance, TRIALS)
                  .mapToDouble(
                      point ->
                          medium.mesh().locate(point).stream()
                              .mapToDouble(place -> Wells.conductivity(medium, place, station[1]))
                              .findFirst()
                              .orElse(0))
                  .toArray();
      double[] near = ground.apply(well.radius());
      double[] far = ground.apply(radius);
      count +=
          IntStream.range(0, TRIALS)
              .filter(k -> near[k] > DIFFERENT * far[k] || far[k] > DIFFERENT * near[k])
              .count();
    }
    return count / (TRIALS * TRIALS);
  }

  /** A cell's length along each of its axes, without the part along a direction. */
  private static double[] widths(Mesh mesh, int cell, double[] direction) {
    return Arrays.stream(mesh.map(cell).tangents(new double[mesh.dimension()]))
        .mapToDouble(
            tangent ->
                2
                    * Vectors.norm(
                        Vectors.plus(tangent, -Vectors.dot(tangent, direction), direction)))
        .toArray();
  }

  /** The problem on cells that grow with their distance from each circle. */
  Problem refined() {
    Mesh fine = mesh;
    for (int before = 0; Vectors.largest(radii) > 0 && fine.cellCount() > before; ) {
      before = fine.cellCount();
      MemoryEstimate.require(before, mesh.dimension(), problem.order());
      Mesh coarse = fine;
      List<double[]> tips = tips();
      double[][] cuts = new double[before][];
      Parallel.forRange(
          before,
          256,
          (from, to) ->
              IntStream.range(from, to).forEach(cell -> cuts[cell] = cuts(coarse, cell, tips)));
      fine =
          Arrays.stream(cuts).allMatch(at -> at.length == 0)
              ? coarse
              : coarse.split(cell -> cuts[cell]);
    }
    return fine == mesh ? problem : problem.on(fine, problem.order());
  }

  /**
   * The screens' ends that lie within the mesh, each with its circle's radius as a fourth number.
   */
  private List<double[]> tips() {
    List<double[]> tips = new ArrayList<>();
    for (int i = 0; i < 2 * radii.length; i++) {
      double[][] end = station(problem.wells().get(i / 2), i % 2);
      double reach = (2 * (i % 2) - 1) * radii[i / 2];
      if (reach != 0
          && Vectors.norm(end[1]) > 0
          && !mesh.locate(Vectors.plus(end[0], reach, end[1])).isEmpty()) {
        tips.add(new double[] {end[0][0], end[0][1], end[0][2], radii[i / 2]});
      }
    }
    return tips;
  }

  private double[] cuts(Mesh cells, int cell, List<double[]> tips) {
    double density =
        DENSITIES[Math.min(problem.order(), DENSITIES.length - 1)]
            * (problem.axisymmetric() ? ON_AXIS : 1);
    double[] centre = cells.map(cell).position(new double[cells.dimension()]);
    centre[2] = cells.spaceDimension() == 2 ? 0 : centre[2];
    double[][] tangents = cells.map(cell).tangents(new double[cells.dimension()]);
    double[] cuts = new double[tangents.length];
    Arrays.fill(cuts, Double.NaN);
    for (int well = 0; well < radii.length; well++) {
      if (radii[well] > 0) {
        double[][] nearest = Segments.nearest(problem.wells().get(well).path(), centre);
        double[] offset = Vectors.plus(centre, -1, nearest[0]);
        double[][] metric = metrics[well];
        double allowed =
            Math.max(
                    radii[well] / 2,
                    Math.max(Vectors.norm(offset), across(metric, offset, nearest[1])))
                / density;
        Arrays.setAll(
            cuts,
            axis ->
                2
                            * Math.min(
                                MOST_STRETCH * Vectors.norm(tangents[axis]),
                                across(metric, tangents[axis], nearest[1]))
                        > allowed
                    ? 0
                    : cuts[axis]);
      }
    }
    for (double[] tip : tips) {
      double allowed =
          Math.max(
                  LENGTHWISE * tip[3] / 2,
                  Vectors.norm(Vectors.plus(centre, -1, Arrays.copyOf(tip, 3))))
              / Math.sqrt(density);
      Arrays.setAll(cuts, axis -> 2 * Vectors.norm(tangents[axis]) > allowed ? 0 : cuts[axis]);
    }
    return Arrays.stream(cuts).allMatch(Double::isNaN) ? new double[0] : cuts;
  }
}
