package org.mimflow.element;

import java.util.function.Function;
import java.util.function.UnaryOperator;
import no.uib.cipr.matrix.DenseMatrix;
import no.uib.cipr.matrix.sparse.CompRowMatrix;
import org.mimflow.InputException;
import org.mimflow.element.internal.Reduction;
import org.mimflow.element.internal.Triplets;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;

/**
 * One {@link Form} of order N on the reference cell [-1, 1]^d.
 *
 * <p>Each basis function has a single nonzero component, a product of {@link MimeticBasis}
 * polynomials. Functions are numbered by component, and within one with the first axis fastest.
 * Every unknown counts positive along the rising reference axis.
 */
public final class FormElement {
  /** Gauss points an axis beyond the order with which fields are reduced. */
  private static final int REDUCTION_POINTS = 9;

  private final Form form;
  private final int dimension;
  private final MimeticBasis basis;
  private final int perComponent;

  public FormElement(Form form, int dimension, int order) {
    if (dimension < 2 || dimension > 3) {
      throw new InputException("the dimension must be 2 or 3, not " + dimension);
    }
    this.form = form;
    this.dimension = dimension;
    this.basis = new MimeticBasis(order);
    int count = 1;
    for (int axis = 0; axis < dimension; axis++) {
      count *= extent(0, axis);
    }
    this.perComponent = count;
  }

  public Form form() {
    return form;
  }

  public int dimension() {
    return dimension;
  }

  public int order() {
    return basis.order();
  }

  /** The number of basis functions. */
  public int size() {
    return perComponent * form.components(dimension);
  }

  private int extent(int component, int axis) {
    return form.spans(component, axis) ? order() : order() + 1;
  }

  /** The component in which a basis function is not zero. */
  public int component(int function) {
    return function / perComponent;
  }

  /** A function's node or sub-interval along each axis. */
  public int[] position(int function) {
    int[] position = new int[dimension];
    for (int axis = 0, rest = function % perComponent; axis < dimension; axis++) {
      int extent = extent(component(function), axis);
      position[axis] = rest % extent;
      rest /= extent;
    }
    return position;
  }

  /** The function with this component and {@link #position}. */
  public int function(int component, int... position) {
    int index = 0;
    for (int axis = dimension - 1; axis >= 0; axis--) {
      index = index * extent(component, axis) + position[axis];
    }
    return component * perComponent + index;
  }

  private double[] factors(int component, int axis, double x) {
    return form.spans(component, axis) ? basis.edge(x) : basis.lagrange(x);
  }

  /** The nonzero component of every basis function at a reference point. */
  public double[] tabulate(double... point) {
    if (point.length != dimension) {
      throw new InputException("a reference point needs " + dimension + " coordinates");
    }
    double[] values = new double[size()];
    double[][] factors = new double[dimension][];
    for (int component = 0; component < form.components(dimension); component++) {
      for (int axis = 0; axis < dimension; axis++) {
        factors[axis] = factors(component, axis, point[axis]);
      }
      System.arraycopy(Tensors.outer(factors), 0, values, component * perComponent, perComponent);
    }
    return values;
  }

  /** The components, at a reference point, of the field with these unknowns. */
  public double[] reconstruct(double[] unknowns, double... point) {
    double[] values = tabulate(point);
    double[] field = new double[form.components(dimension)];
    for (int function = 0; function < values.length; function++) {
      field[component(function)] += unknowns[function] * values[function];
    }
    return field;
  }

  /**
   * The unknowns of a field on the reference cell: its values at nodes, or its integrals over
   * sub-edges, sub-faces or sub-cells. They are exact up to degree N + 8 along each axis.
   */
  public double[] reduce(UnaryOperator<double[]> field) {
    Quadrature rule = Quadrature.gauss(order() + REDUCTION_POINTS);
    Table integrate = Reduction.fromValues(order(), rule);
    double[] nodes = basis.nodes();
    Table keep = Table.at(nodes, basis::lagrange);
    double[] unknowns = new double[size()];
    for (int component = 0; component < form.components(dimension); component++) {
      Table[] tables = new Table[dimension];
      int count = 1;
      for (int axis = 0; axis < dimension; axis++) {
        tables[axis] = form.spans(component, axis) ? integrate : keep;
        count *= tables[axis].columns();
      }
      double[] samples = new double[count];
      for (int i = 0; i < count; i++) {
        double[] point = new double[dimension];
        for (int axis = 0, rest = i; axis < dimension; rest /= tables[axis++].columns()) {
          point[axis] =
              (form.spans(component, axis) ? rule.points() : nodes)[rest % tables[axis].columns()];
        }
        samples[i] = field.apply(point)[component];
      }
      System.arraycopy(
          Tensors.apply(tables, samples, 1), 0, unknowns, component * perComponent, perComponent);
    }
    return unknowns;
  }

