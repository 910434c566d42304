package org.mimflow.solver.internal.direct;

import org.mimflow.internal.kernel.Lanes;

/**
 * Finds what two subdomains must agree on at their common face (Mandel and Sousedik, 2007). A jump
 * v across the face costs the energy v' G^-1 v at least, and averaging it away adds v' D v. So
 * BDDC's condition number goes by the largest eigenvalue of G D. Asking for c' v = 0 takes G c c' G
 * / c' G c from G, and with c = D v removes that of the eigenvector v. That holds for any c, so a
 * rough eigenvector does no harm.
 */
public final class AdaptiveConstraints {
  private static final int POWER_STEPS = 5;

  private final int size;

  /** G: the sum of both sides' inverse matrices on the face, by rows. */
  private final double[] compliance;

  /** D: the sum of both sides' own matrices on the face, each between the other's shares. */
  private final double[] stiffness;

  private final double[] jump;
  private final double[] scratch;

  /** It spoils the compliance. */
  public AdaptiveConstraints(int size, double[] compliance, double[] stiffness) {
    this.size = size;
    this.compliance = compliance;
    this.stiffness = stiffness;
    this.jump = new double[size];
    this.scratch = new double[size];
  }

  /** No eigenvalue exceeds the trace. */
  public double trace() {
    return Lanes.SCALAR.dot(compliance, stiffness, 0, size * size);
  }

  /**
   * Writes the best constraint, with a length of 1, and takes it. Returns the eigenvalue that it
   * removes.
   */
  public double next(double[] constraint) {
    int start = 0;
    double most = 0;
    for (int i = 0; i < size; i++) {
      double share = Lanes.SCALAR.dot(compliance, stiffness, i * size, (i + 1) * size);
      start = share > most ? i : start;
      most = Math.max(most, share);
    }
    System.arraycopy(compliance, start * size, jump, 0, size);

    for (int step = 0; step < POWER_STEPS; step++) {

      multiply(stiffness, jump, constraint);
      normalize(constraint);
      multiply(compliance, constraint, jump);
    }
    double response = Lanes.SCALAR.dot(jump, constraint, 0, size);
    if (!(response > 0)) {
      return 0;
    }
    multiply(stiffness, jump, scratch);
    double eigenvalue = Lanes.SCALAR.dot(jump, scratch, 0, size) / response;
    for (int i = 0; i < size; i++) {
      Lanes.SCALAR.subtractMultiple(jump[i] / response, jump, 0, size, compliance, i * size);
    }
    return eigenvalue;
  }

  private void normalize(double[] vector) {
    double scale = 1 / Math.sqrt(Lanes.SCALAR.dot(vector, vector, 0, size));
    for (int i = 0; i < size; i++) {
      vector[i] *= scale;
    }
  }

  private void multiply(double[] matrix, double[] x, double[] y) {
    for (int i = 0, at = 0; i < size; i++) {
      double sum = 0;
      for (int j = 0; j < size; j++) {
        sum += matrix[at++] * x[j];
      }
      y[i] = sum;
    }
  }
}
