package org.mimflow.darcy;

import java.util.Arrays;
import java.util.stream.Collectors;
import org.mimflow.InputException;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;
import org.mimflow.internal.util.Words;

/** A well with a given rate, which is positive if it injects. The rate may depend on time. */
public final class Well {
  private final String name;
  private final Field rate;
  private final double[][] path;

  private Well(String name, Field rate, double[][] path) {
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
        + " with rate "
        + Formula.of(rate);
  }
}
