package org.mimflow.app.internal.data.deck;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.app.internal.data.grid.Grid;
import org.mimflow.app.internal.data.grid.GridAxis;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;

/**
 * An Eclipse deck or GRDECL file, whose arrays are as OPM Flow would have them, in the deck's
 * units.
 */
public final class Deck {
  /** These hold numbers, and are no candidates when the case names no array. */
  private static final Set<String> LAYOUT =
      Set.of(
          "COORD",
          "ZCORN",
          "MAPAXES",
          "COORDSYS",
          "PINCH",
          "MINPV",
          "MAPUNITS",
          "GRIDUNIT",
          "FAULTS",
          "MULTFLT",
          "GDORIENT",
          "FILEUNIT");

  private static final List<String> CORNER_POINT = List.of("COORD", "ZCORN", "GDFILE");
  private static final List<String> LOCAL_GRIDS = List.of("CARFIN", "RADFIN", "RADFIN4");
  private static final Pattern BETWEEN_CELLS =
      Pattern.compile("MULT([XYZ]-?|FLT|REGT)|TRAN[XYZ]|(EDIT)?NNC|NTG");

  /** Widths that differ by less than this share are the same but for rounding. */
  private static final double ROUNDING = 1e-6;

  private final Path file;
  private final DeckParser parsed;

  public Deck(Path file) {
    this.file = file;
    this.parsed = new DeckParser(file);
  }

  /** The deck and all that it includes. */
  public List<Path> files() {
    return parsed.includes.files;
  }

  private boolean has(String array) {
    return parsed.edits.stream().anyMatch(edit -> edit.target().equals(array));
  }

  /** The array that a name stands for. With no name, the deck's only one. */
  public String keyword(@Nullable String name) {
    List<String> known =
        parsed.edits.stream()
            .map(Edit::target)
            .distinct()
            .filter(array -> !LAYOUT.contains(array))
            .toList();
    List<String> arrays =
        known.size() == 1
            ? known
            : known.stream()
                .filter(
                    array ->
                        parsed.edits.stream()
                            .anyMatch(
                                edit ->
                                    edit.target().equals(array) && !(edit instanceof Edit.Fault)))
                .toList();
    if (name == null && arrays.size() != 1) {
      throw new InputException(
          file
              + (arrays.isEmpty()
                  ? " holds no array; is it the right file?"
                  : " holds " + String.join(", ", arrays) + "; choose one with 'name'"));
    }
    String keyword = name == null ? arrays.get(0) : name.strip().toUpperCase(Locale.ROOT);
    if (!known.contains(keyword)) {
      throw new InputException(
          file
              + " has no keyword "
              + Words.quote(keyword)
              + (parsed.places.containsKey("IMPORT")
                  ? " in its text, and what it takes by IMPORT is not read"
                  : "")
              + Words.suggest(keyword, arrays));
    }
    return keyword;
  }

  private int[] dimensions(Grid grid) {
    if (parsed.dimensions.length == 0) {
      return IntStream.range(0, 3).map(axis -> grid.axis(axis).cells()).toArray();
    }
    grid.requireCount(
        (long) Arrays.stream(parsed.dimensions).asDoubleStream().reduce(1, (a, b) -> a * b),
        "each array in " + file);
    return parsed.dimensions;
  }

  /** Only a cell that ACTNUM takes out may lack a value. */
  public double[] values(String keyword, Grid grid) {
    int[] n = dimensions(grid);
    double[] values = DeckArrays.evaluate(parsed.edits, keyword, n);
    double[] active = null;
    for (int cell = 0; cell < values.length; cell++) {
      if (!Double.isFinite(values[cell])) {
        active = active == null ? DeckArrays.evaluate(parsed.edits, "ACTNUM", n) : active;
        if (active[cell] != 0) {
          throw new InputException(
              parsed.places.get(keyword)
                  + ": "
                  + keyword
                  + " has no finite value in cell "
                  + Words.point(cell % n[0] + 1, cell / n[0] % n[1] + 1, cell / n[0] / n[1] + 1)
                  + "; give every active cell one");
        }
        values[cell] = Double.NaN;
      }
    }
    return values;
  }

