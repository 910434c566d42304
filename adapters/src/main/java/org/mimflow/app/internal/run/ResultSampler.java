package org.mimflow.app.internal.run;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.app.internal.query.ResultFormula;
import org.mimflow.darcy.internal.integrals.Resistance;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.FlowSampler;
import org.mimflow.darcy.internal.model.Coefficients;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.model.Properties;
import org.mimflow.darcy.internal.post.table.WaterTable;
import org.mimflow.darcy.internal.post.table.Wetness;
import org.mimflow.field.internal.Formula;
import org.mimflow.field.internal.Slopes;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.mesh.Location;
import org.mimflow.space.internal.CellSampler;

/**
 * A formula in the solution, on a grid of reference points in one cell at a time. One thread uses
 * one.
 */
public final class ResultSampler {
  /**
   * Data are read this share of a cell within it, where those that jump at its sides are its own.
   */
  private static final double INSET = 1e-7;

  final FlowSampler flow;

  private final Model model;
  private final double time;
  final Formula formula;
  private final boolean jumps;
  private final boolean needsTensor;
  final CellSampler within;
  private final Coefficients coefficients;
  private final Flow solution;
  private final double[][] grid;

  /** Null without a water table. */
  private final @Nullable Wetness wetness;

  private double[] saturations = {};

  /** The loaded cell's tensor and viscosity, as {@link Resistance#fields} lists them. */
  double[][] medium = {};

  private int cell;
  int point;

  public ResultSampler(Flow solution, ResultFormula of, double[][] grid) {
    this.model = solution.model();
    this.time = solution.loads().time();
    this.solution = solution;
    this.grid = grid;
    this.wetness = model.problem.waterTable() ? new Wetness(solution, grid) : null;
    this.flow = new FlowSampler(solution, grid);
    this.within =
        new CellSampler(
            model.mesh,
            Lanes.SCALAR,
            Arrays.stream(grid)
                .map(axis -> Vectors.scaled(1 - INSET, axis))
                .toArray(double[][]::new));
    this.coefficients =
        new Coefficients(model.medium, within, kind -> Resistance.fields(model, kind));
    this.jumps = of.outline().mayJump();
    this.needsTensor =
        of.used().stream()
            .anyMatch(name -> name.contains("gradient") || name.equals("permeability"));
    this.formula = of.bind(name -> new Reading(name, result(name, of)));
  }

  /**
   * One of the solution's values at the present point. To {@link Slopes} it is an unknown with this
   * entry.
   */
  record Reading(String name, DoubleSupplier value) implements Slopes.Adjustable {
    static final int ENTRY = -2;

    @Override
    public double at(double x, double y, double z, double t) {
      return value.getAsDouble();
    }

    @Override
    public Slopes.Unknown unknownAt(double x, double y, double z) {
      return new Slopes.Unknown(name, ENTRY);
    }
  }

  /** The grid of one place. The centre comes second, as a scale for the volume. */
  static double[][] grid(Location place) {
    double[][] grid = CellSampler.pointGrid(place.reference());
    grid[0] = new double[] {grid[0][0], 0};
    return grid;
  }

  /** Where the formula is read in the loaded cell. */
  double[][] positions() {
    return jumps ? within.position : flow.geometry.position;
  }

  /** The value at one place. */
  static double at(Flow solution, ResultFormula of, Location place) {
    return new ResultSampler(solution, of, grid(place)).values(place.cell())[0];
  }

  public double[] values(int cell) {
    this.cell = cell;
    flow.loadFinite(cell);
    saturations = wetness == null ? saturations : wetness.load(cell).saturations();
    if (jumps || needsTensor) {
      within.loadPositions(cell, 1);
    }
    medium = needsTensor ? coefficients.evaluate(time) : medium;
    double[][] x = positions();
    double[] values = new double[flow.pressure.length];
    for (point = 0; point < values.length; point++) {
      values[point] = formula.at(x[0][point], x[1][point], x[2][point], time);
    }
    return values;
  }

  private DoubleSupplier result(String name, ResultFormula of) {
    int axis = name.charAt(name.length() - 1) - 'x';
    double[] weight = model.datum.weight();
    double perHead = model.datum.isLevel() ? 1 : Vectors.norm(weight);
    return switch (name) {
      case "pressure" -> () -> flow.pressure[point];
      case "head" ->
          () ->
              (flow.pressure[point]
                      - Vectors.dot(weight, CellSampler.point(flow.geometry.position, point, 3)))
                  / perHead;
      case "pressure_head" -> {
        double[] heads = drained(name, of).pressureHead;
        yield () -> heads[point];
      }
      case "saturation" -> {
        drained(name, of);
        yield () -> saturations[point];
      }
      case "water_table" -> {
        drained(name, of);
        WaterTable table = new WaterTable(solution);
        yield () ->
            table.height(
                CellSampler.point(flow.geometry.position, point, model.mesh.spaceDimension()));
      }
      case "speed" -> () -> Vectors.norm(CellSampler.point(flow.flux, point, 3));
      case "permeability" ->
          () ->
              IntStream.range(0, model.mesh.spaceDimension())
                  .mapToDouble(c -> medium[4 * c][point])
                  .average()
                  .orElseThrow();
      case "gradient" -> () -> Vectors.norm(gradient(of, new double[3]));
      case "head_gradient" -> () -> Vectors.norm(gradient(of, weight)) / perHead;
      default ->
          name.startsWith("flux")
              ? () -> flow.flux[axis][point]
              : () -> gradient(of, new double[3])[axis];
    };
  }

