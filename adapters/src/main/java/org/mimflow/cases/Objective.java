package org.mimflow.cases;

import java.util.List;
import java.util.Map;
import org.mimflow.app.internal.fit.Misfit;
import org.mimflow.internal.poly.Vectors;

/**
 * What {@code mimflow fit} minimizes: half the sum of the squared residuals, each over its error,
 * plus the priors of any fitted fields.
 *
 * <p>Its variables are first the parameters to fit, in the case's order, and those on a log scale
 * as their natural logarithms. Each fitted field then has as many as its grid has cells, which are
 * 0 at its first guess and have a standard normal prior. It may be used from any thread.
 */
public final class Objective {
  /** The value at some variables, and its derivative by each. */
  public record Evaluation(double value, double[] gradient) {}

  private final Misfit misfit;

  Objective(Misfit misfit) {
    this.misfit = misfit;
  }

  /** By variable: its parameter's or its field's name. */
  public List<String> names() {
    return misfit.names();
  }

  /** The variables at the case's own values. */
  public double[] start() {
    return misfit.start();
  }

  /** The variables' bounds, which are infinite where there is none. */
  public double[] lower() {
    return misfit.lower();
  }

  public double[] upper() {
    return misfit.upper();
  }

  /**
   * What some variables stand for: one value for each parameter, and those of each field with x
   * fastest.
   */
  public Map<String, double[]> values(double... variables) {
    return misfit.values(variables);
  }

  /**
   * It takes one solve and one adjoint, however many variables there are.
   *
   * @throws org.mimflow.InputException if the case is refused at these variables
   * @throws org.mimflow.ResourceException if it does not converge there
   */
  public Evaluation evaluate(double... variables) {
    return misfit.run(
        () -> {
          Misfit.Trial trial = misfit.solve(variables, null, true);
          return new Evaluation(trial.value(), misfit.gradient(trial));
        });
  }

  /** For each observed value, in the case's order: observed less computed, over its error. */
  public double[] residuals(double... variables) {
    return Vectors.scaled(-1, misfit.run(() -> misfit.solve(variables, null, false)).residuals());
  }
}
