package org.mimflow.darcy.internal.mixed;

import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import no.uib.cipr.matrix.DenseMatrix;
import no.uib.cipr.matrix.Matrix;
import no.uib.cipr.matrix.sparse.CompRowMatrix;
import org.mimflow.InputException;
import org.mimflow.darcy.internal.integrals.Buoyancy;
import org.mimflow.darcy.internal.integrals.MassWeights;
import org.mimflow.darcy.internal.integrals.Resistance;
import org.mimflow.darcy.internal.integrals.RobinTerms;
import org.mimflow.darcy.internal.model.Conditions;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.element.Form;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.solver.internal.plan.Effort;
import org.mimflow.space.FormSpace;
import org.mimflow.space.internal.FaceModes;
import org.mimflow.space.internal.HangingConstraints;
import org.mimflow.space.internal.SideGrid;

/**
 * The steady equations in the mimetic basis, as Rebelo, Palha and Gerritsma write them in <i>Mixed
 * mimetic spectral element method applied to Darcy's problem</i>:
 *
 * <pre>
 *  M_K q - E' M p = force        E q = sources
 * </pre>
 *
 * Here q is the flow through each sub-face, p the pressure above the datum, E the incidence matrix,
 * and M the pairing of pressures with sub-cell integrals, which has no metric. Every solver finds
 * the solution of this system.
 */
public final class MixedSystem {
  public final Discretization discretization;
  public final Model model;
  public final PressureConstraints constraints;
  public final LoadCase loads;
  public final FormSpace fluxes;
  public final CompRowMatrix incidence;
  public final double[] force;
  public final double[] sources;

  /** The sub-faces whose flow is given, and those flows. */
  public final BitSet given = new BitSet();

  public final double[] givenFlows;

  private final Quadrature rule;
  private final int[][] sideFunctions;
  private final Table[] toMoments;

  public MixedSystem(Discretization discretization, LoadCase loads) {
    this.discretization = discretization;
    this.model = discretization.model();
    if (model.conditions.rules.stream()
        .anyMatch(side -> side.kind() == Conditions.Kind.LEAKY_DRAIN)) {
      throw new InputException(
          "the saddle-point system has no place for an interior drain with a leakance; use the default solver");
    }
    if (model.isNonlinear() || !model.problem.exchanges().isEmpty()) {
      throw new InputException(
          "the saddle-point system has no water table, floor or exchange; use 'mimflow solve' with the default solver");
    }
    if (!model.periodic.isEmpty()) {
      throw new InputException(
          "the saddle-point system does not join periodic faces; use the default solver, or set periodic = false");
    }
    this.constraints = discretization.constraints();
    this.loads = loads;
    this.rule = discretization.fitted().rule;
    this.fluxes = new FormSpace(model.mesh, Form.FLUX, model.order);
    this.incidence = fluxes.incidence(new FormSpace(model.mesh, Form.VOLUME, model.order));
    this.sideFunctions = SideGrid.subFaces(fluxes.element());
    this.toMoments = Reduction.toMoments(model.order).onAxes(model.dimension - 1);
    double[] moments = loads.sources();
    this.sources =
        moments == null
            ? new double[incidence.numRows()]
            : inEachCell(Reduction.fromMoments(model.order, model.order), moments);
    this.force = new double[fluxes.size()];
    this.givenFlows = new double[fluxes.size()];
    for (int face = 0; face < model.traces.faces; face++) {
      if (model.traces.cell(face, 1) < 0 && !model.traces.hanging.faces.get(face)) {
        addBoundary(face);
      }
    }
    if (Buoyancy.actsIn(model)) {
      addBuoyancy();
    }
  }

  /** The fields of a solution, from the Legendre coefficients of its pressure. */
  public Flow flow(double[] flux, double[] pressure, Effort effort) {
    return new Flow(discretization, loads, fluxes, flux, pressure, loads.sources(), effort);
  }

  /** Applies a square table along every axis of each cell's block. */
  public double[] inEachCell(Table table, double[] blocks) {
    return Tensors.apply(table.onAxes(model.dimension), blocks, 1);
  }

  private void addBoundary(int face) {
    FaceModes modes = model.traces.modes;
    boolean pressure = constraints.given.get(face);
    double[] data = new double[modes.count];
    for (int mode = 0; mode < modes.count; mode++) {
      data[modes.place(mode)] =
          (pressure ? loads.values() : loads.outflows())[face * modes.count + mode];
    }
    Table table =
        pressure ? toMoments[0].transpose() : Reduction.fromMoments(model.order, model.order);
    double[] bySubFace = Tensors.apply(table.onAxes(model.dimension - 1), data, 1);
    int side = model.traces.side(face, 0) % model.traces.sides;
    for (int i = 0; i < modes.count; i++) {
      int index = fluxes.index(model.traces.cell(face, 0), sideFunctions[side][i]);
      double outward = (2 * (side % 2) - 1) * bySubFace[i];
      force[index] = pressure ? -outward : 0;
      givenFlows[index] = pressure ? 0 : outward;
      given.set(index, !pressure);
    }
  }

