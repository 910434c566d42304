package org.mimflow.app.internal.data.deck;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.mimflow.app.internal.data.grid.Grid;
import org.mimflow.internal.util.InputFiles;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Words;

/** Carries out the edits that one array depends on. A cell that nothing has set is NaN. */
final class DeckArrays {
  /** These may be given for the top layer alone, and then hold in the layers below. */
  private static final Pattern FROM_TOP = Pattern.compile("PERM[XYZ]|PORO|D[XYZ]|TOPS");

  private static final Pattern BY_LAYERS = Pattern.compile("D[XYZ]|TOPS");
  private static final Pattern ONE_BY_DEFAULT =
      Pattern.compile("ACTNUM|NTG|MULT([XYZ]-?|PV|NUM)|(FIP|SAT|PVT|EQL)NUM");

  private final int[] dimensions;
  private final int size;
  private final Map<String, double[]> arrays = new HashMap<>();

  private DeckArrays(int[] dimensions) {
    this.dimensions = dimensions;
    this.size = dimensions[0] * dimensions[1] * dimensions[2];
  }

  static double[] evaluate(List<Edit> edits, String name, int[] dimensions) {
    Set<String> needed = new HashSet<>(Set.of(name));
    Deque<Edit> chain = new ArrayDeque<>();
    for (int i = edits.size() - 1; i >= 0; i--) {
      if (needed.contains(edits.get(i).target())) {
        chain.push(edits.get(i));
        needed.addAll(edits.get(i).sources());
      }
    }
    DeckArrays state = new DeckArrays(dimensions);
    chain.stream().filter(Edit.Fault.class::isInstance).forEach(state::apply);
    chain.forEach(state::apply);
    return state.array(name);
  }

  private double[] array(String name) {
    Memory.require(
        8.0 * size * (arrays.size() + 1), "a deck of " + size + " cells", InputFiles.CURE);
    return arrays.computeIfAbsent(
        name,
        unused -> {
          double[] values = new double[size];
          Arrays.fill(values, ONE_BY_DEFAULT.matcher(name).matches() ? 1 : Double.NaN);
          return values;
        });
  }

  private double[] source(String name, Edit edit) {
    if (!arrays.containsKey(name) && !ONE_BY_DEFAULT.matcher(name).matches()) {
      throw edit.error(
          "this edit of "
              + edit.target()
              + " needs "
              + Words.quote(name)
              + ", which the deck has not set by then; set it first, or export the final array");
    }
    return array(name);
  }

  private void apply(Edit edit) {
    if (edit instanceof Edit.Data data) {
      assign(data);
    } else if (edit instanceof Edit.Change change) {
      change(change);
    } else if (edit instanceof Edit.Move move) {
      move(move);
    } else {
      throw edit.error(((Edit.Fault) edit).problem());
    }
  }

  private void assign(Edit.Data data) {
    int[] extents = data.box().extents(dimensions, data);
    int wanted = data.box().size(dimensions, data);
    long count = data.runs().count;
    int layer = extents[0] * extents[1];
    if (count != wanted
        && !(count > 0
            && count < wanted
            && count % layer == 0
            && BY_LAYERS.matcher(data.target()).matches())) {
      throw data.error(
          data.target()
              + " has "
              + count
              + " values, but the "
              + (data.box().isWhole() ? "grid" : "box")
              + " has "
              + Grid.shape(extents)
              + " = "
              + wanted
              + " cells; correct "
              + (data.box().isWhole()
                  ? "grid.cells or the file"
                  : "the BOX, or end it with ENDBOX"));
    }
    double[] values = array(data.target());
    data.runs().spread(values, data.box().cells(dimensions, data));
    boolean onTop = data.box().first(2) == 0 && FROM_TOP.matcher(data.target()).matches();
    for (int above = 0, cell = dimensions[0] * dimensions[1];
        onTop && cell < size;
        above++, cell++) {
      values[cell] = Double.isNaN(values[cell]) ? values[above] : values[cell];
    }
  }

  private void change(Edit.Change change) {
    double[] from =
        change.source().isEmpty() ? array(change.target()) : source(change.source(), change);
    List<String> numberings = change.regions();
    double[] regions =
        numberings.isEmpty()
            ? null
            : source(
                numberings.stream()
                    .filter(arrays::containsKey)
                    .findFirst()
                    .orElse(numberings.get(0)),
                change);
    double[] values = array(change.target());
    IntUnaryOperator cells = change.box().cells(dimensions, change);
    int unset = 0;
    int count = change.box().size(dimensions, change);
    for (int i = 0; i < count; i++) {
      int cell = cells.applyAsInt(i);
      if (regions == null || regions[cell] == change.region()) {
        values[cell] = change.function().applyAsDouble(values[cell], from[cell]);
        unset += Double.isNaN(values[cell]) ? 1 : 0;
      }
    }
    if (unset == count) {
      throw change.error(
          "this edit leaves "
              + change.target()
              + " without values; set the array before it is changed");
    }
  }

  private void move(Edit.Move move) {
    if (!Arrays.equals(
        move.from().extents(dimensions, move), move.to().extents(dimensions, move))) {
      throw move.error("the two boxes of COPYBOX differ in shape; make them alike");
    }
    double[] values = source(move.target(), move);
    double[] taken =
        IntStream.range(0, move.from().size(dimensions, move))
            .map(move.from().cells(dimensions, move))
            .mapToDouble(cell -> values[cell])
            .toArray();
    IntUnaryOperator cells = move.to().cells(dimensions, move);
    IntStream.range(0, taken.length).forEach(i -> values[cells.applyAsInt(i)] = taken[i]);
  }
}
