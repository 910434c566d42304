package org.mimflow.app.internal.cli;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.apache.commons.cli.CommandLine;
import org.apache.commons.cli.DefaultParser;
import org.apache.commons.cli.MissingArgumentException;
import org.apache.commons.cli.Option;
import org.apache.commons.cli.Options;
import org.apache.commons.cli.ParseException;
import org.apache.commons.cli.UnrecognizedOptionException;
import org.apache.commons.text.WordUtils;
import org.mimflow.InputException;
import org.mimflow.app.internal.query.PictureStyle;
import org.mimflow.field.internal.FormulaParser;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.solver.internal.plan.Method;

/** The command line, parsed. */
final class Arguments {
  private static final int HELP_COLUMNS = 79;
  private static final int HELP_INDENT = 22;

  /** A flag, the name of its value if it takes one, and its help. */
  private static final String[][] FLAGS = {
    {"order", "N", "sub-cells along each axis of a cell; overrides the case"},
    {"refine", "R", "split every cell R times; overrides the case"},
    {
      "output",
      "FILE",
      "write .vtu, .pvtu, .png, .svg, .html, .tif, .geojson, .msh, .pvd, .vtp or .csv; repeatable. NAME.linear.vtu has plain cells"
    },
    {
      "color",
      "FIELD",
      "what a picture or map shows: " + String.join(", ", PictureStyle.COLORS) + ", or a formula"
    },
    {"slice", "PLANE", "the plane of a 3D model that it shows, as in z=5"},
    {"set", "NAME=VALUE", "override a parameter; repeatable. A sweep takes lists, as in k=1,2,5"},
    {
      "sensitivity",
      "KEY",
      "add the derivatives of a report key by all parameters, and by each cell's log permeability"
    },
    {"column", "KEY", "for sweep: a report key to list; repeatable"},
    {"bounds", "", "add guaranteed bounds on the error"},
    {"accuracy", "A", "split cells and raise the order until the bound is below A"},
    {"tolerance", "T", "residual to reach, relative to the flow (default 1e-10)"},
    {
      "solver",
      "NAME",
      "hybrid (default), saddle-point, dealii or petsc; options after -- go to PETSc"
    },
    {"plan", "NAME", "force the default solver's method: " + String.join(", ", Method.choices())},
    {"explain", "", "say why the solver chose its plan"},
    {"threads", "T", "threads to use (default: all cores)"},
    {"orders", "LIST", "for converge, as in 1..6 or 2,4,8"},
    {"refinements", "LIST", "for converge, as in 0..3"},
    {
      "plot",
      "FILE",
      "for converge and fit: draw the errors, or observed against computed, in a .png or .svg"
    },
    {"json", "", "print one JSON report and nothing else"},
    {"quiet", "", "print no summary, notices or progress"},
    {"help", "", "print this help"},
    {"version", "", "print the version"},
  };

  private final CommandLine line;

  /** What the names of files are relative to. */
  private final Path folder;

  Arguments(Path folder, String... words) {
    this.folder = folder;
    Options options = new Options();
    for (String[] flag : FLAGS) {
      options.addOption(
          new Option(flag[0].equals("help") ? "h" : null, flag[0], !flag[1].isEmpty(), flag[2]));
    }
    try {
      line =
          DefaultParser.builder()
              .setAllowPartialMatching(false)
              .setStripLeadingAndTrailingQuotes(false)
              .get()
              .parse(options, words);
    } catch (UnrecognizedOptionException unknown) {
      String word = unknown.getOption().replaceAll("=.*", "");
      throw new InputException(
          "unknown option "
              + Words.quote(word)
              + Words.suggest(word, Arrays.stream(FLAGS).map(flag -> "--" + flag[0]).toList()),
          unknown);
    } catch (MissingArgumentException missing) {
      throw new InputException(
          "--" + missing.getOption().getLongOpt() + " needs a value; see 'mimflow --help'",
          missing);
    } catch (ParseException malformed) {
      throw new InputException(malformed.getMessage() + "; see 'mimflow --help'", malformed);
    }
  }

  static String help() {
    StringBuilder text = new StringBuilder();
    for (String[] flag : FLAGS) {
      text.append(helpRow("--" + flag[0] + " " + flag[1], flag[2]));
    }
    return text.toString();
  }

