package org.mimflow.solver.internal.lines;

import com.carrotsearch.hppc.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.space.internal.TraceSpace;

/**
 * The rows of cells that meet at opposite sides. A line ends where its face has a given pressure or
 * no second side.
 *
 * <p>Each step along a line waits for the one before. So lines of one length go side by side, in
 * strips, which also reads neighbouring cells together.
 */
public final class Lines {
  /** A strip has as many lines as stay in the cache with so many steps, within these limits. */
  private static final int STEPS = 1 << 12;

  private static final int NARROWEST = 4;
  private static final int WIDEST = 64;

  /** The last colour is for all strips that are left, and is never shared among threads. */
  private static final int COLOURS = Short.SIZE;

  /**
   * Lines whose steps alternate: each is {@code width} places after its line's last.
   *
   * @param firstFlow a step's flow is the one behind it, and each line has one more at its end
   */
  record Strip(int firstStep, int steps, int width, int firstFlow) {
    int flows() {
      return steps + width;
    }
  }

  /**
   * By cell and axis, for a pass in the cells' order, which reads all else in a row.
   *
   * @param codes twice the number of the flow behind the cell, and 1 more if its line enters
   *     through the upper side
   * @param widths from that flow to the one ahead
   */
  record Places(int[] codes, byte[] widths) {}

  /** One strip's work. */
  interface Visitor {
    void visit(Strip strip, double[] flows);
  }

  /** By step: the side through which the line enters a cell. */
  final int[] entries;

  /** Strips of one colour share no cell. */
  private final List<List<Strip>> colours =
      Stream.<List<Strip>>generate(ArrayList::new).limit(COLOURS).toList();

  private int steps;
  private int flows;
  private int largest;
  private @Nullable Places places;

  /** Empty if some rows close on themselves. Lines also end at the {@code fixed} faces. */
  public static Optional<Lines> of(TraceSpace traces, BitSet fixed) {
    return Optional.of(new Lines(traces, fixed))
        .filter(lines -> lines.steps == lines.entries.length);
  }

  private Lines(TraceSpace traces, BitSet fixed) {
    this.entries = new int[traces.faceOf.length / 2];
    Walker walker = new Walker(traces, fixed);
    for (IntArrayList ends : walker.ends()) {
      for (int next = 0; next < ends.size(); next += WIDEST) {
        walker.walk(Arrays.copyOfRange(ends.buffer, next, Math.min(ends.size(), next + WIDEST)));
      }
    }
  }

  private final class Walker {
    private final TraceSpace traces;
    private final BitSet fixed;

    /** By cell and axis: whether a line that is kept ends there. */
    private final BitSet done = new BitSet();

    /** By cell: a bit for the colour of each strip through it. */
    private final short[] taken;

    private final IntArrayList[] walked = new IntArrayList[WIDEST];

    Walker(TraceSpace traces, BitSet fixed) {
      this.traces = traces;
      this.fixed = fixed;
      this.taken = new short[traces.cells];
      Arrays.setAll(walked, line -> new IntArrayList());
    }

    /**
     * The sides at which lines end, by their number in the cell, since like ones start like lines.
     */
    IntArrayList[] ends() {
      IntArrayList[] ends = new IntArrayList[traces.sides];
      Arrays.setAll(ends, side -> new IntArrayList());
      for (int face = 0; face < traces.faces; face++) {
        if (traces.side(face, 1) < 0 || fixed.get(face)) {
          for (int which = 0; which < 2 && traces.side(face, which) >= 0; which++) {
            ends[traces.side(face, which) % traces.sides].add(traces.side(face, which));
          }
        }
      }
      return ends;
    }

