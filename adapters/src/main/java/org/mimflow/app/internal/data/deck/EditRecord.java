package org.mimflow.app.internal.data.deck;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import org.mimflow.InputException;
import org.mimflow.app.internal.data.table.Numerals;
import org.mimflow.internal.util.Words;

/** One record of a keyword that edits arrays. An item that is left to its default is empty. */
record EditRecord(String keyword, String place, List<String> items) {
  static final Set<String> KEYWORDS =
      Set.of(
          "EQUALS",
          "ADD",
          "MULTIPLY",
          "MINVALUE",
          "MAXVALUE",
          "COPY",
          "OPERATE",
          "COPYBOX",
          "EQUALREG",
          "ADDREG",
          "MULTIREG",
          "COPYREG",
          "OPERATER");

  private static final Map<String, String> REGIONS =
      Map.of("M", "MULTNUM", "F", "FLUXNUM", "O", "OPERNUM");

  String item(int index) {
    return index < items.size() ? items.get(index).toUpperCase(Locale.ROOT) : "";
  }

  String target() {
    return item(keyword.equals("COPY") || keyword.equals("COPYREG") ? 1 : 0);
  }

  private InputException wrong(int index, String wanted) {
    return new InputException(
        "item "
            + (index + 1)
            + " of this "
            + keyword
            + " record is "
            + (item(index).isEmpty() ? "missing" : Words.quote(item(index)))
            + "; make it "
            + wanted);
  }

  private double number(int index) {
    double number = Numerals.parse(item(index));
    if (Double.isNaN(number)) {
      throw wrong(index, "a number");
    }
    return number;
  }

  int whole(int index, int least) {
    if (number(index) < least || number(index) != (int) number(index)) {
      throw wrong(index, "a whole number from " + least);
    }
    return (int) number(index);
  }

  /** As in OPM Flow: with no end given the box stays, and else an end left out is the grid's. */
  Box box(int from, Box current) {
    Box given =
        new Box(
            IntStream.range(from, from + 6)
                .map(i -> item(i).isEmpty() ? 0 : whole(i, 1))
                .toArray());
    return given.isWhole() ? current : given;
  }

  /** {@code regions} are the arrays that number the regions where the record names none. */
  Edit edit(Box box, List<String> regions) {
    return switch (keyword) {
      case "COPYBOX" -> new Edit.Move(place, target(), box(1, box), box(7, box));
      case "COPY" -> inBox(item(0), (own, x) -> x, box(2, box));
      case "OPERATE" -> inBox(source(8), operation(7), box(1, box));
      case "COPYREG" -> inRegion(item(0), (own, x) -> x, regions);
      case "EQUALREG", "ADDREG", "MULTIREG" -> inRegion("", scalar(), regions);
      case "OPERATER" ->
          new Edit.Change(
              place,
              target(),
              source(3),
              operation(2),
              Box.WHOLE,
              List.of(item(6).isEmpty() ? "OPERNUM" : item(6)),
              whole(1, 0));
      default -> inBox("", scalar(), box(2, box));
    };
  }

  private String source(int index) {
    if (item(index).isEmpty()) {
      throw wrong(index, "the name of an array");
    }
    return item(index);
  }

  private Edit inBox(String source, DoubleBinaryOperator function, Box box) {
    return new Edit.Change(place, target(), source, function, box, List.of(), 0);
  }

  private Edit inRegion(String source, DoubleBinaryOperator function, List<String> regions) {
    String named = REGIONS.get(item(3));
    if (named == null && !item(3).isEmpty()) {
      throw wrong(3, "M, F or O");
    }
    return new Edit.Change(
        place,
        target(),
        source,
        function,
        Box.WHOLE,
        named == null ? regions : List.of(named),
        whole(2, 0));
  }

  private DoubleBinaryOperator scalar() {
    double value = number(1);
    return switch (keyword) {
      case "EQUALS", "EQUALREG" -> (own, x) -> value;
      case "ADD", "ADDREG" -> (own, x) -> own + value;
      case "MINVALUE" -> (own, x) -> Math.max(own, value);
      case "MAXVALUE" -> (own, x) -> Math.min(own, value);
      default -> (own, x) -> own * value;
    };
  }

  /** The name is followed by the source array, alpha and beta. */
  private DoubleBinaryOperator operation(int index) {
    double alpha = item(index + 2).isEmpty() ? 0 : number(index + 2);
    double beta = item(index + 3).isEmpty() ? 0 : number(index + 3);
    return switch (item(index)) {
      case "MULTA" -> (own, x) -> alpha * x + beta;
      case "POLY" -> (own, x) -> own + alpha * Math.pow(x, beta);
      case "SLOG" -> (own, x) -> Math.pow(10, alpha + beta * x);
      case "LOG10" -> (own, x) -> Math.log10(x);
      case "LOGE" -> (own, x) -> Math.log(x);
      case "INV" -> (own, x) -> 1 / x;
      case "MULTX" -> (own, x) -> alpha * x;
      case "ADDX" -> (own, x) -> alpha + x;
      case "COPY" -> (own, x) -> x;
      case "MAXLIM" -> (own, x) -> Math.min(alpha, x);
      case "MINLIM" -> (own, x) -> Math.max(alpha, x);
      case "MULTP" -> (own, x) -> alpha * Math.pow(x, beta);
      case "ABS" -> (own, x) -> Math.abs(x);
      case "MULTIPLY" -> (own, x) -> own * x;
      default ->
          throw wrong(
              index,
              "MULTA, POLY, SLOG, LOG10, LOGE, INV, MULTX, ADDX, COPY, MAXLIM, MINLIM, MULTP, ABS or MULTIPLY");
    };
  }
}
