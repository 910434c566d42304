package org.mimflow.space;

import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import no.uib.cipr.matrix.DenseVector;
import no.uib.cipr.matrix.Matrix;
import no.uib.cipr.matrix.Vector;
import no.uib.cipr.matrix.sparse.CompRowMatrix;
import org.mimflow.InputException;
import org.mimflow.element.Form;
import org.mimflow.element.FormElement;
import org.mimflow.element.Pullback;
import org.mimflow.element.internal.Triplets;
import org.mimflow.internal.util.Memory;
import org.mimflow.mesh.CellMap;
import org.mimflow.mesh.Location;
import org.mimflow.mesh.Mesh;

/**
 * One {@link Form} of one order on a mesh, with a global numbering.
 *
 * <p>Unknowns are numbered cell by cell as they are first met, and take their direction from that
 * first cell. Points and vectors in space have three components, and scalars one.
 *
 * <pre>{@code
 * FormSpace fluxes = new FormSpace(mesh, Form.FLUX, 4);
 * Vector q = fluxes.reduce(x -> new double[] {x[0], x[1], 0});
 * Matrix divergence = fluxes.incidence(new FormSpace(mesh, Form.VOLUME, 4));
 * }</pre>
 */
public final class FormSpace {
  private static final double[][] IDENTITY = {{1}};

  private final Mesh mesh;
  private final FormElement element;
  private final int perCell;
  private final int[] signed;
  private final int size;

  public FormSpace(Mesh mesh, Form form, int order) {
    this.mesh = mesh;
    this.element = new FormElement(form, mesh.dimension(), order);
    this.perCell = element.size();
    Numbering numbering = new Numbering(mesh, element);
    this.signed = numbering.signed;
    this.size = numbering.size;
  }

  public Mesh mesh() {
    return mesh;
  }

  public FormElement element() {
    return element;
  }

  /** The number of unknowns. */
  public int size() {
    return size;
  }

  /** The global number of one of a cell's functions. */
  public int index(int cell, int function) {
    int entry = signed[cell * perCell + function];
    return entry ^ (entry >> 31);
  }

  /** +1 if a cell's function runs the same way as its global unknown, and else -1. */
  public int sign(int cell, int function) {
    return (signed[cell * perCell + function] >> 31) | 1;
  }

  /** A cell's unknowns, in its own order and directions. */
  public double[] restrict(Vector unknowns, int cell) {
    double[] local = new double[perCell];
    for (int function = 0; function < perCell; function++) {
      local[function] = sign(cell, function) * unknowns.get(index(cell, function));
    }
    return local;
  }

  /** The unknowns of a field in space, as {@link FormElement#reduce} defines them. */
  public DenseVector reduce(UnaryOperator<double[]> field) {
    Pullback pullback = element.form().pullback();
    DenseVector unknowns = new DenseVector(size);
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      CellMap map = mesh.map(cell);
      double[] local =
          element.reduce(
              at -> pullback.toReference(map.tangents(at), field.apply(map.position(at))));
      for (int function = 0; function < perCell; function++) {
        unknowns.set(index(cell, function), sign(cell, function) * local[function]);
      }
    }
    return unknowns;
  }

  /** The value, at one place, of the field with these unknowns. */
  public double[] reconstruct(Vector unknowns, Location at) {
    double[] reference = element.reconstruct(restrict(unknowns, at.cell()), at.reference());
    return element
        .form()
        .pullback()
        .toCell(mesh.map(at.cell()).tangents(at.reference()), reference);
  }

  /**
   * The matrix of -1, 0 and +1 that takes these unknowns to those of their derivative.
   *
   * @param target the next space in the complex, on the same mesh and of the same order
   */
  public CompRowMatrix incidence(FormSpace target) {
    if (target.mesh != mesh || target.element.order() != element.order()) {
      throw new InputException("an incidence matrix needs two spaces of one order on one mesh");
    }
    CompRowMatrix local = element.incidence(target.element.form());
    int[] starts = local.getRowPointers();
    Triplets entries = new Triplets(target.size, size);
    // Each row is written by the first cell that has it; the others must agree.
    double[] fingerprints = new double[target.size];
    for (int cell = 0, written = 0; cell < mesh.cellCount(); cell++) {
      for (int row = 0; row < local.numRows(); row++) {
        int global = target.index(cell, row);
        double fingerprint = 0;
        for (int at = starts[row]; at < starts[row + 1]; at++) {
          int column = local.getColumnIndices()[at];
          double value = local.getData()[at] * target.sign(cell, row) * sign(cell, column);
          fingerprint += value * index(cell, column);
          if (global == written) {
            entries.add(global, index(cell, column), value);
          }
        }
        if (global == written) {
          fingerprints[written++] = fingerprint;
        } else if (fingerprints[global] != fingerprint) {
          throw new InputException(
              "rot needs a surface whose cells all face one way, and cell "
                  + mesh.tag(cell)
                  + " does not; turn its surface round with ReverseMesh in Gmsh");
        }
      }
    }
    return entries.toMatrix();
  }

  /** The matrix of L2 inner products, with N + g + 1 Gauss points an axis at geometry order g. */
  public CompRowMatrix mass() {
    return mass(element.order() + mesh.geometryOrder() + 1, point -> IDENTITY);
  }

  /**
   * The matrix of integrals of u' T v.
   *
   * @param tensor T at a point in space: 1 x 1, or as wide as the mesh's space dimension
   */
  public CompRowMatrix mass(int gaussPoints, Function<double[], double[][]> tensor) {
    Pullback pullback = element.form().pullback();
    return assemble(
        cell -> {
          CellMap map = mesh.map(cell);
          return element.mass(
              gaussPoints, at -> pullback.metric(map.tangents(at), tensor.apply(map.position(at))));
        });
  }

  /** Adds up matrices given in each cell's own order and directions. */
  public CompRowMatrix assemble(IntFunction<Matrix> cellMatrix) {
    Memory.require(56.0 * mesh.cellCount() * perCell * perCell, "the assembled matrix");
    Triplets entries = new Triplets(size, size);
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      Matrix local = cellMatrix.apply(cell);
      for (int i = 0; i < perCell; i++) {
        for (int j = 0; j < perCell; j++) {
          entries.add(
              index(cell, i), index(cell, j), sign(cell, i) * sign(cell, j) * local.get(i, j));
        }
      }
    }
    return entries.toMatrix();
  }
}
