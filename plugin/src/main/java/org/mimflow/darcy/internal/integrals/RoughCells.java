package org.mimflow.darcy.internal.integrals;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.model.Properties;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Enclosure;
import org.mimflow.field.internal.Formula;
import org.mimflow.field.internal.Hull;
import org.mimflow.field.internal.Range;
import org.mimflow.field.internal.Subdivision;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.space.internal.subcell.CellDomain;
import org.mimflow.space.internal.subcell.CompositeRule;

/**
 * Finds the cells in which some of the materials' data are rough. Smooth data are cleared for many
 * neighbouring cells at once.
 */
public final class RoughCells {
  /** A run of cells that is in doubt is split into so many. */
  private static final int FAN = 8;

  private static final int RUN = FAN * FAN;
  private static final int GRAIN = 16 * RUN;

  /**
   * The work for all rough cells, which takes a few seconds; the most for one; and a piece's, by
   * dimension.
   */
  private static final double ALL_WORK = 5e5;

  private static final int MOST_WORK = 40_000;
  private static final int[] PIECE_WORK = {0, 0, 80, 800};
  private static final int MOST_HALVINGS = 96;

  /** The halvings of an enclosure: for all rough cells, and the least and most for one. */
  private static final int ALL_ENCLOSING = 50_000;

  private static final int LEAST_ENCLOSING = 8;
  private static final int MOST_ENCLOSING = 2000;

  private static final Field LOG_RADIUS = Field.parse("log(x)");

  /** The rough cells of this rank, in rising order. */
  public final int[] cells;

  /** The cells in which the fields read only tables, and each holds one value. */
  private final boolean[] level;

  private final Model model;
  private final Function<Properties, Field[]> fields;
  private final boolean logarithmic;
  private final boolean radial;
  private final boolean constant;
  private final double time;
  private final double floor;

  /**
   * Surveys the fields of each cell's material at one time.
   *
   * @param logarithmic whether they are logarithms of weights, to which that of 1 / r belongs
   */
  private RoughCells(
      Model model, Function<Properties, Field[]> fields, boolean logarithmic, double time) {
    this.model = model;
    this.fields = fields;
    this.logarithmic = logarithmic;
    this.radial = logarithmic && model.problem.axisymmetric();
    this.time = time;
    boolean varies =
        this.radial
            || model.medium.inUse().stream()
                .flatMap(kind -> Arrays.stream(fields.apply(kind)))
                .anyMatch(field -> Formula.of(field).mayBeRough());
    double[] doubts = new double[varies ? model.mesh.cellCount() : 0];
    this.constant =
        !varies && model.medium.inUse().stream().allMatch(kind -> fields.apply(kind).length == 0);
    this.level = new boolean[doubts.length];
    double[] sizes = new double[doubts.length / GRAIN + 1];
    Parallel.forRangeWith(
        doubts.length,
        GRAIN,
        () -> {
          Cutter cutter = new Cutter();
          return (from, to) -> sizes[from / GRAIN] = cutter.scan(from, to, doubts);
        });
    this.floor = logarithmic ? 1 : Vectors.largest(sizes);
    IntArrayList rough = new IntArrayList();
    for (int cell = 0; cell < doubts.length; cell++) {
      if (doubts[cell] > Subdivision.NEGLIGIBLE * floor) {
        rough.add(cell);
      }
    }
    this.cells = rough.toArray();
  }

  public static RoughCells of(Model model, Function<Properties, Field> property, double time) {
    return new RoughCells(model, kind -> new Field[] {property.apply(kind)}, false, time);
  }

  /** Of all that the resistance to flow depends on, apart from the cells' shapes. */
  public static RoughCells ofResistance(Model model) {
    return new RoughCells(model, kind -> resistances(model, kind, false), true, model.time);
  }

  private static Field[] resistances(Model model, Properties kind, boolean turning) {
    int size = model.mesh.spaceDimension();
    Field[] tensor = kind.tensor(size);
    Stream<Formula> entries =
        turning
            ? TurningTensor.entries(tensor)
            : IntStream.range(0, 9)
                .filter(i -> i / 3 < size && i % 3 <= i / 3 && Formula.of(tensor[i]).mayUseSpace())
                .mapToObj(
                    i ->
                        i % 4 == 0
                            ? Formula.of(tensor[i]).logarithm()
                            : Formula.of(tensor[i]).over(tensor[4 * (i / 3)]));
    Formula viscosity = Formula.of(model.problem.fluid().viscosity());
    return Stream.concat(
            entries, Stream.of(viscosity).filter(Formula::mayUseSpace).map(Formula::logarithm))
        .toArray(Field[]::new);
  }

  /** Whether the fields are known to be constant in a cell. */
  boolean isLevel(int cell) {
    return constant || (level.length > 0 && level[cell]);
  }

  public boolean isRough(int cell) {
    return Arrays.binarySearch(cells, cell) >= 0;
  }

  /** Each rough cell's share of the work of integrating them. All ranks must ask together. */
  public CompositeRule.Budget budget() {
    int work =
        (int) Math.min(MOST_WORK, ALL_WORK / Math.max(1, model.communicator.sum(cells.length)[0]));
    return new CompositeRule.Budget(
        Math.min(MOST_HALVINGS, work / PIECE_WORK[model.dimension]), work);
  }

  /** An enclosure needs no lines, so it affords more halvings. All ranks must ask together. */
  public CompositeRule.Budget enclosingBudget() {
    return new CompositeRule.Budget(
        Math.max(
            LEAST_ENCLOSING,
            Math.min(
                MOST_ENCLOSING,
                ALL_ENCLOSING / (int) Math.max(1, model.communicator.sum(cells.length)[0]))),
        0);
  }

