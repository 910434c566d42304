package org.mimflow.app.internal.html;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.output.AtomicFile;
import org.mimflow.app.internal.output.OutputFormat;
import org.mimflow.app.internal.picture.Drawing;
import org.mimflow.app.internal.picture.LinePlots;
import org.mimflow.app.internal.picture.Scene;
import org.mimflow.app.internal.run.Report;
import org.mimflow.app.internal.run.Results;
import org.mimflow.app.internal.run.Summary;
import org.mimflow.app.internal.run.TextTable;
import org.mimflow.internal.util.InputFiles;
import org.mimflow.internal.util.Words;

/** The whole run on one page: warnings, pictures, budgets, bounds and input. */
public final class HtmlFormat implements OutputFormat {
  /** Of the case file. */
  private static final int MOST_BYTES = 1 << 24;

  @Override
  public String extension() {
    return ".html";
  }

  @Override
  public boolean usesPictures() {
    return true;
  }

  @Override
  public void check(Case source, Path file) {
    source.queries().pictures().forEach(style -> Scene.check(source, style));
  }

  @Override
  public void write(Results results, Path file) {
    Drawing.requireFonts(file);
    Case source = results.source();
    Report report = Report.of(results);
    Page page = new Page(results.heading(""));
    Summary.lead(report, results).lines().forEach(line -> page.add("p", line));
    List<String> warnings =
        Stream.concat(source.warnings().stream(), results.warnings().stream()).distinct().toList();
    page.list("Warnings", warnings.isEmpty() ? List.of("None.") : warnings);
    page.list("Notices", source.notices());
    page.list(
        "Error bounds",
        report.has("bounds")
            ? Summary.bounds(report.section("bounds")).lines().toList()
            : List.of());
    page.add("h2", "Pictures");
    source
        .queries()
        .pictures()
        .forEach(style -> page.image(results.heading(style.title()), Scene.draw(results, style)));
    if (!source.queries().profiles().isEmpty()) {
      page.image("profiles", LinePlots.profiles(results));
    }
    if (source.schedule() != null && !source.probes().isEmpty()) {
      page.image("probes against time", LinePlots.probes(results));
    }
    page.add("h2", "Results");
    Summary.tables(report, results).stream()
        .map(TextTable::rows)
        .filter(rows -> rows.size() > 1)
        .forEach(page::table);
    page.list(
        "Input files",
        source.inputs().stream()
            .map(input -> input + ", " + Words.count(input.toFile().length(), "byte"))
            .toList());
    if (source.inputs().contains(source.file()) && Files.isRegularFile(source.file())) {
      page.add("h2", "Case").add("pre", InputFiles.readText(source.file(), MOST_BYTES));
    }
    AtomicFile.write(file, page::write);
  }
}
