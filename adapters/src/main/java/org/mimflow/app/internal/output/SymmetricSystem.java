package org.mimflow.app.internal.output;

import com.carrotsearch.hppc.DoubleArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import no.uib.cipr.matrix.MatrixEntry;
import no.uib.cipr.matrix.sparse.CompRowMatrix;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.MixedSystem;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.element.internal.Moments;
import org.mimflow.element.internal.Reduction;
import org.mimflow.element.internal.Triplets;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.solver.internal.amg.SparseMatrix;
import org.mimflow.space.internal.CellSampler;
import org.mimflow.space.internal.SideGrid;

/**
 * The {@link MixedSystem} as one regular symmetric matrix, for other programs to solve:
 *
 * <pre>
 * [  M_K   -E' M ] [q]   [  force ]
 * [ -M E      0  ] [p] = [ -M f   ]
 * </pre>
 *
 * Here p is the whole pressure, and not what lies above the datum. A given flow, and the first
 * pressure of each free part, has a row and column of the identity, scaled like its neighbours. A
 * hanging sub-face is eliminated, and its row holds the tie to its masters.
 */
public final class SymmetricSystem {
  public final CompRowMatrix incidence;
  public final CompRowMatrix mass;
  public final CompRowMatrix pairing;
  public final CompRowMatrix matrix;
  public final double[] rightSide;

  /** The unknowns of the flow that was passed in. */
  public final double[] solution;

  /** A row for each reported name, which takes the unknowns to its outflow. */
  public final CompRowMatrix outflows;

  private final int fluxes;
  private final BitSet known;
  private final double[] values;
  private final Triplets entries;
  private final Map<Integer, Map<Integer, Double>> ties;

  /** {@code flow} is the model's solution, which fixes the constant of each free part. */
  public SymmetricSystem(Flow flow) {
    MixedSystem paper = new MixedSystem(flow.discretization(), flow.loads());
    Model model = paper.model;
    this.incidence = paper.incidence;
    this.ties = paper.ties();
    this.mass = paper.mass();
    this.pairing = paper.pairing();
    this.fluxes = mass.numRows();
    int size = fluxes + incidence.numRows();
    Table toSubCells =
        Reduction.fromMoments(model.order, model.order).times(coefficientsToMoments(model.order));
    double[] datum = paper.inEachCell(toSubCells, datumModes(model));
    this.solution =
        join(flow.flux(), Vectors.plus(paper.inEachCell(toSubCells, flow.pressure()), 1, datum));
    this.known = (BitSet) paper.given.clone();
    this.values = Arrays.copyOf(paper.givenFlows, size);
    BitSet free = (BitSet) paper.constraints.free.clone();
    free.or(paper.constraints.levelled);
    for (int cell = 0; cell < model.mesh.cellCount(); cell++) {
      int row = fluxes + cell * model.subCells;
      known.set(row, free.get(paper.constraints.parts[cell]));
      values[row] = solution[row];
      free.clear(paper.constraints.parts[cell]);
    }
    double[] paired = new double[incidence.numRows()];
    SparseMatrix.of(pairing).multiply(paper.sources, paired, false);
    this.rightSide = join(paper.force, Vectors.scaled(-1, paired));
    this.entries = new Triplets(size, size);
    assemble(datum);
    this.matrix = entries.toMatrix();
    this.outflows = outflows(paper, size);
  }

  private static double[] join(double[] first, double[] second) {
    return DoubleStream.concat(Arrays.stream(first), Arrays.stream(second)).toArray();
  }

  private static Table coefficientsToMoments(int order) {
    Quadrature rule = Quadrature.gauss(order);
    return Reduction.integrals(rule, x -> Legendre.values(order, x))
        .times(Table.at(rule.points(), x -> Legendre.values(order, x)));
  }

  private static double[] datumModes(Model model) {
    Moments moments = new Moments(model.order, model.fineRule());
    CellSampler sampler = model.sampler(moments.rule);
    DoubleArrayList modes = new DoubleArrayList();
    for (int cell = 0; cell < model.mesh.cellCount(); cell++) {
      sampler.loadPositions(cell, 1);
      double[] samples = new double[sampler.points];
      Arrays.setAll(samples, i -> model.datum.at(sampler.position, i));
      modes.add(moments.project(model.dimension, samples));
    }
    return modes.toArray();
  }

  private void assemble(double[] datum) {
    for (MatrixEntry entry : mass) {
      add(entry.row(), entry.column(), entry.get());
    }
    SparseMatrix identity = SparseMatrix.build(fluxes, fluxes, () -> (i, row) -> row.add(i, 1));
    SparseMatrix coupling = SparseMatrix.of(pairing).times(SparseMatrix.of(incidence), identity);
    for (int row = 0; row < coupling.rowCount(); row++) {
      for (int at = coupling.starts()[row]; at < coupling.starts()[row + 1]; at++) {
        double value = -coupling.values()[at];
        add(fluxes + row, coupling.columns()[at], value);
        add(coupling.columns()[at], fluxes + row, value);
        rightSide[coupling.columns()[at]] += value * datum[row];
      }
    }
    ties.forEach(this::tie);
    for (int row = known.nextSetBit(0); row >= 0; row = known.nextSetBit(row + 1)) {
      double scale = row < fluxes ? mass.get(row, row) : 1 / mass.get(0, 0);
      entries.add(row, row, scale);
      rightSide[row] = scale * values[row];
    }
  }

  /** Hands a hanging sub-face's load to its masters, and adds the square of its constraint. */
  private void tie(int fine, Map<Integer, Double> masters) {
    masters.forEach((master, weight) -> rightSide[master] += weight * rightSide[fine]);
    rightSide[fine] = 0;
    Map<Integer, Double> constraint = new TreeMap<>(masters);
    constraint.put(fine, -1.0);
    constraint.forEach(
        (row, one) ->
            constraint.forEach(
                (column, other) -> entries.add(row, column, mass.get(fine, fine) * one * other)));
  }

  private void add(int row, int column, double value) {
    if (ties.containsKey(row)) {
      ties.get(row).forEach((master, weight) -> add(master, column, weight * value));
    } else if (ties.containsKey(column)) {
      ties.get(column).forEach((master, weight) -> add(row, master, weight * value));
    } else if (known.get(column)) {
      rightSide[row] -= value * values[column];
    } else if (!known.get(row)) {
      entries.add(row, column, value);
    }
  }

  private static CompRowMatrix outflows(MixedSystem paper, int size) {
    int[][] functions = SideGrid.subFaces(paper.fluxes.element());
    Triplets sums = new Triplets(paper.model.conditions.reported.size(), size);
    int row = 0;
    for (int[] sides : paper.model.conditions.reported.values()) {
      for (int side : sides) {
        int cell = side / functions.length;
        for (int function : functions[side % functions.length]) {
          sums.add(
              row,
              paper.fluxes.index(cell, function),
              (2 * (side % 2) - 1) * paper.fluxes.sign(cell, function));
        }
      }
      row++;
    }
    return sums.toMatrix();
  }
}
