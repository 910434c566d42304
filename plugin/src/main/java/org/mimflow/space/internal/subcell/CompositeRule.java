package org.mimflow.space.internal.subcell;

import java.util.Arrays;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mimflow.field.internal.Enclosure;
import org.mimflow.field.internal.Range;
import org.mimflow.field.internal.Subdivision;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.mesh.Mesh;

/**
 * Quadrature on a cell or a side that follows its data. Smooth pieces take Gauss's rule. The others
 * are integrated line by line, each line cut where it meets a switch, and the lines are spaced
 * between the places where a switch leaves the piece.
 *
 * <p>It is valid until its maker turns to another cell.
 */
public final class CompositeRule {
  /** The most cuts at switches in a cell. */
  private static final int MOST_CUTS = 200_000;

  /** The least and the most halvings of a line. */
  private static final int LEAST_LINE_HALVINGS = 8;

  private static final int MOST_LINE_HALVINGS = 64;

  /** The work of a line that has no cuts. Work is counted in stretches of lines. */
  private static final int LINE_WORK = 4;

  /** A line with more stretches gives each only the points that its width earns. */
  private static final int MANY_STRETCHES = 32;

  /** Data that needed halving vary within each half, and get so many more points. */
  private static final int EXTRA_POINTS = 8;

  /**
   * Pieces are joined to one panel if its grid has at most so many times their number, and so many
   * points.
   */
  private static final int MOST_SURPLUS = 3;

  private static final int MOST_GRID_POINTS = 1 << 13;

  /**
   * The most cuts that are not at a switch, and the work that the lines through what stays rough
   * may take.
   */
  public record Budget(int halvings, int work) {
    public static final Budget LEAST = new Budget(0, 0);
  }

  /** Makes the rule of any cell. One thread uses one. */
  public static final class Maker {
    private final CellDomain domain;
    private final int dimension;

    public Maker(Mesh mesh) {
      this.domain = new CellDomain(mesh);
      this.dimension = mesh.dimension();
    }

    /** The side is -1 for the whole cell, and the floor is a {@link Subdivision.Effort}'s. */
    public CompositeRule make(
        Enclosure data, int cell, int side, double time, double floor, Budget budget) {
      domain.load(cell, time);
      return new CompositeRule(data, domain, CellDomain.shape(dimension, side), floor, budget);
    }
  }

  public final Subdivision pieces;

  private final Enclosure data;
  private final CellDomain domain;
  private final Subdivision.Effort onLines;
  private final int work;
  private final int dimension;
  private final boolean[] halved;

  private CompositeRule(
      Enclosure data, CellDomain domain, Subdivision.Piece whole, double floor, Budget budget) {
    this.data = data;
    this.domain = domain;

    this.dimension = whole.lower().length;
    this.pieces =
        new Subdivision(
            data, domain, whole, new Subdivision.Effort(floor, budget.halvings, MOST_CUTS));
    this.work = budget.work / Math.max(1, pieces.rough.size());
    this.onLines =
        new Subdivision.Effort(
            floor,
            Math.max(
                LEAST_LINE_HALVINGS,
                Math.min(MOST_LINE_HALVINGS, budget.work / LEAST_LINE_HALVINGS)),
            MOST_CUTS);
    this.halved = new boolean[dimension];
    pieces.cuts.forEach(cut -> halved[cut.axis()] |= !cut.exact());
  }

  /** Whether the data are smooth throughout, so that one Gauss rule serves. */
  public boolean isPlain() {
    return pieces.cuts.isEmpty() && pieces.rough.isEmpty();
  }

  /** The ranges of any fields on a piece. */
  public Range[] ranges(Enclosure fields, Subdivision.Piece piece) {
    Subdivision.Piece inner = Subdivision.inside(domain, piece);
    return fields.over(domain.hull(inner.lower(), inner.upper()));
  }

  /** Gauss's rule on a piece, with at least so many points along each axis. */
  public Panel panel(Subdivision.Piece piece, int points) {
    Quadrature[] axes = new Quadrature[dimension];
    Arrays.setAll(
        axes,
        axis ->
            piece.width(axis) == 0
                ? Panel.point(piece.lower()[axis], 1)
                : along(axis, new double[] {piece.lower()[axis], piece.upper()[axis]}, points));
    return new Panel(axes);
  }

  /** The rule along an axis, between breaks that include its cuts. */
  public Quadrature along(int axis, double[] breaks, int points) {
    return Quadrature.composite(
        breaks,
        width -> points + (halved[axis] ? EXTRA_POINTS / (pieces.rough.isEmpty() ? 1 : 4) : 0));
  }

  /** Gauss's rule on every piece, whether it is smooth or not. */
  public List<Panel> panels(int points) {
    return Stream.concat(pieces.smooth.stream(), pieces.rough.stream())
        .map(piece -> panel(piece, points))
        .toList();
  }

