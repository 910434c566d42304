package org.mimflow.app.internal.picture;

import java.nio.file.Path;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.output.OutputFormat;
import org.mimflow.app.internal.run.Results;

/** A picture of the solution; or by the end of its name, a chart of the profiles or the probes. */
public abstract class PictureFormat implements OutputFormat {
  /** Pixels. */
  public static final class Png extends PictureFormat {
    @Override
    public String extension() {
      return ".png";
    }
  }

  /** Lines and text, over an image of the colours. */
  public static final class Svg extends PictureFormat {
    @Override
    public String extension() {
      return ".svg";
    }
  }

  @Override
  public boolean usesPictures() {
    return true;
  }

  @Override
  public void check(Case source, Path file) {
    Scene.check(source, source.queries().picture(file));
  }

  @Override
  public void write(Results results, Path file) {
    Case source = results.source();
    boolean profiles = OutputFormat.isNamedFor(file, "profile");
    boolean probes = OutputFormat.isNamedFor(file, "probe");
    boolean charted =
        profiles
            ? !source.queries().profiles().isEmpty()
            : probes && source.schedule() != null && !source.probes().isEmpty();
    if ((profiles || probes) && !charted) {
      results
          .model()
          .warn(
              file
                  + " is named for a chart, but shows the solution, since the case has no "
                  + (profiles ? "[[profile]]" : "[[probe]] and [time]"));
    }
    Drawing.save(
        file,
        () ->
            !charted
                ? Scene.draw(results, source.queries().picture(file))
                : profiles ? LinePlots.profiles(results) : LinePlots.probes(results));
  }
}
