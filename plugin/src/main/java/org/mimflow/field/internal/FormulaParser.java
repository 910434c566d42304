package org.mimflow.field.internal;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.field.Field;
import org.mimflow.internal.util.Words;

/**
 * Parses formulas by recursive descent. From loosest to tightest the operators are: or, and, not,
 * comparisons, + and -, * and /, signs, ^. Nothing that a formula says can reach Java.
 */
public final class FormulaParser {
  public static final int MOST_CHARACTERS = 20_000;
  public static final int MOST_NESTING = 200;

  private static final List<String> VARIABLES = List.of("x", "y", "z", "t");
  private static final Map<String, Operation> FUNCTIONS = new LinkedHashMap<>();
  private static final Operation[] COMPARISONS = {
    Operation.LESS_OR_EQUAL,
    Operation.GREATER_OR_EQUAL,
    Operation.LESS,
    Operation.GREATER,
    Operation.EQUAL,
    Operation.UNEQUAL
  };

  static {
    for (Operation operation : Operation.values()) {
      if (Character.isLetter(operation.symbol.charAt(0))) {
        FUNCTIONS.put(operation.symbol, operation);
      }
    }
    FUNCTIONS.put("ln", Operation.LOG);
  }

  private final String text;
  private final Map<String, ? extends Field> fields;
  private final String origin;
  private final List<Formula.Step> steps = new ArrayList<>();
  private int at;
  private int depth;

  private FormulaParser(String text, Map<String, ? extends Field> fields, String origin) {
    // Word processors put in these minus signs and spaces.
    this.text = text.replace('\u2212', '-').replace('\u2013', '-').replace('\u00a0', ' ');
    this.fields = fields;
    this.origin = origin;
  }

  public static Formula parse(String text, Map<String, ? extends Field> fields, String origin) {
    FormulaParser parser = new FormulaParser(text, fields, origin);
    if (text.length() > MOST_CHARACTERS) {
      throw parser.error(
          "it is longer than " + MOST_CHARACTERS + " characters; put tables in a [fields] file");
    }
    parser.disjunction();
    if (parser.peek() != 0 || parser.at < text.length()) {
      char next = parser.peek();
      throw parser.error(
          "unexpected "
              + Words.quote(String.valueOf(next))
              + (next == ','
                  ? "; decimals take a point"
                  : next == '='
                      ? "; compare with =="
                      : next == ')' ? "" : "; is an operator such as * missing?"));
    }
    return new Formula(parser.steps, text, origin);
  }

  /** Whether a field can go by this name in formulas. */
  public static boolean isFreeName(String name) {
    return name.matches("[\\p{L}_][\\p{L}\\p{Nd}_]*")
        && !VARIABLES.contains(name)
        && !FUNCTIONS.containsKey(name)
        && !List.of("pi", "and", "or", "not").contains(name);
  }

  private InputException error(String problem) {
    return new InputException(
        (origin.isEmpty() ? "" : origin + ": ")
            + "in the formula "
            + Words.quote(text)
            + ", at character "
            + (at + 1)
            + ": "
            + problem);
  }

