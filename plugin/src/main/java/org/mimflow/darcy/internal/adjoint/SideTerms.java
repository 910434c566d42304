package org.mimflow.darcy.internal.adjoint;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.mimflow.darcy.internal.integrals.SideIntegrals;
import org.mimflow.darcy.internal.model.Conditions;
import org.mimflow.darcy.internal.model.Inputs;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.element.internal.Moments;
import org.mimflow.element.internal.Reduction;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Slopes;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.CellSampler;
import org.mimflow.space.internal.FaceModes;
import org.mimflow.space.internal.subcell.Panel;

/** The derivatives by boundary data, at the points at which {@link SideIntegrals} reads them. */
final class SideTerms {
  private final Model model;
  private final Gradient.Part gradient;
  private final List<Conditions.Rule> rules;
  private final int axes;

  /** Loads take the fine rule, and matrices the rule for pairs. */
  private final Quadrature fine;

  private final Quadrature pairs;
  private final SideIntegrals integrals;

  SideTerms(Model model, Gradient gradient) {
    this.model = model;
    this.gradient = gradient.serial;
    this.axes = model.dimension - 1;
    this.fine = model.fineRule();
    this.pairs = model.pairRule();
    this.integrals = new SideIntegrals(model, new Moments(model.order, pairs));
    List<Boolean> unknown =
        model.problem.boundaries().stream()
            .map(
                boundary ->
                    Inputs.of(boundary).stream()
                        .anyMatch(input -> Slopes.hasUnknowns(input.formula())))
            .toList();
    this.rules =
        model.conditions.rules.stream()
            .filter(rule -> unknown.get(rule.entry()) && !model.axis.holds(rule))
            .toList();
  }

  void add(Pairing.State state, Pairing.State adjoint, double time) {
    for (Conditions.Rule rule : rules) {
      boolean first = model.traces.isFirst(rule.cell(), rule.side());
      if (rule.kind() == Conditions.Kind.PRESSURE) {
        integrate(
            rule,
            fine,
            time,
            outflow(adjoint, rule, fine),
            (sampler, kernel) ->
                gradient.add(
                    rule.boundary().pressure().orElseThrow(), sampler.position, time, kernel));
      } else if (rule.kind() == Conditions.Kind.FLUX) {
        addFlux(rule, adjoint, time);
      } else if (rule.kind() == Conditions.Kind.LEAKY_DRAIN && first) {
        addDrain(rule, state, adjoint, time);
      }
      if (rule.kind() != Conditions.Kind.FLUX
          && rule.kind() != Conditions.Kind.LEAKY_DRAIN
          && rule.boundary().leakance().filter(Slopes::hasUnknowns).isPresent()) {
        addResistance(rule, state, adjoint);
      }
    }
  }

  /**
   * Visits a kernel, which is given at a rule's points, times the weights of the rule that follows
   * the side's data.
   */
  private void integrate(
      Conditions.Rule rule,
      Quadrature points,
      double time,
      double[] kernel,
      BiConsumer<CellSampler, double[]> visitor) {
    Consumer<Panel> each =
        panel ->
            visitor.accept(
                integrals.load(rule, panel.grid()), panel.weigh(points, rule.side() / 2, kernel));
    integrals
        .composite(rule, time)
        .ifPresentOrElse(
            composite -> composite.forEach(points.size(), each),
            () -> each.accept(Panel.whole(model.dimension, rule.side(), points)));
  }

  /** For a unit of reference area. */
  private double[] outflow(Pairing.State state, Conditions.Rule rule, Quadrature points) {
    return Vectors.scaled(
        2 * (rule.side() % 2) - 1,
        state.flow()
            .referenceFlux(
                rule.cell(), CellSampler.sideGrid(model.dimension, rule.side(), points.points()))[
            rule.side() / 2]);
  }

  /** The coefficients of the pressure on a first side. */
  private double[] trace(Pairing.State state, Conditions.Rule rule) {
    FaceModes modes = model.traces.modes;
    double[] own = new double[modes.count];
    for (int mode = 0; mode < modes.count; mode++) {
      own[modes.place(mode)] =
          state.traces()[model.traces.face(rule.cell(), rule.side()) * modes.count + mode];
    }
    return own;
  }

