package org.mimflow.darcy.internal.adjoint;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mimflow.darcy.internal.integrals.ExchangeTerms;
import org.mimflow.darcy.internal.integrals.FittedCells;
import org.mimflow.darcy.internal.integrals.MassSlopes;
import org.mimflow.darcy.internal.integrals.Resistance;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.FlowSampler;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.model.Properties;
import org.mimflow.field.Field;
import org.mimflow.internal.kernel.Contraction;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.util.Memory;
import org.mimflow.space.internal.CellSampler;
import org.mimflow.space.internal.subcell.CompositeRule;

/**
 * Pairs flows with their adjoints, which gives the {@link Gradient}. The discrete equations are
 * symmetric, so the adjoint (q*, p*, trace*) of a result J solves them under the {@link Partials}
 * of J. Then
 *
 * <pre>
 * dJ = q*' dM_K q + p*' (d sources - dS dp/dt) + outflow*' d pressures - trace*' d outflows
 * </pre>
 *
 * with like terms for leakances and wells, summed over the stages of a transient run. Each is
 * differentiated at the points where the equations read their data, so the result is the derivative
 * of the discrete solution.
 */
public final class Pairing {
  /** A flow, and the pressures on its faces. */
  public record State(Flow flow, double[] traces) {}

  public final Gradient gradient;
  private final Model model;
  private final FittedCells fitted;
  private final CellTerm sources;
  private final CellTerm storage;

  /** By exchange: the terms of its recharge and of its matrix. */
  private final List<CellTerm> recharges = new ArrayList<>();

  private final List<CellTerm> leakances = new ArrayList<>();
  private final SideTerms sides;
  private final WellTerms wells;

  /**
   * By cell: the sum of the symmetric parts of q* q', laid out as the weights of M_K are. The
   * latest pair is not in it yet.
   */
  private double[][] products = {};

  private List<Flow> latest = List.of();

  public Pairing(Discretization discretization) {
    this.model = discretization.model();
    this.fitted = discretization.fitted();
    this.gradient = new Gradient(model);
    this.sources = everywhere(CellTerm.Kind.SOURCE, Properties::source);
    this.storage = everywhere(CellTerm.Kind.STORAGE, Properties::storage);
    for (ExchangeTerms.Term term : discretization.robin().exchanges.terms) {
      recharges.add(
          new CellTerm(
              model,
              gradient,
              CellTerm.Kind.EXCHANGE,
              kind -> term.drive(),
              IntStream.of(term.cells())));
      leakances.add(
          new CellTerm(
              model,
              gradient,
              CellTerm.Kind.EXCHANGE,
              kind -> term.exchange().leakance(),
              IntStream.of(term.cells())));
    }
    this.sides = new SideTerms(model, gradient);
    this.wells = new WellTerms(model, gradient);
  }

  private CellTerm everywhere(CellTerm.Kind kind, Function<Properties, Field> property) {
    return new CellTerm(
        model, gradient, kind, property, IntStream.range(0, model.mesh.cellCount()));
  }

  public Partials newPartials() {
    return new Partials(model, gradient);
  }

  /** Adds a flow and the adjoint that some partials drove. The time is that of its loads. */
  public void add(State state, State adjoint, Partials partials, double time) {
    FreeParts.level(state.flow, adjoint);
    double[] pressure = adjoint.flow.pressure();
    sources.add(time, 1, pressure, 0, null);
    for (int i = 0; i < recharges.size(); i++) {
      recharges.get(i).add(time, 1, pressure, partials.exchanges[i], null);
      leakances.get(i).add(time, -1, pressure, partials.exchanges[i], state.flow.pressure());
    }
    sides.add(state, adjoint, time);
    wells.add(state.flow, adjoint.flow, partials, time);
    if (!latest.isEmpty()) {
      keepProducts();
    }
    latest = List.of(state.flow, adjoint.flow);
  }

  /** Adds the derivative of factor one' S other. */
  public void addStorage(double factor, double[] one, double[] other) {
    storage.add(0, factor, one, 0, other);
  }

  /** Passes on the derivatives by the coefficients of a given initial pressure. */
  public void addInitialPressure(Field pressure, double[] derivatives) {
    CellTerm term = everywhere(CellTerm.Kind.INITIAL_PRESSURE, kind -> pressure);
    term.add(0, 1, derivatives, 0, null);
    term.flush(0);
  }

  private void keepProducts() {
    int entries = Resistance.entries(model.dimension, fitted.rule);
    if (products.length == 0) {
      Memory.require(8.0 * entries * model.mesh.cellCount(), "the sensitivities");
      products = new double[model.mesh.cellCount()][entries];
    }
    Parallel.forRangeWith(
        products.length,
        256,
        () -> {
          Products latestPair = new Products();
          return (from, to) ->
              IntStream.range(from, to).forEach(cell -> latestPair.addTo(cell, products[cell]));
        });
  }

  /** The gradient of all that has been added. */
  public Gradient finish() {
    Stream.of(List.of(sources, storage), recharges, leakances)
        .flatMap(List::stream)
        .forEach(term -> term.flush(0));
    wells.flush();
    if (latest.isEmpty()) {
      return gradient;
    }
    CompositeRule.Budget budget = fitted.survey.budget();
    int entries = Resistance.entries(model.dimension, fitted.rule);
    gradient.overCells(
        part -> {
          MassSlopes mass = new MassSlopes(fitted, budget);
          Products latestPair = new Products();
          return cell -> {
            double[] all = products.length > 0 ? products[cell] : new double[entries];
            latestPair.addTo(cell, all);
            gradient.byCell[cell] -=
                part.hasUnknownMedium(cell)
                    ? mass.differentiate(
                        cell, all, (positions, slopes) -> part.addMedium(cell, positions, slopes))
                    : mass.energy(cell, all);
          };
        });
    return gradient;
  }

  /**
   * Multiplies the latest pair of fluxes at the points of the mass matrix's rule. One thread uses
   * one.
   */
  private final class Products {
    private final Table[][] tables =
        FlowSampler.fluxTables(
            model.order, CellSampler.grid(model.dimension, fitted.rule.points()));
    private final Contraction contraction = new Contraction(Lanes.SCALAR);
    private final int points = Tensors.power(fitted.rule.size(), model.dimension);
    private final double[] local = new double[latest.get(0).space().element().size()];
    private final double[][][] values = new double[2][model.dimension][points];

    void addTo(int cell, double[] sums) {
      for (int which = 0; which < 2; which++) {
        latest.get(which).restrict(cell, local);
        for (int a = 0; a < model.dimension; a++) {
          contraction.apply(
              tables[a], local, a * local.length / model.dimension, values[which][a], 0);
        }
      }
      for (int a = 0; a < model.dimension; a++) {
        for (int b = 0; b <= a; b++) {
          add(values[0][a], values[1][b], sums, Resistance.block(a, b) * points);
          add(values[0][b], values[1][a], sums, Resistance.block(a, b) * points);
        }
      }
    }

    private void add(double[] one, double[] other, double[] sums, int start) {
      for (int i = 0; i < points; i++) {
        sums[start + i] += one[i] * other[i] / 2;
      }
    }
  }
}
