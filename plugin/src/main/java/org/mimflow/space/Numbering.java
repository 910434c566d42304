package org.mimflow.space;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mimflow.element.Form;
import org.mimflow.element.FormElement;
import org.mimflow.internal.util.Memory;
import org.mimflow.mesh.Mesh;
import org.mimflow.mesh.Twist;

/**
 * Gives one number to the unknowns that cells share. It follows each unknown through the sides it
 * lies on, so edges and vertices need no lists of their own. A reversed unknown is stored as the
 * complement of its number.
 */
final class Numbering {
  private static final int NONE = Integer.MIN_VALUE;

  final int[] signed;
  final int size;

  private final Mesh mesh;
  private final FormElement element;
  private final int perCell;

  /** For each function, the sides on which it has a trace, as bits. */
  private final int[] touched;

  /** By side, neighbour's side and twist: each function's signed counterpart. */
  private final int[] @Nullable [] links = new int[6 * 6 * 8][];

  private int[] pending = new int[64];

  Numbering(Mesh mesh, FormElement element) {
    this.mesh = mesh;
    this.element = element;
    this.perCell = element.size();
    this.touched = new int[perCell];
    for (int function = 0; function < perCell; function++) {
      int[] position = element.position(function);
      for (int axis = 0; axis < position.length; axis++) {
        if (!element.form().spans(element.component(function), axis)
            && position[axis] % element.order() == 0) {
          touched[function] |= 1 << (2 * axis + position[axis] / element.order());
        }
      }
    }
    this.signed = new int[Memory.length((double) mesh.cellCount() * perCell, "the space")];
    Arrays.fill(signed, NONE);
    int count = 0;
    for (int cell = 0, cells = mesh.cellCount(); cell < cells; cell++) {
      count = numberCell(cell, count);
    }
    this.size = count;
  }

  private int numberCell(int cell, int count) {
    for (int function = 0; function < perCell; function++) {
      if (signed[cell * perCell + function] == NONE) {
        signed[cell * perCell + function] = count++;
        if (touched[function] != 0) {
          spread(cell, function);
        }
      }
    }
    return count;
  }

  private void spread(int firstCell, int firstFunction) {
    pending[0] = firstCell;
    pending[1] = firstFunction;
    for (int waiting = 2; waiting > 0; ) {
      int function = pending[--waiting];
      int cell = pending[--waiting];
      for (int bits = touched[function]; bits != 0; bits &= bits - 1) {
        int side = Integer.numberOfTrailingZeros(bits);
        int neighbour = mesh.neighbour(cell, side);
        if (neighbour < 0) {
          continue;
        }
        int link = link(side, mesh.neighbourSide(cell, side), mesh.twist(cell, side))[function];
        int theirs = link < 0 ? ~link : link;
        if (signed[neighbour * perCell + theirs] == NONE) {
          signed[neighbour * perCell + theirs] = signed[cell * perCell + function] ^ (link >> 31);
          if (Integer.bitCount(touched[theirs]) > 1) {
            pending = waiting == pending.length ? Arrays.copyOf(pending, 2 * waiting) : pending;
            pending[waiting++] = neighbour;
            pending[waiting++] = theirs;
          }
        }
      }
    }
  }

  private int[] link(int side, int otherSide, int twist) {
    int key = (side * 6 + otherSide) * 8 + twist;
    int[] link = links[key];
    if (link == null) {
      link = links[key] = new int[perCell];
      for (int function = 0; function < perCell; function++) {
        link[function] =
            (touched[function] >> side & 1) == 0
                ? NONE
                : counterpart(function, side, otherSide, twist);
      }
    }
    return link;
  }

  private int counterpart(int function, int side, int otherSide, int twist) {
    Form form = element.form();
    int component = element.component(function);
    int[] ours = element.position(function);
    int[] theirs = new int[ours.length];
    theirs[otherSide / 2] = otherSide % 2 * element.order();
    int theirComponent = form == Form.FLUX ? otherSide / 2 : 0;
    boolean reversed = form == Form.FLUX && side % 2 == otherSide % 2;
    for (int faceAxis = 0; faceAxis < ours.length - 1; faceAxis++) {
      int axis = Twist.cellAxis(side, faceAxis);
      int theirAxis = Twist.cellAxis(otherSide, Twist.target(twist, faceAxis));
      int last = form.spans(component, axis) ? element.order() - 1 : element.order();
      theirs[theirAxis] = Twist.reverses(twist, faceAxis) ? last - ours[axis] : ours[axis];
      if (form == Form.EDGE && axis == component) {
        theirComponent = theirAxis;
        reversed = Twist.reverses(twist, faceAxis);
      }
    }
    int counterpart = element.function(theirComponent, theirs);
    return reversed ? ~counterpart : counterpart;
  }
}
