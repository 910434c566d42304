package org.mimflow.solver.internal.multilevel;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.IntIntHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.solver.internal.direct.CellMatrix;
import org.mimflow.solver.internal.direct.CholeskyFactor;
import org.mimflow.solver.internal.direct.EliminationTree.Node;
import org.mimflow.solver.internal.direct.FrontalMatrix;
import org.mimflow.solver.internal.direct.Multifrontal;

/** One subtree of a {@link Substructuring}, with its own copy of the unknowns on its boundary. */
final class Substructure {
  /**
   * The shares by which the diagonal is raised: to invert a floating substructure, and against
   * round-off.
   */
  private static final double FLOATING = 1e-10;

  static final double SHIFT = 4e-15;

  /**
   * A face on the boundary.
   *
   * @param contact its place among the halo's faces, or -1
   */
  record Border(int face, int neighbour, int contact) {}

  /** Among those of all ranks. */
  final int number;

  final List<Seam> seams = new ArrayList<>();

  /** The boundary's unknowns, seam by seam. */
  final int[] unknowns;

  private final Node node;

  /** Where its copy starts in the vector of substitution. */
  private final int offset;

  private final double[] values;

  /** The Schur complement on the boundary, until it is constrained. */
  private double[][] matrix = {};

  /** What that leaves on the constraints, as a {@link FrontalMatrix#complement}. */
  private double[] coarseTriangle = {};

  private CholeskyFactor interior = new CholeskyFactor();
  private CholeskyFactor dual = interior;

  Substructure(int number, Node node, int[] starts, IntFunction<Border> borders, int offset) {
    this.number = number;
    this.node = node;
    this.offset = offset;
    List<Border> faces =
        Arrays.stream(node.boundary())
            .mapToObj(borders)
            .sorted(
                Comparator.comparingInt(Border::neighbour)
                    .thenComparingInt(Border::contact)
                    .thenComparingInt(Border::face))
            .toList();
    IntArrayList all = new IntArrayList();
    for (int i = 0, opening = 0, from = 0; i < faces.size(); i++) {
      Border border = faces.get(i);
      for (int unknown = starts[border.face]; unknown < starts[border.face + 1]; unknown++) {
        all.add(unknown);
      }
      if (i + 1 == faces.size() || faces.get(i + 1).neighbour != border.neighbour) {
        seams.add(
            new Seam(
                number, border.neighbour, faces.get(opening).contact, from, all.size() - from));
        opening = i + 1;
        from = all.size();
      }
    }
    this.unknowns = all.toArray();
    this.values = new double[unknowns.length];
  }

  /** Eliminates the interior, and gives each seam its blocks to send. */
  void condense(Multifrontal fronts, int[] starts, Lanes lanes) {
    IntIntHashMap local = new IntIntHashMap(unknowns.length);
    for (int i = 0; i < unknowns.length; i++) {
      local.put(unknowns[i], i);
    }
    interior = fronts.eliminateAll(node, unknown -> offset + local.get(unknown));
    double[] front = fronts.take(node);
    int[] all = node.unknowns(starts);
    int[] rows =
        Arrays.stream(all, all.length - unknowns.length, all.length).map(local::get).toArray();
    matrix = new double[rows.length][rows.length];
    for (int i = 0, at = 0; i < rows.length; at += rows.length - i++) {
      mirror(front, at, rows, i);
    }
    measure(lanes);
  }

  private void mirror(double[] triangle, int at, int[] rows, int i) {
    matrix[rows[i]][rows[i]] = Math.max(Math.abs(triangle[at]), Math.sqrt(Double.MIN_NORMAL));
    for (int j = i + 1; j < rows.length; j++) {
      matrix[rows[i]][rows[j]] = matrix[rows[j]][rows[i]] = triangle[at + j - i];
    }
  }

  /** Eliminating [S, I] leaves the inverse of the factor on the right. */
  private void measure(Lanes lanes) {
    int size = unknowns.length;
    FrontalMatrix wide = new FrontalMatrix(lanes, size, 2 * size);
    for (int i = 0; i < size; i++) {
      System.arraycopy(matrix[i], 0, wide.rows[i], 0, size);
      wide.rows[i][i] *= 1 + FLOATING;
      wide.rows[i][size + i] = 1;
    }
    wide.eliminate(size, false);
    for (Seam seam : seams) {
      seam.sent = new double[2 * seam.size * seam.size];
      for (int i = 0; i < seam.size; i++) {
        System.arraycopy(matrix[seam.from + i], seam.from, seam.sent, i * seam.size, seam.size);
      }
      for (int k = seam.from; k < size; k++) {
        addSquare(wide.rows[k], size + seam.from, Math.min(seam.size, k + 1 - seam.from), seam);
      }
    }
  }

