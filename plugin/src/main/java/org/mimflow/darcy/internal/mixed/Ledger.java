package org.mimflow.darcy.internal.mixed;

import java.util.List;
import java.util.stream.IntStream;
import org.mimflow.darcy.internal.integrals.Inflows;

/**
 * The part of a load case's sources that depends on the solution.
 *
 * @param wells by well; none if every well has its rate in full
 * @param exchanges by exchange; none until they are known
 */
public record Ledger(List<Inflows> wells, List<Inflows> exchanges) {
  public static final Ledger EMPTY = new Ledger(List.of(), List.of());

  Ledger plus(double factor, Ledger other) {
    return new Ledger(plus(wells, factor, other.wells), plus(exchanges, factor, other.exchanges));
  }

  private static List<Inflows> plus(List<Inflows> ours, double factor, List<Inflows> theirs) {
    return IntStream.range(0, ours.size())
        .mapToObj(entry -> ours.get(entry).plus(factor, theirs.get(entry)))
        .toList();
  }
}
