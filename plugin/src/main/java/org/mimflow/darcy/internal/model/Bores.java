package org.mimflow.darcy.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mimflow.darcy.Well;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Location;
import org.mimflow.mesh.Mesh;
import org.mimflow.space.internal.CellSampler;

/**
 * The wells that have a radius, cut into segments of even inflow. A segment's pressure is the mean
 * on its circle, plus its rate times the resistance from there to the bore and through the skin:
 * (ln(R / r) + skin) / (2 pi k L), after Thiem.
 *
 * <p>An array of rates holds each well's, and then how far each segment's is above its nominal
 * share of that.
 */
public final class Bores {
  /**
   * The points of a circle: in a plane, and at each station of a screen. A strong tensor needs
   * many.
   */
  private static final int PLANE_POINTS = 256;

  private static final int SCREEN_POINTS = 24;

  /**
   * A stretch of screen within one cell, or a well in a plane.
   *
   * @param nominal its share of the well's length times permeability
   * @param conductance 2 pi k L over the viscosity, for the part of the circle that is in the model
   * @param sources the moments of a unit rate
   * @param circle by cell: what takes the pressure's coefficients to their share of the mean
   */
  public record Segment(
      int well,
      int stretch,
      double nominal,
      double conductance,
      double resistance,
      List<Wells.Share> sources,
      Map<Integer, double[]> circle,
      List<Station> stations) {}

  /**
   * The circle around one of a segment's samples.
   *
   * @param inside the share of it that is in the model
   * @param circle as the segment's, but its shares add up to that
   */
  public record Station(
      Wells.Sample sample, double inside, double viscosity, Map<Integer, double[]> circle) {}

  public final List<Segment> segments = new ArrayList<>();

  private final Problem problem;
  private final Wells wells;
  private final Datum datum;
  private final boolean transposed;

  Bores(Problem problem, Medium medium, Wells wells, BoreRings rings, Datum datum) {
    this.problem = problem;
    this.wells = wells;
    this.datum = datum;
    this.transposed = false;
    for (int well = 0; well < rings.radii.length; well++) {
      List<Wells.Sample> all = rings.radii[well] == 0 ? List.of() : wells.samples.get(well);
      double total = all.stream().mapToDouble(Wells.Sample::weight).sum();
      for (List<Wells.Sample> stretch :
          all.stream()
              .collect(
                  Collectors.groupingBy(Wells.Sample::stretch, TreeMap::new, Collectors.toList()))
              .values()) {
        segments.add(segment(medium, rings, well, stretch, total));
      }
    }
  }

  private Bores(Bores other) {
    this.problem = other.problem;
    this.wells = other.wells;
    this.datum = other.datum;
    this.transposed = true;
    segments.addAll(other.segments);
  }

  /**
   * The bores of an adjoint problem: each segment feeds its circle, and feels the pressure at its
   * sources.
   */
  public Bores transposed() {
    return new Bores(this);
  }

  private Station station(Mesh mesh, BoreRings rings, int well, Wells.Sample sample) {
    double[] at = mesh.map(sample.place().cell()).position(sample.place().reference());
    List<double[]> points =
        rings
            .circle(
                at,
                sample.direction(),
                rings.radii[well],
                mesh.dimension() == 2 ? PLANE_POINTS : SCREEN_POINTS)
            .toList();
    Map<Integer, double[]> circle = new TreeMap<>();
    double inside = 0;
    for (double[] point : points) {
      List<Location> places =
          mesh.locate(point).stream()
              .filter(place -> holds(mesh, place, point, rings.radii[well]))
              .toList();
      places.forEach(
          place ->
              add(
                  circle,
                  place.cell(),
                  1.0 / (points.size() * places.size()),
                  Legendre.products(problem.order(), place.reference())));
      inside += places.isEmpty() ? 0 : 1;
    }
    return new Station(
        sample,
        inside / points.size(),
        problem.fluid().viscosity().at(at[0], at[1], at[2], 0),
        circle);
  }

  private static void add(Map<Integer, double[]> sums, int cell, double factor, double[] moments) {
    sums.merge(cell, Vectors.scaled(factor, moments), (one, other) -> Vectors.plus(one, 1, other));
  }

  private Segment segment(
      Medium medium, BoreRings rings, int index, List<Wells.Sample> samples, double total) {
    Well well = problem.wells().get(index);
    List<Station> stations =
        samples.stream().map(sample -> station(medium.mesh(), rings, index, sample)).toList();
    Map<Integer, double[]> circle = new TreeMap<>();
    double weight = samples.stream().mapToDouble(Wells.Sample::weight).sum();
    double inside = 0;
    double conductance = 0;
    for (Station station : stations) {
      station.circle.forEach(
          (cell, moments) -> add(circle, cell, station.sample.weight(), moments));
      inside += station.sample.weight() * station.inside;
      conductance += 2 * Math.PI * station.sample.weight() * station.inside / station.viscosity;
    }
    if (inside == 0) {
      throw Formula.of(well.pressure().orElse(well.rate()))
          .error(
              "the bore of well "
                  + Words.quote(well.name())
                  + " is larger than the ground that conducts around it; check its radius");
    }
    double scale = 1 / inside;
    circle.replaceAll((cell, moments) -> Vectors.scaled(scale, moments));
    return new Segment(
        index,
        samples.get(0).stretch(),
        weight / total,
        conductance,
        (Math.log(rings.radii[index] / well.radius()) + well.skin()) / conductance,
        wells.spread(samples, sample -> 1),
        circle,
        stations);
  }

