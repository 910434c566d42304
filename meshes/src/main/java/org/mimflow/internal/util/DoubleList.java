package org.mimflow.internal.util;

import java.util.Arrays;

/** A growing array of doubles. */
public final class DoubleList {
  private double[] values = new double[16];
  private int size;

  public void add(double value) {
    if (size == values.length) {
      values = Arrays.copyOf(values, IntList.grown(size));
    }
    values[size++] = value;
  }

  public void addAll(double[] more) {
    for (double value : more) {
      add(value);
    }
  }

  /** Makes room for so many more. */
  public void reserve(long count) {
    if (size + count > values.length) {
      values = Arrays.copyOf(values, IntList.grown(size, count));
    }
  }

  public double get(int index) {
    return values[index];
  }

  public int size() {
    return size;
  }

  public double[] toArray() {
    return Arrays.copyOf(values, size);
  }
}
