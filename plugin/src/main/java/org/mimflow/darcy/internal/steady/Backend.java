package org.mimflow.darcy.internal.steady;

import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import org.mimflow.InputException;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.internal.util.Words;
import org.mimflow.solver.internal.plan.Settings;

/** A way of solving a steady model. Implementations are found by {@link ServiceLoader}. */
public interface Backend {
  /** What {@code --solver} calls it. */
  String name();

  Flow solve(Discretization discretization, Settings settings);

  static Backend named(String name) {
    // Looking for the others takes a thirtieth of a small run.
    Backend usual = new HybridBackend();
    if (usual.name().equals(name)) {
      return usual;
    }
    List<String> known = new ArrayList<>();
    for (Backend backend : ServiceLoader.load(Backend.class, Backend.class.getClassLoader())) {
      if (backend.name().equals(name)) {
        return backend;
      }
      known.add(backend.name());
    }
    throw new InputException("unknown solver " + Words.quote(name) + Words.suggest(name, known));
  }
}
