package org.mimflow.darcy;

import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;

/** A choice of cells or faces: by physical group, by a test on their centres, or both. */
public final class Region {
  private final List<String> names;
  private final List<Integer> tags;
  private final @Nullable Field test;

  private Region(List<String> names, List<Integer> tags, @Nullable Field test) {
    this.names = names;
    this.tags = tags;
    this.test = test;
  }

  /** All cells, or the whole outer boundary. */
  public static Region everywhere() {
    return new Region(List.of(), List.of(), null);
  }

  public static Region named(String... names) {
    return of(List.of(names), List.of());
  }

  /** The groups with any of these physical names or tags. */
  public static Region of(List<String> names, List<Integer> tags) {
    if (names.isEmpty() && tags.isEmpty()) {
      throw new InputException("a region needs at least one name or tag");
    }
    return new Region(List.copyOf(names), List.copyOf(tags), null);
  }

  /** The part of this region at whose cell or face centres the test is not zero. */
  public Region where(Field test) {
    return new Region(names, tags, this.test == null ? test : Formula.of(this.test).and(test));
  }

  public List<String> names() {
    return names;
  }

  public List<Integer> tags() {
    return tags;
  }

  public Optional<Field> test() {
    return Optional.ofNullable(test);
  }

  @Override
  public String toString() {
    String groups =
        Stream.concat(names.stream(), tags.stream())
            .map(Object::toString)
            .collect(Collectors.joining(" + "));
    return (groups.isEmpty() ? "the whole mesh" : groups)
        + (test == null ? "" : " where " + Formula.of(test));
  }
}
