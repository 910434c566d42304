package org.mimflow.solver.internal.lines;

import com.carrotsearch.hppc.ByteArrayList;
import com.carrotsearch.hppc.IntArrayList;
import java.util.BitSet;
import java.util.Optional;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.space.internal.TraceSpace;

/**
 * The rows of cells that meet at opposite sides.
 *
 * <p>A line ends where its face has a given pressure or no second side. Lines of one colour share
 * no cell.
 */
public final class Lines {
  /** By step, line after line: the side through which the line enters a cell. */
  final int[] entries;

  /**
   * By line, and one more: its first step. It has one flow more than steps, from that plus its
   * number on.
   */
  final int[] starts;

  private final int sides;

  /** By colour, and one more: its first line. */
  private final int[] colours;

  private final int longest;

  private int[] places = {};

  /** One line's work. */
  interface Visitor {
    void visit(int line, double[] flows);
  }

  /** Empty if some rows close on themselves. Lines also end at the {@code fixed} faces. */
  public static Optional<Lines> of(TraceSpace traces, BitSet fixed) {
    return Optional.of(new Lines(traces, fixed))
        .filter(lines -> lines.entries.length == traces.faceOf.length / 2);
  }

  private Lines(TraceSpace traces, BitSet fixed) {
    this.sides = traces.sides;
    int[] walked = new int[traces.faceOf.length / 2];
    IntArrayList firsts = IntArrayList.from(0);
    ByteArrayList hues = new ByteArrayList();
    short[] taken = new short[traces.cells];
    BitSet done = new BitSet();
    for (int face = 0; face < traces.faces; face++) {
      for (int which = 0; which < 2 && (traces.side(face, 1) < 0 || fixed.get(face)); which++) {
        int side = traces.side(face, which);
        if (side >= 0 && !done.get(side >> 1)) {
          int from = firsts.get(firsts.size() - 1);
          int to = walk(traces, fixed, side, walked, from);
          done.set(walked[to - 1] >> 1);
          firsts.add(to);
          hues.add(colour(walked, from, to, taken));
        }
      }
    }
    this.entries = new int[firsts.get(hues.size())];
    this.starts = new int[hues.size() + 1];
    IntArrayList bounds = IntArrayList.from(0);
    int most = 0;
    for (int hue = 0, line = 0; line < hues.size(); hue++, bounds.add(line)) {
      for (int old = 0; old < hues.size(); old++) {
        if (hues.get(old) == hue) {
          int length = firsts.get(old + 1) - firsts.get(old);
          System.arraycopy(walked, firsts.get(old), entries, starts[line], length);
          starts[line + 1] = starts[line] + length;
          line++;
          most = Math.max(most, length);
        }
      }
    }
    this.colours = bounds.toArray();
    this.longest = most;
  }

  private static int walk(TraceSpace traces, BitSet fixed, int first, int[] walked, int from) {
    int to = from;
    for (int side = first; side >= 0; ) {
      walked[to++] = side;
      side = fixed.get(traces.faceOf[side ^ 1]) ? -1 : traces.across(side ^ 1);
    }
    return to;
  }

  /**
   * The first that no line across this one has. The last is for all that are left, and is never
   * shared among threads.
   */
  private byte colour(int[] walked, int from, int to, short[] taken) {
    int near = 0;
    for (int step = from; step < to; step++) {
      near |= taken[TraceSpace.cellOfSide(walked[step], sides)];
    }
    int hue = Math.min(Short.SIZE - 1, Integer.numberOfTrailingZeros(~near));
    for (int step = from; step < to; step++) {
      taken[TraceSpace.cellOfSide(walked[step], sides)] |= (short) (1 << hue);
    }
    return (byte) hue;
  }

  int flows() {
    return entries.length + starts.length - 1;
  }

  /**
   * By cell and axis: twice the number of the flow behind it, and 1 more if its line enters through
   * the upper side. A pass in the cells' order reads all else in a row.
   */
  int[] places() {
    if (places.length == 0) {
      int[] found = new int[entries.length];
      forEach(
          (line, unused) -> {
            for (int step = starts[line]; step != starts[line + 1]; step++) {
              found[entries[step] >> 1] = 2 * (step + line) + (entries[step] & 1);
            }
          });
      places = found;
    }
    return places;
  }

  /** Visits the lines colour by colour, with room for one's flows. */
  void forEach(Visitor visitor) {
    for (int hue = 0; hue + 1 < colours.length; hue++) {
      int first = colours[hue];
      int count = colours[hue + 1] - first;
      int steps = Math.max(1, starts[first + count] - starts[first]);
      int grain =
          hue == Short.SIZE - 1 ? count : 1 + (int) ((long) count * Parallel.GRAIN / 2 / steps);
      Parallel.forRangeWith(
          count,
          grain,
          () -> {
            double[] flows = new double[longest + 1];
            return (from, to) -> {
              for (int line = first + from; line < first + to; line++) {
                visitor.visit(line, flows);
              }
            };
          });
    }
  }
}
