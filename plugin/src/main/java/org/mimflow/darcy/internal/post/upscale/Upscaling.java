package org.mimflow.darcy.internal.post.upscale;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mimflow.InputException;
import org.mimflow.darcy.Boundary;
import org.mimflow.darcy.Bounds;
import org.mimflow.darcy.Material;
import org.mimflow.darcy.Region;
import org.mimflow.darcy.Upscaled;
import org.mimflow.darcy.internal.audit.UniformFlow;
import org.mimflow.darcy.internal.hybrid.CondensedSystem;
import org.mimflow.darcy.internal.hybrid.Hybridization;
import org.mimflow.darcy.internal.hybrid.TraceSolution;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.LoadCase;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.post.bounds.Hypercircle;
import org.mimflow.darcy.internal.problem.Fluid;
import org.mimflow.darcy.internal.problem.Periodicity;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.darcy.internal.problem.Selection;
import org.mimflow.element.Form;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.util.Words;
import org.mimflow.solver.internal.plan.Effort;
import org.mimflow.solver.internal.plan.Settings;
import org.mimflow.solver.internal.plan.Tolerance;
import org.mimflow.space.FormSpace;

/**
 * Drives a unit mean gradient along each axis of a sample in turn, with one set-up. Of the
 * problem's boundaries only interior barriers count, and sources, wells and gravity do not.
 */
public final class Upscaling implements Upscaled {
  public final Model model;
  public final BoxSample box;
  public final double viscosity;

  private final boolean periodic;
  private final Hybridization hybrid;
  private final List<TraceSolution> flows = new ArrayList<>();
  private final double[][] permeability;
  private boolean guaranteed = true;

  public Upscaling(Problem given, Settings settings) {
    if (given.axisymmetric() || !settings.solver().equals(Settings.DEFAULT_SOLVER)) {
      throw new InputException(
          "upscaling needs the default solver, and a model that is not axisymmetric");
    }
    this.box = new BoxSample(given.mesh());
    Problem problem = given.on(box.mirrored(given.mesh()), given.order());
    this.periodic = problem.periodicity() != Periodicity.WALLS && box.isPeriodic(problem.mesh());
    double constant = Formula.of(problem.fluid().viscosity()).constant();
    this.viscosity = Double.isNaN(constant) ? 1 : constant;
    this.model = new Model(driven(problem), mesh -> periodic ? box.pairs(mesh) : List.of());
    Discretization discretization = Discretization.of(model);
    UniformFlow.check(model);
    double filled = problem.mesh().measure() / box.volume;
    if (filled < 1 - 1e-6) {
      model.warnings.add(
          "the mesh fills "
              + Words.number(100 * filled, 4)
              + "% of its box; the rest counts as impermeable");
    }
    this.hybrid = new Hybridization(discretization, settings, "upscaling");
    CondensedSystem system = hybrid.condense(0, null);
    List<double[]> drives = new ArrayList<>();
    for (int axis = 0; axis < model.dimension; axis++) {
      LoadCase loads = LoadCase.imposing(model, unitGradient(axis));
      drives.add(Objects.requireNonNullElse(loads.jumps(model), loads.values()));
      flows.add(system.solve(loads, null, new Tolerance(settings.tolerance(), 0)));
    }
    // The mean flux along axis i is the integral of x_i q.n over the sides, over the volume.
    double[][] raw = new double[model.dimension][model.dimension];
    for (int i = 0; i < raw.length; i++) {
      for (int j = 0; j < raw.length; j++) {
        double[] drive = drives.get(i);
        double[] outflows = flows.get(j).flows();
        double work =
            IntStream.range(0, drive.length)
                .mapToDouble(k -> drive[k] * outflows[2 * k + (periodic ? 1 : 0)])
                .sum();
        raw[i][j] = -viscosity * work / box.volume;
      }
    }
    this.permeability = new double[raw.length][raw.length];
    for (int i = 0; i < raw.length; i++) {
      for (int j = 0; j < raw.length; j++) {
        permeability[i][j] = (raw[i][j] + raw[j][i]) / 2 + 0.0;
      }
    }
  }

  /**
   * A unit rise along an axis. Across a period only the sides matter, and a step is exact there.
   */
  private Field unitGradient(int axis) {
    return periodic
        ? (x, y, z, t) -> box.isOn(2 * axis + 1, x, y, z) ? box.lengths[axis] : 0
        : (x, y, z, t) -> (axis == 0 ? x : axis == 1 ? y : z) - box.lower[axis];
  }

  private Problem driven(Problem problem) {
    List<Material> materials =
        problem.materials().stream()
            .flatMap(
                material ->
                    material
                        .permeability()
                        .map(Material.in(material.region())::withPermeability)
                        .stream())
            .toList();
    List<Boundary> boundaries = new ArrayList<>();
    int sides = 2 * problem.mesh().dimension();
    for (Boundary boundary : problem.boundaries()) {
      boolean passive =
          boundary.pressure().isEmpty()
              && boundary.flux().stream().allMatch(flux -> Formula.of(flux).constant() == 0);
      if (passive
          && Arrays.stream(Selection.sides(problem.mesh(), boundary.region()))
              .noneMatch(side -> problem.mesh().isOuter(side / sides, side % sides))) {
        boundaries.add(boundary);
      }
    }
    if (!periodic) {

      boundaries.add(
          Boundary.on(Region.everywhere().where((x, y, z, t) -> box.plane(x, y, z) < 0 ? 0 : 1))
              .withPressure(0));
    }
    Fluid fluid = new Fluid(Field.constant(viscosity), Field.constant(0), new double[0]);
    return problem
        .with(materials, boundaries, List.of())
        .with(fluid, false, Periodicity.WALLS)
        .with(List.of(), false);
  }

  @Override
  public synchronized Bounds.Interval bounds(int axis) {
    if (axis < 0 || axis >= model.dimension) {
      throw new InputException("the sample has no axis " + axis);
    }
    Flow flow =
        hybrid.recover(flows.get(axis), new FormSpace(model.mesh, Form.FLUX, model.order), 0);
    hybrid.planner.settings.progress().begin("bounds");
    double scale = viscosity / box.volume;
    Hypercircle circle = new Hypercircle(flow);
    Optional<String> doubt = circle.whyEstimate();
    doubt.ifPresent(reason -> model.warnFirst("the intervals are only estimates, since " + reason));
    guaranteed &= doubt.isEmpty();
    Bounds.Interval energy = circle.energy(permeability[axis][axis] / scale);
    return new Bounds.Interval(scale * energy.lower(), scale * energy.upper());
  }

  /** Whether every interval so far is a bound, and not an estimate. */
  public synchronized boolean isGuaranteed() {
    return guaranteed;
  }

  public Effort effort() {
    return hybrid.planner.effort(
        flows.stream().mapToInt(TraceSolution::iterations).sum(),
        flows.stream().mapToDouble(TraceSolution::residual).max().orElseThrow());
  }

  @Override
  public double[][] permeability() {
    return Arrays.stream(permeability).map(double[]::clone).toArray(double[][]::new);
  }

  @Override
  public boolean isPeriodic() {
    return periodic;
  }

  @Override
  public List<String> warnings() {
    return List.copyOf(model.warnings);
  }
}
