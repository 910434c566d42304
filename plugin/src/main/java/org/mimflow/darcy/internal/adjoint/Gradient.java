package org.mimflow.darcy.internal.adjoint;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mimflow.darcy.internal.integrals.Resistance;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Slopes;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.internal.poly.Vectors;

/**
 * The derivatives of one number by every unknown of the formulas, and by each cell's log
 * permeability.
 */
public final class Gradient {
  /** The cells whose derivatives are added up together, whatever the number of threads. */
  private static final int GRAIN = 128;

  /** By cell: the derivative by the logarithm of a factor on its permeability. */
  public final double[] byCell;

  /** For work that is not shared among threads. */
  public final Part serial;

  private final Model model;

  public Gradient(Model model) {
    this.model = model;
    this.byCell = new double[model.mesh.cellCount()];
    this.serial = new Part();
  }

  /** By a parameter, whose entry is 0, or by one value of an adjustable field. */
  public double by(String name, int entry) {
    return serial.sums.getOrDefault(new Slopes.Unknown(name, entry), 0.0);
  }

  /** Visits every cell, with a part and a visitor for each thread. */
  public void overCells(Function<Part, IntConsumer> visitors) {
    List<Map<Slopes.Unknown, Double>> pieces =
        new ArrayList<>(Collections.nCopies(byCell.length / GRAIN + 1, Map.of()));
    Parallel.forRangeWith(
        byCell.length,
        GRAIN,
        () -> {
          Part part = new Part();
          IntConsumer visitor = visitors.apply(part);
          return (from, to) -> {
            part.sums = new HashMap<>();
            for (int cell = from; cell < to; cell++) {
              visitor.accept(cell);
            }
            pieces.set(from / GRAIN, part.sums);
          };
        });
    pieces.forEach(
        piece -> piece.forEach((unknown, sum) -> serial.sums.merge(unknown, sum, Double::sum)));
  }

  /**
   * Takes derivatives by fields at points, and passes them on to the fields' unknowns. One thread
   * uses one.
   */
  public final class Part {
    private final IdentityHashMap<Field, Slopes> slopes = new IdentityHashMap<>();

    /**
     * By kind of cell: the distinct fields of its resistance that have unknowns, and the places of
     * each.
     */
    private final Map<Integer, Map<Field, List<Integer>>> media = new HashMap<>();

    private Map<Slopes.Unknown, Double> sums = new HashMap<>();

    private Part() {}

    /** The positions are by coordinate, and the derivatives by point. */
    public void add(Field field, double[][] positions, double time, double... derivatives) {
      slopes.computeIfAbsent(field, Slopes::new).addTo(sums, positions, time, derivatives);
    }

    /** A derivative by an unknown itself. */
    public void add(Slopes.Unknown unknown, double derivative) {
      sums.merge(unknown, derivative, Double::sum);
    }

    private Map<Field, List<Integer>> medium(int cell) {
      return media.computeIfAbsent(
          model.medium.kinds()[cell],
          unused -> {
            Field[] fields = Resistance.fields(model, model.medium.of(cell));
            return IntStream.range(0, fields.length)
                .filter(i -> Slopes.hasUnknowns(fields[i]))
                .boxed()
                .collect(
                    Collectors.groupingBy(i -> fields[i], LinkedHashMap::new, Collectors.toList()));
          });
    }

    boolean hasUnknownMedium(int cell) {
      return !medium(cell).isEmpty();
    }

    /**
     * Derivatives by each of a cell's {@link Resistance#fields} at some points. It leaves {@link
     * #byCell} to the caller.
     */
    public void addMedium(int cell, double[][] positions, double[][] derivatives) {
      medium(cell)
          .forEach(
              (field, places) -> {
                double[] sum = derivatives[places.get(0)];
                for (int place : places.subList(1, places.size())) {
                  sum = Vectors.plus(sum, 1, derivatives[place]);
                }
                add(field, positions, model.time, sum);
              });
    }
  }
}
