package org.mimflow.darcy;

import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;

/**
 * A condition on the faces of a region. Later boundaries override earlier ones, and nothing flows
 * through the rest. One with no pressure, flux, leakance or seepage only names its faces for the
 * report.
 *
 * <p>On a group of interior faces, a pressure is a drain, a flux of 0 is a sealed barrier, and a
 * leakance alone is a leaky one, with q.n = leakance times the drop in pressure across it.
 */
public final class Boundary {
  private final Region region;
  private final @Nullable String name;
  private final @Nullable Field pressure;
  private final List<Field> flux;
  private final @Nullable Field leakance;
  private final @Nullable Field floor;
  private final boolean seepage;

  private Boundary(
      Region region,
      @Nullable String name,
      @Nullable Field pressure,
      List<Field> flux,
      @Nullable Field leakance,
      @Nullable Field floor,
      boolean seepage) {
    if (!flux.isEmpty() && (pressure != null || leakance != null)) {
      throw new InputException(
          "a boundary takes either flux, or pressure and leakance; remove one");
    }
    this.region = region;
    this.name = name;
    this.pressure = pressure;
    this.flux = flux;
    this.leakance = leakance;
    this.floor = floor;
    this.seepage = seepage;
  }

  /** The whole outer boundary. */
  public static Boundary everywhere() {
    return on(Region.everywhere());
  }

  /** The faces of the named physical groups. */
  public static Boundary on(String... groups) {
    return on(Region.named(groups));
  }

  public static Boundary on(Region region) {
    return new Boundary(region, null, null, List.of(), null, null, false);
  }

  /** Lists the flow through these faces under this name. */
  public Boundary withName(String value) {
    return new Boundary(region, value, pressure, flux, leakance, floor, seepage);
  }

  public Boundary withPressure(double value) {
    return withPressure(Field.constant(value));
  }

  public Boundary withPressure(Field value) {
    return new Boundary(region, name, value, flux, leakance, floor, seepage);
  }

  /** The outward normal flux, or the components of a vector whose normal part is taken. */
  public Boundary withFlux(Field... value) {
    if (value.length < 1 || value.length > 3) {
      throw new InputException("flux must be one value, or a vector of 2 or 3");
    }
    return new Boundary(region, name, pressure, List.of(value), leakance, floor, seepage);
  }

  public Boundary withFlux(double value) {
    return withFlux(Field.constant(value));
  }

  /** With a pressure, makes q.n = leakance (p - pressure). */
  public Boundary withLeakance(Field value) {
    return new Boundary(region, name, pressure, flux, value, floor, seepage);
  }

  public Boundary withLeakance(double value) {
    return withLeakance(Field.constant(value));
  }

  /** With a pressure and a leakance, makes q.n = leakance (max(p, floor) - pressure). */
  public Boundary withFloor(Field value) {
    return new Boundary(region, name, pressure, flux, leakance, value, seepage);
  }

  public Boundary withFloor(double value) {
    return withFloor(Field.constant(value));
  }

  /**
   * Opens the faces to the air: water leaves where it reaches them, and none enters. A pressure is
   * then the level of open water, and a flux is rain, which runs off where the ground is full.
   */
  public Boundary withSeepage() {
    return new Boundary(region, name, pressure, flux, leakance, floor, true);
  }

  public Region region() {
    return region;
  }

  public Optional<String> name() {
    return Optional.ofNullable(name);
  }

  public Optional<Field> pressure() {
    return Optional.ofNullable(pressure);
  }

  /** Empty if no flux is given. */
  public List<Field> flux() {
    return flux;
  }

  public Optional<Field> leakance() {
    return Optional.ofNullable(leakance);
  }

  public Optional<Field> floor() {
    return Optional.ofNullable(floor);
  }

  public boolean isSeepage() {
    return seepage;
  }

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(", ", "boundary on " + region + " {", "}");
    name().ifPresent(value -> text.add("name " + value));
    pressure().ifPresent(value -> text.add("pressure " + Formula.of(value)));
    if (!flux.isEmpty()) {
      text.add(
          "flux "
              + (flux.size() == 1
                  ? Formula.of(flux.get(0))
                  : flux.stream().map(Formula::of).toList()));
    }
    leakance().ifPresent(value -> text.add("leakance " + Formula.of(value)));
    floor().ifPresent(value -> text.add("floor " + Formula.of(value)));
    return (seepage ? text.add("seepage") : text).toString();
  }
}
