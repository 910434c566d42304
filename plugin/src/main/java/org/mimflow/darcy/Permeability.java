package org.mimflow.darcy;

import java.util.Arrays;
import org.mimflow.InputException;
import org.mimflow.field.Field;
import org.mimflow.field.internal.Formula;

/**
 * A symmetric positive definite tensor. Where it is zero throughout a cell, the cell is left out.
 */
public final class Permeability {
  private static final Field ZERO = Field.constant(0);

  private final Field[][] rows;

  private Permeability(Field[][] rows) {
    this.rows = rows;
  }

  /** One value for all directions, or one for each axis. */
  public static Permeability of(double... diagonal) {
    return of(Arrays.stream(diagonal).mapToObj(Field::constant).toArray(Field[]::new));
  }

  /** One field for all directions, or one for each axis. */
  public static Permeability of(Field... diagonal) {
    Field[][] rows = new Field[diagonal.length][diagonal.length];
    for (int i = 0; i < rows.length; i++) {
      Arrays.fill(rows[i], ZERO);
      rows[i][i] = diagonal[i];
    }
    return tensor(rows);
  }

  public static Permeability tensor(double[][] rows) {
    Field[][] fields = new Field[rows.length][];
    Arrays.setAll(
        fields, i -> Arrays.stream(rows[i]).mapToObj(Field::constant).toArray(Field[]::new));
    return tensor(fields);
  }

  public static Permeability tensor(Field[][] rows) {
    if (rows.length < 1
        || rows.length > 3
        || Arrays.stream(rows).anyMatch(row -> row.length != rows.length)) {
      throw new InputException(
          "permeability must be one value, a diagonal of 2 or 3, or a square of 2 x 2 or 3 x 3");
    }
    return new Permeability(Arrays.stream(rows).map(Field[]::clone).toArray(Field[][]::new));
  }

  /** The number of rows, or 1 for a multiple of the identity. */
  public int size() {
    return rows.length;
  }

  /** An entry. A multiple of the identity answers for any size. */
  public Field get(int row, int column) {
    return rows.length > 1 ? rows[row][column] : row == column ? rows[0][0] : ZERO;
  }

  @Override
  public String toString() {
    return rows.length == 1
        ? Formula.of(rows[0][0]).toString()
        : Arrays.stream(rows)
            .map(row -> Arrays.stream(row).map(Formula::of).toList())
            .toList()
            .toString();
  }
}
