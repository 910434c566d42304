package org.mimflow.app.internal.data.vtk;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.app.internal.data.grid.Grid;
import org.mimflow.app.internal.data.grid.GridAxis;
import org.mimflow.app.internal.data.grid.GridData;
import org.mimflow.internal.util.InputFiles;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.internal.geometry.RootCells;

/**
 * One array of a VTK file.
 *
 * @param onGrid its components, if the file holds a lattice
 * @param onCells or else its cells and components
 * @param files the file and its pieces
 */
public record VtkFile(
    List<GridData> onGrid, @Nullable RootCells cells, List<double[]> onCells, List<Path> files) {
  static final int MOST_BYTES = 2_000_000_000;

  /** Whether a file that starts with this text is one. */
  public static boolean starts(String head) {
    return head.regionMatches(true, 0, "# vtk DataFile", 0, 14) || head.contains("<VTKFile");
  }

  static InputException unknownKind(String kind) {
    return new InputException(
        "datasets of the kind "
            + Words.quote(kind)
            + " are not read; save it as an unstructured grid");
  }

  /** The name may be left out if there is only one array. */
  public static VtkFile read(Path file, @Nullable String name) {
    List<Path> files = new ArrayList<>(List.of(file));
    byte[] bytes = bytes(file);
    try {
      List<VtkPiece> pieces =
          bytes[0] == '#' ? List.of(LegacyVtk.read(bytes)) : pieces(new XmlVtk(bytes), files);
      VtkPiece first = pieces.get(0);
      String chosen = choose(first.arrays.keySet(), name);
      VtkPiece.Data kind = requireNonNull(first.arrays.get(chosen));
      if (first.axes.isEmpty()) {
        LooseCells loose = new LooseCells(pieces, chosen, kind);
        RootCells cells = loose.cells();
        return new VtkFile(List.of(), cells, loose.values(cells), files);
      }
      if (pieces.size() > 1) {
        throw new InputException("its lattice comes in pieces; save it as one");
      }
      return new VtkFile(onLattice(first.axes, kind, first.values(chosen)), null, List.of(), files);
    } catch (InputException refused) {
      throw new InputException(file + ": " + refused.getMessage(), refused);
    } catch (IndexOutOfBoundsException | IllegalArgumentException | UncheckedIOException damaged) {
      throw new InputException(
          file + ": its counts and its data do not agree; the file is damaged, so save it again",
          damaged);
    }
  }

  private static byte[] bytes(Path file) {
    try (InputStream in = InputFiles.open(file)) {
      byte[] bytes = Files.size(file) > MOST_BYTES ? new byte[0] : in.readNBytes(MOST_BYTES);
      if (in.read() >= 0) {
        throw new InputException(
            file + " is larger than the 2 GB allowed; save only the array that the model needs");
      }
      return bytes;
    } catch (IOException failure) {
      throw InputFiles.unreadable(file, failure);
    }
  }

  private static List<VtkPiece> pieces(XmlVtk xml, List<Path> files) {
    List<Path> parts = xml.sources().stream().map(files.get(0)::resolveSibling).toList();
    files.addAll(parts);
    return parts.isEmpty()
        ? xml.pieces()
        : parts.stream().flatMap(part -> new XmlVtk(bytes(part)).pieces().stream()).toList();
  }

  private static String choose(Set<String> names, @Nullable String name) {
    if (name == null && names.size() != 1) {
      throw new InputException(
          names.isEmpty()
              ? "it has no cell or point data; save it with them"
              : "it holds "
                  + Words.printable(String.join(", ", names))
                  + "; choose one with 'name'");
    }
    if (name != null && !names.contains(name)) {
      throw new InputException("it has no array " + Words.quote(name) + Words.suggest(name, names));
    }
    return name == null ? names.iterator().next() : name;
  }

  /** An axis with one point is left out, so a flat lattice serves a 2D mesh. */
  private static List<GridData> onLattice(List<double[]> axes, VtkPiece.Data kind, double[] all) {
    List<double[]> nodes = axes.stream().filter(axis -> axis.length > 1).toList();
    int count = kind.components();
    return IntStream.range(0, count)
        .mapToObj(
            c ->
                count == 1
                    ? all
                    : IntStream.range(0, all.length / count)
                        .mapToDouble(i -> all[i * count + c])
                        .toArray())
        .map(
            values ->
                kind.atPoints()
                    ? GridData.atNodes(nodes, values)
                    : new GridData(
                        new Grid(nodes.stream().map(GridAxis::ofEdges).toList()), values))
        .toList();
  }
}
