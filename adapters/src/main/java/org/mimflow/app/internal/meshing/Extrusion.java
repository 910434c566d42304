package org.mimflow.app.internal.meshing;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.mimflow.InputException;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Group;
import org.mimflow.mesh.Mesh;

/**
 * A plan raised between surfaces. Where a layer has no thickness its nodes are shared, so its cells
 * end in collapsed edges, and the layers above and below it meet.
 */
public final class Extrusion {
  public static final String GROUND = "ground";
  public static final String BASE = "base";

  /** A layer thinner than this share of the model's height, as rounding leaves, has pinched out. */
  private static final double THINNEST = 1e-6;

  /** A layer between two surfaces, with so many cells through it. */
  public record Layer(String name, int cells) {}

  public final List<String> warnings = new ArrayList<>();

  private final Mesh plan;
  private final PlanNodes points;
  private final List<Layer> layers;

  /** By layer and node of the plan. */
  private final double[][] thickness;

  private final DoubleArrayList coordinates = new DoubleArrayList();
  private final IntArrayList nodes = new IntArrayList();

  /** For each cell, the plan's cell and the layer. */
  private final IntArrayList columns = new IntArrayList();

  private final IntArrayList levels = new IntArrayList();

  /** The surfaces go from the top down, and are one more than the layers. */
  public Extrusion(Mesh plan, List<Field> surfaces, List<Layer> layers) {
    double count = plan.cellCount() * layers.stream().mapToDouble(Layer::cells).sum();
    double perCell = Math.pow(plan.geometryOrder() + 1, 3);
    Memory.require(50 * perCell * count, "a mesh of " + Words.number(count) + " cells");
    Memory.length(3 * perCell * count, "the mesh");
    this.plan = plan;
    this.points = new PlanNodes(plan);
    this.layers = layers;
    double[][] heights = surfaces.stream().map(this::heights).toArray(double[][]::new);
    double[] all = Arrays.stream(heights).flatMapToDouble(Arrays::stream).toArray();
    double least =
        THINNEST
            * (Arrays.stream(all).max().orElseThrow() - Arrays.stream(all).min().orElseThrow());
    this.thickness = new double[layers.size()][];
    double[] roof = heights[0];
    for (int layer = 0; layer < thickness.length; layer++) {
      thickness[layer] = thickness(layer, roof, heights[layer + 1], least);
      roof = Vectors.plus(roof, -1, thickness[layer]);
    }
    int[][] stacks =
        IntStream.range(0, points.x.length)
            .mapToObj(node -> stack(node, heights[0][node]))
            .toArray(int[][]::new);
    for (int cell = 0; cell < plan.cellCount(); cell++) {
      raise(cell, stacks);
    }
    if (columns.size() == 0) {
      throw new InputException("the surfaces enclose nothing; list them from the top down");
    }
  }

  private double[] heights(Field surface) {
    double[] heights = new double[points.x.length];
    for (int node = 0; node < heights.length; node++) {
      heights[node] = surface.at(points.x[node], points.y[node], 0, 0);
      if (!Double.isFinite(heights[node])) {
        throw Formula.of(surface)
            .unfit(
                "a surface",
                heights[node],
                new double[] {points.x[node], points.y[node]},
                "a finite number");
      }
    }
    return heights;
  }