  private static void addSquare(double[] row, int from, int count, Seam seam) {
    for (int i = 0; i < count; i++) {
      Lanes.SCALAR.subtractMultiple(
          -row[from + i], row, from, count, seam.sent, (seam.size + i) * seam.size);
    }
  }

  /** Eliminates all but the constraints' values, which leaves the coarse matrix. */
  void constrain(Lanes lanes) {
    int size = unknowns.length;
    Arrays.stream(matrix).forEach(this::restrict);
    IntStream.range(0, size).forEach(this::transposeRow);
    Arrays.stream(matrix).forEach(this::restrict);
    int[] primal =
        seams.stream()
            .flatMapToInt(seam -> Arrays.stream(seam.pivots).map(pivot -> seam.from + pivot))
            .toArray();
    BitSet free = new BitSet();
    free.set(0, size);
    Arrays.stream(primal).forEach(free::clear);
    int[] order = IntStream.concat(free.stream(), Arrays.stream(primal)).toArray();
    FrontalMatrix front = new FrontalMatrix(lanes, size);
    for (int i = 0; i < size; i++) {
      pick(matrix[order[i]], order, i, front.rows[i]);
      front.rows[i][i] *= 1 + SHIFT;
    }
    int duals = size - primal.length;
    front.eliminate(duals, false);
    dual = CholeskyFactor.of(front, duals, order);
    coarseTriangle = front.complement(duals, new double[FrontalMatrix.triangle(primal.length)]);
    matrix = new double[0][];
  }

  private void restrict(double[] loads) {
    for (Seam seam : seams) {
      seam.restrict(loads);
    }
  }

  private void transposeRow(int i) {
    for (int j = 0; j < i; j++) {
      double entry = matrix[i][j];
      matrix[i][j] = matrix[j][i];
      matrix[j][i] = entry;
    }
  }

  private static void pick(double[] source, int[] order, int from, double[] target) {
    for (int j = from; j < order.length; j++) {
      target[j] = source[order[j]];
    }
  }

  /** The starts are those of the seams' constraints in the coarse system. */
  CellMatrix coarseMatrix(int[] starts) {
    int[] coarse =
        seams.stream()
            .flatMapToInt(seam -> IntStream.range(starts[seam.face], starts[seam.face + 1]))
            .toArray();
    int size = coarse.length;
    double[] entries = new double[size * size];
    for (int i = 0, at = 0; i < size; i++) {
      for (int j = i; j < size; j++) {
        entries[i * size + j] = entries[j * size + i] = coarseTriangle[at++];
      }
    }
    return new CellMatrix(coarse, entries);
  }

  /** Condenses the loads onto the seams. On one rank, the first side brings a seam's own. */
  void sendLoads(double[] work) {
    interior.forward(work);
    for (Seam seam : seams) {
      for (int k = 0, i = seam.from; k < seam.size; k++, i++) {
        seam.sent[k] = work[offset + i] + (seam.first || seam.contact >= 0 ? work[unknowns[i]] : 0);
      }
    }
  }

  /** Condenses its share of both sides' loads onto the constraints. */
  void takeLoads() {
    for (Seam seam : seams) {
      for (int k = 0; k < seam.size; k++) {
        values[seam.from + k] = seam.shares[k] * (seam.sent[k] + seam.received[k]);
      }
    }
    restrict(values);
    dual.forward(values);
  }

  void addCoarseLoads(int[] starts, double[] coarse) {
    for (Seam seam : seams) {
      for (int k = 0; k < seam.pivots.length; k++) {
        coarse[starts[seam.face] + k] += values[seam.from + seam.pivots[k]];
      }
    }
  }

  /** Finds its own copy of the boundary's values, and sends its share. */
  void sendValues(int[] starts, double[] coarse) {
    for (Seam seam : seams) {
      for (int k = 0; k < seam.pivots.length; k++) {
        values[seam.from + seam.pivots[k]] = coarse[starts[seam.face] + k];
      }
    }
    dual.backward(values);
    for (Seam seam : seams) {
      seam.prolong(values);
      for (int k = 0; k < seam.size; k++) {
        seam.sent[k] = seam.shares[k] * values[seam.from + k];
      }
    }
  }

  /** Extends the average of both copies into the interior. */
  void takeValues(double[] work) {
    for (Seam seam : seams) {
      for (int k = 0, i = seam.from; k < seam.size; k++, i++) {
        work[offset + i] = seam.sent[k] + seam.received[k];
        if (seam.first || seam.contact >= 0) {
          work[unknowns[i]] = work[offset + i];
        }
      }
    }
    interior.backward(work);
  }
}
