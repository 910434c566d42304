package org.mimflow.darcy.internal.hybrid;

import org.mimflow.darcy.internal.Anchors;
import org.mimflow.darcy.internal.Backend;
import org.mimflow.darcy.internal.Flow;
import org.mimflow.darcy.internal.Loads;
import org.mimflow.darcy.internal.Model;
import org.mimflow.darcy.internal.Settings;
import org.mimflow.element.Form;
import org.mimflow.space.FormSpace;

/** The default solver. */
public final class HybridBackend implements Backend {
  @Override
  public String name() {
    return Settings.DEFAULT_SOLVER;
  }

  @Override
  public Flow solve(Model model, Settings settings) {
    Anchors anchors = new Anchors(model, cell -> false);
    Loads loads = Loads.at(model, 0);
    anchors.balance(loads);
    Hybridization system =
        new Hybridization(new Cells(model, null), anchors, 0, loads.sources(), settings.progress());
    SideFlows sides = system.solve(loads, loads.sources(), loads.values(), null, false, settings);
    settings.progress().begin("recover");
    return system.recover(
        sides, new FormSpace(model.mesh, Form.FLUX, model.order), settings.progress());
  }
}
