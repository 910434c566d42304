package org.mimflow.darcy.internal.integrals;

import java.util.Arrays;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.field.internal.Formula;
import org.mimflow.field.internal.Subdivision;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Words;
import org.mimflow.space.internal.CellSampler;
import org.mimflow.space.internal.subcell.CompositeRule;
import org.mimflow.space.internal.subcell.Panel;
import org.mimflow.space.internal.subcell.Projection;

/**
 * The weights of the flux mass matrix in cells whose resistance is rough, as a {@link Projection}.
 * Its integrand has degree 2 N, so a model with any such cell takes 2 N + 1 points an axis.
 */
public final class FittedCells {
  /**
   * Flow along a cell's features and flow across them may differ by this factor in silence. It is
   * the ratio of Wiener's bounds: the mean permeability times the mean of its reciprocal.
   */
  private static final double WIENER_GAP = 1.1;

  /** A smooth feature is too thin for the order below this share of a sub-cell. */
  private static final double THIN = 0.25;

  /**
   * Integrals that a plain rule gets to this share were in doubt only for want of a tight range.
   */
  private static final double SAME = 1e-12;

  /** Axes are square if the cosine between them is below this. */
  private static final double SQUARE = 1e-10;

  /** So many halvings show the axes along which a feature varies. */
  private static final int TRIAL_HALVINGS = 8;

  public final RoughCells survey;

  /** The rule of the mass matrix in every cell. */
  public final Quadrature rule;

  public final Model model;
  private final Quadrature plain;
  private final Quadrature fine;

  /** By rough cell: the blocks at the rule's points, empty where zero; null if it needs no fit. */
  private final double[] @Nullable [][] weights;

  private final double[] gaps;
  private final boolean[] sharp;
  private final @Nullable String[] complaints;

  public FittedCells(Model model) {
    this.model = model;
    this.survey = RoughCells.ofResistance(model);
    // N + 1 Gauss points are exact on parallelograms, and keep the order on curved cells.
    this.plain = Quadrature.gauss(model.order + 1);
    this.fine = Quadrature.gauss(2 * model.order + 1);
    int count = survey.cells.length;
    this.weights = new double[count][][];
    this.gaps = new double[count];
    this.sharp = new boolean[count];
    this.complaints = new String[count];
    if (count > 0) {
      Memory.require(
          8.0
              * ((double) count + model.mesh.cellCount())
              * Resistance.entries(model.dimension, fine),
          "integrating a permeability that is finer than " + Words.count(count, "cell"));
    }
    CompositeRule.Budget budget = survey.budget();
    Parallel.forRangeWith(
        count,
        4,
        () -> {
          RoughCells.Cutter cutter = survey.newCutter();
          Resistance resistance =
              new Resistance(model, Lanes.SCALAR, plain)
                  .on(CellSampler.grid(model.dimension, plain.points()));
          return (from, to) -> {
            for (int i = from; i < to; i++) {
              fit(i, cutter.rule(survey.cells[i], budget), resistance);
            }
          };
        });
    this.rule =
        model.communicator.any(Arrays.stream(weights).anyMatch(Objects::nonNull)) ? fine : plain;
    warn();
  }

  /** The Gauss points along each axis of a smooth piece. */
  int piecePoints() {
    return model.order + 1 + model.mesh.geometryOrder();
  }

  /** Whether a cell's weights come from a composite rule. */
  boolean isIntegrated(int cell) {
    return of(cell) != null && complaints[Arrays.binarySearch(survey.cells, cell)] == null;
  }

  private Projection newProjection() {
    return new Projection(fine, model.dimension, -1, Resistance.block(0, model.dimension));
  }

  private void fit(int index, CompositeRule composite, Resistance resistance) {
    int cell = survey.cells[index];
    boolean jumps = composite.pieces.cuts.stream().anyMatch(Subdivision.Cut::exact);
    Projection exact = newProjection();
    int points = piecePoints();
    sharp[index] = isSharp(composite.pieces);
    int axis = Laminate.axis(composite.pieces, model.order);
    try {
      if (axis >= 0) {
        new Laminate(model, axis).add(cell, composite, points, resistance, exact);
      } else {
        double gap = integrate(cell, composite, points, resistance, exact);
        gaps[index] = sharp[index] ? gap : 0;
        sharp[index] &= gap > WIENER_GAP || composite.pieces.rough.isEmpty();
      }
    } catch (InputException betweenThePoints) {
      complaints[index] = betweenThePoints.getMessage();
      exact = sampled(cell, resistance);
    }
    double[][] blocks = new double[Resistance.block(0, model.dimension)][];
    boolean same = complaints[index] == null && !jumps;
    Projection sampled = same ? sampled(cell, resistance) : exact;
    for (int a = 0; same && a < model.dimension; a++) {
      same =
          Math.abs(
                  exact.integral(Resistance.block(a, a)) / sampled.integral(Resistance.block(a, a))
                      - 1)
              < SAME;
    }
    for (int block = 0; block < blocks.length; block++) {
      double[] values = exact.values(block);
      blocks[block] = Vectors.largest(values) == 0 ? new double[0] : values;
    }
    weights[index] = same ? null : blocks;
  }

  private Projection sampled(int cell, Resistance resistance) {
    Projection sampled = newProjection();
    sampled.add(Panel.whole(model.dimension, -1, plain), resistance.blocks(cell));
    return sampled;
  }