  /** A term, and beside it its meaning, wrapped to the terminal. */
  static String helpRow(String term, String meaning) {
    String wrapped =
        WordUtils.wrap(meaning, HELP_COLUMNS - HELP_INDENT, "\n" + " ".repeat(HELP_INDENT), false);
    return ("  " + term + " ".repeat(HELP_INDENT)).substring(0, HELP_INDENT) + wrapped + "\n";
  }

  List<String> words() {
    return line.getArgList();
  }

  /** Refuses the flags that a command would ignore. */
  void allow(String command, List<String> flags) {
    for (Option option : line.getOptions()) {
      if (!flags.contains(option.getLongOpt())
          && !List.of("json", "quiet", "threads").contains(option.getLongOpt())) {
        throw new InputException(
            "'" + command + "' does not take --" + option.getLongOpt() + "; remove it");
      }
    }
  }

  boolean has(String flag) {
    return line.hasOption(flag);
  }

  List<String> all(String flag) {
    return has(flag) ? List.of(line.getOptionValues(flag)) : List.of();
  }

  /** The last value given. */
  String text(String flag, String otherwise) {
    return has(flag) ? all(flag).get(all(flag).size() - 1) : otherwise;
  }

  Path path(String word) {
    try {
      return folder.resolve(word);
    } catch (InvalidPathException invalid) {
      throw new InputException(
          Words.quote(word)
              + " cannot be the name of a file here; use a UTF-8 locale or a plainer name",
          invalid);
    }
  }

  int integer(String flag, int otherwise, int least, int most) {
    return has(flag) ? integer(flag, text(flag, ""), least, most) : otherwise;
  }

  private static int integer(String flag, String word, int least, int most) {
    if (!word.strip().matches("\\d{1,9}")
        || Integer.parseInt(word.strip()) < least
        || Integer.parseInt(word.strip()) > most) {
      throw new InputException(
          "--"
              + flag
              + " takes whole numbers from "
              + least
              + " to "
              + most
              + ", not "
              + Words.quote(word));
    }
    return Integer.parseInt(word.strip());
  }

  /** A list such as 1..4,6,8, in rising order. */
  int[] integers(String flag, int[] otherwise, int least, int most) {
    if (!has(flag)) {
      return otherwise;
    }
    Set<Integer> values = new TreeSet<>();
    for (String item : text(flag, "").split(",", -1)) {
      String[] ends = item.split("\\.\\.", 2);
      int first = integer(flag, ends[0], least, most);
      IntStream.rangeClosed(first, integer(flag, ends[ends.length - 1], first, most))
          .forEach(values::add);
    }
    return values.stream().mapToInt(value -> value).toArray();
  }

  /** The values of each parameter that --set names. Each may be a constant formula. */
  Map<String, double[]> settings() {
    Map<String, double[]> all = new LinkedHashMap<>();
    for (String word : all("set")) {
      String[] parts = word.split("=", 2);
      if (parts.length < 2 || parts[0].isBlank()) {
        throw new InputException(
            "--set takes a parameter and its value, as in --set k=1e-4, not " + Words.quote(word));
      }
      // Commas within parentheses belong to a function.
      double[] values =
          Arrays.stream(parts[1].split(",(?![^(]*\\))", -1))
              .mapToDouble(
                  text ->
                      FormulaParser.parse(text, Map.of(), "--set " + Words.printable(parts[0]))
                          .constant())
              .toArray();
      if (!Double.isFinite(Vectors.largest(values))) {
        throw new InputException("--set takes finite numbers, not " + Words.quote(parts[1]));
      }
      all.put(parts[0].strip(), values);
    }
    return all;
  }

  /** A number between 0 and 1. */
  double fraction(String flag, double otherwise) {
    String word = text(flag, Double.toString(otherwise)).strip();
    double value =
        word.matches("(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?")
            ? Double.parseDouble(word)
            : Double.NaN;
    if (!(value > 0 && value < 1)) {
      throw new InputException(
          "--" + flag + " takes a number between 0 and 1, such as 1e-6, not " + Words.quote(word));
    }
    return value;
  }
}
