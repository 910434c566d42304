package org.mimflow.app.internal.data.vtk;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Locale;
import org.mimflow.InputException;
import org.mimflow.app.internal.data.table.Numerals;
import org.mimflow.internal.util.Words;

/** A type of number in a VTK file, by its XML name and its legacy ones. */
enum NumberType {
  INT8(1, "char", "signed_char"),
  UINT8(1, "unsigned_char"),
  INT16(2, "short"),
  UINT16(2, "unsigned_short"),
  INT32(4, "int", "vtkidtype"),
  UINT32(4, "unsigned_int"),
  INT64(8, "long"),
  UINT64(8, "unsigned_long"),
  FLOAT32(4, "float"),
  FLOAT64(8, "double");

  final int bytes;
  private final String legacyNames;

  NumberType(int bytes, String... legacyNames) {
    this.bytes = bytes;
    this.legacyNames = " " + String.join(" ", legacyNames) + " ";
  }

  static NumberType named(String word) {
    String name = word.toLowerCase(Locale.ROOT).replace("vtktype", "");
    return Arrays.stream(values())
        .filter(
            type ->
                type.name().equalsIgnoreCase(name) || type.legacyNames.contains(" " + name + " "))
        .findFirst()
        .orElseThrow(
            () ->
                new InputException(
                    "arrays of type "
                        + Words.quote(word)
                        + " are not read; save the file without them"));
  }

  double[] read(ByteBuffer data, int count) {
    double[] values = new double[count];
    for (int i = 0; i < count; i++) {
      values[i] =
          switch (this) {
            case INT8 -> data.get();
            case UINT8 -> Byte.toUnsignedInt(data.get());
            case INT16 -> data.getShort();
            case UINT16 -> Short.toUnsignedInt(data.getShort());
            case INT32 -> data.getInt();
            case UINT32 -> (double) Integer.toUnsignedLong(data.getInt());
            case INT64, UINT64 -> (double) data.getLong();
            case FLOAT32 -> data.getFloat();
            case FLOAT64 -> data.getDouble();
          };
    }
    return values;
  }

  static double parse(String word) {
    double value = Numerals.parse(word);
    if (Double.isNaN(value) && !Numerals.isGap(word)) {
      throw new InputException(
          "expected a number but found "
              + Words.quote(word)
              + "; the file is damaged, so save it again");
    }
    return value;
  }
}
