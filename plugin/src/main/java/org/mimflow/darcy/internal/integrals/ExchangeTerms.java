package org.mimflow.darcy.internal.integrals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.Exchange;
import org.mimflow.darcy.internal.model.Coefficients;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.element.internal.Moments;
import org.mimflow.element.internal.Reduction;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Words;
import org.mimflow.space.internal.CellSampler;
import org.mimflow.space.internal.subcell.CompositeRule;

/**
 * The exchanges of a linear model. Each puts leakance (pressure - p) into its cells: a matrix
 * beside that of storage, and a <i>recharge</i> that does not depend on p. Both are in the cells'
 * Legendre modes.
 */
public final class ExchangeTerms {
  /**
   * One exchange.
   *
   * @param matrices by its own cells: from pressure coefficients to the moments of what leaves
   * @param drive its leakance times its pressure above the datum
   */
  public record Term(Exchange exchange, int[] cells, double[][] matrices, Field drive) {}

  public final List<Term> terms = new ArrayList<>();
  private final Model model;

  /** By cell: the sum of the terms' matrices, or null. */
  private final double[] @Nullable [] sums;

  /** By term, own cell and mode, at the time that was last asked for. */
  private final List<double[][]> recharges = new ArrayList<>();

  private double rechargeTime = Double.NaN;

  ExchangeTerms(Model model) {
    this.model = model;
    List<Exchange> linear = model.isNonlinear() ? List.of() : model.problem.exchanges();
    this.sums = new double[linear.isEmpty() ? 0 : model.mesh.cellCount()][];
    for (Exchange exchange : linear) {
      int[] cells = model.medium.cells(exchange.region()).stream().toArray();
      if (!model.communicator.any(cells.length > 0)) {
        model.warn(noEffect(exchange));
      }
      Memory.require(
          16.0 * cells.length * model.subCells * model.subCells,
          "the exchange " + Words.quote(exchange.name()));
      double[][] matrices =
          integrate(
              cells,
              exchange.leakance(),
              0,
              coefficients ->
                  coefficients.checked("leakance", 0, value -> value >= 0, "0 or positive"),
              (moments, density) -> moments.matrix(moments.pairs, model.dimension, density));
      for (int i = 0; i < cells.length; i++) {
        double[] earlier = sums[cells[i]];
        sums[cells[i]] = earlier == null ? matrices[i] : Vectors.plus(earlier, 1, matrices[i]);
      }
      Field drive =
          Field.parse(
              "leakance * (pressure - datum)",
              Map.of(
                  "leakance",
                  exchange.leakance(),
                  "pressure",
                  exchange.pressure(),
                  "datum",
                  model.datum.field()));
      terms.add(
          new Term(exchange, cells, matrices, Formula.of(exchange.pressure()).replacedBy(drive)));
    }
  }

  /** The warning for an exchange that has no cells. */
  public static String noEffect(Exchange exchange) {
    return Formula.of(exchange.pressure())
        .placed(
            "the exchange "
                + Words.quote(exchange.name())
                + " has no effect: it holds the centre of no cell that conducts; correct its region or 'where'");
  }

  public boolean isEmpty() {
    return terms.isEmpty();
  }

  /** The matrix of all exchanges in a cell, or null if it has none. */
  public double @Nullable [] matrix(int cell) {
    return sums.length == 0 ? null : sums[cell];
  }

  /** Takes each cell's matrix times its pressure from its moments. */
  public void subtractProducts(double[] pressures, double[] moments) {
    int size = model.subCells;
    for (int cell = 0; cell < sums.length; cell++) {
      double[] matrix = sums[cell];
      for (int mode = 0; matrix != null && mode < size; mode++) {
        Lanes.SCALAR.addDot(
            -1, matrix, mode * size, pressures, cell * size, size, moments, cell * size + mode);
      }
    }
  }

