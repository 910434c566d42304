package org.mimflow.darcy.internal.time;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import org.mimflow.darcy.Boundary;
import org.mimflow.darcy.Material;
import org.mimflow.darcy.Permeability;
import org.mimflow.darcy.internal.Problem;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;

/** What a problem's data say about time. */
final class Timeline {
  private Timeline() {}

  /** Refuses t in any coefficient of the matrices, which are built once for each step length. */
  static void check(Problem problem) {
    Map<String, List<Field>> fixed = new LinkedHashMap<>();
    BiConsumer<String, Field> add =
        (key, field) -> fixed.computeIfAbsent(key, unused -> new ArrayList<>()).add(field);
    add.accept("viscosity", problem.fluid().viscosity());
    add.accept("density", problem.fluid().density());
    for (Material material : problem.materials()) {
      material.storage().ifPresent(field -> add.accept("storage", field));
      material.region().test().ifPresent(field -> add.accept("where", field));
      for (int i = 0, size = material.permeability().map(Permeability::size).orElse(0);
          i < size * size;
          i++) {
        add.accept("permeability", material.permeability().orElseThrow().get(i / size, i % size));
      }
    }
    for (Boundary boundary : problem.boundaries()) {
      boundary.leakance().ifPresent(field -> add.accept("leakance", field));
      boundary.region().test().ifPresent(field -> add.accept("where", field));
    }
    fixed.forEach(
        (key, fields) -> {
          for (Field field : fields) {
            if (Formula.of(field).usesTime()) {
              throw Formula.of(field)
                  .error(
                      key
                          + " cannot depend on t; only sources, well rates, and boundary pressures and fluxes can");
            }
          }
        });
  }

  /** The times within the run at which a formula compares t with a constant, and so may jump. */
  static NavigableSet<Double> switches(Problem problem, double end) {
    List<Field> drivers = new ArrayList<>();
    problem.materials().forEach(material -> material.source().ifPresent(drivers::add));
    problem.wells().forEach(well -> drivers.add(well.rate()));
    for (Boundary boundary : problem.boundaries()) {
      boundary.pressure().ifPresent(drivers::add);
      drivers.addAll(boundary.flux());
    }
    NavigableSet<Double> times = new TreeSet<>();
    drivers.forEach(field -> times.addAll(Formula.of(field).switchTimes()));
    return new TreeSet<>(times.subSet(0.0, false, end, true));
  }
}