  /** What the deck says about flow that these arrays, on this grid, leave out. */
  public List<String> warnings(Set<String> read, Grid grid) {
    List<String> warnings = new ArrayList<>();
    first(CORNER_POINT::contains)
        .ifPresent(
            found ->
                warnings.add(
                    found
                        + " gives corner-point geometry, which is not read; the values are laid on the case's grid instead"));
    first(LOCAL_GRIDS::contains)
        .ifPresent(
            found ->
                warnings.add(
                    found
                        + " starts a local grid, which is left out; only the main grid's values are used"));
    first(keyword -> BETWEEN_CELLS.matcher(keyword).matches() && !read.contains(keyword))
        .ifPresent(
            found ->
                warnings.add(
                    found
                        + " changes the flow in a simulator, and has no effect here; put it into the permeability's formula, or mesh the barrier"));
    int[] n = dimensions(grid);
    if (!Arrays.equals(
        Arrays.stream(n).filter(count -> count > 1).toArray(),
        Arrays.stream(grid.cells()).filter(count -> count > 1).toArray())) {
      warnings.add(
          file
              + " has "
              + Grid.shape(n)
              + " cells, which are laid on a grid of "
              + Grid.shape(grid.cells())
              + "; correct grid.cells");
    }
    if (has("ACTNUM") && !read.contains("ACTNUM")) {
      long out =
          Arrays.stream(DeckArrays.evaluate(parsed.edits, "ACTNUM", n))
              .filter(flag -> flag == 0)
              .count();
      if (out > 0) {
        warnings.add(
            parsed.places.get("ACTNUM")
                + ": ACTNUM takes out "
                + Words.count(out, "cell")
                + ", which stay active here; read it as a field, as in permeability = \"if(active > 0, k, 0)\"");
      }
    }
    return warnings;
  }

  /** The place and name of the first such keyword. */
  private Optional<String> first(Predicate<String> test) {
    return parsed.places.entrySet().stream()
        .filter(entry -> test.test(entry.getKey()))
        .findFirst()
        .map(entry -> entry.getValue() + ": " + entry.getKey());
  }

  /**
   * From DIMENS and the cells' widths. Layer 1 is on top, at z = -TOPS or else with the base at 0.
   */
  public Grid grid() {
    first(keyword -> CORNER_POINT.contains(keyword) || keyword.equals("RADIAL"))
        .ifPresent(
            found -> {
              throw new InputException(
                  found
                      + " gives corner-point or radial geometry, which is not read; give the field a 'grid' of boxes");
            });
    int[] n = parsed.dimensions;
    if (n.length == 0) {
      throw new InputException(
          file + " has no DIMENS, so the field needs the key 'grid', with cells and spacing");
    }
    // This refuses a grid that is too large.
    Grid counted =
        new Grid(Arrays.stream(n).mapToObj(count -> GridAxis.even(0, 1, count)).toList());
    double[] thicknesses = widths(2, counted);
    double top = has("TOPS") ? -top(n) : Arrays.stream(thicknesses).sum();
    return new Grid(
        List.of(
            GridAxis.ofWidths(0, widths(0, counted)),
            GridAxis.ofWidths(0, widths(1, counted)),
            GridAxis.ofWidths(top, Vectors.scaled(-1, thicknesses))));
  }

  private double top(int[] n) {
    double[] tops = DeckArrays.evaluate(parsed.edits, "TOPS", n);
    for (int cell = 0; cell < n[0] * n[1]; cell++) {
      requireSame(tops[cell], tops[0], "TOPS");
    }
    return tops[0];
  }

  private double[] widths(int axis, Grid counted) {
    String keyword = "D" + "XYZ".charAt(axis);
    int[] n = counted.cells();
    if (has(keyword + "V")) {
      return DeckArrays.evaluate(parsed.edits, keyword + "V", new int[] {n[axis], 1, 1});
    }
    if (!has(keyword)) {
      throw new InputException(
          file
              + " has no "
              + keyword
              + ", so the field needs the key 'grid', with cells and spacing");
    }
    double[] all = values(keyword, counted);
    int stride = axis == 0 ? 1 : axis == 1 ? n[0] : n[0] * n[1];
    double[] widths = IntStream.range(0, n[axis]).mapToDouble(i -> all[i * stride]).toArray();
    for (int cell = 0; cell < all.length; cell++) {
      requireSame(all[cell], widths[cell / stride % n[axis]], keyword);
    }
    return widths;
  }

  private void requireSame(double value, double first, String keyword) {
    if (!(Math.abs(value - first) <= ROUNDING * Math.abs(first))) {
      throw new InputException(
          parsed.places.get(keyword)
              + ": "
              + keyword
              + " varies so that the cells form no grid of boxes; give the field a 'grid'");
    }
  }
}
