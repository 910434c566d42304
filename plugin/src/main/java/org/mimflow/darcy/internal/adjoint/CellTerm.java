package org.mimflow.darcy.internal.adjoint;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.integrals.RoughCells;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.model.Properties;
import org.mimflow.element.internal.Moments;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.field.internal.Slopes;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.CellSampler;
import org.mimflow.space.internal.subcell.CompositeRule;

/**
 * A term that is linear in one property of the cells: the integral of that property against a
 * <i>kernel</i>, which is a polynomial in each cell. Kernels add up over the stages of a run unless
 * the property changes, so that it is differentiated once.
 */
final class CellTerm {
  /** How the equations integrate a property, which its derivative must follow. */
  enum Kind {
    /** Over sub-cells. */
    SOURCE,
    /** Against two pressures, by the fine rule unless some cell is rough. */
    STORAGE,
    /** Against one or two pressures, by the rule for pairs. */
    EXCHANGE,
    /** Against the duals of the modes, over the reference cell. */
    INITIAL_PRESSURE
  }

  private final Model model;
  private final Gradient gradient;
  private final Kind kind;
  private final Function<Properties, Field> property;
  private final BitSet cells = new BitSet();
  private final boolean changes;
  private final Quadrature rule;

  /** From the coefficients of a factor of the kernel to its values at the rule's points. */
  private final Table[] values;

  /** By cell; null where nothing has been added. */
  private final double[] @Nullable [] kernels;

  /** Of the cells that it covers, only those in which the property has unknowns count. */
  CellTerm(
      Model model,
      Gradient gradient,
      Kind kind,
      Function<Properties, Field> property,
      IntStream covered) {
    this.model = model;
    this.gradient = gradient;
    this.kind = kind;
    this.property = property;
    List<Field> fields = model.medium.properties().stream().map(property).toList();
    BitSet unknown = new BitSet();
    IntStream.range(0, fields.size())
        .filter(i -> Slopes.hasUnknowns(fields.get(i)))
        .forEach(unknown::set);
    if (!unknown.isEmpty()) {
      covered.filter(cell -> unknown.get(model.medium.kinds()[cell])).forEach(cells::set);
    }
    this.changes =
        kind != Kind.INITIAL_PRESSURE
            && unknown.stream().anyMatch(i -> Formula.of(fields.get(i)).mayUseTime());
    this.rule =
        kind == Kind.EXCHANGE
                || (kind == Kind.STORAGE
                    && !cells.isEmpty()
                    && RoughCells.of(model, property, 0).cells.length > 0)
            ? model.pairRule()
            : model.fineRule();
    this.values =
        (switch (kind) {
              case SOURCE -> ofReduction(model.order, rule);
              case INITIAL_PRESSURE -> Table.at(rule.points(), x -> Legendre.duals(model.order, x));
              default -> Table.at(rule.points(), x -> Legendre.values(model.order, x));
            })
            .onAxes(model.dimension);
    this.kernels = new double[cells.length()][];
  }

  /** By point and mode: the polynomials against which {@link Moments#reduced} integrates. */
  static Table ofReduction(int order, Quadrature rule) {
    Table transposed = new Moments(order, rule).reduced.transpose();
    return Table.of(
        rule.size(), point -> Vectors.scaled(1 / rule.weights()[point], transposed.row(point)));
  }

  /**
   * Adds the kernel factor (one - shift) other, of polynomials whose coefficients are by cell.
   * Without the other it has one factor.
   */
  void add(double time, double factor, double[] one, double shift, double @Nullable [] other) {
    Parallel.forRange(
        kernels.length,
        256,
        (from, to) -> {
          for (int cell = cells.nextSetBit(from);
              cell >= 0 && cell < to;
              cell = cells.nextSetBit(cell + 1)) {
            double[] first = sample(one, cell);
            double[] second = other == null ? null : sample(other, cell);
            double[] kernel =
                kernels[cell] = Objects.requireNonNullElse(kernels[cell], new double[first.length]);
            for (int i = 0; i < kernel.length; i++) {
              kernel[i] += factor * (first[i] - shift) * (second == null ? 1 : second[i]);
            }
          }
        });
    if (changes) {
      flush(time);
    }
  }

  private double[] sample(double[] modes, int cell) {
    return Tensors.apply(
        values, Arrays.copyOfRange(modes, cell * model.subCells, (cell + 1) * model.subCells), 1);
  }

  /** Passes on what has been added. */
  void flush(double time) {
    if (Arrays.stream(kernels).allMatch(Objects::isNull)) {
      return;
    }
    RoughCells survey = RoughCells.of(model, property, time);
    CompositeRule.Budget budget = survey.budget();
    double[] weights = rule.tensorWeights(model.dimension);
    gradient.overCells(
        part -> {
          CellSampler whole = model.sampler(rule);
          RoughCells.Cutter cutter = survey.newCutter();
          return cell -> {
            double[] kernel = cell < kernels.length ? kernels[cell] : null;
            if (kernel != null && survey.isRough(cell)) {
              cutter
                  .rule(cell, budget)
                  .forEach(
                      rule.size(),
                      panel ->
                          pass(
                              part,
                              cell,
                              new CellSampler(model.mesh, Lanes.SCALAR, panel.grid()),
                              time,
                              panel.weigh(rule, -1, kernel)));
            } else if (kernel != null) {
              Arrays.setAll(kernel, i -> kernel[i] * weights[i]);
              pass(part, cell, whole, time, kernel);
            }
          };
        });
    Arrays.fill(kernels, null);
  }

  private void pass(
      Gradient.Part part, int cell, CellSampler sampler, double time, double[] weighted) {
    sampler.load(cell, 1);
    part.add(
        property.apply(model.medium.of(cell)),
        sampler.position,
        time,
        kind == Kind.INITIAL_PRESSURE ? weighted : model.timesVolume(sampler, weighted));
  }
}
