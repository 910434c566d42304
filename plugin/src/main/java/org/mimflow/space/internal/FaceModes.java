package org.mimflow.space.internal;

import org.mimflow.internal.poly.Tensors;
import org.mimflow.mesh.Twist;

/**
 * Products of Legendre polynomials on a face, by rising total degree. Mode 0 is the constant. When
 * a neighbour sees the face twisted, modes only change places and signs.
 */
public final class FaceModes {
  public final int count;

  public final int order;

  /** Each mode's place in the tensor of degrees, first face axis fastest. */
  private final int[] places;

  public final int[][] targets;
  public final double[][] signs;

  public FaceModes(int dimension, int order) {
    this.count = Tensors.power(order, dimension - 1);
    this.order = order;
    this.places = new int[count];
    int[] modes = new int[count];
    for (int total = 0, mode = 0; mode < count; total++) {
      for (int place = 0; place < count; place++) {
        if (place % order + place / order == total) {
          modes[place] = mode;
          places[mode++] = place;
        }
      }
    }
    this.targets = new int[dimension == 2 ? 2 : 8][count];
    this.signs = new double[targets.length][count];
    for (int twist = 0; twist < targets.length; twist++) {
      for (int mode = 0; mode < count; mode++) {
        int first = places[mode] % order;
        int second = places[mode] / order;
        targets[twist][mode] = Twist.target(twist, 0) == 0 ? mode : modes[second + order * first];
        int odd = (Twist.reverses(twist, 0) ? first : 0) + (Twist.reverses(twist, 1) ? second : 0);
        signs[twist][mode] = odd % 2 == 0 ? 1 : -1;
      }
    }
  }

  /**
   * Whether the first so many modes are all those up to some total degree, and so the same from
   * both sides.
   */
  public boolean endsDegree(int modes) {
    return modes == count || degree(modes) > degree(modes - 1);
  }

  private int degree(int mode) {
    return places[mode] % order + places[mode] / order;
  }

  public int place(int mode) {
    return places[mode];
  }
}