  private double[] thickness(int layer, double[] roof, double[] floor, double least) {
    double[] gaps = Vectors.plus(roof, -1, floor);
    String name = Words.quote(layers.get(layer).name);
    IntStream.range(0, gaps.length)
        .filter(node -> gaps[node] < -least)
        .findFirst()
        .ifPresent(
            node ->
                warnings.add(
                    "the floor of layer "
                        + name
                        + " crosses a surface above it, as at "
                        + Words.point(points.x[node], points.y[node])
                        + ", so the layer is left out there; if that is meant, write the floor as min(above, floor)"));
    double[] kept = Arrays.stream(gaps).map(gap -> gap > least ? gap : 0).toArray();
    // A polynomial through a thickness that runs out within a curved cell would dip below zero.
    int[] pinched =
        IntStream.range(0, points.extent > 2 ? plan.cellCount() : 0)
            .filter(cell -> Arrays.stream(points.of(cell)).anyMatch(node -> kept[node] == 0))
            .toArray();
    Arrays.stream(pinched).forEach(cell -> points.straighten(cell, kept));
    if (Vectors.largest(kept) == 0) {
      warnings.add(
          "layer "
              + name
              + " has no thickness at any node of the plan, so it has no cells; correct its surfaces, or use smaller cells");
    }
    return kept;
  }

  /** The nodes below one of the plan, from the top down. */
  private int[] stack(int node, double top) {
    IntArrayList stack = new IntArrayList();
    stack.add(newNode(node, top));
    for (int layer = 0; layer < layers.size(); layer++) {
      int steps = layers.get(layer).cells * (points.extent - 1);
      double depth = thickness[layer][node];
      for (int step = 1; step <= steps; step++) {
        stack.add(
            depth == 0 ? stack.get(stack.size() - 1) : newNode(node, top - depth * step / steps));
      }
      top -= depth;
    }
    return stack.toArray();
  }

  private int newNode(int node, double z) {
    coordinates.add(points.x[node], points.y[node], z);
    return coordinates.size() / 3 - 1;
  }

  /** The cells keep the plan's axes, and their third points up. */
  private void raise(int cell, int[][] stacks) {
    int[] own = points.of(cell);
    int order = points.extent - 1;
    for (int layer = 0, floor = 0; layer < layers.size(); layer++) {
      double[] depths = thickness[layer];
      boolean present = Arrays.stream(own).anyMatch(node -> depths[node] > 0);
      for (int i = 0; i < layers.get(layer).cells; i++) {
        floor += order;
        for (int k = 0; present && k < own.length * points.extent; k++) {
          nodes.add(stacks[own[k % own.length]][floor - k / own.length]);
        }
        if (present) {
          columns.add(cell);
          levels.add(layer);
        }
      }
    }
  }

  /** The plan's groups keep their tags, and the new ones follow them. */
  public Mesh mesh() {
    Mesh bare = Mesh.of(3, plan.geometryOrder(), coordinates.toArray(), nodes.toArray());
    Mesh mesh = bare;
    for (Group group : plan.groups()) {
      BitSet edges = new BitSet();
      Arrays.stream(plan.sides(group)).forEach(edges::set);
      mesh =
          mesh.withGroup(
              group.name(),
              group.tag(),
              group.holdsFaces(),
              group.holdsFaces()
                  ? sides(bare, (cell, side) -> side < 4 && edges.get(4 * columns.get(cell) + side))
                  : Groups.matching(
                      columns.size(), cell -> plan.contains(group, columns.get(cell))));
    }
    mesh =
        Groups.add(
            mesh, GROUND, true, sides(bare, (cell, side) -> side == 5 && bare.isOuter(cell, side)));
    mesh =
        Groups.add(
            mesh, BASE, true, sides(bare, (cell, side) -> side == 4 && bare.isOuter(cell, side)));
    for (String name : layers.stream().map(Layer::name).distinct().toList()) {
      mesh =
          Groups.add(
              mesh,
              name,
              false,
              Groups.matching(
                  columns.size(), cell -> layers.get(levels.get(cell)).name.equals(name)));
    }
    return mesh;
  }

  /** Of the sides that have an area. */
  private static BitSet sides(Mesh mesh, BiPredicate<Integer, Integer> chosen) {
    return Groups.matching(
        6 * mesh.cellCount(),
        side ->
            chosen.test(side / 6, side % 6)
                && (mesh.neighbour(side / 6, side % 6) >= 0 || mesh.isOuter(side / 6, side % 6)));
  }
}