  /**
   * The matrix of -1, 0 and +1 that takes this form's unknowns to those of its derivative.
   *
   * @throws InputException unless the target follows this form in the complex
   */
  public CompRowMatrix incidence(Form target) {
    if (form == Form.PRESSURE || target.degree(dimension) != form.degree(dimension) + 1) {
      throw new InputException(
          "in " + dimension + "D no derivative leads from " + form + " to " + target);
    }
    FormElement image = new FormElement(target, dimension, order());
    Triplets entries = new Triplets(image.size(), size());
    for (int row = 0; row < image.size(); row++) {
      for (int component = 0; component < form.components(dimension); component++) {
        int ours = axes(component);
        int added = image.axes(image.component(row)) ^ ours;
        if (Integer.bitCount(added) == 1) {
          // d(u dx_I) = du/dx_a dx_a ^ dx_I, with one change of sign for each axis of I before a.
          int swaps =
              Integer.bitCount(ours & (added - 1))
                  + swaps(component)
                  + image.swaps(image.component(row));
          int sign = swaps % 2 == 0 ? 1 : -1;
          int[] position = image.position(row);
          entries.add(row, function(component, position), -sign);
          position[Integer.numberOfTrailingZeros(added)]++;
          entries.add(row, function(component, position), sign);
        }
      }
    }
    return entries.toMatrix();
  }

  /** The axes in a component's wedge product, as bits. */
  private int axes(int component) {
    int bits = 0;
    for (int axis = 0; axis < dimension; axis++) {
      bits |= form.spans(component, axis) ? 1 << axis : 0;
    }
    return bits;
  }

  /** Flux along axis a is (-1)^a times the wedge of the other axes in rising order. */
  private int swaps(int component) {
    return form == Form.FLUX ? component : 0;
  }

  /**
   * The mass matrix, by sum factorization.
   *
   * @param gaussPoints the number of quadrature points along each axis
   * @param metric the weight at a reference point, as {@link Pullback#metric} gives it. It is asked
   *     once for each point, with the first axis fastest
   */
  public DenseMatrix mass(int gaussPoints, Function<double[], double[][]> metric) {
    if (gaussPoints < 1) {
      throw new InputException("a mass matrix needs at least one Gauss point");
    }
    Quadrature rule = Quadrature.gauss(gaussPoints);
    int components = form.components(dimension);
    double[][][] weights =
        new double[components][components][Tensors.power(gaussPoints, dimension)];
    for (int q = 0; q < weights[0][0].length; q++) {
      double[][] weight = metric.apply(Tensors.gridPoint(rule.points(), dimension, q));
      for (int pair = 0; pair < components * components; pair++) {
        weights[pair / components][pair % components][q] =
            weight[pair / components][pair % components];
      }
    }
    DenseMatrix mass = new DenseMatrix(size(), size());
    for (int pair = 0; pair < components * components; pair++) {
      fillBlock(
          mass,
          pair / components,
          pair % components,
          rule,
          weights[pair / components][pair % components]);
    }
    return mass;
  }

  private void fillBlock(DenseMatrix mass, int a, int b, Quadrature rule, double[] weight) {
    Table[] products = new Table[dimension];
    int[] rowOffsets = new int[perComponent];
    int[] columnOffsets = new int[perComponent];
    for (int axis = 0, stride = 1; axis < dimension; stride *= products[axis++].rows()) {
      int along = axis;
      products[axis] =
          Reduction.integrals(rule, x -> Tensors.outer(factors(a, along, x), factors(b, along, x)));
      for (int i = 0; i < perComponent; i++) {
        rowOffsets[i] += stride * position(a * perComponent + i)[axis];
        columnOffsets[i] += stride * extent(a, axis) * position(b * perComponent + i)[axis];
      }
    }
    double[] block = Tensors.apply(products, weight, 1);
    for (int j = 0; j < perComponent; j++) {
      for (int i = 0; i < perComponent; i++) {
        mass.set(
            a * perComponent + i, b * perComponent + j, block[rowOffsets[i] + columnOffsets[j]]);
      }
    }
  }
}
