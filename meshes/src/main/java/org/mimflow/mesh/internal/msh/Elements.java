package org.mimflow.mesh.internal.msh;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongArrayList;
import java.util.ArrayList;
import java.util.List;

/** A file's elements of one type. */
final class Elements {
  final ElementType type;
  final int nodeCount;
  final LongArrayList tags = new LongArrayList();

  /** Node indices, element by element. */
  final IntArrayList nodes = new IntArrayList();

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
