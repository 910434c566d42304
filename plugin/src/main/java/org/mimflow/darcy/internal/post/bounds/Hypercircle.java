package org.mimflow.darcy.internal.post.bounds;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import no.uib.cipr.matrix.DenseVector;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.integrals.Buoyancy;
import org.mimflow.darcy.internal.integrals.RoughCells;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.element.MimeticBasis;
import org.mimflow.field.internal.Interval;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Words;
import org.mimflow.solver.internal.distributed.ParallelLibrary;
import org.mimflow.space.internal.CellSampler;

/**
 * Prager and Synge's (1947) bound. For a flux q that balances the data and any continuous pressure
 * v with the given boundary values, the error of q in the energy norm is at most that of q + K grad
 * v. {@link DataOscillation} adds what q and v miss of the data.
 */
public final class Hypercircle implements ErrorMap {
  /** The relative round-off allowed for in an energy or a norm. */
  private static final double ROUND_OFF = 2e-14;

  /**
   * The rule is refined until its error is below this share of the squared bound, or so many times.
   */
  private static final double QUADRATURE_SHARE = 0.03;

  private static final int MOST_RULES = 3;
  private static final double MOST_POINTS = 3e7;

  private final Flow flow;
  private final Model model;
  private final PressureNodes nodes;
  private final double[] pressure;
  private final double[] squares;
  private final double[] causes;
  private final Caveats caveats;

  /**
   * Upper bounds on the energies of the flux, and of the continuous pressure with its correction.
   */
  private final double fluxEnergy;

  private final double pressureEnergy;

  private final double squaredError;
  private final Optional<String> rough;
  private final Optional<PressureDrop> drop;

  public Hypercircle(Flow flow) {
    this(flow, null);
  }

  /** All ranks make it together, with the library that joins them. */
  public Hypercircle(Flow flow, @Nullable ParallelLibrary library) {
    this.flow = flow;
    this.model = flow.model();
    int cells = model.mesh.cellCount();
    Memory.require(bytes(cells, model.dimension, model.order), "bounding the error");
    this.caveats = new Caveats(flow);
    // One degree more than the order makes the pressure's own error small beside that of the flux.
    this.nodes = new PressureNodes(flow, model.order + 1, caveats);
    RobinEnergy springs = new RobinEnergy(flow, nodes, caveats);
    ContinuousPressure continuous = new ContinuousPressure(flow, nodes, springs, library);
    this.pressure = continuous.values;
    ConstitutiveError.Energies energies = integrate();
    ConstitutiveError.encloseRough(flow, nodes, pressure, caveats, energies);
    springs.addEnergies(pressure, energies);
    DataOscillation data = new DataOscillation(flow, nodes, pressure, caveats);
    this.squares = new double[cells];
    Arrays.setAll(
        squares,
        cell -> squaredSum(energies.difference()[cell], data.gradient[cell]) + data.flux[cell]);
    this.causes = new double[cells];
    Arrays.setAll(
        causes,
        cell ->
            PiecewiseMetric.serves(flow, cell)
                ? squares[cell]
                : Math.min(
                    squares[cell],
                    squaredSum(continuous.firstEnergies[cell], data.gradient[cell])
                        + data.flux[cell]));
    this.fluxEnergy = sum(Arrays.stream(energies.flux())) * (1 + ROUND_OFF);
    this.pressureEnergy =
        sum(
                IntStream.range(0, cells)
                    .mapToDouble(
                        cell -> squaredSum(energies.gradient()[cell], data.gradient[cell])))
            * (1 + ROUND_OFF);
    if (Buoyancy.actsIn(model)) {
      Arrays.stream(RoughCells.of(model, kind -> model.problem.fluid().density(), 0).cells)
          .forEach(cell -> caveats.add("density", cell));
    }
    this.squaredError = sum(Arrays.stream(squares));
    this.rough = caveats.rough();
    this.drop = PressureDrop.of(flow);
  }

  /** Over all ranks. */
  private double sum(DoubleStream values) {
    return model.communicator.sum(values.sum())[0];
  }

  /** The memory that the bound needs on top of the solution. */
  public static double bytes(double cells, int dimension, int order) {
    return cells
        * (8.0 * (dimension * dimension + 4) * Math.pow(order + 2, dimension)
            + 120 * Math.pow(order + 1, dimension));
  }

  /** The triangle inequality, on squares. */
  private static double squaredSum(double one, double other) {
    return Math.pow(Math.sqrt(Math.max(0, one)) + Math.sqrt(Math.max(0, other)), 2);
  }

