package org.mimflow.app.internal.output;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.mimflow.app.internal.run.Results;
import org.mimflow.darcy.Schedule;

/**
 * A ParaView series: NAME.pvd lists NAME-0001.vtu and so on, or .pvtu files on several ranks. An
 * initial state that is no output time is NAME-0000. None appears until the run has succeeded.
 */
public final class PvdFormat implements OutputFormat {
  private record Frame(double time, Path file) {}

  private final Staged staged = new Staged();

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
  public boolean takesPieces() {
    return true;
  }

  @Override
  public void frame(Results results, Path file) {
    String name = String.valueOf(file.getFileName());
    Schedule schedule = results.source().schedule();
    int first =
        schedule == null || Arrays.stream(schedule.outputs()).anyMatch(time -> time == 0) ? 1 : 0;
    boolean shared = results.model().communicator.size() > 1;
    Path piece =
        file.resolveSibling(
            String.format(
                Locale.ROOT,
                "%s-%04d.%s",
                name.substring(0, name.length() - 4),
                frames.size() + first,
                shared ? "pvtu" : "vtu"));
    VtkCells layout = VtkCells.of(results.model(), file);
    if (shared) {
      PvtuFormat.stage(results, layout, piece, staged);
    } else {
      staged.add(piece, out -> VtuFormat.write(results, layout, out));
    }
    frames.add(new Frame(results.solution().time(), piece));
  }

  @Override
  public void write(Results results, Path file) {
    if (frames.isEmpty()) {
      frame(results, file);
    }
    staged.addIndex(
        results.model().communicator,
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
    staged.commit(results.model().communicator);
  }
}