  private Wetness drained(String name, ResultFormula of) {
    if (wetness == null) {
      throw new InputException(
          of.origin() + ": " + name + " needs a water table; add water_table = true");
    }
    return wetness;
  }

  /** The slope of the pressure's own polynomial. */
  private double[] slope(double[][] frame) {
    double[][] values = new double[model.dimension][];
    double[] reference = new double[model.dimension];
    for (int axis = 0, rest = point; axis < reference.length; rest /= grid[axis++].length) {
      reference[axis] = grid[axis][rest % grid[axis].length];
      values[axis] = Legendre.values(model.order, reference[axis]);
    }
    double[] modes =
        Arrays.copyOfRange(solution.pressure(), cell * model.subCells, (cell + 1) * model.subCells);
    double[] slope = new double[3];
    for (int axis = 0; axis < reference.length; axis++) {
      double[][] factors = values.clone();
      double x = Math.max(INSET - 1, Math.min(1 - INSET, reference[axis]));
      factors[axis] =
          IntStream.range(0, model.order)
              .mapToDouble(degree -> degree == 0 ? 0 : Legendre.derivative(degree, x))
              .toArray();
      slope =
          Vectors.plus(
              slope, Vectors.dot(modes, Tensors.outer(factors)), Vectors.dual(frame)[axis]);
    }
    return slope;
  }

  /**
   * grad p less a vector, by Darcy's law from the flux, which is an order more accurate than the
   * pressure's own slope. It is solved for along the cell's tangents, which also serves a surface.
   */
  double[] gradient(ResultFormula of, double[] less) {
    double[] x = CellSampler.point(within.position, point, 3);
    Properties own = model.medium.of(cell);
    if (own.maySeal()
        && IntStream.range(0, model.mesh.spaceDimension())
            .anyMatch(c -> requireNonNull(own.stated()).get(c, c).at(x[0], x[1], x[2], 0) == 0)) {
      throw new InputException(
          of.origin()
              + ": the gradient is not known in "
              + model.medium.describe(cell)
              + ", where an axis has zero permeability; give it a small one, or leave those cells out");
    }
    double[][] frame =
        IntStream.range(0, 3)
            .mapToObj(a -> CellSampler.point(flow.geometry.tangent[a], point, 3))
            .toArray(double[][]::new);
    if (wetness != null && (saturations[point] < 1 || thickness() == 0)) {
      // Darcy's law would divide by a mobility that the cell may not resolve.
      return wetness.isSharp() ? new double[3] : slope(frame);
    }
    double[] force =
        Vectors.scaled(
            model.problem.fluid().density().at(x[0], x[1], x[2], time),
            Arrays.copyOf(model.problem.fluid().gravity(), 3));
    return Vectors.plus(
        along(normal(), Vectors.plus(force, -1, less)),
        -1,
        drop(CellSampler.point(flow.flux, point, 3)));
  }

  private double thickness() {
    return wetness != null && model.problem.isPlanView() ? wetness.thicknesses()[point] : 1;
  }

  private double[] normal() {
    return model.dimension == 2
        ? CellSampler.point(flow.geometry.tangent[2], point, 3)
        : new double[3];
  }

  /** The fall in pressure that drives a flux's part along the cell, at the present point. */
  double[] drop(double[] flux) {
    double thickness = thickness();
    double[][] k = new double[3][3];
    for (int i = 0; i < 9; i++) {
      k[i / 3][i % 3] = thickness * medium[i][point] / medium[Resistance.VISCOSITY][point];
    }
    double[] normal = normal();
    // The tensor's part along the cell, and across a surface anything that is not 0.
    double[][] along = new double[3][];
    for (int c = 0; c < 3; c++) {
      double[] unit = new double[3];
      unit[c] = 1;
      double[] pushed = along(normal, unit);
      double[] image = Arrays.stream(k).mapToDouble(row -> Vectors.dot(row, pushed)).toArray();
      along[c] = Vectors.plus(along(normal, image), k[0][0] * normal[c], normal);
    }
    return along(
        normal,
        Arrays.stream(Vectors.dual(along)).mapToDouble(row -> Vectors.dot(row, flux)).toArray());
  }

  private static double[] along(double[] normal, double[] vector) {
    return Vectors.plus(vector, -Vectors.dot(vector, normal), normal);
  }
}
