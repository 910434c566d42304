package org.mimflow.mesh.internal.msh;

import java.util.ArrayList;
import java.util.List;
import org.mimflow.internal.util.IntList;
import org.mimflow.internal.util.LongList;

/** A file's elements of one type. */
final class Elements {
  final ElementType type;
  final int nodeCount;
  final LongList tags = new LongList();

  /** Node indices, element by element. */
  final IntList nodes = new IntList();

  /** The physical tags of each element; elements of one entity share the array. */
  final List<int[]> physicals = new ArrayList<>();

  Elements(ElementType type) {
    this.type = type;
    this.nodeCount = type.nodeCount();
  }

  int size() {
    return tags.size();
  }

  int node(int element, int local) {
    return nodes.get(element * nodeCount + local);
  }
}
