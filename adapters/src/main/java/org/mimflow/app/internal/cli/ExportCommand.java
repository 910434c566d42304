package org.mimflow.app.internal.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mimflow.InputException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.output.AtomicFile;
import org.mimflow.app.internal.output.MatrixMarket;
import org.mimflow.app.internal.output.Staged;
import org.mimflow.app.internal.output.SymmetricSystem;
import org.mimflow.app.internal.run.Report;
import org.mimflow.app.internal.run.Summary;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.solution.DiscreteSolution;
import org.mimflow.darcy.internal.steady.HybridBackend;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.solver.internal.plan.Settings;

/** {@code mimflow export}. */
final class ExportCommand {
  private ExportCommand() {}

  static void run(Invocation call) {
    if (call.arguments().all("output").size() != 1) {
      throw new InputException("'export' needs one folder to write to: add --output DIR");
    }
    Path folder = call.arguments().path(call.arguments().text("output", ""));
    Settings settings = call.settings(1e-13);
    Case source = call.readCase();
    if (source.schedule() != null) {
      throw new InputException(
          source.file() + ": 'export' writes the steady system; remove [time]");
    }
    Model model =
        source.blamed(() -> new Model(source.problem(call.order(source), call.refine(source))));
    DiscreteSolution solution =
        source.blamed(
            () ->
                new DiscreteSolution(
                    new HybridBackend().solve(Discretization.of(model), settings)));
    call.progress().begin("assemble");
    SymmetricSystem system = source.blamed(() -> new SymmetricSystem(solution.flow));
    call.progress().begin("write");
    List<String> files = write(contents(system), folder, source);
    Report report = Report.ofSolve(model, settings.solver(), solution.flow.effort());
    report.put("unknowns", solution.unknowns()).put("boundary_flux", solution.outflows());
    report
        .section("export")
        .put("files", files)
        .put("fluxes", system.mass.numRows())
        .put("pressures", system.pairing.numRows());
    call.finish(
        report,
        solution.warnings(),
        () ->
            Summary.head(report)
                + "the first "
                + system.mass.numRows()
                + " unknowns are fluxes, and the rest pressures\n"
                + "rows of outflows.mtx: "
                + String.join(", ", solution.outflows().keySet())
                + "\nwrote "
                + String.join(", ", files)
                + " in "
                + folder);
  }

  private static Map<String, AtomicFile.Content> contents(SymmetricSystem system) {
    Map<String, AtomicFile.Content> files = new LinkedHashMap<>();
    files.put(
        "incidence.mtx",
        MatrixMarket.of(system.incidence, false, "E: the outflow of each sub-cell"));
    files.put("mass.mtx", MatrixMarket.of(system.mass, true, "M_K: the flux mass matrix"));
    files.put(
        "pairing.mtx",
        MatrixMarket.of(system.pairing, true, "M: pressures against sub-cell integrals"));
    files.put(
        "system.mtx",
        MatrixMarket.of(
            system.matrix, true, "[[M_K, -E' M], [-M E, 0]] with given flows eliminated"));
    files.put("rhs.mtx", MatrixMarket.of(system.rightSide, "the right-hand side of system.mtx"));
    files.put(
        "solution.mtx",
        MatrixMarket.of(system.solution, "fluxes, then pressures, by hybridization"));
    files.put(
        "outflows.mtx",
        MatrixMarket.of(system.outflows, false, "from the unknowns to each boundary's outflow"));
    return files;
  }

  /** No file is replaced until all are written, since they belong together. */
  private static List<String> write(
      Map<String, AtomicFile.Content> contents, Path folder, Case source) {
    try {
      Files.createDirectories(folder);
    } catch (IOException failure) {
      throw new InputException(
          "cannot make the folder "
              + folder
              + "; choose a name that is not a file's, in a folder that you may write to",
          failure);
    }
    Staged staged = new Staged();
    contents.forEach(
        (name, content) -> {
          Path file = folder.resolve(name);
          AtomicFile.check(file, source.inputs());
          staged.add(file, content);
        });
    staged.commit(Communicator.SELF);
    return List.copyOf(contents.keySet());
  }
}
