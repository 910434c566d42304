package org.mimflow.darcy;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.util.Words;

/**
 * A well with a given rate, which is positive if it injects; or with a bore, at a given pressure.
 * Both may depend on time. It is immutable.
 */
public final class Well {
  private final String name;
  private final Field rate;
  private final double[][] path;
  private final double radius;
  private final double skin;
  private final @Nullable Field pressure;

  private Well(String name, Field rate, double[][] path) {
    this(name, rate, path, 0, 0, null);
  }

  private Well(
      String name,
      Field rate,
      double[][] path,
      double radius,
      double skin,
      @Nullable Field pressure) {
    this.radius = radius;
    this.skin = skin;
    this.pressure = pressure;
    this.name = name;
    this.rate = rate;
    this.path = copy(path);
  }

  public static Well at(String name, Field rate, double... point) {
    return new Well(name, rate, new double[][] {point});
  }

  public static Well at(String name, double rate, double... point) {
    return at(name, Field.constant(rate), point);
  }

  /**
   * A screen along straight pieces. The rate is spread by length times permeability across the
   * screen.
   */
  public static Well along(String name, Field rate, double[][] path) {
    if (path.length < 2) {
      throw new InputException(
          "the path of well " + Words.quote(name) + " needs at least two points");
    }
    return new Well(name, rate, path);
  }

  public static Well along(String name, double rate, double[][] path) {
    return along(name, Field.constant(rate), path);
  }

  /**
   * Gives it a bore, and so a pressure. A screen then has one head, and its inflow distributes
   * itself.
   */
  public Well withRadius(double bore) {
    if (!(bore > 0 && Double.isFinite(bore))) {
      throw new InputException(
          "the radius of well "
              + Words.quote(name)
              + " must be positive, not "
              + Words.number(bore));
    }
    return new Well(name, rate, path, bore, skin, pressure);
  }

  /** The skin factor: the bore acts as one of radius r exp(-skin). */
  public Well withSkin(double factor) {
    if (!Double.isFinite(factor)) {
      throw new InputException(
          "the skin of well " + Words.quote(name) + " must be a finite number");
    }
    return new Well(name, rate, path, radius, factor, pressure);
  }

  /**
   * Holds the bore at a pressure, in place of the rate. Under gravity it is that at the screen's
   * first point.
   */
  public Well withPressure(Field bore) {
    return new Well(name, Field.constant(0), path, radius, skin, bore);
  }

  public Well withPressure(double bore) {
    return withPressure(Field.constant(bore));
  }

  /** 0 if it has no bore. */
  public double radius() {
    return radius;
  }

  public double skin() {
    return skin;
  }

  public Optional<Field> pressure() {
    return Optional.ofNullable(pressure);
  }

  private static double[][] copy(double[][] points) {
    return Arrays.stream(points).map(double[]::clone).toArray(double[][]::new);
  }

  public String name() {
    return name;
  }

  public Field rate() {
    return rate;
  }

  /** One point, or the corners of the screen. */
  public double[][] path() {
    return copy(path);
  }

  @Override
  public String toString() {
    return "well "
        + name
        + " at "
        + Arrays.stream(path).map(Words::point).collect(Collectors.joining(" to "))
        + (pressure == null
            ? " with rate " + Formula.of(rate)
            : " with pressure " + Formula.of(pressure));
  }
}