    /** Follows lines from these sides, all at once, and keeps those that are new. */
    void walk(int[] sides) {
      for (int line = 0; line < sides.length; line++) {
        walked[line].elementsCount = 0;
        sides[line] = done.get(sides[line] >> 1) ? -1 : sides[line];
      }
      for (boolean going = true; going; ) {
        going = advance(sides);
      }
      List<IntArrayList> strip = new ArrayList<>();
      for (IntArrayList line : Arrays.copyOf(walked, sides.length)) {
        if (!line.isEmpty() && !done.get(line.get(0) >> 1)) {
          done.set(line.get(line.size() - 1) >> 1);
          if (!strip.isEmpty()
              && (line.size() != strip.get(0).size()
                  || strip.size() >= Math.max(NARROWEST, STEPS / line.size()))) {
            keep(strip);
          }
          strip.add(line);
        }
      }
      if (!strip.isEmpty()) {
        keep(strip);
      }
    }

    /** Returns whether any line had a step left. */
    private boolean advance(int[] sides) {
      boolean any = false;
      for (int line = 0; line != sides.length; line++) {
        int side = sides[line];
        if (side >= 0) {
          walked[line].add(side);
          sides[line] = fixed.get(traces.faceOf[side ^ 1]) ? -1 : traces.across(side ^ 1);
          any = true;
        }
      }
      return any;
    }

    /** Empties the list. The strip gets the first colour that none across it has. */
    private void keep(List<IntArrayList> lines) {
      Strip strip = new Strip(steps, lines.size() * lines.get(0).size(), lines.size(), flows);
      int near = 0;
      for (int line = 0; line < strip.width; line++) {
        near |= lay(lines.get(line), steps + line, strip.width);
      }
      int colour = Math.min(COLOURS - 1, Integer.numberOfTrailingZeros(~near));
      paint(strip, colour);
      colours.get(colour).add(strip);
      steps += strip.steps;
      flows += strip.flows();
      largest = Math.max(largest, strip.flows());
      lines.clear();
    }

    /** Returns the colours that the line crosses. */
    private int lay(IntArrayList line, int at, int width) {
      int near = 0;
      for (int k = 0; k != line.size(); k++, at += width) {
        entries[at] = line.buffer[k];
        near |= taken[TraceSpace.cellOfSide(line.buffer[k], traces.sides)];
      }
      return near;
    }

    private void paint(Strip strip, int colour) {
      for (int step = strip.firstStep; step != strip.firstStep + strip.steps; step++) {
        taken[TraceSpace.cellOfSide(entries[step], traces.sides)] |= (short) (1 << colour);
      }
    }
  }

  int flows() {
    return flows;
  }

  /** The side through which a strip's line comes in. */
  int inlet(Strip strip, int line) {
    return entries[strip.firstStep + line];
  }

  int outlet(Strip strip, int line) {
    return entries[strip.firstStep + strip.steps - strip.width + line] ^ 1;
  }

  Places places() {
    if (places == null) {
      Places found = new Places(new int[entries.length], new byte[entries.length]);
      forEach((strip, unused) -> locate(strip, found));
      places = found;
    }
    return places;
  }

  private void locate(Strip strip, Places found) {
    for (int k = 0; k != strip.steps; k++) {
      int side = entries[strip.firstStep + k];
      found.codes[side >> 1] = 2 * (strip.firstFlow + k) + (side & 1);
      found.widths[side >> 1] = (byte) strip.width;
    }
  }

  Stream<Strip> strips() {
    return colours.stream().flatMap(List::stream);
  }

  /** Visits the strips colour by colour, with room for one's flows. */
  void forEach(Visitor visitor) {
    for (int colour = 0; colour < COLOURS && !colours.get(colour).isEmpty(); colour++) {
      List<Strip> strips = colours.get(colour);
      Parallel.forRangeWith(
          strips.size(),
          colour == COLOURS - 1 ? strips.size() : 1 + Parallel.GRAIN / 4 / largest,
          () -> {
            double[] room = new double[largest];
            return (from, to) -> {
              for (int i = from; i < to; i++) {
                visitor.visit(strips.get(i), room);
              }
            };
          });
    }
  }
}
