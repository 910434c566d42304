package org.mimflow.darcy.internal.model;

import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.field.Field;
import org.mimflow.field.internal.FieldProgram;
import org.mimflow.field.internal.Formula;
import org.mimflow.space.internal.CellSampler;

/** Evaluates material properties at a sampler's points, each cell with its own material. */
public final class Coefficients {
  private final Medium medium;
  private final CellSampler sampler;
  private final Function<Properties, Field[]> fields;
  private final @Nullable FieldProgram[] programs;
  private final double[][] lanePoints;
  private double[][] mixed = {};

  /** {@code fields} picks the same number of fields from any properties. */
  public Coefficients(Medium medium, CellSampler sampler, Function<Properties, Field[]> fields) {
    this(medium, sampler, fields, new FieldProgram[medium.properties().size()]);
  }

  private Coefficients(
      Medium medium,
      CellSampler sampler,
      Function<Properties, Field[]> fields,
      @Nullable FieldProgram[] programs) {
    this.medium = medium;
    this.sampler = sampler;
    this.fields = fields;
    this.programs = programs;
    this.lanePoints = new double[3][sampler.points];
  }

  /** The same fields at other points, for the same thread. They share the array of results. */
  public Coefficients on(CellSampler other) {
    return new Coefficients(medium, other, fields, programs);
  }

  private FieldProgram program(int cell) {
    FieldProgram program = programs[medium.kinds()[cell]];
    if (program == null) {
      program = programs[medium.kinds()[cell]] = new FieldProgram(fields.apply(medium.of(cell)));
    }
    return program;
  }

  /** By field and sample, for the cells that the sampler holds. The next call overwrites it. */
  public double[][] evaluate(double time) {
    int[] cells = sampler.cells;
    boolean uniform = true;
    for (int cell : cells) {
      uniform &= medium.kinds()[cell] == medium.kinds()[cells[0]];
    }
    if (uniform) {
      return program(cells[0])
          .evaluate(sampler.position, sampler.points * cells.length, time, medium.mesh(), cells);
    }
    for (int lane = 0; lane < cells.length; lane++) {
      for (int c = 0; c < 3; c++) {
        sampler.bundle.take(sampler.position[c], lane, sampler.points, lanePoints[c], 0);
      }
      double[][] values =
          program(cells[lane])
              .evaluate(lanePoints, sampler.points, time, medium.mesh(), new int[] {cells[lane]});
      mixed = mixed.length == 0 ? new double[values.length][sampler.points * cells.length] : mixed;
      for (int field = 0; field < values.length; field++) {
        for (int point = 0; point < sampler.points; point++) {
          mixed[field][point * cells.length + lane] = values[field][point];
        }
      }
    }
    return mixed;
  }

  /** A copy of the first field's values, which must all be finite and pass a test. */
  public double[] checked(String key, double time, DoublePredicate fits, String wanted) {
    double[] values = Arrays.copyOf(evaluate(time)[0], sampler.points * sampler.width);
    for (int i = 0; i < values.length; i++) {
      if (!Double.isFinite(values[i]) || !fits.test(values[i])) {
        throw unfit(key, 0, values[i], i, wanted);
      }
    }
    return values;
  }

  public double[] finite(String key, double time) {
    return checked(key, time, value -> true, "a finite number");
  }

  /** The error for a sample whose value cannot be used. */
  public InputException unfit(String key, int field, double value, int sample, String wanted) {
    return formula(field, sample).unfit(key, value, sampler.point(sample), wanted);
  }

  public Formula formula(int field, int sample) {
    return Formula.of(fields.apply(medium.of(sampler.cells[sample % sampler.width]))[field]);
  }
}