  private double[] values(double[] modes, Quadrature points) {
    return Tensors.apply(
        Table.at(points.points(), x -> Legendre.values(model.order, x)).onAxes(axes), modes, 1);
  }

  private void addFlux(Conditions.Rule rule, Pairing.State adjoint, double time) {
    List<Field> flux = rule.boundary().flux();
    integrate(
        rule,
        fine,
        time,
        Tensors.apply(
            CellTerm.ofReduction(model.order, fine).onAxes(axes), trace(adjoint, rule), 1),
        (sampler, kernel) -> {
          for (int c = 0; c < flux.size(); c++) {
            double[] slopes = new double[kernel.length];
            for (int i = 0; i < slopes.length; i++) {
              double[] area = integrals.areaVector(sampler, rule.side(), i);
              slopes[i] = -kernel[i] * (flux.size() == 1 ? Vectors.norm(area) : area[c]);
            }
            gradient.add(flux.get(c), sampler.position, time, slopes);
          }
        });
  }

  /** Passes on derivatives by {@link SideIntegrals#conductanceValues}. */
  private void addConductance(Conditions.Rule rule, CellSampler sampler, double[] derivatives) {
    Arrays.setAll(
        derivatives,
        i -> derivatives[i] * Vectors.norm(integrals.areaVector(sampler, rule.side(), i)));
    gradient.add(
        rule.boundary().leakance().orElseThrow(), sampler.position, model.time, derivatives);
  }

  /** A drain puts in leakance (pressure - trace). */
  private void addDrain(
      Conditions.Rule rule, Pairing.State state, Pairing.State adjoint, double time) {
    integrate(
        rule,
        fine,
        time,
        values(trace(adjoint, rule), fine),
        (sampler, kernel) -> {
          gradient.add(
              rule.boundary().pressure().orElseThrow(),
              sampler.position,
              time,
              product(1, kernel, integrals.conductanceValues(rule, sampler)));
          addConductance(
              rule, sampler, product(1, kernel, integrals.pressureValues(rule, sampler, time)));
        });
    addDrops(rule, 1, trace(state, rule), trace(adjoint, rule));
  }

  /** Adds the derivative of -factor one' C other, with C the side's conductance. */
  private void addDrops(Conditions.Rule rule, double factor, double[] one, double[] other) {
    integrate(
        rule,
        pairs,
        model.time,
        product(-factor, values(one, pairs), values(other, pairs)),
        (sampler, kernel) -> addConductance(rule, sampler, kernel));
  }

  /** Of q*' R q, where R is as {@link SideIntegrals#resistance} makes it. */
  private void addResistance(Conditions.Rule rule, Pairing.State state, Pairing.State adjoint) {
    double share = rule.kind() == Conditions.Kind.BARRIER ? 0.5 : 1;
    double[] outflow = outflow(state, rule, pairs);
    double[] adjointOutflow = outflow(adjoint, rule, pairs);
    double[] conductance =
        integrals.conductanceValues(rule, integrals.load(rule.cell(), rule.side()));
    if (integrals.composite(rule, model.time).isEmpty()
        && Arrays.stream(conductance).allMatch(value -> value > 0)) {
      Arrays.setAll(conductance, i -> 1 / (conductance[i] * conductance[i]));
      integrate(
          rule,
          pairs,
          model.time,
          product(-share, product(1, outflow, adjointOutflow), conductance),
          (sampler, kernel) -> addConductance(rule, sampler, kernel));
      return;
    }
    int size = model.traces.modes.count;
    Table[] toDrop = {new Table(size, size, integrals.resistance(rule))};
    Table[] toMoments =
        Reduction.integrals(pairs, x -> Legendre.values(model.order, x)).onAxes(axes);
    addDrops(
        rule,
        1 / share,
        Tensors.apply(toDrop, Tensors.apply(toMoments, outflow, 1), 1),
        Tensors.apply(toDrop, Tensors.apply(toMoments, adjointOutflow, 1), 1));
  }

  private static double[] product(double factor, double[] one, double[] other) {
    return IntStream.range(0, one.length).mapToDouble(i -> factor * one[i] * other[i]).toArray();
  }
}
