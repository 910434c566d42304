package org.mimflow.darcy.internal.mixed;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The part of a load case's sources that depends on the solution, as what enters each cell.
 *
 * @param wells by well; none if every well has its rate in full
 * @param exchanges by exchange; none until they are known
 */
public record Ledger(List<Map<Integer, Double>> wells, List<Map<Integer, Double>> exchanges) {
  public static final Ledger EMPTY = new Ledger(List.of(), List.of());

  Ledger plus(double factor, Ledger other) {
    return new Ledger(plus(wells, factor, other.wells), plus(exchanges, factor, other.exchanges));
  }

  private static List<Map<Integer, Double>> plus(
      List<Map<Integer, Double>> ours, double factor, List<Map<Integer, Double>> theirs) {
    List<Map<Integer, Double>> sums = new ArrayList<>();
    for (int entry = 0; entry < ours.size(); entry++) {
      Map<Integer, Double> sum = new TreeMap<>(ours.get(entry));
      theirs.get(entry).forEach((cell, inflow) -> sum.merge(cell, factor * inflow, Double::sum));
      sums.add(sum);
    }
    return sums;
  }
}