  private double[][] integrate(
      int[] cells,
      Field field,
      double time,
      Function<Coefficients, double[]> values,
      BiFunction<Moments, double[], double[]> reduce) {
    RoughCells survey = RoughCells.of(model, kind -> field, time);
    CompositeRule.Budget budget = survey.budget();
    Moments moments = new Moments(model.order, model.pairRule());
    double[][] all = new double[cells.length][];
    Parallel.forRangeWith(
        cells.length,
        64,
        () -> {
          CellSampler whole = model.sampler(moments.rule);
          Coefficients coefficients =
              new Coefficients(model.medium, whole, kind -> new Field[] {field});
          RoughCells.Cutter cutter = survey.newCutter();
          return (from, to) -> {
            for (int i = from; i < to; i++) {
              int cell = cells[i];
              Function<CellSampler, double[]> density =
                  sampler -> {
                    sampler.load(cell, 1);
                    return model.timesVolume(sampler, values.apply(coefficients.on(sampler)));
                  };
              all[i] =
                  reduce.apply(
                      moments,
                      survey.isRough(cell)
                          ? cutter
                              .rule(cell, budget)
                              .values(
                                  moments.rule,
                                  -1,
                                  grid ->
                                      density.apply(
                                          new CellSampler(model.mesh, Lanes.SCALAR, grid)))
                          : density.apply(whole));
            }
          };
        });
    return all;
  }

  /** By term, own cell and mode: what would enter if p were the datum. */
  private synchronized List<double[][]> recharges(double time) {
    for (int i = 0; time != rechargeTime && i < terms.size(); i++) {
      if (i == recharges.size()) {
        recharges.add(recharge(terms.get(i), time));
      } else if (Formula.of(terms.get(i).exchange.pressure()).mayUseTime()) {
        recharges.set(i, recharge(terms.get(i), time));
      }
    }
    rechargeTime = time;
    return List.copyOf(recharges);
  }

  /**
   * A level pressure's is a multiple of the matrix's first row, so that still water stays exactly
   * still.
   */
  private double[][] recharge(Term term, double time) {
    Formula pressure = Formula.of(term.exchange.pressure());
    double level =
        pressure.mayUseSpace() || !model.datum.isLevel()
            ? Double.NaN
            : pressure.at(0, 0, 0, time) - model.datum.level();
    if (Double.isFinite(level)) {
      return Arrays.stream(term.matrices)
          .map(matrix -> Vectors.scaled(level, Arrays.copyOf(matrix, model.subCells)))
          .toArray(double[][]::new);
    }
    Table[] tests =
        Reduction.integrals(model.pairRule(), x -> Legendre.values(model.order, x))
            .onAxes(model.dimension);
    return integrate(
        term.cells,
        term.drive,
        time,
        coefficients -> coefficients.finite("pressure", time),
        (moments, density) -> Tensors.apply(tests, density, 1));
  }

  /**
   * Adds what enters each cell to its moments.
   *
   * @param pressures by cell and mode, or null for the recharges alone
   * @return by term: what enters each of its cells
   */
  public List<Inflows> addInflows(double time, double @Nullable [] pressures, double[] moments) {
    List<Inflows> lines = new ArrayList<>();
    int size = model.subCells;
    for (double[][] recharge : recharges(time)) {
      Term term = terms.get(lines.size());
      Inflows line = new Inflows(term.cells, new double[term.cells.length]);
      for (int i = 0; i < term.cells.length; i++) {
        double[] inflow = recharge[i].clone();
        for (int mode = 0; mode < size; mode++) {
          if (pressures != null) {
            Lanes.SCALAR.addDot(
                -1,
                term.matrices[i],
                mode * size,
                pressures,
                term.cells[i] * size,
                size,
                inflow,
                mode);
          }
          moments[term.cells[i] * size + mode] += inflow[mode];
        }
        line.amounts()[i] = inflow[0];
      }
      lines.add(line);
    }
    return lines;
  }
}
