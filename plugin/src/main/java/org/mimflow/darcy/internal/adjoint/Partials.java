package org.mimflow.darcy.internal.adjoint;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.darcy.internal.hybrid.AdjointLoads;
import org.mimflow.darcy.internal.hybrid.CellMass;
import org.mimflow.darcy.internal.integrals.ExchangeTerms;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.FlowSampler;
import org.mimflow.darcy.internal.mixed.Ledger;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.krylov.ThreadedVector;
import org.mimflow.space.FormSpace;
import org.mimflow.space.internal.SideGrid;

/** The derivatives of a {@link Functional} by one flow, which drive the adjoint problem. */
public final class Partials {
  /** Takes the derivatives that do not pass through the flow, as by a permeability in a measure. */
  public final Gradient gradient;

  /** By cell and Legendre coefficient of the pressure. */
  public final double[] pressure;

  /** By well. */
  public final double[] wellRates;

  public final double[] wellPressures;

  /** By exchange: the derivative by its net outflow. */
  public final double[] exchanges;

  /** By cell: the derivatives by its sub-face flows, in its own order and directions. */
  public final Map<Integer, double[]> flux = new ConcurrentHashMap<>();

  private final Model model;

  public Partials(Model model, Gradient gradient) {
    this.model = model;
    this.gradient = gradient;
    this.pressure = new double[model.mesh.cellCount() * model.subCells];
    this.wellRates = new double[model.problem.wells().size()];
    this.wellPressures = new double[wellRates.length];
    this.exchanges = new double[model.problem.exchanges().size()];
  }

  /** Adds a multiple of the outflow through some sides. */
  public void addOutflow(Flow flow, int[] sides, double weight) {
    int[][] functions = SideGrid.subFaces(flow.space().element());
    for (int side : sides) {
      double[] own = ofFlux(flow, side / functions.length);
      for (int function : functions[side % functions.length]) {
        own[function] += side % 2 == 1 ? weight : -weight;
      }
    }
  }

  private double[] ofFlux(Flow flow, int cell) {
    return flux.computeIfAbsent(cell, unused -> new double[flow.space().element().size()]);
  }

  /** The derivatives by a given initial pressure, which has no flow of its own. */
  public double[] initialPressure() {
    if (!flux.isEmpty()
        || Stream.of(wellRates, wellPressures, exchanges)
            .anyMatch(weights -> Vectors.largest(weights) > 0)) {
      throw new InputException(
          "a flow at t = 0 has no derivative under a given initial pressure; leave that time out");
    }
    return pressure;
  }

  /**
   * The transpose of a {@link FlowSampler} on the same grid. One thread uses one, and no two
   * threads one cell.
   */
  public final class OnGrid {
    private final Flow flow;
    private final double[][] grid;
    private final Table[] legendre;
    private final Table[][] fluxTables;

    public OnGrid(Flow flow, double[][] grid) {
      this.flow = flow;
      this.grid = grid;
      this.legendre =
          Arrays.stream(grid)
              .map(axis -> Table.at(axis, x -> Legendre.values(model.order, x)).transpose())
              .toArray(Table[]::new);
      this.fluxTables = CellMass.Evaluation.transposes(FlowSampler.fluxTables(model.order, grid));
    }

    /** Adds derivatives by the pressure at the points. */
    public void addPressure(int cell, double[] derivatives) {
      Lanes.SCALAR.subtractMultiple(
          -1,
          Tensors.apply(legendre, derivatives, 1),
          0,
          model.subCells,
          pressure,
          cell * model.subCells);
    }

    /** Adds derivatives by the flux, by coordinate and point. The sampler holds the cell. */
    public void addFlux(int cell, FlowSampler sampler, double[][] derivatives) {
      double[] own = ofFlux(flow, cell);
      if (model.axis.touches(cell) || !sampler.isRegular()) {
        addByTrials(cell, derivatives, own);
        return;
      }
      for (int axis = 0; axis < model.dimension; axis++) {
        double[] pulledBack = new double[sampler.volume.length];
        for (int i = 0; i < pulledBack.length; i++) {
          for (int c = 0; c < 3; c++) {
            pulledBack[i] +=
                sampler.geometry.tangent[axis][c][i] * derivatives[c][i] / sampler.volume[i];
          }
        }
        double[] tested = Tensors.apply(fluxTables[axis], pulledBack, 1);
        Lanes.SCALAR.subtractMultiple(-1, tested, 0, tested.length, own, axis * tested.length);
      }
    }

    /**
     * Where the sampler corrects the flux it is still linear, so each sub-face's unit flow gives
     * its derivative.
     */
    private void addByTrials(int cell, double[][] derivatives, double[] own) {
      FormSpace space = flow.space();
      double[] unit = new double[space.size()];
      FlowSampler trial =
          new FlowSampler(
              new Flow(
                  flow.discretization(),
                  flow.loads(),
                  space,
                  unit,
                  flow.pressure(),
                  null,
                  flow.effort()),
              grid);
      for (int function = 0; function < own.length; function++) {
        unit[space.index(cell, function)] = space.sign(cell, function);
        trial.loadFinite(cell);
        unit[space.index(cell, function)] = 0;
        for (int c = 0; c < 3; c++) {
          own[function] += Vectors.dot(trial.flux[c], derivatives[c]);
        }
      }
    }
  }

  /**
   * The loads of the adjoint problem, with more derivatives by the pressure added if there are any.
   */
  public AdjointLoads loads(Discretization discretization, double @Nullable [] more) {
    double[] sources = pressure.clone();
    List<ExchangeTerms.Term> terms = discretization.robin().exchanges.terms;
    for (int entry = 0; entry < terms.size(); entry++) {
      ExchangeTerms.Term term = terms.get(entry);
      for (int i = 0; exchanges[entry] != 0 && i < term.cells().length; i++) {
        Lanes.SCALAR.subtractMultiple(
            -exchanges[entry],
            term.matrices()[i],
            0,
            model.subCells,
            sources,
            term.cells()[i] * model.subCells);
      }
    }
    if (more != null) {
      ThreadedVector.combine(1, more, 1, sources);
    }
    double[] rates = new double[wellRates.length + model.bores.segments.size()];
    Arrays.setAll(
        rates,
        i ->
            i < wellRates.length && model.problem.wells().get(i).pressure().isEmpty()
                ? wellPressures[i]
                : 0);
    model.bores.transposed().addSources(rates, sources);
    FreeParts.balance(discretization, sources);
    Map<Integer, double[]> forces = new HashMap<>();
    flux.forEach((cell, own) -> forces.put(cell, Vectors.scaled(-1, own)));
    return new AdjointLoads(
        LoadCase.ofDifference(new double[model.traces.size()], null)
            .settled(sources, rates, Ledger.EMPTY),
        forces,
        Vectors.scaled(-1, wellRates));
  }
}