  /** Returns the ratio of Wiener's bounds. */
  private double integrate(
      int cell, CompositeRule composite, int points, Resistance resistance, Projection exact) {
    double[][] means = new double[2][model.mesh.spaceDimension()];
    double[][] steps = model.problem.axisymmetric() ? new double[0][] : composite.steps();
    if (steps.length > 0) {
      Panel middles =
          new Panel(
              Arrays.stream(steps)
                  .map(breaks -> Quadrature.composite(breaks, width -> 1))
                  .toArray(Quadrature[]::new));
      Resistance local = resistance.on(middles.grid());
      exact.addSteps(steps, squared(local.blocks(cell)));
      addMeans(middles, local, means);
    } else {
      composite.forEach(
          points,
          panel -> {
            Resistance local = resistance.on(panel.grid());
            exact.add(panel, local.blocks(cell));
            addMeans(panel, local, means);
          });
    }
    return IntStream.range(0, means[0].length)
        .mapToDouble(c -> means[0][c] * means[1][c])
        .max()
        .orElseThrow();
  }

  /** Drops what couples two axes only by a mesher's round-off, which halves the work in a box. */
  private double[][] squared(double[][] blocks) {
    for (int a = 1; a < model.dimension; a++) {
      for (int b = 0; b < a; b++) {
        double[] first = blocks[Resistance.block(a, a)];
        double[] second = blocks[Resistance.block(b, b)];
        double[] across = blocks[Resistance.block(a, b)];
        boolean square = true;
        for (int i = 0; square && i < across.length; i++) {
          square = Math.abs(across[i]) < SQUARE * Math.sqrt(first[i]) * Math.sqrt(second[i]);
        }
        blocks[Resistance.block(a, b)] = square ? new double[0] : across;
      }
    }
    return blocks;
  }

  /** Of the mobility along each coordinate, and of its reciprocal. */
  private void addMeans(Panel panel, Resistance local, double[][] means) {
    double[] shares = Vectors.scaled(Math.scalb(1.0, -model.dimension), panel.weights());
    for (int c = 0; c < means[0].length; c++) {
      for (int i = 0; i < shares.length; i++) {
        means[0][c] += shares[i] * local.mobility(c, i);
        means[1][c] += shares[i] / local.mobility(c, i);
      }
    }
  }

  private boolean isSharp(Subdivision pieces) {
    return !pieces.rough.isEmpty()
        || pieces.cuts.stream().anyMatch(Subdivision.Cut::exact)
        || pieces.smooth.stream()
            .anyMatch(
                piece ->
                    IntStream.range(0, model.dimension)
                        .anyMatch(axis -> piece.width(axis) < THIN * 2 / model.order));
  }

  private void warn() {
    model.warnFirst(
        Arrays.stream(complaints)
            .filter(Objects::nonNull)
            .findFirst()
            .map(
                complaint ->
                    complaint
                        + ". That part of the cell lies between its quadrature points, and was left out")
            .orElse(""));
    int worst = model.communicator.largest(gaps);
    long count =
        (long)
            model
                .communicator
                .sum((double) Arrays.stream(gaps).filter(gap -> gap > WIENER_GAP).count())[0];
    if (count > 0) {
      model.warnFirst(
          worst < 0
              ? ""
              : Formula.of(
                      model.medium.of(survey.cells[worst]).tensor(model.mesh.spaceDimension())[0])
                  .placed(
                      "the permeability has features that "
                          + Words.count(count, "cell")
                          + " cannot resolve, most of all "
                          + model.medium.describe(survey.cells[worst])
                          + ". They count in full, but flow along or around them comes out too low; refine, or put cell faces on them"));
    }
  }

  /** By axis: the jump across it that is nearest to a cell's middle, or NaN. */
  public double[] jumps(int cell) {
    double[] jumps = new double[model.dimension];
    Arrays.fill(jumps, Double.NaN);
    if (survey.isRough(cell)) {
      for (Subdivision.Cut cut :
          survey.newCutter().rule(cell, CompositeRule.Budget.LEAST).pieces.cuts) {
        jumps[cut.axis()] =
            Math.abs(jumps[cut.axis()]) < Math.abs(cut.at()) ? jumps[cut.axis()] : cut.at();
      }
    }
    return jumps;
  }

  /** The axes along which a cell's resistance is rough. */
  public Set<Integer> roughAxes(int cell) {
    Subdivision pieces =
        survey.newCutter().rule(cell, new CompositeRule.Budget(TRIAL_HALVINGS, 0)).pieces;
    Set<Integer> axes = pieces.cuts.stream().map(Subdivision.Cut::axis).collect(Collectors.toSet());
    return axes.isEmpty()
        ? IntStream.range(0, model.dimension).boxed().collect(Collectors.toSet())
        : axes;
  }

  /** Whether a cell has features that its pressure cannot follow. */
  public boolean smooths(int cell) {
    return of(cell) != null && sharp[Arrays.binarySearch(survey.cells, cell)];
  }

  public boolean isEmpty() {
    return rule.size() == plain.size();
  }

  /** A cell's blocks at the rule's points, each empty if it is zero; null if sampling serves. */
  public double @Nullable [][] of(int cell) {
    int index = Arrays.binarySearch(survey.cells, cell);
    return index < 0 ? null : weights[index];
  }
}
