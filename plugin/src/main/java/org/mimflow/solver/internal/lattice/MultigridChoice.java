package org.mimflow.solver.internal.lattice;

import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Samples;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.amg.Conductances;
import org.mimflow.solver.internal.krylov.LinearMap;

/**
 * Offers a {@link LatticeMultigrid} for the two-point schemes of one mesh, until that turns out not
 * to suit them. Its caller then takes an algebraic one.
 */
public final class MultigridChoice {

  /** Why it was given up. */
  public static final String TOO_SLOW =
      "its geometric multigrid converged too slowly, as along channels or walls";

  /**
   * A field is rough if this share of its cells conduct so many times better to one side in plan
   * than to the other.
   */
  private static final double ROUGH_SHARE = 0.03;

  private static final double JUMP = 100;
  private static final int SAMPLES = 4000;

  private final Consumer<String> explanation;

  /** Until it has been looked at. */
  private @Nullable Mesh mesh;

  private @Nullable Lattice lattice;

  /** Only a mesh whose own faces make all the links may be given. */
  public MultigridChoice(@Nullable Mesh mesh, Consumer<String> explanation) {
    this.mesh = mesh;
    this.explanation = explanation;
  }

  /** One that never makes an offer. */
  public static MultigridChoice none() {
    return new MultigridChoice(null, unused -> {});
  }

  /**
   * For a network of the sub-cells of some order. The first one decides, and later ones must have
   * its cells.
   */
  public Optional<LinearMap> geometric(Conductances network, int order) {
    if (mesh != null) {
      Optional<Lattice> found = Lattice.of(mesh, order);
      mesh = null;
      lattice = found.filter(sites -> !new Jumps(sites).areMany(network)).orElse(null);
      explanation.accept(
          lattice != null
              ? "Multigrid is geometric, since the cells lie on a lattice."
              : found.isEmpty()
                  ? "Multigrid is algebraic, since the cells lie on no lattice."
                  : "Multigrid is algebraic, since the conductance jumps between many cells of a layer.");
    }
    return Optional.ofNullable(lattice).map(sites -> new LatticeMultigrid(sites, network));
  }

  /** Whether it may still make an offer. */
  public boolean isOpen() {
    return mesh != null || lattice != null;
  }

  /** Whether its latest offer stands. */
  public boolean isGeometric() {
    return lattice != null;
  }

  /** It offers no more. */
  public void giveUp() {
    lattice = null;
  }

  /** Compares the opposite links of some cells. */
  private static final class Jumps implements Conductances.Links {
    private final Lattice lattice;

    /** By axis: the cell's first link along it. */
    private final double[] firsts = new double[2];

    private int site;
    private int pairs;
    private int jumps;

    Jumps(Lattice lattice) {
      this.lattice = lattice;
    }

    boolean areMany(Conductances network) {

      for (int sample = 0; sample < SAMPLES; sample++) {
        int cell = Samples.pick(sample, SAMPLES, network.cells());
        site = lattice.sites[cell];
        Vectors.clear(firsts);
        network.list(cell, this);
      }
      return jumps > ROUGH_SHARE * pairs;
    }

    @Override
    public void add(int other, double conductance) {
      int stride = Math.abs(lattice.sites[other] - site);
      if (stride == 1 || stride == lattice.shape.slabLength()) {
        int axis = stride == 1 ? 0 : 1;
        double first = firsts[axis];
        pairs += first > 0 ? 1 : 0;
        jumps += first > 0 && Math.max(first / conductance, conductance / first) > JUMP ? 1 : 0;
        firsts[axis] = conductance;
      }
    }
  }
}
