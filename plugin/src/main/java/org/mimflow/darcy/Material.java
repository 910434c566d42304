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

  /** The same in all directions. */
  public Material withPermeability(double value) {
    return withPermeability(Permeability.of(value));
  }

  /** Volume injected in unit volume and time. */
  public Material withSource(Field value) {
    return new Material(region, permeability, value, porosity, storage);
  }

  public Material withSource(double value) {
    return withSource(Field.constant(value));
  }

  /** Needed only for particles. */
  public Material withPorosity(Field value) {
    return new Material(region, permeability, source, value, storage);
  }

  public Material withPorosity(double value) {
    return withPorosity(Field.constant(value));
  }

  /** Volume taken up in unit volume for a unit rise of pressure. Steady solves ignore it. */
  public Material withStorage(Field value) {
    return new Material(region, permeability, source, porosity, value);
  }

  public Material withStorage(double value) {
    return withStorage(Field.constant(value));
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

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(", ", "material in " + region + " {", "}");
    permeability().ifPresent(value -> text.add("permeability " + value));
    source().ifPresent(value -> text.add("source " + Formula.of(value)));
    porosity().ifPresent(value -> text.add("porosity " + Formula.of(value)));
    storage().ifPresent(value -> text.add("storage " + Formula.of(value)));
    return text.toString();
  }
}
