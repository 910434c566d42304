package org.mimflow.app.internal.data.deck;

import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.Stream;
import org.mimflow.InputException;

/** One step of a deck that sets or changes an array. */
sealed interface Edit {
  /** The file and line. */
  String place();

  String target();

  /** The other arrays that it reads. */
  default List<String> sources() {
    return List.of();
  }

  default InputException error(String problem) {
    return new InputException(place() + ": " + problem);
  }

  /** The values of a keyword for a box, as runs. NaN keeps what a cell had. */
  record Data(String place, String target, Box box, Runs runs) implements Edit {}

  /**
   * Sets the cells of a box, or of a region, to a function of their own value and another array's.
   *
   * @param source that array, or empty
   * @param regions the arrays that may number the regions, of which the first that is set counts
   */
  record Change(
      String place,
      String target,
      String source,
      DoubleBinaryOperator function,
      Box box,
      List<String> regions,
      int region)
      implements Edit {
    @Override
    public List<String> sources() {
      return Stream.concat(Stream.of(source).filter(name -> !name.isEmpty()), regions.stream())
          .toList();
    }
  }

  /** COPYBOX. */
  record Move(String place, String target, Box from, Box to) implements Edit {}

  /** A step that cannot be read or carried out. It is an error only if its array is needed. */
  record Fault(String place, String target, String problem) implements Edit {}
}
