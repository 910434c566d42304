package org.mimflow.darcy.internal.problem;

/** What becomes of the faces that a mesh pairs as periodic. */
public enum Periodicity {
  /** Walls, with a warning. */
  UNSTATED,
  WALLS,
  JOINED;

  public static Periodicity of(boolean joined) {
    return joined ? JOINED : WALLS;
  }
}
