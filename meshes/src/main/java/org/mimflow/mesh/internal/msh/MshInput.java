package org.mimflow.mesh.internal.msh;

import com.carrotsearch.hppc.DoubleArrayList;
import org.mimflow.internal.util.ByteScanner;

/** The numbers of an MSH file, ASCII or binary, and the nodes and elements they make up. */
final class MshInput {
  static final int[] NO_GROUPS = {};

  final ByteScanner scanner;
  final MshFile file;
  boolean binary;
  int sizeBytes = 8;

  /** More items than this cannot be in the file. */
  private final long mostItems;

  private final long fileLength;

  MshInput(ByteScanner scanner, MshFile file) {
    this.fileLength = file.path.toFile().length();
    this.scanner = scanner;
    this.file = file;
    this.mostItems = Math.min(scanner.mostBytes(), Integer.MAX_VALUE);
  }

  long integer() {
    return binary ? scanner.rawInt() : scanner.integer();
  }

  /** A size_t. */
  long size() {
    return !binary
        ? scanner.integer()
        : sizeBytes == 8 ? scanner.rawLong() : Integer.toUnsignedLong(scanner.rawInt());
  }

  double real() {
    return binary ? scanner.rawDouble() : scanner.real();
  }

  void skipReals(long count) {
    for (long i = 0; i < count; i++) {
      real();
    }
  }

  /** Checks a count that the file claims. */
  int count(long claimed, String items) {
    if (claimed < 0 || claimed > mostItems) {
      throw scanner.error(
          "it claims "
              + claimed
              + " "
              + items
              + ", which a file of this size cannot hold. "
              + "It is cut short or damaged, so save it again");
    }
    return (int) claimed;
  }

  /**
   * How many of the numbers that the file claims are worth making room for: no more than its length
   * allows.
   */
  long credible(long numbers) {
    return Math.min(numbers, fileLength / 6);
  }

  /** A count that is in ASCII, on its own line, even in a binary file. */
  int countLine(String items) {
    int count = count(scanner.integer(), items);
    scanner.restOfLine();
    return count;
  }

  /** Reads a node's position. Partitioned files may list a node twice. */
  void node(long tag) {
    double x = real();
    double y = real();
    double z = real();
    if (!Double.isFinite(x + y + z)) {
      throw scanner.error(
          "node " + tag + " has a coordinate that is not a finite number. Mesh the model again");
    }
    int known = file.nodeIndex.find(tag);
    DoubleArrayList coordinates = file.coordinates;
    if (known < 0) {
      file.nodeIndex.add(tag);
      file.nodeTags.add(tag);
      coordinates.add(x);
      coordinates.add(y);
      coordinates.add(z);
    } else if (coordinates.get(3 * known) != x
        || coordinates.get(3 * known + 1) != y
        || coordinates.get(3 * known + 2) != z) {
      throw scanner.error(
          "two different nodes have the tag "
              + tag
              + ". Run RenumberMeshNodes; in Gmsh and save again");
    }
  }

  Elements elementsOf(long typeNumber) {
    ElementType type = ElementType.of(typeNumber);
    if (type == null) {
      throw scanner.error(
          "element type "
              + typeNumber
              + " is not one that mimflow knows. "
              + "Mesh with quadrilaterals, hexahedra, triangles, tetrahedra or prisms");
    }
    return file.elementsOf(type);
  }

  /** Reads an element's node tags, which are size_t if {@code wide}. */
  void element(Elements set, long tag, int[] physicals, boolean wide) {
    set.tags.add(tag);
    set.physicals.add(physicals);
    for (int i = 0; i < set.nodeCount; i++) {
      long node = wide ? size() : integer();
      int index = file.nodeIndex.find(node);
      if (index < 0) {
        throw scanner.error(
            "element "
                + tag
                + " uses node "
                + node
                + ", which the file does not list. Save the whole mesh again");
      }
      set.nodes.add(index);
    }
  }
}
