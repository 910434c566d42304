package org.mimflow.internal.output;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.mimflow.internal.run.Results;

/**
 * A ParaView series: NAME.pvd lists NAME-0001.vtu and so on. None appears until the run has
 * succeeded.
 */
public final class PvdFormat implements OutputFormat {
  private record Frame(double time, Path staged, Path file) {}

  private final List<Frame> frames = new ArrayList<>();

  @Override
  public String extension() {
    return ".pvd";
  }

  @Override
  public boolean takesFrames() {
    return true;
  }

  @Override
  public void frame(Results results, Path file) {
    String name = String.valueOf(file.getFileName());
    Path piece =
        file.resolveSibling(
            String.format(
                Locale.ROOT,
                "%s-%04d.vtu",
                name.substring(0, name.length() - 4),
                frames.size() + 1));
    frames.add(
        new Frame(
            results.solution().time(),
            AtomicFile.stage(piece, out -> VtuFormat.write(results, out)),
            piece));
  }

  @Override
  public void write(Results results, Path file) {
    if (frames.isEmpty()) {
      frame(results, file);
    }
    frames.forEach(frame -> AtomicFile.commit(frame.staged, frame.file));
    AtomicFile.write(
        file,
        out -> {
          VtkXml xml = new VtkXml(out, "Collection");
          xml.line("<Collection>");
          for (Frame frame : frames) {
            xml.line(
                "<DataSet timestep=\""
                    + frame.time
                    + "\" file="
                    + VtkXml.attribute(String.valueOf(frame.file.getFileName()))
                    + "/>");
          }
          xml.line("</Collection></VTKFile>");
        });
  }
}
