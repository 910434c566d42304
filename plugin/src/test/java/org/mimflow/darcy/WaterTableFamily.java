package org.mimflow.darcy;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.mimflow.Meshes;
import org.mimflow.ResourceException;
import org.mimflow.field.Field;
import org.mimflow.mesh.Mesh;

/** Seeded dams, hillsides and plan views, with contrasts to 1e6 and soils from clay to gravel. */
public final class WaterTableFamily {
  /** Carsel and Parrish's clay, silt loam, loam, sandy loam and sand, and a gravel, in metres. */
  private static final double[][] SOILS = {
    {0.8, 1.09}, {2, 1.41}, {3.6, 1.56}, {7.5, 1.89}, {14.5, 2.68}, {50, 4}
  };

  private final Random random;
  private final int soils;

  private WaterTableFamily(int seed) {
    this.random = new Random(new Random(seed).nextLong());
    this.soils = random.nextInt(4);
  }

  static Darcy member(int seed) {
    WaterTableFamily family = new WaterTableFamily(seed);
    return switch (seed % 3) {
      case 0 -> seed % 12 == 9 ? family.solidDam() : family.dam();
      case 1 -> family.hillside();
      default -> family.plan();
    };
  }

  /**
   * Solves the members from one seed up to another, and prints how many converge. A third word runs
   * them through time.
   */
  public static void main(String[] seeds) {
    int converged = 0;
    int warned = 0;
    List<Integer> steps = new ArrayList<>();
    for (int seed = Integer.parseInt(seeds[0]); seed < Integer.parseInt(seeds[1]); seed++) {
      try {
        Solution flow = seeds.length > 2 ? transientRun(seed) : member(seed).solve();
        steps.add(flow.iterations());
        converged += flow.massBalance() < 1e-10 ? 1 : 0;
        warned +=
            flow.warnings().stream().anyMatch(warning -> warning.contains("two-point")) ? 1 : 0;

      } catch (ResourceException failed) {
        System.out.println(seed + ": " + failed.getMessage());
      }
    }
    Collections.sort(steps);
    System.out.printf(
        "%d converge, %d of them with a warning of low order; Newton steps: median %d, most %d%n",
        converged, warned, steps.get(steps.size() / 2), steps.get(steps.size() - 1));
  }

  /** The same ground as it fills from dry, or drains from full. */
  static Solution transientRun(int seed) {
    boolean plan = seed % 3 == 2;
    Field start =
        Field.parse(
            seed % 2 == 0 ? (plan ? "-20" : "-100") : plan ? "60" : seed % 12 == 9 ? "20" : "y");
    return member(seed)
        .with(Material.everywhere().withSpecificYield(0.2))
        .simulate(Schedule.until(plan ? 2000 : 50).withInitialPressure(start), step -> {});
  }

  private double between(double low, double high) {
    return low + (high - low) * random.nextDouble();
  }

  /** A permeability so many decades below 1, and a soil to match: sharp in half of the family. */
  private Material ground(Region region, double decades) {
    double k = Math.pow(10, -decades);
    double[] soil = SOILS[Math.max(0, Math.min(5, (int) Math.round(5 - decades * 5 / 6)))];
    Material material =
        Material.in(region)
            .withPermeability(Permeability.of(k, k / (random.nextBoolean() ? 1 : between(1, 10))));
    return soils < 2
        ? material
        : material.withRetention(
            soils == 2 && random.nextBoolean()
                ? Retention.gardner(soil[0])
                : Retention.vanGenuchten(soil[0], soil[1]));
  }

  private static Region where(String test) {
    return Region.everywhere().where(Field.parse(test));
  }

  /** The unit square, bent. */
  private Darcy on(int across, int up, UnaryOperator<double[]> shape) {
    return Darcy.on(Meshes.section(across, up, shape), 1 + random.nextInt(4)).withWaterTable();
  }

  private Darcy dam() {
    double height = between(5, 60);
    double upstream = between(1.5, 3) * height;
    double downstream = between(1.5, 3) * height;
    double crest = between(0.2, 0.5) * height;
    double width = upstream + crest + downstream;
    Darcy dam =
        on(
            16 + random.nextInt(16),
            6 + random.nextInt(8),
            at ->
                new double[] {
                  at[0] * width + at[1] * (upstream - at[0] * (upstream + downstream)),
                  at[1] * height
                });
    double shell = between(0, 2);
    String across =
        "(x - y*"
            + upstream / height
            + ")/("
            + width
            + " - y*"
            + (upstream + downstream) / height
            + ")";
    dam =
        dam.with(ground(Region.everywhere(), shell))
            .with(
                ground(
                    where("abs(" + across + " - 0.5) < " + between(0.07, 0.2)),
                    random.nextInt(4) == 0 ? 6 : between(shell, 6)));
    if (random.nextBoolean()) {
      dam = dam.with(ground(where(across + " > 0.75 and y < " + 0.2 * height), 0));
    }
    dam =
        dam.with(Boundary.on("left").withPressure(between(0.5, 0.95) * height).withSeepage())
            .with(Boundary.on("right").withPressure(between(-0.2, 0.25) * height).withSeepage());
    return random.nextInt(3) > 0
        ? dam
        : dam.with(
            Boundary.on(
                    Region.named("bottom").where(Field.parse("x > " + between(0.7, 0.9) * width)))
                .withSeepage());
  }

