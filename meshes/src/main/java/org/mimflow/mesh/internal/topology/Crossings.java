package org.mimflow.mesh.internal.topology;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.IntArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.DisjointSets;

/**
 * Gives the interior faces of a group one forward side each, whichever way their curves or surfaces
 * were drawn. Forward is out of a closed patch, and through an open patch it is towards the
 * positive end of the axis that the patch faces most.
 */
public final class Crossings {
  private Crossings() {}

  /** The sides whose outward normal points forward. */
  public static BitSet forwardSides(Stitcher stitcher, BitSet group) {
    int[] across = stitcher.adjacency().across();
    int[] sides = group.stream().filter(side -> across[side] > side).toArray();
    int dimension = stitcher.cells().dimension();
    int ridgesPerFace = 2 * (dimension - 1);
    // Member 2i is face i as its first cell sees it, and 2i + 1 is its back.
    DisjointSets alike = new DisjointSets(2 * sides.length);
    VertexSets ridges =
        new VertexSets(ridgesPerFace * sides.length, stitcher.cells().coordinates().length / 3);
    IntArrayList firstUses = new IntArrayList();
    int[][] loops = new int[sides.length][];
    for (int face = 0; face < sides.length; face++) {
      int[] loop = loops[face] = stitcher.cornerLoop(sides[face]);
      for (int i = 0; i < loop.length; i++) {
        int[] ridge = {loop[i], loop[(i + 1) % loop.length]};
        int use = 2 * face + (dimension == 2 ? i : ridge[0] < ridge[1] ? 0 : 1);
        int number = ridges.add(ridge, dimension - 1);
        if (number == firstUses.size()) {
          firstUses.add(use);
        } else if (alike.find(use) != alike.find(firstUses.get(number))) {
          // Faces that agree run through their common ridge in opposite directions.
          alike.join(use, firstUses.get(number) ^ 1);
          alike.join(use ^ 1, firstUses.get(number));
        }
      }
    }
    Map<Integer, double[]> patches = new HashMap<>();
    for (int member = 0; member < 2 * sides.length; member++) {
      int patch = alike.find(member);
      double[] sums = patches.computeIfAbsent(patch, unused -> new double[5]);
      int[] loop = loops[member / 2];
      double[] area =
          Vectors.scaled(member % 2 == 0 ? 1 : -1, area(stitcher, sides[member / 2], loop));
      for (int c = 0; c < 3; c++) {
        sums[c] += area[c];
      }
      sums[3] += Vectors.norm(area);
      sums[4] += Vectors.dot(area, chord(stitcher, loops[patch / 2][0], loop[0]));
    }
    BitSet forward = new BitSet();
    for (int face = 0; face < sides.length; face++) {
      forward.set(
          facesForward(requireNonNull(patches.get(alike.find(2 * face))))
              ? sides[face]
              : across[sides[face]]);
    }
    return forward;
  }

  /** The sums are a patch's area vector, its area, and a multiple of the volume it encloses. */
  private static boolean facesForward(double[] sums) {
    int axis = 0;
    for (int c = 1; c < 3; c++) {
      axis = Math.abs(sums[c]) > (1 + 1e-9) * Math.abs(sums[axis]) ? c : axis;
    }
    return (Math.abs(sums[axis]) < 1e-9 * sums[3] ? sums[4] : sums[axis]) > 0;
  }

  private static double[] area(Stitcher stitcher, int side, int[] loop) {
    return loop.length == 2
        ? Vectors.cross(chord(stitcher, loop[0], loop[1]), stitcher.normal(side / 4))
        : Vectors.cross(chord(stitcher, loop[0], loop[2]), chord(stitcher, loop[1], loop[3]));
  }

  private static double[] chord(Stitcher stitcher, int from, int to) {
    double[] at = stitcher.cells().coordinates();
    return new double[] {
      at[3 * to] - at[3 * from],
      at[3 * to + 1] - at[3 * from + 1],
      at[3 * to + 2] - at[3 * from + 2]
    };
  }
}
