package org.mimflow.darcy.internal.model;

import static java.util.Objects.requireNonNull;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.Material;
import org.mimflow.darcy.Permeability;
import org.mimflow.darcy.Retention;
import org.mimflow.field.Field;
import org.mimflow.mesh.Mesh;

/**
 * What the materials that cover a cell add up to.
 *
 * @param stated the permeability as it was given, before {@link SealedAxes}
 */
public record Properties(
    @Nullable Permeability stated,
    @Nullable Permeability permeability,
    Field source,
    @Nullable Field porosity,
    Field storage,
    Retention retention,
    Field specificYield,
    @Nullable Field bottom,
    @Nullable Field top) {
  static final Field ZERO = Field.constant(0);
  static final Properties NONE =
      new Properties(null, null, ZERO, null, ZERO, Retention.SHARP, ZERO, null, null);

  Properties with(Material material, Mesh mesh) {
    return new Properties(
        material.permeability().orElse(stated),
        material.permeability().map(own -> SealedAxes.opened(own, mesh)).orElse(permeability),
        material.source().orElse(source),
        material.porosity().orElse(porosity),
        material.storage().orElse(storage),
        material.retention().orElse(retention),
        material.specificYield().orElse(specificYield),
        material.bottom().orElse(bottom),
        material.top().orElse(top));
  }

  /** Whether any of these is the material's own. */
  boolean hasAny(Material material) {
    return material.permeability().filter(own -> own.equals(stated)).isPresent()
        || material.source().filter(source::equals).isPresent()
        || material.storage().filter(storage::equals).isPresent()
        || material.specificYield().filter(specificYield::equals).isPresent()
        || material.bottom().filter(own -> own.equals(bottom)).isPresent()
        || material.top().filter(own -> own.equals(top)).isPresent();
  }

  /** The tensor as 3 x 3 entries by rows. In a plane, z repeats x and is coupled to nothing. */
  public Field[] tensor(int spaceDimension) {
    Permeability given = requireNonNull(permeability);
    Field[] entries = new Field[9];
    for (int i = 0; i < 9; i++) {
      boolean inPlane = i / 3 < spaceDimension && i % 3 < spaceDimension;
      entries[i] = inPlane ? given.get(i / 3, i % 3) : i == 8 ? given.get(0, 0) : ZERO;
    }
    return entries;
  }

  /** Whether the stated tensor may have a zero on its diagonal. */
  public boolean maySeal() {
    return !Objects.equals(stated, permeability);
  }
}
