package org.mimflow.darcy.internal.solution;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import no.uib.cipr.matrix.DenseVector;
import org.mimflow.InputException;
import org.mimflow.darcy.Budget;
import org.mimflow.darcy.Solution;
import org.mimflow.darcy.Well;
import org.mimflow.darcy.internal.integrals.Inflows;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.FlowSampler;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.post.bounds.ErrorMap;
import org.mimflow.darcy.internal.post.bounds.Hypercircle;
import org.mimflow.darcy.internal.post.budget.WaterBudget;
import org.mimflow.darcy.internal.post.paths.StreamFunction;
import org.mimflow.darcy.internal.post.table.WaterTable;
import org.mimflow.field.Field;
import org.mimflow.internal.util.Progress;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Location;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.plan.Settings;
import org.mimflow.space.FormSpace;
import org.mimflow.space.internal.CellSampler;

/** Answers users' questions from a {@link Flow}. */
public final class DiscreteSolution implements Solution {
  public final Flow flow;
  private final Model model;
  private Optional<StreamFunction> stream = Optional.empty();
  private boolean streamKnown;

  /** Hears how far the tracing of particles has come. */
  public volatile Progress progress = Progress.silent();

  public DiscreteSolution(Flow flow) {
    this.flow = flow;
    this.model = flow.model();
    new Norms(flow).centreFreeParts();
    Plausibility.check(flow);
  }

  @Override
  public Mesh mesh() {
    return model.mesh;
  }

  @Override
  public double time() {
    return flow.loads().time();
  }

  /**
   * The mean, over the cells that hold a point, of the three components of flux and the pressure.
   */
  private double[] sample(double[] point) {
    return model.mean(model.locate("the point", point), 4, this::sample);
  }

  private double[] sample(Location place) {
    double[][] grid = CellSampler.pointGrid(place.reference());
    // The centre comes second, as a scale for the volume.
    grid[0] = new double[] {grid[0][0], 0};
    FlowSampler sampler = new FlowSampler(flow, grid);
    sampler.loadFinite(place.cell());
    return new double[] {
      sampler.flux[0][0], sampler.flux[1][0], sampler.flux[2][0], sampler.pressure[0]
    };
  }

  @Override
  public double pressure(double... point) {
    return sample(point)[3];
  }

  @Override
  public double[] flux(double... point) {
    return Arrays.copyOf(sample(point), model.mesh.spaceDimension());
  }

  @Override
  public Map<String, Double> outflows() {
    IntToDoubleFunction outflows = flow.outflows();
    Map<String, Double> flows = new LinkedHashMap<>();
    model.conditions.reported.forEach(
        (name, sides) ->
            flows.put(
                name, model.communicator.sum(Arrays.stream(sides).mapToDouble(outflows).sum())[0]));
    return Collections.unmodifiableMap(flows);
  }

  @Override
  public Map<String, Double> exchanges() {
    Map<String, Double> flows = new LinkedHashMap<>();
    List<Inflows> inflows = flow.loads().ledger().exchanges();
    for (int entry = 0; entry < inflows.size(); entry++) {
      flows.put(
          model.problem.exchanges().get(entry).name(),
          -model.communicator.sum(inflows.get(entry).total())[0]);
    }
    return Collections.unmodifiableMap(flows);
  }

  @Override
  public double waterTable(double... point) {
    model.locate("the point", point);
    return new WaterTable(flow).height(point);
  }

  @Override
  public Map<String, Double> seepageTops() {
    return model.problem.waterTable() ? new WaterTable(flow).seepageTops() : Map.of();
  }

  private int well(String name) {
    List<String> names = model.problem.wells().stream().map(Well::name).toList();
    if (!names.contains(name)) {
      throw new InputException(
          "no well is called " + Words.quote(name) + Words.suggest(name, names));
    }
    return names.indexOf(name);
  }

  @Override
  public double wellRate(String name) {
    return flow.loads().rates()[well(name)];
  }

  @Override
  public double wellPressure(String name) {
    double pressure = model.bores.pressure(well(name), flow.pressure(), flow.loads().rates());
    if (Double.isNaN(pressure)) {
      throw new InputException("well " + Words.quote(name) + " has no radius, and so no pressure");
    }
    return model.problem.isPlanView() ? new WaterTable(flow).boreHead(well(name)) : pressure;
  }

  @Override
  public List<Budget> budget() {
    return WaterBudget.of(model, flow.loads(), flow.outflows(), flow.divergence(), model.unsteady);
  }

  @Override
  public ErrorMap bounds() {
    return bounds(Settings.defaults());
  }

  /** Of the settings, it takes what joins the ranks. */
  public ErrorMap bounds(Settings settings) {
    if (model.unsteady) {
      throw new InputException("error bounds are for steady flow only");
    }
    return model.isNonlinear()
        ? new Enrichment(this, settings)
        : new Hypercircle(flow, settings.library());
  }

  /** Empty where the flow has no stream function, or is cut among ranks. */
  public synchronized Optional<StreamFunction> stream() {
    if (!streamKnown && model.communicator.size() == 1) {
      stream = StreamFunction.of(flow);
      streamKnown = true;
    }
    return stream;
  }

  @Override
  public double streamFunction(double... point) {
    Location place = model.locate("the point", point).get(0);
    StreamFunction function =
        stream()
            .orElseThrow(
                () ->
                    new InputException(
                        "only a plane flow with no sources, wells, storage or inflow through a hole has a stream function"));
    return function.on(CellSampler.pointGrid(place.reference())).apply(place.cell())[0];
  }

  @Override
  public FormSpace fluxSpace() {
    return flow.space();
  }

  @Override
  public DenseVector subFaceFlows() {
    return new DenseVector(flow.flux());
  }

  @Override
  public long unknowns() {
    return (long)
        model
            .communicator
            .sum(
                (double) flow.flux().length
                    - model.halo.borrowedUnknowns()
                    - (double) model.mesh.hangingFaces().size() * model.traces.modes.count
                    + flow.pressure().length)[0];
  }

  @Override
  public double massBalance() {
    return flow.massBalance();
  }

  @Override
  public double pressureError(Field exact) {
    return new Norms(flow).pressureError(exact);
  }

  @Override
  public double fluxError(Field... exact) {
    return new Norms(flow).fluxError(exact);
  }

  @Override
  public int iterations() {
    return flow.effort().iterations();
  }

  @Override
  public double residual() {
    return flow.effort().residual();
  }

  @Override
  public String plan() {
    return flow.effort().plan();
  }

  @Override
  public List<String> warnings() {
    return List.copyOf(model.warnings);
  }

  @Override
  public String toString() {
    return "a solution of order "
        + model.order
        + " on "
        + model.mesh
        + (model.unsteady ? " at t = " + Words.number(time()) : "");
  }
}
