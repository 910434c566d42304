package org.mimflow.solver.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.mimflow.internal.IntList;
import org.mimflow.solver.internal.dense.Factor;
import org.mimflow.solver.internal.dense.Front;

/** The exact solve for the faces of one cell, with all other faces held. */
final class Patch {
  /** What one cell couples: some of the patch's unknowns, by rows, with others outside it. */
  private record Coupling(int[] rows, int[] columns, double[] values) {}

  final int[] unknowns;
  private final List<Coupling> couplings = new ArrayList<>();
  private final Factor factor;

  /** The change that {@link #relax} made. */
  private final double[] change;

  /** {@code single} is scratch for one cell's matrix, and the unknowns are in rising order. */
  Patch(CellMatrices matrices, FaceMatrices single, int[] unknowns, int[] cells, BitSet fixed) {
    this.unknowns = unknowns;
    this.change = new double[unknowns.length];
    Front front = new Front(matrices.batches.lanes, unknowns.length);
    for (int cell : cells) {
      single.copy(matrices.faces, cell);
      add(matrices.wiring, single, cell, fixed, front);
    }
    front.eliminate(unknowns.length, false);
    this.factor = new Factor(Factor.entries(unknowns.length, unknowns.length));
    factor.add(front, unknowns.length, IntStream.range(0, unknowns.length).toArray());
  }

  private void add(Wiring wiring, FaceMatrices single, int cell, BitSet fixed, Front front) {
    int[] places = new int[single.size];
    double[] signs = new double[single.size];
    IntList rows = new IntList();
    IntList columns = new IntList();
    for (int i = 0; i < places.length; i++) {
      int unknown = wiring.unknown(cell, i);
      places[i] = Arrays.binarySearch(unknowns, unknown);
      signs[i] = fixed.get(unknown) ? 0 : wiring.sign(cell, i);
      if (places[i] >= 0) {
        rows.add(places[i]);
      } else if (signs[i] != 0) {
        columns.add(unknown);
      }
    }
    double[] values = new double[rows.size() * columns.size()];
    double[] x = single.newVector();
    double[] y = single.newVector();
    double[] scratch = single.newVector();
    for (int i = 0, at = 0; i < places.length; i++) {
      if (places[i] >= 0) {
        Arrays.fill(x, 0);
        x[i] = signs[i];
        single.multiply(0, false, x, y, scratch);
        at = share(y, places, signs, front.rows[places[i]], values, at);
      }
    }
    couplings.add(new Coupling(rows.toArray(), columns.toArray(), values));
  }

  private static int share(
      double[] column, int[] places, double[] signs, double[] inside, double[] outside, int at) {
    for (int j = 0; j < places.length; j++) {
      if (places[j] >= 0) {
        inside[places[j]] += signs[j] * column[j];
      } else if (signs[j] != 0) {
        outside[at++] = signs[j] * column[j];
      }
    }
    return at;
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
