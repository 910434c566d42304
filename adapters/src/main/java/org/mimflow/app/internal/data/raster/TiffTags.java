package org.mimflow.app.internal.data.raster;

import com.twelvemonkeys.imageio.metadata.Directory;
import java.lang.reflect.Array;
import java.util.stream.IntStream;

/** The tags of one image in a TIFF or BigTIFF file. */
record TiffTags(Directory directory) {
  /** None if the tag is absent. */
  double[] numbers(int tag) {
    var entry = directory.getEntryById(tag);
    Object value = entry == null ? new double[0] : entry.getValue();
    if (value instanceof Number one) {
      return new double[] {one.doubleValue()};
    }
    return IntStream.range(0, Array.getLength(value))
        .mapToDouble(i -> ((Number) Array.get(value, i)).doubleValue())
        .toArray();
  }

  int integer(int tag, int otherwise) {
    double[] numbers = numbers(tag);
    return numbers.length == 0 ? otherwise : (int) numbers[0];
  }

  String text(int tag) {
    var entry = directory.getEntryById(tag);
    return entry == null
        ? ""
        : entry.getValue() instanceof String[] parts
            ? String.join("|", parts)
            : String.valueOf(entry.getValue());
  }
}