  private void addBuoyancy() {
    Buoyancy buoyancy = new Buoyancy(model, Lanes.SCALAR, rule);

    for (int cell = 0; cell < model.mesh.cellCount(); cell++) {
      double[] own = buoyancy.onSubFaces(cell);
      for (int function = 0; function < own.length; function++) {
        force[fluxes.index(cell, function)] += fluxes.sign(cell, function) * own[function];
      }
    }
  }

  /** M_K, with the resistance of leaky faces. */
  public CompRowMatrix mass() {
    MassWeights resistance = new MassWeights(discretization.fitted(), Lanes.SCALAR);

    double[] weights = new double[Resistance.entries(model.dimension, rule)];
    double[] quadratureWeights = rule.tensorWeights(model.dimension);
    return fluxes.assemble(
        cell -> {
          resistance.evaluate(cell, 1, weights, 0);
          AtomicInteger next = new AtomicInteger();
          DenseMatrix mass =
              fluxes
                  .element()
                  .mass(
                      rule.size(),
                      point -> metric(weights, quadratureWeights, next.getAndIncrement()));
          addLeaks(discretization.robin().resistances.getOrDefault(cell, List.of()), mass);
          return mass;
        });
  }

  private double[][] metric(double[] weights, double[] quadratureWeights, int point) {
    double[][] metric = new double[model.dimension][model.dimension];
    for (int a = 0; a < metric.length; a++) {
      for (int b = 0; b < metric.length; b++) {
        metric[a][b] =
            weights[Resistance.block(a, b) * quadratureWeights.length + point]
                / quadratureWeights[point];
      }
    }
    return metric;
  }

  /** Adds resistances to a cell's mass matrix. */
  public void addLeaks(List<RobinTerms.Leak> leaks, Matrix mass) {
    for (RobinTerms.Leak leak : leaks) {
      int[] functions = sideFunctions[leak.rule().side()];
      double[] matrix = leak.onSubFaces(model);
      for (int i = 0; i < matrix.length; i++) {
        mass.add(functions[i / functions.length], functions[i % functions.length], matrix[i]);
      }
    }
  }

  /**
   * For each sub-face of a hanging face: its flow as a sum of those of the larger side's sub-faces.
   */
  public Map<Integer, Map<Integer, Double>> ties() {
    Map<Integer, Map<Integer, Double>> ties = new TreeMap<>();
    FaceModes modes = model.traces.modes;
    Table[] fromMoments =
        Reduction.fromMoments(model.order, model.order).onAxes(model.dimension - 1);
    for (HangingConstraints.Tiling tiling : model.traces.hanging.tilings) {
      int coarse = model.traces.side(tiling.face(), 0);
      for (int j = 0; j < modes.count; j++) {
        double[] unit = new double[modes.count];
        unit[j] = 2 * (coarse % 2) - 1;
        double[] moments = Tensors.apply(toMoments, unit, 1);
        for (HangingConstraints.Tile tile : tiling.tiles()) {
          int fine = model.traces.side(tile.face(), 0);
          double[] taken = new double[modes.count];
          for (int i = 0; i < modes.count * modes.count; i++) {
            taken[modes.place(i / modes.count)] -=
                tile.restriction().entries()[i] * moments[modes.place(i % modes.count)];
          }
          double[] flows = Tensors.apply(fromMoments, taken, 1);
          for (int i = 0; i < flows.length; i++) {
            ties.computeIfAbsent(subFace(fine, i), unused -> new TreeMap<>())
                .put(subFace(coarse, j), (2 * (fine % 2) - 1) * flows[i]);
          }
        }
      }
    }
    return ties;
  }

  private int subFace(int side, int index) {
    return fluxes.index(side / model.traces.sides, sideFunctions[side % model.traces.sides][index]);
  }

  /** M, which is the same in every cell. */
  public CompRowMatrix pairing() {
    FormSpace pressures = new FormSpace(model.mesh, Form.PRESSURE, model.order);
    DenseMatrix local = pressures.element().mass(model.order, point -> new double[][] {{1}});
    return pressures.assemble(cell -> local);
  }
}
