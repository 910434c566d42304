package org.mimflow.mesh;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.mimflow.internal.util.Memory;
import org.mimflow.mesh.internal.msh.MshFile;
import org.mimflow.mesh.internal.msh.MshMesh;
import org.mimflow.mesh.internal.msh.MshReader;

/**
 * A mesh read from a Gmsh file: MSH 1, 2.x, 4.0 or 4.1, ASCII or binary, plain or gzipped, or a
 * .geo script if {@code gmsh} is on the PATH.
 *
 * <pre>{@code
 * Mesh mesh = Gmsh.read(Path.of("dam.msh")).mesh();
 * }</pre>
 */
public final class Gmsh {
  private final Mesh mesh;
  private final String format;
  private final List<String> repairs;
  private final List<String> warnings;

  private Gmsh(MshMesh read, String format) {
    List<String> changes = new ArrayList<>(read.repairs());
    List<String> doubts = new ArrayList<>(read.warnings());
    this.mesh = Mesh.joined(read.stitcher(), changes::add, doubts::add);
    this.format = format;
    this.repairs = List.copyOf(changes);
    this.warnings = List.copyOf(doubts);
  }

  /**
   * Reads and checks a file.
   *
   * @throws org.mimflow.InputException if it is damaged, or has a folded or overlapping cell
   */
  public static Gmsh read(Path file) {
    MshFile content = MshReader.read(file, false);
    return Memory.during(
        "reading " + file, MshReader.CURE, () -> new Gmsh(new MshMesh(content), content.format()));
  }

  public Mesh mesh() {
    return mesh;
  }

  /** Such as "MSH 4.1 binary". */
  public String format() {
    return format;
  }

  /** What was changed without harm, such as triangles split into quadrilaterals. */
  public List<String> repairs() {
    return repairs;
  }

  /** What may not be as its author meant, such as parts that touch but share no nodes. */
  public List<String> warnings() {
    return warnings;
  }

  @Override
  public String toString() {
    return mesh + ", from " + format;
  }
}
