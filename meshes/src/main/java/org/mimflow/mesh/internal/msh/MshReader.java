package org.mimflow.mesh.internal.msh;

import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.internal.util.ByteScanner;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Words;

/** Reads the sections of an MSH file of version 1, 2.x, 4.0 or 4.1. */
public final class MshReader {
  /** What to do about a mesh that does not fit in memory. */
  public static final String CURE =
      "mesh the model with larger cells and use 'refine', or give Java more memory";

  private static final int MOST_COMPONENTS = 9;

  private final ByteScanner scanner;
  private final MshFile file;
  private final MshInput in;
  private final ListSections lists;
  private final boolean withViews;
  private @Nullable BlockSections blocks;
  private boolean recognised;
  private double version = 1;

  private MshReader(ByteScanner scanner, Path path, boolean withViews) {
    this.scanner = scanner;
    this.file = new MshFile(path);
    this.in = new MshInput(scanner, file);
    this.lists = new ListSections(in);
    this.withViews = withViews;
  }

  /** Reads a mesh file, or meshes a .geo script and reads the result. */
  public static MshFile read(Path path, boolean withViews) {
    return Memory.during(
        "reading " + path,
        CURE,
        () -> Mesher.isScript(path) ? Mesher.mesh(path, withViews) : read(path, path, withViews));
  }

  /** Messages about the mesh name {@code shown}, the file that its owner can change. */
  static MshFile read(Path path, Path shown, boolean withViews) {
    try (ByteScanner scanner = new ByteScanner(path)) {
      MshReader reader = new MshReader(scanner, shown, withViews);
      while (scanner.peek() >= 0) {
        String line = scanner.restOfLine();
        // As in Gmsh, text between sections is a comment.
        if (line.startsWith("$") && !line.toLowerCase(Locale.ROOT).startsWith("$end")) {
          reader.section(line.substring(1));
        }
      }
      if (!reader.recognised) {
        throw new InputException(
            path
                + " is not a Gmsh mesh: it has no $MeshFormat. In Gmsh, choose File > Export and the .msh format");
      }
      return reader.file;
    }
  }

  private void section(String name) {
    scanner.enter(Words.quote("$" + name).replace("'", ""));
    String end = "$End" + name;
    if (!parse(name)) {
      while (!scanner
          .restOfLine()
          .toLowerCase(Locale.ROOT)
          .endsWith(end.toLowerCase(Locale.ROOT))) {
        if (scanner.peek() < 0) {
          requireUnimportant(name);
          return;
        }
      }
      return;
    }
    String found = scanner.word();
    if (!found.equalsIgnoreCase(end)) {
      throw scanner.error(
          "expected "
              + end
              + " but found "
              + Words.quote(found)
              + "; the section does not match its counts, so save the mesh again");
    }
    scanner.enter("");
  }

  /** An unknown section that never ends has swallowed the mesh, unless that came before it. */
  private void requireUnimportant(String name) {
    if (recognised && !file.hasElements()) {
      throw scanner.error(
          "the file ends before "
              + Words.quote("$End" + name)
              + "; add that line, or save the mesh again");
    }
  }

  /** Returns false for a section that we have no use for. */
  private boolean parse(String name) {
    BlockSections version4 = blocks;
    switch (name) {
      case "MeshFormat" -> format();
      case "PhysicalNames" -> names();
      case "NOD", "NOE", "ParametricNodes" -> {
        recognised = true;
        lists.nodes(name.equals("ParametricNodes"));
      }
      case "ELM" -> lists.elementsOfVersion1();
      case "Entities", "PartitionedEntities" -> {
        if (version4 == null) {
          return false;
        }
        version4.entities(name.startsWith("Partitioned"));
      }
      case "Nodes" -> {
        if (version4 == null) {
          lists.nodes(false);
        } else {
          version4.nodes();
        }
      }
      case "Elements" -> {
        if (version4 == null) {
          lists.elements();
        } else {
          version4.elements();
        }
      }
      case "Periodic" -> file.periodic.read(in, version);
      case "NodeData", "ElementData", "ElementNodeData" -> {
        if (!withViews) {
          return false;
        }
        view(
            name.equals("NodeData")
                ? MshFile.Kind.NODES
                : name.equals("ElementData") ? MshFile.Kind.ELEMENTS : MshFile.Kind.ELEMENT_NODES);
      }
      default -> {
        return false;
      }
    }
    return true;
  }

