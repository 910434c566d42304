package org.mimflow.mesh;

import org.mimflow.internal.util.Words;

/** A point given by its cell and its coordinates in the reference cell [-1, 1]^d. */
public final class Location {
  private final int cell;
  private final double[] reference;

  public Location(int cell, double... reference) {
    this.cell = cell;
    this.reference = reference.clone();
  }

  public int cell() {
    return cell;
  }

  public double[] reference() {
    return reference.clone();
  }

  @Override
  public String toString() {
    return Words.point(reference) + " in cell " + cell;
  }
}
