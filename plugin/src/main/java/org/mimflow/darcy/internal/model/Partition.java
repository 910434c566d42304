package org.mimflow.darcy.internal.model;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.mimflow.darcy.Boundary;
import org.mimflow.darcy.Well;
import org.mimflow.darcy.internal.problem.MemoryEstimate;
import org.mimflow.darcy.internal.problem.Periodicity;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.darcy.internal.problem.Selection;
import org.mimflow.darcy.internal.problem.Subdomain;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.util.DisjointSets;
import org.mimflow.mesh.Group;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.distributed.HaloExchange;

/**
 * Cuts a problem among the ranks of a cluster. The mesh is partitioned before it is refined, and
 * each rank refines its own cells.
 *
 * <p>The cells of one well stay on one rank, and so do the two at each interior face that a
 * boundary entry names or that is periodic or hangs. So shared faces carry no condition of their
 * own.
 */
public final class Partition {
  /** A mesh with fewer cells for each rank is refined somewhat before it is cut. */
  private static final int LEAST_CELLS = 100;

  private final Mesh coarse;
  private final int sides;
  private final int rank;
  private final int[] owners;

  private Partition(Problem problem, Communicator communicator) {
    this.coarse = problem.mesh();
    this.sides = 2 * coarse.dimension();
    this.rank = communicator.rank();
    int[] starts = new int[coarse.cellCount() + 1];
    IntArrayList neighbours = new IntArrayList();
    for (int cell = 0; cell < coarse.cellCount(); cell++) {
      neighbours(cell).distinct().sorted().forEach(neighbours::add);
      starts[cell + 1] = neighbours.size();
    }
    int[] chosen = communicator.partition(starts, neighbours.toArray());
    DisjointSets together = together(problem);
    this.owners = new int[chosen.length];
    Arrays.setAll(owners, cell -> chosen[together.find(cell)]);
  }

  /** This rank's piece of a problem that is to be refined so many times. */
  public static Problem piece(Problem problem, int refinements, Communicator communicator) {
    Mesh coarse = problem.mesh();
    Problem.checkOrder(problem.order(), coarse.dimension());
    if (communicator.size() == 1) {
      // Nothing is cut, so the cells' graph is not needed.
      if (refinements >= 0 && refinements <= Mesh.MOST_REFINEMENTS) {
        MemoryEstimate.require(
            Math.scalb((double) coarse.cellCount(), coarse.dimension() * refinements),
            coarse.dimension(),
            problem.order());
      }
      return problem.on(coarse.refine(refinements), problem.order());
    }
    int left = refinements;
    // Where faces hang, refining a piece would not give the same cells as refining the whole.
    for (;
        left > 0
            && (!coarse.hangingFaces().isEmpty()
                || coarse.cellCount() < LEAST_CELLS * communicator.size());
        left--) {
      coarse = coarse.refine(1);
    }
    coarse = Refiner.conforming(problem.on(coarse, problem.order())).mesh();
    Partition partition = new Partition(problem.on(coarse, problem.order()), communicator);
    BitSet own = new BitSet();
    IntStream.range(0, coarse.cellCount())
        .filter(cell -> partition.owners[cell] == communicator.rank())
        .forEach(own::set);
    int shift = coarse.dimension() * left;
    MemoryEstimate.require(
        Math.scalb((double) own.cardinality(), shift), coarse.dimension(), problem.order());
    int[] cells = own.stream().toArray();
    return problem.on(
        coarse.subset(own).detached().refine(left),
        new Subdomain(
            communicator, cell -> place(cells, cell, shift), partition.contacts(cells, left)));
  }

  /** A refined cell's number in the whole mesh, given the coarse cells that were refined. */
  private static long place(int[] coarseCells, int cell, int shift) {
    return ((long) coarseCells[cell >> shift] << shift) + (cell & ((1L << shift) - 1));
  }

  private IntStream neighbours(int cell) {
    return IntStream.range(0, sides)
        .flatMap(side -> Arrays.stream(coarse.neighbours(cell, side)))
        .filter(other -> other != cell);
  }

  private DisjointSets together(Problem problem) {
    DisjointSets together = new DisjointSets(coarse.cellCount());
    for (Boundary boundary : problem.boundaries()) {
      for (Group group : Selection.groups(coarse, boundary.region(), true)) {
        for (int side : coarse.sides(group)) {
          int neighbour = coarse.neighbour(side / sides, side % sides);
          together.join(side / sides, neighbour < 0 ? side / sides : neighbour);
        }
      }
    }
    coarse
        .hangingFaces()
        .forEach(face -> together.join(face.coarse() / sides, face.fine() / sides));
    if (problem.periodicity() == Periodicity.JOINED) {
      Arrays.stream(coarse.periodicSides())
          .forEach(pair -> together.join(pair[0] / sides, pair[1] / sides));
    }
    for (Well well : problem.wells()) {
      int[] touched = Wells.cellsTouched(problem, well);
      Arrays.stream(touched).forEach(cell -> together.join(touched[0], cell));
    }
    return together;
  }

  /** Refines the cells on both sides of the cut, to see which of ours meets which of theirs. */
  private List<HaloExchange.Contact> contacts(int[] own, int refinements) {
    BitSet near = new BitSet();
    for (int cell : own) {
      for (int other : neighbours(cell).filter(other -> owners[other] != rank).toArray()) {
        near.set(cell);
        near.set(other);
      }
    }
    int[] band = near.stream().toArray();
    Mesh fine = coarse.subset(near).refine(refinements);
    int shift = coarse.dimension() * refinements;
    // Both ranks sort by the owner's number for its side.
    Map<Integer, Map<Long, HaloExchange.Contact>> byRank = new TreeMap<>();
    for (int cell = 0; cell < fine.cellCount(); cell++) {
      for (int side = 0; owners[band[cell >> shift]] == rank && side < sides; side++) {
        int other = fine.neighbour(cell, side);
        int theirs = other < 0 ? rank : owners[band[other >> shift]];
        if (theirs != rank) {
          long key =
              rank < theirs
                  ? place(band, cell, shift) * sides + side
                  : place(band, other, shift) * sides + fine.neighbourSide(cell, side);
          int local =
              cell + ((Arrays.binarySearch(own, band[cell >> shift]) - (cell >> shift)) << shift);
          byRank
              .computeIfAbsent(theirs, unused -> new TreeMap<>())
              .put(key, new HaloExchange.Contact(local, side, fine.twist(cell, side), theirs));
        }
      }
    }
    return byRank.values().stream().flatMap(contacts -> contacts.values().stream()).toList();
  }
}