  public Cutter newCutter() {
    return new Cutter();
  }

  /** One thread uses one. */
  public final class Cutter {
    private final @Nullable Enclosure[] enclosures =
        new Enclosure[4 * model.medium.properties().size()];
    private @Nullable TurningTensor turning;
    private final CellDomain domain = new CellDomain(model.mesh);
    private final CompositeRule.Maker maker = new CompositeRule.Maker(model.mesh);
    private final Subdivision.Piece whole = CellDomain.shape(model.dimension, -1);
    private final Hull box = new Hull(0).during(time, time);
    private final double[] boxes = new double[6 * RUN];
    private double size;

    private Cutter() {}

    public CompositeRule rule(int cell, CompositeRule.Budget budget) {
      return maker.make(enclosure(cell, model.axis.touches(cell)), cell, -1, time, floor, budget);
    }

    /** On the axis the flux vanishes with r, so 1 / r needs no resolving. */
    private Enclosure enclosure(int cell, boolean onAxis) {
      return enclosure(cell, onAxis, false);
    }

    private Enclosure enclosure(int cell, boolean onAxis, boolean turns) {
      int index = 4 * model.medium.kinds()[cell] + (turns ? 2 : 0) + (radial && !onAxis ? 1 : 0);
      Enclosure known = enclosures[index];
      if (known == null) {
        Properties kind = model.medium.of(cell);
        Field[] own = turns ? resistances(model, kind, true) : fields.apply(kind);
        Stream<Field> weight = Stream.of(LOG_RADIUS).limit(index % 2);
        known =
            enclosures[index] =
                Enclosure.of(Stream.concat(Arrays.stream(own), weight).toArray(Field[]::new));
      }
      return known;
    }

    /** Of the cell that is loaded. */
    private boolean onlyTurns(int cell) {
      if (!TurningTensor.mayTurn(model.medium.of(cell).tensor(model.mesh.spaceDimension()))) {
        return false;
      }
      turning = turning == null ? new TurningTensor(model) : turning;
      return doubt(
                  enclosure(cell, model.axis.touches(cell), true),
                  domain.hull(whole.lower(), whole.upper()))
              == 0
          && turning.keepsShape(cell);
    }

    private Hull hull(int cell) {
      domain.load(cell, time);
      return domain.whole();
    }

    /**
     * Writes each cell's doubt, and returns the largest size that the fields are known to reach.
     */
    private double scan(int from, int to, double[] doubts) {
      size = 0;
      for (int first = from, end; first < to; first = end) {
        int[] kinds = model.medium.kinds();
        for (end = first + 1; end < Math.min(to, first + RUN) && kinds[end] == kinds[first]; ) {
          end++;
        }
        if (enclosure(first, false).readsTables()) {
          for (int cell = first; cell < end; cell++) {
            scanCell(cell, doubts);
          }
          continue;
        }
        scanByRoots(first, end, doubts);
      }
      return size;
    }

    private void scanByRoots(int first, int end, double[] doubts) {
      double share = model.mesh.share(first, 0);
      if (share < 1 && isClear(first, end)) {
        return;
      }
      int step = (end - first) / FAN;
      if (share < 1 && step * Math.pow(share, model.dimension) >= 1) {
        for (int start = first; start < end; start += step) {
          scanByRoots(start, Math.min(end, start + step), doubts);
        }
        return;
      }
      for (int cell = first; cell < end; cell++) {
        Hull hull = hull(cell);
        System.arraycopy(hull.lower, 0, boxes, 6 * (cell - first), 3);
        System.arraycopy(hull.upper, 0, boxes, 6 * (cell - first) + 3, 3);
      }
      scanRun(first, 0, end - first, doubts);
    }

    /** Refined cells lie within far fewer that they came from. */
    private boolean isClear(int from, int to) {
      double[][] bounds = model.mesh.bounds(from, to);
      System.arraycopy(bounds[0], 0, box.lower, 0, model.mesh.spaceDimension());
      System.arraycopy(bounds[1], 0, box.upper, 0, model.mesh.spaceDimension());
      return doubt(enclosure(from, false), box) == 0;
    }

    private void scanCell(int cell, double[] doubts) {
      Enclosure enclosure = enclosure(cell, model.axis.touches(cell));
      domain.load(cell, time);
      level[cell] = logarithmic && enclosure.isConstantOver(domain.whole());
      doubts[cell] = level[cell] ? 0 : doubt(enclosure, domain.hull(whole.lower(), whole.upper()));
      doubts[cell] = doubts[cell] > 0 && logarithmic && onlyTurns(cell) ? 0 : doubts[cell];
    }

    private void scanRun(int first, int from, int to, double[] doubts) {
      if (to - from == 1) {
        scanCell(first + from, doubts);
        return;
      }
      for (int c = 0; c < 3; c++) {
        box.lower[c] = Double.POSITIVE_INFINITY;
        box.upper[c] = Double.NEGATIVE_INFINITY;
        for (int i = from; i < to; i++) {
          box.lower[c] = Math.min(box.lower[c], boxes[6 * i + c]);
          box.upper[c] = Math.max(box.upper[c], boxes[6 * i + 3 + c]);
        }
      }
      if (doubt(enclosure(first, false), box) > 0) {
        int step = (to - from + FAN - 1) / FAN;
        for (int start = from; start < to; start += step) {
          scanRun(first, start, Math.min(to, start + step), doubts);
        }
      }
    }

    private double doubt(Enclosure enclosure, Hull hull) {
      double doubt = 0;
      for (Range range : enclosure.over(hull)) {
        doubt += range.doubt();
        double least = range.values().mignitude();
        size = least > size && Double.isFinite(least) ? least : size;
      }
      return doubt;
    }
  }
}