  private void format() {
    recognised = true;
    version = scanner.real();
    in.binary = scanner.integer() != 0;
    long sizeBytes = scanner.integer();
    if (!(version >= 1 && version < 3) && version != 4 && version != 4.1) {
      throw scanner.error(
          "MSH version "
              + Words.number(version)
              + " is not supported. Save the mesh with Mesh.MshFileVersion = 4.1");
    }
    blocks = version < 4 ? null : new BlockSections(in, version == 4);
    file.format = "MSH " + Math.round(10 * version) / 10.0 + (in.binary ? " binary" : " ASCII");
    if (in.binary) {
      if (sizeBytes != 8 && (sizeBytes != 4 || version < 4)) {
        throw scanner.error(
            "a data size of "
                + sizeBytes
                + " bytes is not supported. Save the mesh with Mesh.Binary = 0");
      }
      in.sizeBytes = (int) sizeBytes;
      scanner.restOfLine();
      scanner.useBinary(ByteOrder.LITTLE_ENDIAN);
      int one = scanner.rawInt();
      if (Integer.reverseBytes(one) == 1) {
        scanner.useBinary(ByteOrder.BIG_ENDIAN);
      } else if (one != 1) {
        throw scanner.error(
            "the mark of the byte order is damaged. Copy the file in binary mode, or save it again");
      }
    }
  }

  private void names() {
    for (int left = in.countLine("names"); left > 0; left--) {
      long dimension = scanner.integer();
      long tag = dimension;
      // Before version 2.1 a name has no dimension.
      if (scanner.peek() == '"') {
        dimension = -1;
      } else {
        tag = scanner.integer();
      }
      file.names.add(
          new MshFile.Name(dimension, (int) Math.abs(tag), unquote(scanner.restOfLine())));
    }
  }

  private static String unquote(String text) {
    int last = text.lastIndexOf('"');
    return text.startsWith("\"") && last > 0 ? text.substring(1, last) : text;
  }

  private void view(MshFile.Kind kind) {
    String name = "";
    for (int i = 0, count = in.countLine("strings"); i < count && scanner.peek() >= 0; i++) {
      String text = unquote(scanner.restOfLine());
      name = i == 0 ? text : name;
    }
    for (int left = in.countLine("real tags"); left > 0; left--) {
      scanner.real();
    }
    // The integers are the time step, the number of components and the number of entries.
    long[] header = new long[3];
    for (int i = 0, count = in.countLine("integer tags"); i < count; i++) {
      long value = scanner.integer();
      if (i < header.length) {
        header[i] = value;
      }
    }
    scanner.restOfLine();
    if (header[1] < 1 || header[1] > MOST_COMPONENTS) {
      throw scanner.error(
          "the view " + Words.quote(name) + " has " + header[1] + " components; use 1, 3 or 9");
    }
    MshFile.View view = viewToFill(name, kind, (int) header[1], header[0]);
    for (int left = in.count(header[2], "values"); left > 0; left--) {
      view.tags.add(in.integer());
      long nodes = kind == MshFile.Kind.ELEMENT_NODES ? in.count(in.integer(), "nodes") : 1;
      for (long c = 0; c < nodes * view.components; c++) {
        view.values.add(in.real());
      }
      if (kind == MshFile.Kind.ELEMENT_NODES) {
        view.ends.add(view.values.size());
      }
    }
  }

  /** The partitions of one step add up, and a later step replaces an earlier one. */
  private MshFile.View viewToFill(String name, MshFile.Kind kind, int components, long step) {
    for (MshFile.View known : file.views) {
      if (known.name.equals(name)
          && known.kind == kind
          && known.components == components
          && known.step == step) {
        return known;
      }
    }
    MshFile.View view = new MshFile.View(name, kind, components, step);
    // Values at shared nodes may stand beside exact ones, for programs that read no others.
    if (file.views.stream()
        .noneMatch(
            known ->
                known.name.equals(name) && known.step == step && known.kind.compareTo(kind) > 0)) {
      file.views.removeIf(known -> known.name.equals(name));
      file.views.add(view);
    }
    return view;
  }
}