  /** A wall that the water can pass at one end. */
  private Darcy solidDam() {
    double shell = between(0, 2);
    return Darcy.on(
            Mesh.box(new int[] {8, 4, 5}, new double[3], new double[] {between(30, 60), 30, 20}),
            1 + random.nextInt(3))
        .withWaterTable()
        .with(solid(Region.everywhere(), shell))
        .with(solid(where("12 < x < 22 and y < " + between(10, 40)), between(shell, 6)))
        .with(Boundary.on("left").withPressure(between(10, 19)).withSeepage())
        .with(Boundary.on("right").withPressure(between(-2, 5)).withSeepage());
  }

  private Material solid(Region region, double decades) {
    return ground(region, decades).withPermeability(Math.pow(10, -decades));
  }

  private Darcy hillside() {
    double length = between(50, 500);
    double rise = between(0.03, 0.3) * length;
    double depth = between(0.03, 0.15) * length;
    double bump = between(0, 0.1) * rise;
    double dip = between(0, 0.9);
    Darcy hill =
        on(
            16 + random.nextInt(16),
            5 + random.nextInt(6),
            at ->
                new double[] {
                  at[0] * length,
                  (1 - at[1]) * (dip * rise * at[0] - depth)
                      + at[1] * (rise * at[0] + bump * Math.sin(9 * at[0]))
                });
    double main = between(0, 4);
    hill = hill.with(ground(Region.everywhere(), main));
    for (int lens = random.nextInt(3); lens > 0; lens--) {
      double x = between(0.2, 0.8);
      hill =
          hill.with(
              ground(
                  where(
                      "abs(x - "
                          + x * length
                          + ") < "
                          + between(0.1, 0.3) * length
                          + " and abs(y - "
                          + (x * rise - between(0.2, 0.8) * depth)
                          + ") < "
                          + between(0.1, 0.3) * depth),
                  between(0, 6)));
    }
    return hill.with(
            Boundary.on("top").withFlux(-Math.pow(10, -main - between(0.5, 4))).withSeepage())
        .with(Boundary.on("left").withPressure(-between(0, 0.8) * depth).withSeepage());
  }

  private Darcy plan() {
    double size = between(500, 5000);
    double warp = between(0, 0.06);
    Darcy plan =
        on(
            10 + random.nextInt(10),
            8 + random.nextInt(8),
            at ->
                new double[] {
                  size * (at[0] + warp * Math.sin(3 * at[1])),
                  size * (at[1] + warp * Math.sin(5 * at[0]))
                });
    String bottom =
        between(0, 40) / size
            + "*x + "
            + between(0, 15)
            + "*sin("
            + between(2, 9) / size
            + "*x)*sin("
            + between(2, 9) / size
            + "*y)";
    double k = Math.pow(10, between(-1, 2));
    double recharge = random.nextInt(5) == 0 ? 0 : k * Math.pow(10, between(1, 3)) / (size * size);
    Material aquifer =
        Material.everywhere()
            .withPermeability(k)
            .withBottom(Field.parse(bottom))
            .withSource(recharge);
    plan =
        plan.with(
            random.nextBoolean()
                ? aquifer
                : aquifer.withTop(Field.parse(bottom + " + " + between(5, 30))));
    for (int zone = random.nextInt(3); zone > 0; zone--) {
      plan =
          plan.with(
              Material.in(
                      where(
                          "abs(x - "
                              + between(0.2, 0.8) * size
                              + ") < "
                              + 0.15 * size
                              + " and abs(y - "
                              + between(0.2, 0.8) * size
                              + ") < "
                              + 0.25 * size))
                  .withPermeability(k * Math.pow(10, between(-4, 2))));
    }
    plan = plan.with(Boundary.on("left").withPressure(between(5, 25)));
    for (int well = random.nextInt(3); well > 0; well--) {
      plan =
          plan.with(
              Well.at(
                  "well " + well,
                  -k * Math.pow(10, between(0, 3)),
                  between(0.2, 0.9) * size,
                  between(0.2, 0.8) * size));
    }
    if (random.nextBoolean()) {
      String stage = bottom + " + " + between(2, 15);
      plan =
          plan.with(
              Exchange.in(
                      "river",
                      where("abs(x - " + between(0.3, 0.9) * size + ") < " + 0.06 * size),
                      Field.parse(stage),
                      Field.constant(k * Math.pow(10, between(2, 5)) / (size * size)))
                  .withFloor(Field.parse(stage + " - 1")));
    }
    Field roots = Field.parse(bottom + " + 10");
    return random.nextBoolean()
        ? plan
        : plan.with(
            Exchange.in("evaporation", Region.everywhere(), roots, Field.constant(recharge))
                .withFloor(roots)
                .withCeiling(Field.parse(bottom + " + 12")));
  }
}
