package org.mimflow.darcy;

import java.util.Optional;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;

/**
 * Takes leakance (c - pressure) from each unit of area or volume of a region, where c is p held
 * between a floor and a ceiling. It makes lakes, rivers, drains, aquitards and evaporation. Those
 * that overlap add up.
 */
public final class Exchange {
  private final String name;
  private final Region region;
  private final Field pressure;
  private final Field leakance;
  private final @Nullable Field floor;
  private final @Nullable Field ceiling;

  private Exchange(
      String name,
      Region region,
      Field pressure,
      Field leakance,
      @Nullable Field floor,
      @Nullable Field ceiling) {
    this.name = name;
    this.region = region;
    this.pressure = pressure;
    this.leakance = leakance;
    this.floor = floor;
    this.ceiling = ceiling;
  }

  /** The name is that of its line in the budget. */
  public static Exchange in(String name, Region region, Field pressure, Field leakance) {
    return new Exchange(name, region, pressure, leakance, null, null);
  }

  public static Exchange in(String name, Region region, double pressure, double leakance) {
    return in(name, region, Field.constant(pressure), Field.constant(leakance));
  }

  /** Below this, the exchange no longer feels p: a river's bed, or a drain's level. */
  public Exchange withFloor(Field value) {
    return new Exchange(name, region, pressure, leakance, value, ceiling);
  }

  public Exchange withFloor(double value) {
    return withFloor(Field.constant(value));
  }

  /** Above this likewise: the ground, where evaporation is at its most. */
  public Exchange withCeiling(Field value) {
    return new Exchange(name, region, pressure, leakance, floor, value);
  }

  public Exchange withCeiling(double value) {
    return withCeiling(Field.constant(value));
  }

  public String name() {
    return name;
  }

  public Region region() {
    return region;
  }

  public Field pressure() {
    return pressure;
  }

  public Field leakance() {
    return leakance;
  }

  public Optional<Field> floor() {
    return Optional.ofNullable(floor);
  }

  public Optional<Field> ceiling() {
    return Optional.ofNullable(ceiling);
  }

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(", ", "exchange " + name + " in " + region + " {", "}");
    text.add("pressure " + Formula.of(pressure)).add("leakance " + Formula.of(leakance));
    floor().ifPresent(value -> text.add("floor " + Formula.of(value)));
    ceiling().ifPresent(value -> text.add("ceiling " + Formula.of(value)));
    return text.toString();
  }
}
