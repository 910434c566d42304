package org.mimflow.darcy.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.mimflow.InputException;
import org.mimflow.darcy.Exchange;
import org.mimflow.darcy.Material;
import org.mimflow.darcy.Permeability;
import org.mimflow.darcy.Region;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.darcy.internal.problem.Selection;
import org.mimflow.darcy.internal.problem.Subdomain;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Enclosure;
import org.mimflow.field.internal.Formula;
import org.mimflow.field.internal.Hull;
import org.mimflow.internal.kernel.Bundle;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;
import org.mimflow.space.internal.CellSampler;

/**
 * The cells that take part in the flow, and the properties of each.
 *
 * @param active those cells, by their numbers in the problem's mesh
 * @param exchanging the cells of each exchange's region, which are asked for often
 */
public record Medium(
    Mesh mesh,
    int[] kinds,
    List<Properties> properties,
    Subdomain piece,
    BitSet active,
    Map<Region, BitSet> exchanging) {
  /** Applies the materials in order, and leaves out the cells of zero permeability. */
  static Medium of(Problem problem, List<String> warnings) {
    Mesh mesh = problem.mesh();
    List<Material> materials = problem.materials();
    Communicator communicator = problem.piece().communicator();
    Medium whole =
        new Medium(
            mesh,
            new int[mesh.cellCount()],
            new ArrayList<>(List.of(Properties.NONE)),
            problem.piece(),
            new BitSet(),
            Map.of());
    boolean tested = materials.stream().anyMatch(material -> material.region().test().isPresent());
    double[][] centres = tested ? CellSampler.centres(mesh) : new double[0][];
    List<BitSet> covered = new ArrayList<>();
    for (Material material : materials) {
      material.permeability().ifPresent(tensor -> checkSize(tensor, mesh));
      BitSet cells = Selection.cells(mesh, material.region(), centres);
      if (material.region().test().isPresent() && !communicator.any(!cells.isEmpty())) {
        warnings.add(
            Formula.of(material.region().test().get())
                .error("a material's 'where' holds at no cell's centre, so it has no effect")
                .getMessage());
      }
      whole.apply(material, cells);
      covered.add(cells);
    }
    warnOfReplaced(materials, covered, communicator, warnings);
    whole.requirePermeability();
    BitSet active = whole.conducting();
    if (!communicator.any(!active.isEmpty())) {
      throw new InputException("permeability is 0 in every cell, so nothing is left to solve");
    }
    whole.warnOfLostSources(active, warnings);
    Mesh own = mesh.subset(active);
    Map<Region, BitSet> exchanging = new HashMap<>();
    for (Exchange exchange : problem.exchanges()) {
      if (exchange.region().test().isPresent()) {
        centres =
            centres.length > 0 && centres[0].length == own.cellCount()
                ? centres
                : CellSampler.centres(own);
        exchanging.put(exchange.region(), Selection.cells(own, exchange.region(), centres));
      }
    }
    return new Medium(
        own,
        active.cardinality() == mesh.cellCount()
            ? whole.kinds
            : active.stream().map(cell -> whole.kinds[cell]).toArray(),
        whole.properties,
        problem.piece().subset(active),
        active,
        exchanging);
  }

  /** Warns of each property that later materials replace in all of its cells. */
  private static void warnOfReplaced(
      List<Material> materials,
      List<BitSet> covered,
      Communicator communicator,
      List<String> warnings) {
    Map<String, BitSet> later = new HashMap<>();
    int first = warnings.size();
    for (int entry = materials.size() - 1; entry >= 0; entry--) {
      Set<String> seen = new HashSet<>(Set.of("where"));
      for (Inputs.Input input : Inputs.of(materials.get(entry))) {
        if (seen.add(input.key())) {
          BitSet taken = later.computeIfAbsent(input.key(), unused -> new BitSet());
          int before = taken.cardinality();
          taken.or(covered.get(entry));
          if (!communicator.any(taken.cardinality() > before)
              && communicator.any(!covered.get(entry).isEmpty())) {
            warnings.add(
                first,
                input
                    .formula()
                    .placed(
                        "the "
                            + input.key()
                            + " of material "
                            + (entry + 1)
                            + " has no effect: later materials replace it in all its cells. Entries do not add up, so join them in one formula, or remove this one"));
          }
        }
      }
    }
  }

  /** Whether a driver is not zero at a point, or may become so. */
  public static boolean mayAct(Field field, double[] at) {
    Hull always = Hull.box(at, at).during(0, Double.MAX_VALUE);
    return Formula.of(field).usesTime()
        ? Enclosure.of(field).over(always)[0].values().magnitude() > 0
        : Math.abs(field.at(at[0], at[1], at[2], 0)) > 0;
  }

  /** Warns of sources in the cells that are left out. */
  private void warnOfLostSources(BitSet conducting, List<String> warnings) {
    int[] lost =
        conducting.cardinality() == kinds.length
            ? new int[0]
            : IntStream.range(0, kinds.length)
                .filter(
                    cell -> !conducting.get(cell) && Formula.of(of(cell).source()).constant() != 0)
                .filter(
                    cell ->
                        mayAct(
                            of(cell).source(),
                            mesh.map(cell).position(new double[mesh.dimension()])))
                .toArray();
    long count = (long) piece.communicator().sum(lost.length)[0];
    if (count > 0) {
      // The mesh's first such cell is named, however it is cut among ranks.
      int first =
          piece
              .communicator()
              .largest(
                  Arrays.stream(lost)
                      .limit(1)
                      .mapToDouble(cell -> (double) -piece.places().applyAsLong(cell))
                      .toArray());
      warnings.add(
          piece
              .communicator()
              .first(
                  first < 0
                      ? ""
                      : Formula.of(of(lost[0]).source())
                          .placed(
                              "a source lies in "
                                  + Words.count(count, "inactive cell")
                                  + ", such as "
                                  + describe(lost[0])
                                  + ", and that water is dropped. Give those cells a permeability, or a source of 0")));
    }
  }

  /** A 3 x 3 tensor serves in a plane too, where its part in z is ignored. */
  private static void checkSize(Permeability tensor, Mesh mesh) {
    if (tensor.size() == 2 && mesh.spaceDimension() == 3) {
      throw Formula.of(tensor.get(0, 0))
          .error(
              "permeability has entries for 2 axes, but the mesh "
                  + (mesh.dimension() == 3 ? "is 3D" : "does not lie in a plane of constant z")
                  + "; give one value, or entries for x, y and z");
    }
  }

  /** The cells that a region holds. */
  public BitSet cells(Region region) {
    BitSet known = exchanging.get(region);
    return known != null
        ? (BitSet) known.clone()
        : Selection.cells(
            mesh, region, region.test().isPresent() ? CellSampler.centres(mesh) : new double[0][]);
  }

  private void apply(Material material, BitSet cells) {
    int[] becomes = new int[properties.size()];
    for (int cell = cells.nextSetBit(0); cell >= 0; cell = cells.nextSetBit(cell + 1)) {
      if (becomes[kinds[cell]] == 0) {
        becomes[kinds[cell]] = properties.size();
        properties.add(properties.get(kinds[cell]).with(material, mesh));
      }
      kinds[cell] = becomes[kinds[cell]];
    }
  }

  private void requirePermeability() {
    for (int cell = 0; cell < kinds.length; cell++) {
      if (of(cell).permeability() == null) {
        throw new InputException(
            "no material gives a permeability to "
                + describe(cell)
                + "; add one for it, or one with no region first");
      }
    }
  }

  /** A cell's tag, place and groups, for messages. */
  public String describe(int cell) {
    double[] centre =
        Arrays.copyOf(mesh.map(cell).position(new double[mesh.dimension()]), mesh.spaceDimension());
    StringJoiner groups = new StringJoiner(", ", " in region ", "").setEmptyValue("");
    mesh.groups().stream()
        .filter(group -> mesh.contains(group, cell))
        .forEach(group -> groups.add(Words.quote(group.name())));
    return "cell " + mesh.tag(cell) + " at " + Words.point(centre) + groups;
  }

  public Properties of(int cell) {
    return properties.get(kinds[cell]);
  }

  /** The properties that some cell has. */
  public List<Properties> inUse() {
    boolean[] used = new boolean[properties.size()];
    for (int kind : kinds) {
      used[kind] = true;
    }
    return IntStream.range(0, used.length)
        .filter(kind -> used[kind])
        .mapToObj(properties::get)
        .toList();
  }

  /** The cells whose tensor is not zero at all of a few points within them. */
  private BitSet conducting() {
    BitSet active = new BitSet();
    active.set(0, kinds.length);
    if (inUse().stream()
        .allMatch(kind -> Formula.of(kind.tensor(mesh.spaceDimension())[0]).neverZero())) {
      return active;
    }
    boolean[] sealed = new boolean[kinds.length];
    Parallel.forRangeWith(
        kinds.length,
        2048,
        () -> {
          Bundle bundle = Bundle.wide(1 << mesh.dimension(), kinds.length);
          ZeroTest centre = new ZeroTest(this, bundle, 0);
          ZeroTest around = new ZeroTest(this, bundle, -0.6, 0.55);
          return (from, to) -> {
            for (int cell = from; cell < to; cell += bundle.width) {
              int count = Math.min(bundle.width, to - cell);
              long zeros = centre.zeros(cell, count);
              zeros = zeros == 0 ? 0 : zeros & around.zeros(cell, count);
              for (int lane = 0; lane < count; lane++) {
                sealed[cell + lane] = (zeros >> lane & 1) == 1;
              }
            }
          };
        });
    for (int cell = 0; cell < sealed.length; cell++) {
      if (sealed[cell]) {
        active.clear(cell);
      }
    }
    return active;
  }

  private static final class ZeroTest {
    private final CellSampler sampler;
    private final Coefficients tensor;

    ZeroTest(Medium medium, Bundle bundle, double... coordinates) {
      sampler =
          new CellSampler(
              medium.mesh, bundle, CellSampler.grid(medium.mesh.dimension(), coordinates));
      tensor = new Coefficients(medium, sampler, kind -> kind.tensor(medium.mesh.spaceDimension()));
    }

    /** The lanes, as bits, in which every entry is zero at every point. */
    long zeros(int firstCell, int count) {
      sampler.loadPositions(firstCell, count);
      long zeros = -1L >>> (Long.SIZE - count);
      for (double[] entry : tensor.evaluate(0)) {
        for (int i = 0; zeros != 0 && i < sampler.points * sampler.width; i++) {
          zeros &= entry[i] == 0 ? -1 : ~(1L << (i & (sampler.width - 1)));
        }
      }
      return zeros;
    }
  }
}
