package org.mimflow.darcy;

/** One particle's way. Points have the mesh's space dimension. Do not implement it: it may grow. */
public interface Pathline {
  /** The travel time, which is positive backwards too. */
  double time();

  double[] end();

  /**
   * The name of the boundary or well reached; or "source" for a distributed sink that it would
   * otherwise pass; or "time limit"; or "stagnant" where the water comes to rest, as in a
   * distributed sink; or "circling" if it never gets anywhere.
   */
  String exit();

  /**
   * The way, as rows of the travel time so far and then the coordinates. It is computed on each
   * call.
   */
  double[][] points();
}
