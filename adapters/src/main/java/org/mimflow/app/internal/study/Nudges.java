package org.mimflow.app.internal.study;

import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.data.grid.Grid;
import org.mimflow.app.internal.query.Calibration;
import org.mimflow.darcy.internal.adjoint.Nudge;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.field.internal.Slopes;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Lagrange;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.CellSampler;

/** The small changes of a case by which a nonlinear model's adjoint finds its derivatives. */
public final class Nudges {
  /**
   * A cell is taken to reach this far, in reference lengths, so that one on a line of a grid lies
   * on one side of it.
   */
  private static final double REACH = 1 - 1e-6;

  private final Variants variants;

  private Nudges(Variants variants) {
    this.variants = variants;
  }

  /**
   * For some of the case's parameters, of which structural ones are left out, and some of its
   * fields.
   */
  public static List<Nudge> of(
      Variants variants, Model model, Predicate<Calibration.Parameter> wanted, boolean fields) {
    Calibration open = variants.source().read().calibration();
    Nudges nudges = new Nudges(variants);
    return Stream.concat(
            open.parameters().stream()
                .filter(wanted)
                .filter(
                    parameter ->
                        !open.structural().contains(parameter.name())
                            && !open.unused().contains(parameter.name()))
                .map(nudges::of),
            open.fields().stream()
                .filter(field -> fields)
                .flatMap(field -> nudges.of(field, model)))
        .toList();
  }

  private Nudge.Statement statement(String name, double... values) {
    Case variant = variants.read(Map.of(name, values));
    return new Nudge.Statement(
        variant.problem(
            variants.order().applyAsInt(variant), variants.refine().applyAsInt(variant)),
        variant.schedule());
  }

  private Nudge of(Calibration.Parameter parameter) {
    double step = Nudge.STEP * (parameter.value() == 0 ? 1 : Math.abs(parameter.value()));
    Optional<Slopes.Unknown> unknown = Optional.of(new Slopes.Unknown(parameter.name(), 0));
    return new Nudge(
        sign -> statement(parameter.name(), parameter.value() + sign * step),
        cell -> unknown,
        unused -> step);
  }

  /**
   * Values change together if they are so far apart that no cell holds two. If each cell lies
   * within one, all do.
   */
  private Stream<Nudge> of(Calibration.FittedField field, Model model) {
    Grid grid = field.grid();
    int[][] firsts = new int[model.mesh.cellCount()][3];
    int[][] lasts = new int[firsts.length][3];
    int[] strides = {1, 1, 1};
    CellSampler sampler =
        new CellSampler(
            model.mesh,
            Lanes.SCALAR,
            CellSampler.grid(
                model.dimension,
                Vectors.scaled(REACH, Lagrange.evenNodes(2 * model.mesh.geometryOrder()))));
    for (int cell = 0; cell < firsts.length; cell++) {
      sampler.loadPositions(cell, 1);
      for (int axis = 0; axis < 3; axis++) {
        IntSummaryStatistics steps =
            Arrays.stream(sampler.position[axis])
                .mapToInt(grid.axis(axis)::nearest)
                .summaryStatistics();
        firsts[cell][axis] = steps.getMin();
        lasts[cell][axis] = steps.getMax();
        strides[axis] = Math.max(strides[axis], steps.getMax() - steps.getMin() + 1);
      }
    }
    int across = grid.axis(0).cells();
    int layer = across * grid.axis(1).cells();
    return IntStream.range(0, strides[0] * strides[1] * strides[2])
        .mapToObj(
            colour -> {
              int[] offsets = {
                colour % strides[0],
                colour / strides[0] % strides[1],
                colour / (strides[0] * strides[1])
              };
              IntPredicate changes =
                  entry ->
                      entry % across % strides[0] == offsets[0]
                          && entry % layer / across % strides[1] == offsets[1]
                          && entry / layer % strides[2] == offsets[2];
              return new Nudge(
                  sign ->
                      statement(
                          field.name(),
                          IntStream.range(0, grid.size())
                              .mapToDouble(
                                  entry ->
                                      field.values()[entry]
                                          * (changes.test(entry) ? 1 + sign * Nudge.STEP : 1))
                              .toArray()),
                  cell -> {
                    int[] at =
                        IntStream.range(0, 3)
                            .map(
                                axis ->
                                    firsts[cell][axis]
                                        + Math.floorMod(
                                            offsets[axis] - firsts[cell][axis], strides[axis]))
                            .toArray();
                    return IntStream.range(0, 3).allMatch(axis -> at[axis] <= lasts[cell][axis])
                        ? Optional.of(
                            new Slopes.Unknown(
                                field.name(), at[0] + across * at[1] + layer * at[2]))
                        : Optional.empty();
                  },
                  unknown -> Nudge.STEP * field.values()[unknown.entry()]);
            });
  }
}
