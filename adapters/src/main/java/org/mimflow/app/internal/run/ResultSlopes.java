package org.mimflow.app.internal.run;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.mimflow.app.internal.query.ResultFormula;
import org.mimflow.darcy.internal.adjoint.Partials;
import org.mimflow.darcy.internal.integrals.Resistance;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.field.internal.Slopes;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.CellSampler;

/**
 * The transpose of a {@link ResultSampler}: from weights on its values to derivatives by the flow
 * and the medium. One thread uses one.
 */
final class ResultSlopes {
  private static final List<String> WET = List.of("pressure_head", "saturation", "water_table");

  final ResultSampler sampler;
  private final Model model;
  private final double time;
  private final ResultFormula of;
  private final Slopes formula;
  private final Partials partials;
  private final Partials.OnGrid onGrid;

  /** For the present cell, by point; the last by each of {@link Resistance#fields}. */
  private double[] byPressure = {};

  private double[][] byFlux = {};
  private double[][] byMedium = {};

  ResultSlopes(Flow flow, ResultFormula of, double[][] grid, Partials partials) {
    this.sampler = new ResultSampler(flow, of, grid);
    this.model = flow.model();
    this.time = flow.loads().time();
    this.of = of;
    this.formula = new Slopes(sampler.formula);
    this.partials = partials;
    this.onGrid = partials.new OnGrid(flow, grid);
  }

  /**
   * Whether a formula has no jump that moves with the solution or a parameter, and reads nothing
   * that depends on how wet the ground is.
   */
  static boolean serves(ResultFormula of, Problem problem) {
    if (of.used().stream()
        .anyMatch(
            name -> WET.contains(name) || (problem.waterTable() && name.contains("gradient")))) {
      return false;
    }
    Slopes slopes = new Slopes(of.bind(name -> new ResultSampler.Reading(name, () -> 0)));
    return !slopes.jumpsWithFields() && slopes.parametersOfJumps().isEmpty();
  }

  /**
   * Adds the derivatives of the weighted sum of the values in the cell that the sampler holds.
   * Points beyond the weights have none.
   */
  void add(int cell, double... weights) {
    int points = sampler.flow.pressure.length;
    byPressure = new double[points];
    byFlux = new double[3][points];
    byMedium = new double[Resistance.VISCOSITY + 1][points];
    for (sampler.point = 0; sampler.point < weights.length; sampler.point++) {
      Map<Slopes.Unknown, Double> sums = new HashMap<>();
      formula.addTo(
          sums,
          CellSampler.pointGrid(CellSampler.point(sampler.positions(), sampler.point, 3)),
          time,
          new double[] {weights[sampler.point]});
      sums.forEach(
          (unknown, slope) -> {
            if (unknown.entry() == ResultSampler.Reading.ENTRY) {
              addReading(unknown.name(), slope);
            } else {
              partials.gradient.serial.add(unknown, slope);
            }
          });
    }
    onGrid.addPressure(cell, byPressure);
    if (Arrays.stream(byFlux).anyMatch(slopes -> Vectors.largest(slopes) != 0)) {
      onGrid.addFlux(cell, sampler.flow, byFlux);
    }
    if (sampler.medium.length > 0) {
      partials.gradient.serial.addMedium(cell, sampler.within.position, byMedium);
      for (int entry = 0; entry < Resistance.VISCOSITY; entry++) {
        partials.gradient.byCell[cell] += Vectors.dot(byMedium[entry], sampler.medium[entry]);
      }
    }
  }

  private void addReading(String name, double slope) {
    int point = sampler.point;
    int axis = name.charAt(name.length() - 1) - 'x';
    int size = model.mesh.spaceDimension();
    double[] weight = model.datum.weight();
    double perHead = model.datum.isLevel() ? 1 : Vectors.norm(weight);
    switch (name) {
      case "pressure" -> byPressure[point] += slope;
      case "head" -> byPressure[point] += slope / perHead;
      case "speed" -> addFlux(ofLength(slope, CellSampler.point(sampler.flow.flux, point, 3)));
      case "permeability" ->
          IntStream.range(0, size).forEach(c -> byMedium[4 * c][point] += slope / size);
      case "gradient" -> addGradient(ofLength(slope, sampler.gradient(of, new double[3])));
      case "head_gradient" -> addGradient(ofLength(slope / perHead, sampler.gradient(of, weight)));
      case "flux_x", "flux_y", "flux_z" -> byFlux[axis][point] += slope;
      case "gradient_x", "gradient_y", "gradient_z" ->
          addGradient(IntStream.range(0, 3).mapToDouble(c -> c == axis ? slope : 0).toArray());
      default -> throw new IllegalStateException(name);
    }
  }

  private static double[] ofLength(double slope, double[] vector) {
    return Vectors.scaled(Vectors.norm(vector) == 0 ? 0 : slope / Vectors.norm(vector), vector);
  }

  private void addFlux(double[] slopes) {
    for (int c = 0; c < 3; c++) {
      byFlux[c][sampler.point] += slopes[c];
    }
  }

  /** The gradient is a body force less viscosity K^-1 q. */
  private void addGradient(double[] slopes) {
    int point = sampler.point;
    double viscosity = sampler.medium[Resistance.VISCOSITY][point];
    double[] drop = sampler.drop(CellSampler.point(sampler.flow.flux, point, 3));
    double[] adjoint = sampler.drop(slopes);
    addFlux(Vectors.scaled(-1, adjoint));
    for (int entry = 0; entry < Resistance.VISCOSITY; entry++) {
      byMedium[entry][point] += adjoint[entry / 3] * drop[entry % 3] / viscosity;
    }
    byMedium[Resistance.VISCOSITY][point] -= Vectors.dot(slopes, drop) / viscosity;
  }
}
