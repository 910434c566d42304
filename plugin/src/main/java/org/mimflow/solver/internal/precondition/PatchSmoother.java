package org.mimflow.solver.internal.precondition;

import com.carrotsearch.hppc.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.util.Samples;
import org.mimflow.solver.internal.krylov.LinearMap;
import org.mimflow.solver.internal.trace.CellMatrices;
import org.mimflow.solver.internal.trace.SchurComplements;
import org.mimflow.space.internal.TraceSpace;

/**
 * A multiplicative Schwarz smoother: it solves exactly around the most skewed cells, before and
 * after another preconditioner. Split tetrahedra leave a few nearly flat cells, which refinement
 * makes flatter, and these alone would set the number of iterations. Jumps of permeability within a
 * cell make a few patterns of its face values very stiff, and then every cell gets a patch.
 */
public final class PatchSmoother implements LinearMap {
  /**
   * A cell gets a patch if its {@link #flatness} is above this, and above a multiple of the median.
   */
  private static final double FLAT = 6;

  private static final double TIMES_MEDIAN = 2.5;
  private static final double MOST_CELLS = 0.05;

  private final LinearMap inner;

  /** Patches of one colour touch no common face. */
  private final List<List<Patch>> colours = new ArrayList<>();

  private final int[] touched;
  private final double[] saved;

  /**
   * The same preconditioner if no cell needs a patch. Faces that are shared with other ranks get
   * none.
   */
  public static LinearMap around(LinearMap inner, CellMatrices matrices, int[] cells) {
    BitSet fixed = matrices.structure.fixed;
    Patch[] patches = new Patch[cells.length];
    BitSet shared = matrices.structure.halo.sharedFaces();
    Parallel.forRangeWith(
        cells.length,
        8,
        () -> {
          SchurComplements single = matrices.faces.single();
          return (from, to) -> {
            for (int i = from; i < to; i++) {
              patches[i] = patch(matrices, single, cells[i], fixed, shared);
            }
          };
        });
    return cells.length == 0 ? inner : new PatchSmoother(inner, patches, matrices.traces);
  }

  private PatchSmoother(LinearMap inner, Patch[] patches, TraceSpace traces) {
    this.inner = inner;
    long[] taken = new long[traces.faces];
    BitSet reached = new BitSet();
    for (Patch patch : patches) {
      int[] reach = patch.reach().toArray();
      long near = 0;
      for (int unknown : reach) {
        near |= taken[unknown / traces.modes.count];
      }
      int colour = Long.numberOfTrailingZeros(~near);
      if (colour < Long.SIZE) {
        for (int unknown : reach) {
          taken[unknown / traces.modes.count] |= 1L << colour;
          reached.set(unknown);
        }
        if (colour == colours.size()) {
          colours.add(new ArrayList<>());
        }
        colours.get(colour).add(patch);
      }
    }
    this.touched = reached.stream().toArray();
    this.saved = new double[touched.length];
  }

  static int[] flattest(CellMatrices matrices) {
    float[] flatness = new float[matrices.traces.cells];
    int size = matrices.faces.size - matrices.faces.higher;
    Parallel.forRange(
        flatness.length,
        4096,
        (from, to) -> {
          double[] square = new double[size * size];
          for (int cell = from; cell < to; cell++) {
            matrices.faces.readCoarse(cell, square);
            flatness[cell] = (float) flatness(square, size, matrices.traces.sides);
          }
        });
    float[] sample = new float[Math.min(flatness.length, 2000)];
    for (int i = 0; i < sample.length; i++) {
      sample[i] = flatness[Samples.pick(i, sample.length, flatness.length)];
    }
    Arrays.sort(sample);
    IntArrayList cells = new IntArrayList();
    if (sample.length > 0) {
      double least =
          Math.max(
              Math.max(FLAT, TIMES_MEDIAN * sample[sample.length / 2]),
              sample[(int) ((1 - MOST_CELLS) * (sample.length - 1))]);
      for (int cell = 0; cell < flatness.length; cell++) {
        if (flatness[cell] > least && !isNearHanging(matrices.traces, cell)) {
          cells.add(cell);
        }
      }
    }
    return cells.toArray();
  }

  /** A patch knows only the cells' own matrices. */
  private static boolean isNearHanging(TraceSpace traces, int cell) {
    return !traces.hanging.isEmpty()
        && Arrays.stream(traces.facesOf(cell))
            .flatMap(face -> IntStream.of(traces.cell(face, 0), traces.cell(face, 1)))
            .filter(near -> near >= 0)
            .flatMap(near -> Arrays.stream(traces.facesOf(near)))
            .anyMatch(traces.hanging.faces::get);
  }

  /**
   * The largest 1 / sin^2 of the angle between one of a cell's axes and the others, in its tensor's
   * metric.
   */
  private static double flatness(double[] square, int size, int sides) {
    double ab = cosine(square, size, size - 2, size - 4);
    double ac = sides == 4 ? 0 : cosine(square, size, size - 2, size - 6);
    double bc = sides == 4 ? 0 : cosine(square, size, size - 4, size - 6);
    double least = Math.min(ab * ab, Math.min(ac * ac, bc * bc));
    return (1 - least) / Math.max(1e-30, 1 + 2 * ab * ac * bc - ab * ab - ac * ac - bc * bc);
  }

  private static double cosine(double[] square, int size, int a, int b) {
    return SchurComplements.energy(square, size, a, b)
        / Math.sqrt(SchurComplements.energy(square, size, a, a))
        / Math.sqrt(SchurComplements.energy(square, size, b, b));
  }

  private static Patch patch(
      CellMatrices matrices, SchurComplements single, int cell, BitSet fixed, BitSet shared) {
    TraceSpace traces = matrices.traces;
    int modes = traces.modes.count;
    int[] faces =
        IntStream.range(0, traces.sides)
            .map(side -> traces.face(cell, side))
            .filter(face -> !shared.get(face))
            .sorted()
            .distinct()
            .toArray();
    int[] unknowns =
        Arrays.stream(faces)
            .flatMap(face -> IntStream.range(face * modes, (face + 1) * modes))
            .filter(i -> !fixed.get(i))
            .toArray();
    int[] cells =
        Arrays.stream(faces)
            .flatMap(face -> IntStream.of(traces.cell(face, 0), traces.cell(face, 1)))
            .filter(near -> near >= 0)
            .distinct()
            .toArray();
    return new Patch(matrices, single, unknowns, cells, fixed);
  }

  @Override
  public void apply(double[] b, double[] x) {
    for (int i = 0; i < touched.length; i++) {
      saved[i] = b[touched[i]];
    }
    for (List<Patch> colour : colours) {
      visit(colour, patch -> patch.relax(b));
    }
    inner.apply(b, x);
    for (int i = 0; i < touched.length; i++) {
      b[touched[i]] = saved[i];
    }
    for (List<Patch> colour : colours) {
      colour.forEach(patch -> patch.addChange(x));
    }
    for (int i = colours.size() - 1; i >= 0; i--) {
      visit(colours.get(i), patch -> patch.solve(b, x));
    }
  }

  private static void visit(List<Patch> patches, Consumer<Patch> work) {
    Parallel.forRange(
        patches.size(),
        1 + 400 / (1 + patches.get(0).unknowns.length),
        (from, to) -> patches.subList(from, to).forEach(work));
  }
}