  /**
   * By axis: the breaks of a small grid on whose every box the data are smooth; none if there is no
   * such grid.
   */
  private double[][] grid(int points) {
    double[][] breaks = new double[dimension][];
    double boxes = 1;
    for (int axis = 0; axis < dimension; axis++) {
      breaks[axis] = pieces.breaks(axis);
      boxes *= halved[axis] ? Double.POSITIVE_INFINITY : breaks[axis].length - 1;
    }
    return pieces.rough.isEmpty()
            && boxes > 0
            && boxes <= MOST_SURPLUS * pieces.smooth.size()
            && boxes * Math.pow(points, dimension) <= MOST_GRID_POINTS
        ? breaks
        : new double[0][];
  }

  /**
   * Such a grid if the cell is a parallelepiped and the data are constant on every box, as a
   * table's are.
   */
  public double[][] steps() {
    return pieces.isStepped() && domain.isAffine() ? grid(1) : new double[0][];
  }

  /** Visits panels that together cover the whole. */
  public void forEach(int points, Consumer<Panel> visitor) {
    double[][] grid = grid(points);
    if (grid.length > 0) {
      visitor.accept(
          new Panel(
              Arrays.stream(grid)
                  .map(breaks -> Quadrature.composite(breaks, width -> points))
                  .toArray(Quadrature[]::new)));
      return;
    }
    pieces.smooth.forEach(piece -> visitor.accept(panel(piece, points)));
    pieces.rough.forEach(piece -> byLines(piece, points, visitor));
  }

  private Subdivision line(Subdivision.Piece piece, int axis, double[] through) {
    return new Subdivision(data, domain, piece.line(axis, through), onLines);
  }

  private static int earned(int points, double width) {
    return Math.min(points, 2 + (int) (points * width / 2));
  }

  /** The lines run along the axis on which the piece's middle has the most cuts. */
  private void byLines(Subdivision.Piece piece, int points, Consumer<Panel> visitor) {
    int[] axes = IntStream.range(0, dimension).filter(axis -> piece.width(axis) > 0).toArray();
    int along = axes[0];
    int most = -1;
    for (int axis : axes) {
      int cuts = line(piece, axis, piece.centre()).cuts.size();
      along = cuts > most ? axis : along;
      most = Math.max(most, cuts);
    }
    double affordable =
        Math.pow((double) work / (LINE_WORK + most), 1.0 / Math.max(1, axes.length - 1));
    Quadrature[] rules = new Quadrature[dimension];
    for (int axis = 0; axis < dimension; axis++) {
      rules[axis] =
          axis == along || piece.width(axis) == 0
              ? Panel.point(piece.lower()[axis], 1)
              : Quadrature.composite(
                  exits(piece, axis, (int) (affordable / points)),
                  width -> affordable > points ? points : earned(points, width));
    }
    for (int line = 0;
        line < Arrays.stream(rules).mapToInt(Quadrature::size).reduce(1, (a, b) -> a * b);
        line++) {
      Quadrature[] own = new Quadrature[dimension];
      double[] through = new double[dimension];
      for (int axis = 0, rest = line; axis < dimension; rest /= rules[axis++].size()) {
        through[axis] = rules[axis].points()[rest % rules[axis].size()];
        own[axis] = Panel.point(through[axis], rules[axis].weights()[rest % rules[axis].size()]);
      }
      Subdivision stretches = line(piece, along, through);
      int count =
          points
              + (stretches.cuts.stream().allMatch(Subdivision.Cut::exact) ? 0 : EXTRA_POINTS / 2);
      own[along] =
          Quadrature.composite(
              stretches.breaks(along),
              width -> stretches.cuts.size() > MANY_STRETCHES ? 1 + earned(count, width) : count);
      visitor.accept(new Panel(own));
    }
  }

  /**
   * The ends of a piece along an axis, and an even pick of the breaks on its edges between them.
   */
  private double[] exits(Subdivision.Piece piece, int axis, int mostStretches) {
    Subdivision.Piece inner = Subdivision.inside(domain, piece);
    NavigableSet<Double> breaks = new TreeSet<>(List.of(piece.lower()[axis], piece.upper()[axis]));
    for (int corner = 0; mostStretches > 1 && corner < 1 << dimension; corner++) {
      if ((corner >> axis & 1) == 0) {
        Arrays.stream(line(piece, axis, inner.corner(corner)).breaks(axis)).forEach(breaks::add);
      }
    }
    double[] all = breaks.stream().mapToDouble(at -> at).toArray();
    int stretches = Math.max(1, Math.min(mostStretches, all.length - 1));
    return IntStream.rangeClosed(0, stretches)
        .mapToDouble(i -> all[i * (all.length - 1) / stretches])
        .toArray();
  }

  /**
   * A function's values at a rule's points, or if it is rough those of its {@link Projection}.
   *
   * @param across the axis across a side, or -1
   * @param function gives the values on a grid of reference points
   */
  public double[] values(Quadrature rule, int across, Function<double[][], double[]> function) {
    Projection projection = new Projection(rule, dimension, across, 1);
    forEach(rule.size(), panel -> projection.add(panel, function.apply(panel.grid())));
    return projection.values(0);
  }
}
