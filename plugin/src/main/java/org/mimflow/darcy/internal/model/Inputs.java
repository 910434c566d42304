package org.mimflow.darcy.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mimflow.darcy.Boundary;
import org.mimflow.darcy.Exchange;
import org.mimflow.darcy.Material;
import org.mimflow.darcy.Permeability;
import org.mimflow.darcy.Well;
import org.mimflow.darcy.internal.problem.Problem;
import org.mimflow.darcy.internal.problem.Selection;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.util.Samples;
import org.mimflow.mesh.Mesh;

/** Lists every field of a problem, for the checks that concern them all. */
public final class Inputs {
  /** The keys that drive the flow. */
  private static final List<String> DRIVERS =
      List.of("source", "rate", "pressure", "flux", "floor", "ceiling");

  /** The keys of the matrices that may depend on time too. */
  private static final List<String> CONDUCTORS = List.of("permeability", "viscosity", "leakance");

  /**
   * A field under its key in a case file.
   *
   * @param owner the material, boundary, well, exchange or fluid that has it
   */
  public record Input(String key, Formula formula, Object owner) {
    public boolean drives() {
      return DRIVERS.contains(key);
    }

    public boolean conducts() {
      return CONDUCTORS.contains(key);
    }

    /** At most so many of this rank's places at which the field acts, each as x, y and z. */
    public List<double[]> places(Medium medium, int most) {
      if (owner instanceof Well well) {
        return List.of(Arrays.copyOf(well.path()[0], 3));
      }
      Mesh mesh = medium.mesh();
      if (owner instanceof Boundary boundary) {
        return pick(Selection.sides(mesh, boundary.region()), most)
            .mapToObj(side -> Selection.centre(mesh, side))
            .toList();
      }
      int[] cells =
          (owner instanceof Exchange exchange
                  ? medium.cells(exchange.region()).stream()
                  : IntStream.range(0, mesh.cellCount()))
              .filter(
                  cell -> !(owner instanceof Material material) || medium.of(cell).hasAny(material))
              .toArray();
      return pick(cells, most)
          .mapToObj(cell -> mesh.map(cell).position(new double[mesh.dimension()]))
          .toList();
    }

    private static IntStream pick(int[] all, int most) {
      int count = Math.min(most, all.length);
      return IntStream.range(0, count).map(i -> all[Samples.pick(i, count, all.length)]);
    }
  }

  private Inputs() {}

  public static List<Input> of(Problem problem) {
    List<Input> inputs = new ArrayList<>();
    add(inputs, "viscosity", Stream.of(problem.fluid().viscosity()), problem.fluid());
    add(inputs, "density", Stream.of(problem.fluid().density()), problem.fluid());
    problem.materials().forEach(material -> inputs.addAll(of(material)));
    problem.boundaries().forEach(boundary -> inputs.addAll(of(boundary)));
    problem.wells().forEach(well -> add(inputs, "rate", Stream.of(well.rate()), well));
    problem.wells().forEach(well -> add(inputs, "pressure", well.pressure().stream(), well));
    for (Exchange exchange : problem.exchanges()) {
      add(inputs, "pressure", Stream.of(exchange.pressure()), exchange);
      add(inputs, "leakance", Stream.of(exchange.leakance()), exchange);
      add(inputs, "floor", exchange.floor().stream(), exchange);
      add(inputs, "ceiling", exchange.ceiling().stream(), exchange);
      add(inputs, "where", exchange.region().test().stream(), exchange);
    }
    return inputs;
  }

  static List<Input> of(Material material) {
    List<Input> inputs = new ArrayList<>();
    add(
        inputs,
        "permeability",
        material.permeability().stream().flatMap(Inputs::entries),
        material);
    add(inputs, "source", material.source().stream(), material);
    add(inputs, "porosity", material.porosity().stream(), material);
    add(inputs, "storage", material.storage().stream(), material);
    add(inputs, "specific_yield", material.specificYield().stream(), material);
    add(inputs, "bottom", material.bottom().stream(), material);
    add(inputs, "top", material.top().stream(), material);
    add(inputs, "where", material.region().test().stream(), material);
    return inputs;
  }

  public static List<Input> of(Boundary boundary) {
    List<Input> inputs = new ArrayList<>();
    add(inputs, "pressure", boundary.pressure().stream(), boundary);
    add(inputs, "flux", boundary.flux().stream(), boundary);
    add(inputs, "leakance", boundary.leakance().stream(), boundary);
    add(inputs, "floor", boundary.floor().stream(), boundary);
    add(inputs, "where", boundary.region().test().stream(), boundary);
    return inputs;
  }

  private static Stream<Field> entries(Permeability tensor) {
    int size = tensor.size();
    return IntStream.range(0, size * size).mapToObj(i -> tensor.get(i / size, i % size));
  }

  private static void add(List<Input> inputs, String key, Stream<Field> fields, Object owner) {
    fields.forEach(field -> inputs.add(new Input(key, Formula.of(field), owner)));
  }
}
