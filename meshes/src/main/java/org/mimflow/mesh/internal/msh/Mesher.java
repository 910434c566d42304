package org.mimflow.mesh.internal.msh;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import org.mimflow.InputException;
import org.mimflow.internal.util.InputFiles;
import org.mimflow.internal.util.Words;

/** Meshes a .geo script with the gmsh program on the PATH. */
public final class Mesher {
  /** Meshes as many dimensions as the model has, unless the script has made those cells itself. */
  private static final String FINISH =
      """
      If (Mesh.NbTetrahedra + Mesh.NbHexahedra + Mesh.NbPrisms + Mesh.NbPyramids == 0)
        mimflowVolumes() = Volume{:};
        If (#mimflowVolumes() > 0 || Mesh.NbTriangles + Mesh.NbQuadrangles == 0)
          Mesh 3;
        EndIf
      EndIf
      """;

  private Mesher() {}

  public static boolean isScript(Path file) {
    return file.toString().toLowerCase(Locale.ROOT).endsWith(".geo");
  }

  public static MshFile mesh(Path script, boolean withViews) {
    if (!Files.isRegularFile(script)) {
      throw InputFiles.unreadable(script, new NoSuchFileException(script.toString()));
    }
    try {
      Path output = Files.createTempFile("mimflow", ".msh");
      Path finish = Files.createTempFile("mimflow", ".geo");
      try {
        run(script, Files.writeString(finish, FINISH), output);
        return MshReader.read(output, script, withViews);
      } finally {
        Files.deleteIfExists(output);
        Files.deleteIfExists(finish);
      }
    } catch (IOException failure) {
      throw new InputException(
          "cannot mesh " + script + " in the temporary folder: " + failure.getMessage(), failure);
    }
  }

  private static void run(Path script, Path finish, Path output) throws IOException {
    Process gmsh;
    try {

      gmsh =
          new ProcessBuilder(
                  "gmsh",
                  "-save",
                  "-v",
                  "1",
                  "-format",
                  "msh41",
                  "-o",
                  output.toString(),
                  script.toAbsolutePath().toString(),
                  finish.toString())
              .redirectErrorStream(true)
              .start();
    } catch (IOException missing) {
      throw new InputException(
          "meshing "
              + script
              + " needs the program gmsh, which is not on the PATH. Install Gmsh (Debian: apt install gmsh), "
              + "or mesh the script elsewhere and name the .msh file",
          missing);
    }
    gmsh.getOutputStream().close();
    String said = InputFiles.decode(gmsh.getInputStream().readAllBytes());
    int status = gmsh.onExit().join().exitValue();
    Optional<String> error = said.lines().filter(line -> line.contains("Error")).findFirst();
    if (status != 0 || error.isPresent()) {
      throw new InputException(
          "gmsh could not mesh "
              + script
              + ": "
              + Words.printable(
                  error
                      .orElse("exit status " + status)
                      .replaceAll("\u001b\\[\\d*m|^.*?Error *: *", "")));
    }
  }
}
