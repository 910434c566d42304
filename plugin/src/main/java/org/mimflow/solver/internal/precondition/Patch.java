package org.mimflow.solver.internal.precondition;

import com.carrotsearch.hppc.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.direct.CholeskyFactor;
import org.mimflow.solver.internal.direct.FrontalMatrix;
import org.mimflow.solver.internal.trace.CellMatrices;
import org.mimflow.solver.internal.trace.SchurComplements;
import org.mimflow.space.internal.ConstraintOperator;

/** The exact solve for the faces of one cell, with all other faces held. */
final class Patch {
  /** What one cell couples: some of the patch's unknowns, by rows, with others outside it. */
  private record Coupling(int[] rows, int[] columns, double[] values) {}

  final int[] unknowns;
  private final List<Coupling> couplings = new ArrayList<>();
  private final CholeskyFactor factor;

  /** The change that {@link #relax} made. */
  private final double[] change;

  /** {@code single} is scratch for one cell's matrix, and the unknowns are in rising order. */
  Patch(CellMatrices matrices, SchurComplements single, int[] unknowns, int[] cells, BitSet fixed) {
    this.unknowns = unknowns;
    this.change = new double[unknowns.length];
    FrontalMatrix front = new FrontalMatrix(matrices.batches.lanes, unknowns.length);
    for (int cell : cells) {
      single.copy(matrices.faces, cell);
      add(matrices.constraint, single, cell, fixed, front);
    }
    front.eliminate(unknowns.length, false);
    this.factor = new CholeskyFactor(CholeskyFactor.entries(unknowns.length, unknowns.length));
    factor.add(front, unknowns.length, IntStream.range(0, unknowns.length).toArray());
  }

  private void add(
      ConstraintOperator constraint,
      SchurComplements single,
      int cell,
      BitSet fixed,
      FrontalMatrix front) {
    int[] places = new int[single.size];
    double[] signs = new double[single.size];
    IntArrayList rows = new IntArrayList();
    IntArrayList own = new IntArrayList();
    IntArrayList columns = new IntArrayList();
    for (int i = 0; i < places.length; i++) {
      int unknown = constraint.unknown(cell, i);
      places[i] = Arrays.binarySearch(unknowns, unknown);
      signs[i] = fixed.get(unknown) ? 0 : constraint.sign(cell, i);
      if (places[i] >= 0) {
        rows.add(places[i]);
        own.add(i);
      } else if (signs[i] != 0) {
        columns.add(unknown);
      }
    }
    double[] values = new double[rows.size() * columns.size()];
    double[] x = single.newVector();
    double[] y = single.newVector();
    double[] scratch = single.newVector();
    int width = single.batches.lanes.width;
    for (int first = 0; first < own.size(); first += width) {
      int count = Math.min(width, own.size() - first);
      Vectors.clear(x);
      for (int lane = 0; lane < count; lane++) {
        x[own.get(first + lane) * width + lane] = signs[own.get(first + lane)];
      }
      single.multiply(0, false, x, y, scratch);
      for (int lane = 0; lane < count; lane++) {
        share(
            y,
            lane,
            places,
            signs,
            front.rows[rows.get(first + lane)],
            values,
            (first + lane) * columns.size());
      }
    }
    couplings.add(new Coupling(rows.toArray(), columns.toArray(), values));
  }

  private static void share(
      double[] columns,
      int lane,
      int[] places,
      double[] signs,
      double[] inside,
      double[] outside,
      int at) {
    int width = columns.length / places.length;
    for (int j = 0; j < places.length; j++) {
      if (places[j] >= 0) {
        inside[places[j]] += signs[j] * columns[j * width + lane];
      } else if (signs[j] != 0) {
        outside[at++] = signs[j] * columns[j * width + lane];
      }
    }
  }

  /** Every unknown that it reads or writes. */
  IntStream reach() {
    return IntStream.concat(
        Arrays.stream(unknowns),
        couplings.stream().flatMapToInt(coupling -> Arrays.stream(coupling.columns)));
  }

  /** Solves for the residual on the patch, and takes the effect from the residual. */
  void relax(double[] residual) {
    for (int i = 0; i < unknowns.length; i++) {
      change[i] = residual[unknowns[i]];
      residual[unknowns[i]] = 0;
    }
    factor.forward(change);
    factor.backward(change);
    for (Coupling coupling : couplings) {
      for (int i = 0; i < coupling.rows.length; i++) {
        subtract(change[coupling.rows[i]], coupling, i * coupling.columns.length, residual);
      }
    }
  }

  private static void subtract(double factor, Coupling coupling, int at, double[] residual) {
    for (int column : coupling.columns) {
      residual[column] -= factor * coupling.values[at++];
    }
  }

  void addChange(double[] x) {
    for (int i = 0; i < unknowns.length; i++) {
      x[unknowns[i]] += change[i];
    }
  }

  /** Sets x on the patch so that its rows of the system hold. */
  void solve(double[] b, double[] x) {
    for (int i = 0; i < unknowns.length; i++) {
      change[i] = b[unknowns[i]];
    }
    for (Coupling coupling : couplings) {
      for (int i = 0; i < coupling.rows.length; i++) {
        change[coupling.rows[i]] -= product(coupling, i * coupling.columns.length, x);
      }
    }
    factor.forward(change);
    factor.backward(change);
    for (int i = 0; i < unknowns.length; i++) {
      x[unknowns[i]] = change[i];
    }
  }

  private static double product(Coupling coupling, int at, double[] x) {
    double sum = 0;
    for (int column : coupling.columns) {
      sum += coupling.values[at++] * x[column];
    }
    return sum;
  }
}
