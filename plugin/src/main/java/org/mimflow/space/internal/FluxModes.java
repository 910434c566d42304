package org.mimflow.space.internal;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import org.mimflow.element.Form;
import org.mimflow.element.FormElement;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;

/**
 * The flux space of one cell in a basis that makes the mass balance trivial.
 *
 * <p>With d_n = (n + 1/2) P_n, a <i>raw</i> function of component a is a product of d_n across that
 * axis and, along it, the integral of d_n: a bubble for n &gt; 0, and for n = 0 a ramp to either
 * side. Its divergence is exactly one product of d_n, its <i>mode</i>. One bubble of each mode but
 * the constant is that mode's <i>pivot</i>. Every other raw function less its pivot has no
 * divergence, apart from the sides' means. These differences are the <i>reduced</i> basis: first
 * the interior ones, then the pivots themselves if storage makes them unknown, then the sides'
 * outflow moments. The space is that of the mimetic element, and the same basis serves every cell.
 */
public final class FluxModes {
  public final int dimension;
  public final int order;
  public final int perComponent;
  public final int rawSize;
  public final int interior;
  public final int firstSide;
  public final int size;

  /** By reduced function: its raw function, and the pivot taken from it or -1. */
  public final int[] own;

  public final int[] less;

  /** By mode; -1 for the constant. */
  public final int[] pivots;

  /** By raw function: its index along each axis. Along its own, 0 and N are the ramps. */
  public final int[][] indices;

  public FluxModes(TraceSpace traces, int order, boolean withPivots) {
    this.dimension = traces.sides / 2;
    this.order = order;
    FormElement element = new FormElement(Form.FLUX, dimension, order);
    this.rawSize = element.size();
    this.perComponent = rawSize / dimension;
    this.indices = new int[rawSize][];
    Arrays.setAll(indices, element::position);
    this.pivots = new int[Tensors.power(order, dimension)];
    pivots[0] = -1;
    for (int mode = 1; mode < pivots.length; mode++) {
      // The bubble of highest degree is the smallest, so it disturbs the others least.
      int[] degrees = Tensors.digits(mode, order, dimension);
      int axis = 0;
      for (int other = 1; other < dimension; other++) {
        axis = degrees[other] > degrees[axis] ? other : axis;
      }
      pivots[mode] = element.function(axis, degrees);
    }
    IntArrayList functions = new IntArrayList();
    // Functions with one pivot stay together, so that its entries are fetched once.
    for (int mode = 0; mode < pivots.length; mode++) {
      int[] degrees = Tensors.digits(mode, order, dimension);
      for (int axis = 0; axis < dimension; axis++) {
        if (degrees[axis] > 0 && element.function(axis, degrees) != pivots[mode]) {
          functions.add(element.function(axis, degrees));
        }
      }
    }
    this.interior = functions.size();
    for (int mode = 1; withPivots && mode < pivots.length; mode++) {
      functions.add(pivots[mode]);
    }
    this.firstSide = functions.size();
    this.size = firstSide + traces.perCell();
    this.own = Arrays.copyOf(functions.toArray(), size);
    int[][] onSides = SideGrid.subFaces(element);
    for (int side = 0; side < traces.sides; side++) {
      for (int mode = 0; mode < traces.modes.count; mode++) {
        own[firstSide + traces.row(side, mode)] = onSides[side][traces.modes.place(mode)];
      }
    }
    this.less = new int[size];
    Arrays.setAll(less, i -> pivot(own[i]) == own[i] ? -1 : pivot(own[i]));
  }

  private int pivot(int raw) {
    int[] degrees = indices[raw].clone();
    degrees[raw / perComponent] %= order;
    return pivots[Tensors.index(degrees, order)];
  }

  /** The raw functions' factors along their own axis. The lower ramp points outwards. */
  public double[] along(double x) {
    double[] values = Arrays.copyOf(Legendre.integratedDuals(order, x), order + 1);
    values[0] = (x - 1) / 2;
    values[order] = (x + 1) / 2;
    return values;
  }

  public double[] across(double x) {
    return Legendre.duals(order, x);
  }

  /** By component: from raw coefficients to the flows through sub-faces. */
  public Table[][] toSubFaces() {
    return byComponent(
        Table.at(Quadrature.lobattoNodes(order), this::along), Reduction.fromMoments(order, order));
  }

  /** For each component, one table along its axis and another across it. */
  public Table[][] byComponent(Table along, Table across) {
    Table[][] tables = new Table[dimension][];
    for (int component = 0; component < dimension; component++) {
      tables[component] = across.onAxes(dimension);
      tables[component][component] = along;
    }
    return tables;
  }
}
