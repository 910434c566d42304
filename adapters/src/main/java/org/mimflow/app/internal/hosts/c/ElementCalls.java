package org.mimflow.app.internal.hosts.c;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import no.uib.cipr.matrix.DenseMatrix;
import org.mimflow.InputException;
import org.mimflow.element.Form;
import org.mimflow.element.FormElement;
import org.mimflow.element.MimeticBasis;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Memory;
import org.mimflow.solver.internal.amg.SparseMatrix;

/**
 * The functions of mimflow.h that need no mesh. Most start with a form, a dimension and an order.
 */
final class ElementCalls {
  private static final int MOST_GAUSS_POINTS = 128;
  private static final int MOST_DERIVATIVES = 4;

  /** A host asks point by point for the same few elements. */
  private static final Map<List<Integer>, HostTables> TABLES = new ConcurrentHashMap<>();

  private ElementCalls() {}

  /** Returns whether the function is one of these. */
  static boolean run(String name, Call call) {
    switch (name) {
      case "mimflow_nodes" -> call.write(0, 0, new MimeticBasis(call.integer(0)).nodes());
      case "mimflow_gauss" -> {
        call.write(0, 0, rule(call, 0).points());
        call.write(1, 0, rule(call, 0).weights());
      }
      case "mimflow_element_size" -> {
        call.writeIntegers(0, 0, element(call).size());
        call.writeIntegers(1, 0, call.form(0).components(call.integer(1)));
      }
      case "mimflow_element_layout" -> layout(call, element(call));
      case "mimflow_tabulate" -> tabulate(call, tables(call));
      case "mimflow_functionals" -> {
        double[] points = tables(call).reductionPoints(rule(call, 3));
        call.writeIntegers(0, 0, points.length / call.integer(1));
        call.write(1, 0, points);
        call.write(2, 0, call.has(2) ? tables(call).reduction(rule(call, 3)) : new double[0]);
      }
      case "mimflow_incidence" -> incidence(call, element(call));
      case "mimflow_transfer" -> {
        HostTables tables = tables(call);
        int corner = call.integer(3, "the child", 0, (1 << call.integer(1)) - 1);
        call.write(0, 0, tables.prolongation(corner));
        call.write(1, 0, tables.restriction(corner));
      }
      case "mimflow_push_forward" -> map(call, true);
      case "mimflow_pull_back" -> map(call, false);
      case "mimflow_mass_matrices" -> massMatrices(call, element(call));
      default -> {
        return false;
      }
    }
    return true;
  }

  private static FormElement element(Call call) {
    return tables(call).element;
  }

  private static HostTables tables(Call call) {
    return TABLES.computeIfAbsent(
        List.of(call.integer(0), call.integer(1), call.integer(2)),
        key -> new HostTables(new FormElement(call.form(0), key.get(1), key.get(2))));
  }

  private static Quadrature rule(Call call, int index) {
    return Quadrature.gauss(
        call.integer(index, "the number of Gauss points", 1, MOST_GAUSS_POINTS));
  }

  private static void layout(Call call, FormElement element) {
    for (int function = 0; function < element.size(); function++) {
      call.writeIntegers(0, function, element.component(function));
      call.writeIntegers(1, function, element.position(function));
    }
  }

  private static void tabulate(Call call, HostTables tables) {
    int dimension = tables.element.dimension();
    int derivatives = call.integer(3, "the number of derivatives", 0, MOST_DERIVATIVES);
    int entries = Tensors.power(dimension, derivatives);
    for (int point = 0, count = call.count(4); point < count; point++) {
      double[] at = call.read(0, point, dimension);
      for (int entry = 0; entry < entries; entry++) {
        int[] times = new int[dimension];
        for (int axis : Tensors.digits(entry, dimension, derivatives)) {
          times[axis]++;
        }
        call.write(1, (long) point * entries + entry, tables.derivative(times, at));
      }
    }
  }

  private static void incidence(Call call, FormElement element) {
    SparseMatrix matrix = SparseMatrix.of(element.incidence(call.form(3)));
    for (int row = 0; row < matrix.rowCount(); row++) {
      double[] dense = new double[element.size()];
      for (int at = matrix.starts()[row]; at < matrix.starts()[row + 1]; at++) {
        dense[matrix.columns()[at]] = matrix.values()[at];
      }
      call.write(0, row, dense);
    }
  }

  /** One of an array's matrices, which are by rows, as its columns. */
  private static double[][] columns(double[] matrices, int index, int rows, int count) {
    double[][] columns = new double[count][rows];
    for (int i = 0; i < rows * count; i++) {
      columns[i % count][i / count] = matrices[index * rows * count + i];
    }
    return columns;
  }

  private static double[][] tangents(
      double[] jacobians, int index, int space, int dimension, long place) {
    double[][] tangents = columns(jacobians, index, space, dimension);
    double volume = Vectors.determinant(Vectors.frame(tangents));
    if (volume == 0 || !Double.isFinite(volume)) {
      throw new InputException("Jacobian " + place + " is singular or not finite");
    }
    return tangents;
  }

  private static void map(Call call, boolean forward) {
    Form form = call.form(0);
    int dimension = call.integer(1, "the dimension", 2, 3);
    int space = call.integer(2, "the space dimension", dimension, 3);
    int components = form.components(dimension);
    for (int i = 0, count = call.count(3); i < count; i++) {
      double[][] tangents = tangents(call.read(0, i, space * dimension), 0, space, dimension, i);
      double[] value = call.read(1, i, forward || components == 1 ? components : space);
      call.write(
          2,
          i,
          forward
              ? form.pullback().toCell(tangents, value)
              : form.pullback().toReference(tangents, value));
    }
  }

  private static void massMatrices(Call call, FormElement element) {
    int dimension = element.dimension();
    int gaussPoints = rule(call, 3).size();
    int points = Tensors.power(gaussPoints, dimension);
    int space = call.integer(4, "the space dimension", dimension, 3);
    int width = call.has(1) && element.form().components(dimension) > 1 ? space : 1;
    Memory.length(Math.pow(element.size(), 2), "a mass matrix");
    Parallel.forRange(
        call.count(5),
        1,
        (cell, unused) -> {
          double[] jacobians = call.read(0, cell, points * space * dimension);
          double[] tensors =
              call.has(1) ? call.read(1, cell, points * width * width) : new double[] {1};
          AtomicInteger next = new AtomicInteger();
          DenseMatrix mass =
              element.mass(
                  gaussPoints,
                  at -> {
                    int point = next.getAndIncrement();
                    return element
                        .form()
                        .pullback()
                        .metric(
                            tangents(
                                jacobians, point, space, dimension, (long) cell * points + point),
                            columns(tensors, tensors.length == 1 ? 0 : point, width, width));
                  });
          call.write(2, cell, mass.getData());
        });
  }
}
