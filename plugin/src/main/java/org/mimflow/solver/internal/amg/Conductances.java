package org.mimflow.solver.internal.amg;

/** Cells that are joined by conductances, as in the two-point scheme. Any thread may read it. */
public interface Conductances {
  /** Hears of a cell's links. */
  interface Links {
    void add(int other, double conductance);
  }

  int cells();

  /** Whether each link conducts alike both ways. The slopes of a nonlinear flow do not. */
  default boolean isSymmetric() {
    return true;
  }

  /**
   * Lists what a unit of a cell's pressure sends to other cells, and returns what it sends out of
   * the network.
   */
  double list(int cell, Links links);

  /**
   * The network of an M-matrix, whose columns are given as rows. Entries of the wrong sign count as
   * leaks.
   */
  static Conductances ofColumns(SparseMatrix columns) {
    return new Conductances() {
      @Override
      public int cells() {
        return columns.rowCount();
      }

      @Override
      public boolean isSymmetric() {
        return false;
      }

      @Override
      public double list(int cell, Links links) {
        double leak = 0;
        for (int at = columns.starts()[cell]; at != columns.starts()[cell + 1]; at++) {
          leak += columns.values()[at];
          if (columns.columns()[at] != cell && columns.values()[at] < 0) {
            links.add(columns.columns()[at], -columns.values()[at]);
          }
        }
        return leak > 0 ? leak : 0;
      }
    };
  }

  /**
   * Writes the columns of a network's matrix, which are its rows if it is symmetric. One thread
   * uses one.
   */
  final class Rows implements SparseMatrix.RowWriter, Links {
    private final Conductances network;
    private SparseAccumulator row = new SparseAccumulator(0);
    private double sum;

    public Rows(Conductances network) {
      this.network = network;
    }

    @Override
    public void write(int cell, SparseAccumulator target) {
      row = target;
      sum = 0;
      double leak = network.list(cell, this);
      row.add(cell, leak + sum);
    }

    @Override
    public void add(int other, double conductance) {
      sum += conductance;
      row.add(other, -conductance);
    }
  }
}
