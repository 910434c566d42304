package org.mimflow.field.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;

/**
 * Makes every comparison false where its data have a gap. The parser puts a test for their presence
 * before it, so evaluation and interval arithmetic need to know nothing of gaps, and any other NaN
 * is still refused.
 */
final class Gaps {
  private static final List<Formula.Step> ALWAYS = List.of();
  private static final List<Formula.Step> TRUE = List.of(new Formula.Constant(1));

  private Gaps() {}

  /** Where the expression starts that ends before a place in some steps. */
  static int start(List<Formula.Step> steps, int end) {
    int at = end;
    for (int wanted = 1; wanted > 0; ) {
      wanted += (steps.get(--at) instanceof Formula.Apply apply ? apply.operation().arity : 0) - 1;
    }
    return at;
  }

  /** The test that the last two expressions have data; empty if they always do. */
  static List<Formula.Step> bothPresent(List<Formula.Step> steps) {
    int from = start(steps, start(steps, steps.size()));
    Deque<List<Formula.Step>> tests = new ArrayDeque<>();
    for (int at = from; at < steps.size(); at++) {
      tests.push(test(steps, at, tests));
    }
    return and(tests.pop(), tests.pop());
  }

  /** The test for the expression that ends with a step. It takes its operands' off the stack. */
  private static List<Formula.Step> test(
      List<Formula.Step> steps, int at, Deque<List<Formula.Step>> tests) {
    if (!(steps.get(at) instanceof Formula.Apply apply)) {
      return steps.get(at) instanceof Formula.Lookup lookup
              && lookup.field() instanceof Tabulated table
          ? table
              .presence()
              .map(present -> List.<Formula.Step>of(new Formula.Lookup(present)))
              .orElse(ALWAYS)
          : ALWAYS;
    }
    List<List<Formula.Step>> operands = new ArrayList<>();
    for (int i = 0; i < apply.operation().arity; i++) {
      operands.add(0, tests.pop());
    }
    if (apply.operation() == Operation.IF
        && !(operands.get(1).isEmpty() && operands.get(2).isEmpty())) {
      // Only the branch that is taken needs data.
      int end = start(steps, start(steps, at));
      List<Formula.Step> taken = new ArrayList<>(steps.subList(start(steps, end), end));
      operands.subList(1, 3).forEach(branch -> taken.addAll(branch.isEmpty() ? TRUE : branch));
      taken.add(apply);
      return and(operands.get(0), taken);
    }
    return apply.operation().isComparison() ? ALWAYS : operands.stream().reduce(ALWAYS, Gaps::and);
  }

  private static List<Formula.Step> and(List<Formula.Step> one, List<Formula.Step> other) {
    return one.isEmpty() || one.equals(other)
        ? other
        : other.isEmpty()
            ? one
            : Stream.of(one, other, List.<Formula.Step>of(new Formula.Apply(Operation.AND)))
                .flatMap(List::stream)
                .toList();
  }
}
