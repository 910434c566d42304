package org.mimflow.darcy.internal;

import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.Memory;
import org.mimflow.internal.Parallel;
import org.mimflow.internal.Table;
import org.mimflow.internal.Tensors;

/** Sources, storage and pressures in each cell's Legendre modes, first axis fastest. */
public final class CellIntegrals {
  private final Model model;
  private final Moments moments;

  public CellIntegrals(Model model) {
    this.model = model;
    this.moments = new Moments(model.order, model.fineRule());
  }

  private interface Integrand {
    double[] of(CellSampler sampler, double[] values);
  }

  private boolean isZero(Function<Properties, Field> property) {
    return model.medium.inUse().stream()
        .allMatch(kind -> Formula.of(property.apply(kind)).constant() == 0);
  }

  private double[] overCells(
      String key,
      Function<Properties, Field> property,
      double time,
      int size,
      Integrand integrand) {
    double[] all = new double[Memory.length((double) model.mesh.cellCount() * size, "the " + key)];
    boolean signed = !key.equals("storage");
    Parallel.forRangeWith(
        model.mesh.cellCount(),
        64,
        () -> {
          CellSampler sampler = model.sampler(moments.rule);
          Coefficients coefficients =
              new Coefficients(model.medium, sampler, kind -> new Field[] {property.apply(kind)});
          return (from, to) -> {
            for (int cell = from; cell < to; cell++) {
              if (signed
                  && !key.startsWith("initial")
                  && Formula.of(property.apply(model.medium.of(cell))).constant() == 0) {
                continue;
              }
              sampler.load(cell, 1);
              double[] values = Arrays.copyOf(coefficients.evaluate(time)[0], sampler.points);
              for (int i = 0; i < values.length; i++) {
                if (!Double.isFinite(values[i]) || (!signed && values[i] < 0)) {
                  throw coefficients.unfit(
                      key, 0, values[i], i, signed ? "a finite number" : "0 or positive");
                }
              }
              System.arraycopy(integrand.of(sampler, values), 0, all, cell * size, size);
            }
          };
        });
    return all;
  }

  private double[] timesVolume(CellSampler sampler, double[] values) {
    double[] cofactors = new double[9];
    for (int i = 0; i < values.length; i++) {
      values[i] *= sampler.cofactors(i, cofactors) * model.ring(sampler, i);
    }
    return values;
  }

  /** The moments of the materials' sources, or null if there are none. */
  public double @Nullable [] sources(double time) {
    Table[] reduced = moments.reduced.onAxes(model.dimension);
    return isZero(Properties::source)
        ? null
        : overCells(
            "source",
            Properties::source,
            time,
            model.subCells,
            (sampler, values) -> Tensors.apply(reduced, timesVolume(sampler, values), 1));
  }

  /** Each cell's matrix from pressure coefficients to the moments of the water stored. */
  public double[] storage() {
    Memory.require(
        8.0 * model.mesh.cellCount() * model.subCells * model.subCells, "the storage matrix");
    return overCells(
        "storage",
        Properties::storage,
        0,
        model.subCells * model.subCells,
        (sampler, values) ->
            moments.matrix(moments.pairs, model.dimension, timesVolume(sampler, values)));
  }

  /** The coefficients of a pressure above the datum. */
  public double[] initialPressure(Field pressure) {
    return overCells(
        "initial_pressure",
        kind -> pressure,
        0,
        model.subCells,
        (sampler, values) -> {
          Arrays.setAll(values, i -> model.datum.above(values[i], sampler.position, i));
          return moments.project(model.dimension, values);
        });
  }
}