  /**
   * A mesh takes in points that are a little outside it, and beside a bore that may be all of them.
   */
  private static boolean holds(Mesh mesh, Location place, double[] point, double radius) {
    double[] miss = Vectors.plus(mesh.map(place.cell()).position(place.reference()), -1, point);
    return Vectors.norm(Arrays.copyOf(miss, mesh.spaceDimension()))
        < (mesh.spaceDimension() > mesh.dimension() ? radius : radius / PLANE_POINTS);
  }

  /**
   * Whether any rate is to be found: that of a well at a given pressure, or of a screen's segments.
   */
  public boolean hasUnknowns() {
    return segments.stream().anyMatch(this::isHeld)
        || segments.stream().map(Segment::well).distinct().count() < segments.size();
  }

  public boolean isHeld(Segment segment) {
    return problem.wells().get(segment.well).pressure().isPresent();
  }

  /** The rates of the wells as they are given, with every segment at its nominal share. */
  public double[] givenRates(double time) {
    return Arrays.copyOf(wells.rates(time), problem.wells().size() + segments.size());
  }

  /** The array of rates for these inflows of the segments. */
  public double[] ratesOf(double[] inflows) {
    int count = problem.wells().size();
    double[] rates = new double[count + inflows.length];
    IntStream.range(0, inflows.length).forEach(i -> rates[segments.get(i).well] += inflows[i]);
    IntStream.range(0, inflows.length)
        .forEach(
            i ->
                rates[count + i] =
                    inflows[i] - segments.get(i).nominal * rates[segments.get(i).well]);
    return rates;
  }

  /** What enters through a segment. */
  public double inflow(int segment, double[] rates) {
    return rates[problem.wells().size() + segment]
        + segments.get(segment).nominal * rates[segments.get(segment).well];
  }

  /** Adds what all wells put into each cell's moments. */
  public void addSources(double[] rates, double[] sources) {
    if (transposed) {
      for (int i = 0; i < segments.size(); i++) {
        double inflow = inflow(i, rates);
        segments
            .get(i)
            .circle
            .forEach(
                (cell, moments) ->
                    Lanes.SCALAR.subtractMultiple(
                        -inflow, moments, 0, moments.length, sources, cell * moments.length));
      }
      return;
    }
    int count = problem.wells().size();
    for (int i = 0; i < rates.length; i++) {
      for (Wells.Share share : i < count ? wells.shares(i) : segments.get(i - count).sources) {
        Lanes.SCALAR.subtractMultiple(
            -rates[i],
            share.moments(),
            0,
            share.moments().length,
            sources,
            share.cell() * share.moments().length);
      }
    }
  }

  /** The shares of a well's rate, as it has distributed itself. */
  public List<Wells.Share> shares(int well, double[] rates) {
    Map<Integer, Double> factors = new HashMap<>();
    for (int i = 0; rates[well] != 0 && i < segments.size(); i++) {
      if (segments.get(i).well == well) {
        factors.put(
            segments.get(i).stretch, inflow(i, rates) / (segments.get(i).nominal * rates[well]));
      }
    }
    return factors.isEmpty()
        ? wells.shares(well)
        : wells.spread(
            wells.samples.get(well), sample -> factors.getOrDefault(sample.stretch(), 1.0));
  }

  /** Each segment's pressure above the datum, from the cells' coefficients. */
  public double[] pressures(double[] modes, double[] rates) {
    double[] pressures = new double[segments.size()];
    for (int i = 0; i < pressures.length; i++) {
      pressures[i] = segments.get(i).resistance * inflow(i, rates);
      for (Map.Entry<Integer, double[]> cell : felt(segments.get(i)).entrySet()) {
        int count = cell.getValue().length;
        Lanes.SCALAR.addDot(
            1, cell.getValue(), 0, modes, cell.getKey() * count, count, pressures, i);
      }
    }
    return pressures;
  }

  private Map<Integer, double[]> felt(Segment segment) {
    if (!transposed) {
      return segment.circle;
    }
    Map<Integer, double[]> sources = new TreeMap<>();
    segment.sources.forEach(share -> sources.put(share.cell(), share.moments()));
    return sources;
  }

  private double datumAt(int well) {
    return datum.at(
        CellSampler.pointGrid(Arrays.copyOf(problem.wells().get(well).path()[0], 3)), 0);
  }

  /** The given pressure of a segment's well, above the datum. */
  public double givenPressure(Segment segment, double time) {
    Well well = problem.wells().get(segment.well);
    double[] at = Arrays.copyOf(well.path()[0], 3);
    double pressure = well.pressure().orElseThrow().at(at[0], at[1], at[2], time);
    if (!Double.isFinite(pressure)) {
      throw Formula.of(well.pressure().orElseThrow())
          .unfit("pressure", pressure, well.path()[0], "a finite number");
    }
    return pressure - datumAt(segment.well);
  }

  /** The pressure in a well's bore, at its first point; NaN if it has none. */
  public double pressure(int well, double[] modes, double[] rates) {
    double[] pressures = pressures(modes, rates);
    return problem.wells().get(well).radius() == 0
        ? Double.NaN
        : datumAt(well)
            + IntStream.range(0, pressures.length)
                .filter(i -> segments.get(i).well == well)
                .mapToDouble(i -> segments.get(i).nominal * pressures[i])
                .sum();
  }
}
