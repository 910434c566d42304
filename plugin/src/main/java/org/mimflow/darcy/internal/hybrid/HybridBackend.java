package org.mimflow.darcy.internal.hybrid;

import java.util.function.Supplier;
import org.mimflow.darcy.internal.Anchors;
import org.mimflow.darcy.internal.Backend;
import org.mimflow.darcy.internal.Flow;
import org.mimflow.darcy.internal.Loads;
import org.mimflow.darcy.internal.Model;
import org.mimflow.darcy.internal.Settings;
import org.mimflow.element.Form;
import org.mimflow.internal.Parallel;
import org.mimflow.space.FormSpace;

/** The default solver. */
public final class HybridBackend implements Backend {
  @Override
  public String name() {
    return Settings.DEFAULT_SOLVER;
  }

  @Override
  public Flow solve(Model model, Settings settings) {
    Supplier<FormSpace> space =
        Parallel.aside(
            model.skeleton.isLarge(), () -> new FormSpace(model.mesh, Form.FLUX, model.order));
    Anchors anchors = new Anchors(model, cell -> false);
    Loads loads = Loads.at(model, 0);
    anchors.balance(loads);
    Cells cells = new Cells(model, null);
    return MatrixFree.solve(cells, anchors, loads, space, settings)
        .orElseGet(
            () -> {
              Hybridization system =
                  new Hybridization(cells, anchors, 0, loads.sources(), settings.progress());
              SideFlows sides =
                  system.solve(loads, loads.sources(), loads.values(), null, false, settings);
              return system.recover(sides, space.get(), settings.progress());
            });
  }
}