  /**
   * Integrates by two rules, and adds their difference in each cell as a margin for the finer one's
   * error.
   */
  private ConstitutiveError.Energies integrate() {
    int points = model.order + 2;
    double cells = model.communicator.sum(model.mesh.cellCount())[0];
    ConstitutiveError.Energies coarse =
        ConstitutiveError.integrate(flow, nodes, Quadrature.gauss(points), pressure);
    for (int round = 1; ; round++) {
      points += round == 1 ? 1 : 2 * round;
      ConstitutiveError.Energies fine =
          ConstitutiveError.integrate(flow, nodes, Quadrature.gauss(points), pressure);
      ConstitutiveError.Energies safe =
          new ConstitutiveError.Energies(
              withMargin(fine.difference(), coarse.difference()),
              withMargin(fine.flux(), coarse.flux()),
              withMargin(fine.gradient(), coarse.gradient()));
      double margin = total(safe) - total(fine);
      if (round == MOST_RULES
          || margin
              <= QUADRATURE_SHARE * sum(Arrays.stream(fine.difference())) + ROUND_OFF * total(fine)
          || cells * Math.pow(points + 2 * round + 2, model.dimension) > MOST_POINTS) {
        return safe;
      }
      coarse = fine;
    }
  }

  private static double[] withMargin(double[] fine, double[] coarse) {
    return IntStream.range(0, fine.length)
        .mapToDouble(cell -> fine[cell] + Math.abs(fine[cell] - coarse[cell]))
        .toArray();
  }

  /** Over the cells that one rule serves. */
  private double total(ConstitutiveError.Energies energies) {
    return sum(
        IntStream.range(0, energies.flux().length)
            .filter(cell -> !PiecewiseMetric.serves(flow, cell))
            .mapToDouble(
                cell ->
                    energies.difference()[cell]
                        + energies.flux()[cell]
                        + energies.gradient()[cell]));
  }

  @Override
  public double fluxError() {
    return Math.sqrt(squaredError) + ROUND_OFF * fluxNorm();
  }

  @Override
  public double fluxNorm() {
    return Math.sqrt(fluxEnergy);
  }

  @Override
  public Optional<String> whyEstimate() {
    return whyInfinite().or(caveats::exchange).or(() -> rough).or(caveats::opaque);
  }

  @Override
  public Optional<String> whyInfinite() {
    if (nodes.jumpsAcrossPeriod) {
      return Optional.of(
          "the given pressure jumps across a periodic face, so the exact flux has infinite energy");
    }
    if (Vectors.largest(flow.loads().rates()) > 0) {
      return Optional.of("the exact flux at a well has infinite energy");
    }
    return Optional.ofNullable(nodes.jump)
        .map(
            at ->
                "the given pressure jumps at "
                    + Words.point(at)
                    + ", so the exact flux has infinite energy");
  }

  /**
   * Encloses the exact energy of a flow with no sources, given the work that the boundary's
   * pressures do on the computed one. Dirichlet's principle gives the upper end, and Thomson's the
   * lower.
   */
  public Interval energy(double work) {
    return new Interval(
        fluxEnergy > 0 ? work * work / fluxEnergy * (1 - ROUND_OFF) : 0, pressureEnergy);
  }

  @Override
  public Optional<Interval> flow() {
    return whyInfinite().or(caveats::exchange).or(() -> rough).isPresent()
        ? Optional.empty()
        : drop.map(
            terminals -> {
              Interval energy = energy(terminals.rate() * terminals.drop());
              return new Interval(
                  energy.lower() / terminals.drop(), energy.upper() / terminals.drop());
            });
  }

  @Override
  public double[] shares() {
    return Vectors.scaled(squaredError > 0 ? 1 / squaredError : 0, squares);
  }

  /**
   * By cell: the squared error that it causes. A singularity spreads error over the whole model,
   * which shows in the {@link #shares}, but not between a cell and its neighbours.
   */
  @Override
  public double[] causes() {
    return causes.clone();
  }

  @Override
  public int[] doubtedCells() {
    return caveats.cells();
  }

  /**
   * For any cell, by axis: the energy of the flux's highest modes along it, which tells where the
   * error comes from. One thread uses one.
   */
  @Override
  public IntFunction<double[]> errorByAxis() {
    return new ConstitutiveError(flow, nodes, Quadrature.gauss(model.order + 2))::byAxis;
  }

  /**
   * For any cell, the continuous pressure on a tensor grid of reference points. One thread uses
   * one.
   */
  public IntFunction<double[]> continuousPressureOn(double[][] grid) {
    MimeticBasis basis = new MimeticBasis(model.order + 1);
    Table[] tables =
        Arrays.stream(grid).map(axis -> Table.at(axis, basis::lagrange)).toArray(Table[]::new);
    CellSampler sampler = new CellSampler(model.mesh, Lanes.SCALAR, grid);
    DenseVector nodal = new DenseVector(pressure, false);
    return cell -> {
      double[] values = Tensors.apply(tables, nodes.space.restrict(nodal, cell), 1);
      sampler.loadPositions(cell, 1);
      Arrays.setAll(values, i -> values[i] + model.datum.at(sampler.position, i));
      return values;
    };
  }

  @Override
  public double continuousPressure(double... point) {
    return model
        .mean(
            model.locate("the point", point).stream().limit(1).toList(),
            1,
            place ->
                continuousPressureOn(CellSampler.pointGrid(place.reference())).apply(place.cell()))[
        0];
  }

  @Override
  public List<String> warnings() {
    return rough.map(reason -> "the bound is only an estimate, since " + reason).stream().toList();
  }
}
