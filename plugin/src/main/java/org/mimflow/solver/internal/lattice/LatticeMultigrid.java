package org.mimflow.solver.internal.lattice;

import java.util.ArrayList;
import java.util.List;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.solver.internal.amg.Conductances;
import org.mimflow.solver.internal.krylov.LinearMap;

/**
 * One symmetric V-cycle of geometric multigrid for a two-point scheme on a {@link Lattice}. It
 * solves for whole columns and coarsens only in plan, so layers may be as thin and as unlike as
 * they please. It needs no sparse matrices, and costs a fraction of algebraic multigrid. But its
 * blocks do not follow the permeability, so channels and walls slow it.
 */
final class LatticeMultigrid implements LinearMap {
  private final int[] sites;
  private final Stencil finest;
  private final List<Blocks> steps = new ArrayList<>();

  /** The network's links must join neighbours in the lattice's mesh. */
  LatticeMultigrid(Lattice lattice, Conductances network) {
    this.sites = lattice.sites;
    this.finest = new Stencil(lattice.shape, network.isSymmetric());
    Parallel.forRange(
        sites.length, Parallel.GRAIN / 8, (from, to) -> new Reader().read(network, from, to));
    Stencil level = finest;
    while (level.shape.columns() > 1 || level.shape.slabs() > 1) {
      Blocks blocks = new Blocks(level);
      steps.add(blocks);
      level.factorize();
      level = blocks.coarse;
    }
    level.factorize();
  }

  /** A link is kept at the lower of its sites. */
  private final class Reader implements Conductances.Links {
    private final int slab = finest.shape.slabLength();
    private int site;

    void read(Conductances network, int from, int to) {
      for (int cell = from; cell < to; cell++) {
        site = sites[cell];
        finest.leaks[site] = network.list(cell, this);
      }
    }

    @Override
    public void add(int other, double conductance) {
      int distance = sites[other] - site;
      int stride = Math.abs(distance);
      Stencil.Links links =
          stride == 1 ? finest.along : stride == slab ? finest.across : finest.upward;
      if (distance > 0) {
        links.forth()[site] = conductance;
      } else if (!finest.symmetric) {
        links.back()[site + distance] = conductance;
      }
    }
  }

  @Override
  public void apply(double[] b, double[] x) {
    Parallel.forRange(sites.length, Parallel.GRAIN, (from, to) -> load(b, from, to));
    Stencil level = finest;
    for (Blocks blocks : steps) {
      level.down();
      blocks.restrict();
      level = blocks.coarse;
    }
    level.down();
    for (int step = steps.size() - 1; step >= 0; step--) {
      steps.get(step).prolong();
      steps.get(step).fine.up();
    }
    Parallel.forRange(sites.length, Parallel.GRAIN, (from, to) -> unload(x, from, to));
  }

  private void load(double[] b, int from, int to) {
    for (int cell = from; cell < to; cell++) {
      finest.loads[sites[cell]] = b[cell];
    }
  }

  private void unload(double[] x, int from, int to) {
    for (int cell = from; cell < to; cell++) {
      x[cell] = finest.values[sites[cell]];
    }
  }
}
