package org.mimflow.darcy.internal.integrals;

import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.model.Coefficients;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.model.Properties;
import org.mimflow.element.internal.Moments;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.kernel.Bundle;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.kernel.TensorMap;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.util.Memory;
import org.mimflow.space.internal.CellSampler;
import org.mimflow.space.internal.subcell.CompositeRule;

/** Sources, storage and pressures in each cell's Legendre modes, first axis fastest. */
public final class CellIntegrals {
  private final Model model;
  private final Moments moments;

  public CellIntegrals(Model model) {
    this(model, model.fineRule());
  }

  public CellIntegrals(Model model, Quadrature rule) {
    this.model = model;
    this.moments = new Moments(model.order, rule);
  }

  private boolean isZero(Function<Properties, Field> property) {
    return model.medium.inUse().stream()
        .allMatch(kind -> Formula.of(property.apply(kind)).constant() == 0);
  }

  /** What a property is to the equations. */
  public enum Role {
    SOURCE("source"),
    STORAGE("storage"),
    SPECIFIC_YIELD("specific_yield"),
    LEAKANCE("leakance"),
    INITIAL_PRESSURE("initial_pressure");

    final String key;

    Role(String key) {
      this.key = key;
    }
  }

  /**
   * {@code reduce} takes a cell's integrand, at the points of a rule, to {@code size} numbers.
   * Rough cells take the rule {@code fitted}. Each place up to the count has one of the cells, or
   * -1 to stay zero.
   */
  private double[] overCells(
      Role role,
      Function<Properties, Field> property,
      IntUnaryOperator cells,
      int count,
      double time,
      int size,
      Moments fitted,
      BiFunction<Moments, double[], double[]> reduce) {
    double[] all = new double[Memory.length((double) count * size, "the " + role.key)];
    RoughCells survey = RoughCells.of(model, property, time);
    CompositeRule.Budget budget = survey.budget();

    Parallel.forRangeWith(
        count,
        survey.cells.length > 0 ? 4 : Bundle.WIDEST,
        () -> {
          double[][] grid = CellSampler.grid(model.dimension, moments.rule.points());
          CellSampler sampler =
              survey.cells.length > 0
                  ? model.sampler(moments.rule)
                  : CellSampler.wide(model.mesh, grid);
          Coefficients coefficients =
              new Coefficients(model.medium, sampler, kind -> new Field[] {property.apply(kind)});
          RoughCells.Cutter cutter = survey.cells.length > 0 ? survey.newCutter() : null;
          int[] places = new int[sampler.width];
          int[] batch = new int[sampler.width];
          double[] own = new double[sampler.points];
          return (from, to) -> {
            for (int i = from, filled = 0; i < to; i++) {
              int cell = cells.applyAsInt(i);
              if (cell >= 0 && cutter != null && survey.isRough(cell)) {
                double[] values =
                    cutter
                        .rule(cell, budget)
                        .values(
                            fitted.rule,
                            -1,
                            points -> {
                              CellSampler part = new CellSampler(model.mesh, Lanes.SCALAR, points);
                              part.load(cell, 1);
                              return integrand(role, part, coefficients.on(part), time);
                            });
                System.arraycopy(reduce.apply(fitted, values), 0, all, i * size, size);
              } else if (cell >= 0) {
                places[filled] = i;
                batch[filled++] = cell;
              }
              if (filled == batch.length || (filled > 0 && i + 1 == to)) {
                sampler.loadPositions(batch, 0, filled);
                sampler.loadTangents();
                double[] values = integrand(role, sampler, coefficients, time);
                while (filled > 0) {
                  sampler.bundle.take(values, --filled, own.length, own, 0);
                  System.arraycopy(reduce.apply(moments, own), 0, all, places[filled] * size, size);
                }
              }
            }
          };
        });
    return all;
  }

  /** A pressure above the datum, or else a density for a unit of reference volume. */
  private double[] integrand(
      Role role, CellSampler sampler, Coefficients coefficients, double time) {
    double[] values =
        role != Role.SOURCE && role != Role.INITIAL_PRESSURE
            ? coefficients.checked(role.key, time, value -> value >= 0, "0 or positive")
            : coefficients.finite(role.key, time);
    if (role != Role.INITIAL_PRESSURE) {
      return model.timesVolume(sampler, values);
    }
    Arrays.setAll(values, i -> model.datum.above(values[i], sampler.position, i));
    return values;
  }

  /** The moments of the materials' sources, or null if there are none. */
  public double @Nullable [] sources(double time) {
    boolean level =
        model.medium.inUse().stream().noneMatch(kind -> Formula.of(kind.source()).mayUseSpace());
    if (level && model.order == 1 && model.mesh.spaceDimension() == model.dimension) {
      // Only the volumes count, which a far smaller rule gives exactly.
      int factors = model.dimension + (model.problem.axisymmetric() ? 1 : 0);
      return new CellIntegrals(
              model, Quadrature.gauss((factors * model.mesh.geometryOrder() + 1) / 2))
          .sourcesByRule(time);
    }
    return sourcesByRule(time);
  }

  private double @Nullable [] sourcesByRule(double time) {
    TensorMap reduced = new TensorMap(moments.reduced.onAxes(model.dimension));
    return !model.communicator.any(!isZero(Properties::source))
        ? null
        : overCells(
            Role.SOURCE,
            Properties::source,
            cell -> Formula.of(model.medium.of(cell).source()).constant() != 0 ? cell : -1,
            model.mesh.cellCount(),
            time,
            model.subCells,
            moments,
            (rule, values) -> reduced.apply(values, 0));
  }

  /** Each cell's matrix from pressure coefficients to the moments of the water stored. */
  public double[] storage() {
    Memory.require(
        8.0 * model.mesh.cellCount() * model.subCells * model.subCells, "the storage matrix");
    return overCells(
        Role.STORAGE,
        Properties::storage,
        cell -> cell,
        model.mesh.cellCount(),
        0,
        model.subCells * model.subCells,
        new Moments(model.order, model.pairRule()),
        (rule, values) -> rule.matrix(rule.pairs, model.dimension, values));
  }

  /** By listed cell and point of the rule: a property times volume, fitted where it is rough. */
  public double[] densities(
      Role role, Function<Properties, Field> property, int[] cells, double time) {
    int size = Tensors.power(moments.rule.size(), model.dimension);
    return overCells(
        role, property, i -> cells[i], cells.length, time, size, moments, (rule, values) -> values);
  }

  /** The coefficients of a pressure above the datum. */
  public double[] initialPressure(Field pressure) {
    return overCells(
        Role.INITIAL_PRESSURE,
        kind -> pressure,
        cell -> cell,
        model.mesh.cellCount(),
        0,
        model.subCells,
        moments,
        (rule, values) -> rule.project(model.dimension, values));
  }
}