  private char peek() {
    while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
      at++;
    }
    return at < text.length() ? text.charAt(at) : 0;
  }

  private boolean take(String symbol) {
    peek();
    int end = at + symbol.length();
    if (!text.startsWith(symbol, at) || (inName(at) && inName(end))) {
      return false;
    }
    at = end;
    return true;
  }

  private boolean inName(int index) {
    return index < text.length()
        && (Character.isLetterOrDigit(text.charAt(index)) || text.charAt(index) == '_');
  }

  /** Applies an operation, at once if its arguments are constants. */
  private void emit(Operation operation) {
    List<Formula.Step> arguments = steps.subList(steps.size() - operation.arity, steps.size());
    double[] values = new double[3];
    for (int i = 0; i < operation.arity; i++) {
      if (!(arguments.get(i) instanceof Formula.Constant constant)) {
        steps.add(new Formula.Apply(operation));
        return;
      }
      values[i] = constant.value();
    }
    Map<String, Double> slopes = new TreeMap<>();
    for (int i = 0; i < operation.arity; i++) {
      for (Map.Entry<String, Double> inner :
          ((Formula.Constant) arguments.get(i)).slopes().entrySet()) {
        double outer = inner.getValue() == 0 ? 0 : operation.slope(i, values[0], values[1]);
        slopes.merge(inner.getKey(), outer == 0 ? 0 : outer * inner.getValue(), Double::sum);
      }
    }
    arguments.clear();
    steps.add(new Formula.Constant(operation.apply(values[0], values[1], values[2]), slopes));
  }

  private void disjunction() {
    conjunction();
    while (take("||") || take("or")) {
      conjunction();
      emit(Operation.OR);
    }
  }

  private void conjunction() {
    negation();
    while (take("&&") || take("and")) {
      negation();
      emit(Operation.AND);
    }
  }

  private void negation() {
    int count = 0;
    while (take("!") || take("not")) {
      count++;
    }
    comparison();
    for (; count > 0; count--) {
      emit(Operation.NOT);
    }
  }

  /** As in mathematics, {@code a < b < c} says both. */
  private void comparison() {
    sum();
    List<Formula.Step> middle = List.of();
    for (Operation operation; (operation = takeComparison()) != null; ) {
      steps.addAll(middle);
      boolean chained = !middle.isEmpty();
      int start = steps.size();
      sum();
      middle = List.copyOf(steps.subList(start, steps.size()));
      List<Formula.Step> guard = Gaps.bothPresent(steps);
      int left = Gaps.start(steps, start);
      emit(operation);
      if (!guard.isEmpty()) {
        steps.addAll(left, guard);
        emit(Operation.AND);
      }
      if (chained) {
        emit(Operation.AND);
      }
      if (steps.size() > 2 * MOST_CHARACTERS) {
        throw error("it has too many chained comparisons; join them with 'and'");
      }
    }
  }

  private @Nullable Operation takeComparison() {
    for (Operation operation : COMPARISONS) {
      if (take(operation.symbol)) {
        return operation;
      }
    }
    return null;
  }

  private void sum() {
    product();
    while (peek() == '+' || peek() == '-') {
      Operation operation = text.charAt(at++) == '+' ? Operation.ADD : Operation.SUBTRACT;
      product();
      emit(operation);
    }
  }

  private void product() {
    signed();
    while (peek() == '*' || peek() == '/') {
      Operation operation = text.charAt(at++) == '*' ? Operation.MULTIPLY : Operation.DIVIDE;
      signed();
      emit(operation);
    }
  }

  /** -x^2 is -(x^2), and x^y^z is x^(y^z). */
  private void signed() {
    if (++depth > MOST_NESTING) {
      throw error(
          "it nests deeper than "
              + MOST_NESTING
              + " levels; write it with fewer parentheses, or put its table in a [fields] file");
    }
    if (take("-")) {
      signed();
      emit(Operation.NEGATE);
    } else if (take("+")) {
      signed();
    } else {
      primary();
      if (take("^") || take("**")) {
        signed();
        emit(Operation.POWER);
      }
    }
    depth--;
  }

  private void primary() {
    char next = peek();
    if (take("(")) {
      disjunction();
      close();
    } else if ((next >= '0' && next <= '9') || next == '.') {
      number();
    } else if (inName(at)) {
      name();
    } else {
      throw error("a number, a name or '(' should " + (at == text.length() ? "follow" : "be here"));
    }
  }

  private void close() {
    if (!take(")")) {
      throw error("a ')' is missing");
    }
  }

  private void number() {
    int start = at;
    while (at < text.length()
        && ("0123456789.eE".indexOf(text.charAt(at)) >= 0
            || ("+-".indexOf(text.charAt(at)) >= 0 && "eE".indexOf(text.charAt(at - 1)) >= 0))) {
      at++;
    }
    String word = text.substring(start, at);
    try {
      steps.add(new Formula.Constant(Double.parseDouble(word)));
    } catch (NumberFormatException malformed) {
      at = start;
      throw error(Words.quote(word) + " is not a number");
    }
  }

  private void name() {
    int start = at;
    while (inName(at)) {
      at++;
    }
    String name = text.substring(start, at);
    Field field = fields.get(name);
    Operation function = FUNCTIONS.get(name);
    if (VARIABLES.contains(name)) {
      steps.add(new Formula.Variable(VARIABLES.indexOf(name)));
    } else if (name.equals("pi")) {
      steps.add(new Formula.Constant(Math.PI));
    } else if (function != null) {
      call(name, function);
    } else if (field != null) {
      steps.addAll(Formula.of(field).steps);
    } else {
      List<String> known = new ArrayList<>(FUNCTIONS.keySet());
      if (peek() != '(') {
        known = new ArrayList<>(new TreeSet<>(fields.keySet()));
        known.addAll(VARIABLES);
        known.add("pi");
      }
      at = start;
      throw error("unknown name " + Words.quote(name) + Words.suggest(name, known));
    }
  }

  private void call(String name, Operation function) {
    if (!take("(")) {
      throw error(name + " needs its arguments in parentheses");
    }
    boolean anyNumber = function == Operation.MIN || function == Operation.MAX;
    int count = 0;
    do {
      disjunction();
      count++;
    } while (take(","));
    close();
    if (anyNumber ? count < 2 : count != function.arity) {
      throw error(name + " takes " + Words.count(function.arity, "argument") + ", not " + count);
    }
    for (int left = anyNumber ? count - 1 : 1; left > 0; left--) {
      emit(function);
    }
  }

  /** Whether a text has a name in it. */
  public static boolean mentions(String text, String name) {
    return !name.isEmpty()
        && Pattern.compile("(?<![\\p{L}\\p{Nd}_])" + Pattern.quote(name) + "(?![\\p{L}\\p{Nd}_])")
            .matcher(text)
            .find();
  }
}
