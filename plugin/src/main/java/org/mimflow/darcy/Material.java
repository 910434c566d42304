package org.mimflow.darcy;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mimflow.field.Field;

/**
 * Properties of the cells in a region. A later material overrides only the properties that it sets.
 */
public final class Material {
  private final Region region;
  private final @Nullable Permeability permeability;
  private final @Nullable Field source;
  private final @Nullable Field porosity;
  private final @Nullable Field storage;

  private Material(
      Region region,
      @Nullable Permeability permeability,
      @Nullable Field source,
      @Nullable Field porosity,
      @Nullable Field storage) {
    this.region = region;
    this.permeability = permeability;
    this.source = source;
    this.porosity = porosity;
    this.storage = storage;
  }

  public static Material everywhere() {
    return in(Region.everywhere());
  }

  /** The cells of the named physical groups. */
  public static Material in(String... groups) {
    return in(Region.named(groups));
  }

  public static Material in(Region region) {
    return new Material(region, null, null, null, null);
  }

  public Material withPermeability(Permeability value) {
    return new Material(region, value, source, porosity, storage);
  }

  /** Volume injected in unit volume and time. */
  public Material withSource(Field value) {
    return new Material(region, permeability, value, porosity, storage);
  }

  /** Needed only for particles. */
  public Material withPorosity(Field value) {
    return new Material(region, permeability, source, value, storage);
  }

  /** Volume taken up in unit volume for a unit rise of pressure. Steady solves ignore it. */
  public Material withStorage(Field value) {
    return new Material(region, permeability, source, porosity, value);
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
}
