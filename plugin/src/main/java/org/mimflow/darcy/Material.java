package org.mimflow.darcy;

import java.util.Optional;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;

/**
 * Properties of the cells in a region. A later material overrides only the properties that it sets.
 */
public final class Material {
  private final Region region;
  private final @Nullable Permeability permeability;
  private final @Nullable Field source;
  private final @Nullable Field porosity;
  private final @Nullable Field storage;
  private final Unconfined unconfined;

  /** What counts only with a water table. */
  private record Unconfined(
      @Nullable Retention retention,
      @Nullable Field specificYield,
      @Nullable Field bottom,
      @Nullable Field top) {}

  private Material(
      Region region,
      @Nullable Permeability permeability,
      @Nullable Field source,
      @Nullable Field porosity,
      @Nullable Field storage,
      Unconfined unconfined) {
    this.region = region;
    this.permeability = permeability;
    this.source = source;
    this.porosity = porosity;
    this.storage = storage;
    this.unconfined = unconfined;
  }

  public static Material everywhere() {
    return in(Region.everywhere());
  }

  /** The cells of the named physical groups. */
  public static Material in(String... groups) {
    return in(Region.named(groups));
  }

  public static Material in(Region region) {
    return new Material(region, null, null, null, null, new Unconfined(null, null, null, null));
  }

  public Material withPermeability(Permeability value) {
    return new Material(region, value, source, porosity, storage, unconfined);
  }

  /** The same in all directions. */
  public Material withPermeability(double value) {
    return withPermeability(Permeability.of(value));
  }

  /** Volume injected in unit volume and time. */
  public Material withSource(Field value) {
    return new Material(region, permeability, value, porosity, storage, unconfined);
  }

  public Material withSource(double value) {
    return withSource(Field.constant(value));
  }

  /** Needed only for particles. */
  public Material withPorosity(Field value) {
    return new Material(region, permeability, source, value, storage, unconfined);
  }

  public Material withPorosity(double value) {
    return withPorosity(Field.constant(value));
  }

  /** Volume taken up in unit volume for a unit rise of pressure. Steady solves ignore it. */
  public Material withStorage(Field value) {
    return new Material(region, permeability, source, porosity, value, unconfined);
  }

  public Material withStorage(double value) {
    return withStorage(Field.constant(value));
  }

  private Material with(Unconfined other) {
    return new Material(region, permeability, source, porosity, storage, other);
  }

  /** The soil above the water table, in a section or in 3D. */
  public Material withRetention(Retention value) {
    return with(new Unconfined(value, unconfined.specificYield, unconfined.bottom, unconfined.top));
  }

  /** Volume taken up in unit volume as the saturation goes from 0 to 1. */
  public Material withSpecificYield(Field value) {
    return with(new Unconfined(unconfined.retention, value, unconfined.bottom, unconfined.top));
  }

  public Material withSpecificYield(double value) {
    return withSpecificYield(Field.constant(value));
  }

  /**
   * The aquifer's base, which makes a 2D mesh a plan view. Sources and storage are then by area.
   */
  public Material withBottom(Field value) {
    return with(
        new Unconfined(unconfined.retention, unconfined.specificYield, value, unconfined.top));
  }

  public Material withBottom(double value) {
    return withBottom(Field.constant(value));
  }

  /** In a plan view, the height above which the aquifer is confined. */
  public Material withTop(Field value) {
    return with(
        new Unconfined(unconfined.retention, unconfined.specificYield, unconfined.bottom, value));
  }

  public Material withTop(double value) {
    return withTop(Field.constant(value));
  }

  public Region region() {
    return region;
  }

  public Optional<Permeability> permeability() {
    return Optional.ofNullable(permeability);
  }

  public Optional<Field> source() {
    return Optional.ofNullable(source);
  }

  public Optional<Field> porosity() {
    return Optional.ofNullable(porosity);
  }

  public Optional<Field> storage() {
    return Optional.ofNullable(storage);
  }

  public Optional<Retention> retention() {
    return Optional.ofNullable(unconfined.retention);
  }

  public Optional<Field> specificYield() {
    return Optional.ofNullable(unconfined.specificYield);
  }

  public Optional<Field> bottom() {
    return Optional.ofNullable(unconfined.bottom);
  }

  public Optional<Field> top() {
    return Optional.ofNullable(unconfined.top);
  }

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(", ", "material in " + region + " {", "}");
    permeability().ifPresent(value -> text.add("permeability " + value));
    source().ifPresent(value -> text.add("source " + Formula.of(value)));
    porosity().ifPresent(value -> text.add("porosity " + Formula.of(value)));
    storage().ifPresent(value -> text.add("storage " + Formula.of(value)));
    retention().ifPresent(value -> text.add("retention " + value));
    specificYield().ifPresent(value -> text.add("specific yield " + Formula.of(value)));
    bottom().ifPresent(value -> text.add("bottom " + Formula.of(value)));
    top().ifPresent(value -> text.add("top " + Formula.of(value)));
    return text.toString();
  }
}
