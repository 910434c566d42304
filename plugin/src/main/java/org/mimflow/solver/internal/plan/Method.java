package org.mimflow.solver.internal.plan;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.mimflow.InputException;
import org.mimflow.internal.util.Words;

/** The ways to solve the hybridized equations. All give the same discrete solution. */
public enum Method {
  DIRECT("a Cholesky factorization of the whole trace system, by nested dissection"),
  BDDC("conjugate gradients with BDDC, whose coarse system is factorized"),
  MULTILEVEL(
      "conjugate gradients with adaptive BDDC on groups of cells, under BDDC on the cells above order 1"),
  CELL_CENTRED(
      "conjugate gradients on the cells' pressures, with multigrid on the two-point scheme"),
  TWO_POINT("conjugate gradients with multigrid on the two-point scheme, under BDDC above order 1"),
  MULTIGRID("conjugate gradients with multigrid on the faces' means, under BDDC above order 1"),
  SUB_CELLS("conjugate gradients with multigrid on the two-point scheme of the sub-cells"),

  MATRIX_FREE("conjugate gradients among divergence-free fluxes, with no cell matrices"),
  BOOMERAMG("PETSc's Krylov method with BoomerAMG on the faces' means, under BDDC above order 1");

  public final String description;

  Method(String description) {
    this.description = description;
  }

  /** The two-point schemes, and what rests on them, join whole faces only. */
  public boolean joinsHangingFaces() {
    return Set.of(DIRECT, BDDC, MULTILEVEL, MULTIGRID, BOOMERAMG).contains(this);
  }

  /** The names that a user may force. {@link #BOOMERAMG} comes with the solver petsc. */
  public static List<String> choices() {
    return Arrays.stream(values())
        .filter(method -> method != BOOMERAMG)
        .map(Method::toString)
        .toList();
  }

  public static Method named(String name) {
    if (!choices().contains(name)) {
      throw new InputException(
          "unknown plan " + Words.quote(name) + Words.suggest(name, choices()));
    }
    return values()[choices().indexOf(name)];
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
