package org.mimflow.mesh.internal.msh;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongArrayList;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.mimflow.internal.util.TagIndex;

/** What an MSH file holds, whatever its version. */
public final class MshFile {
  /** Where a view has its values, in rising order of what it can hold. */
  public enum Kind {
    ELEMENTS,
    NODES,
    ELEMENT_NODES
  }

  /** One time step of an $ElementData, $NodeData or $ElementNodeData view. */
  public static final class View {
    public final String name;
    public final Kind kind;
    public final int components;
    final long step;
    final TagIndex tags = new TagIndex();
    final DoubleArrayList values = new DoubleArrayList();

    /** For values at each element's nodes: where each entry's values end. */
    final IntArrayList ends = new IntArrayList();

    View(String name, Kind kind, int components, long step) {
      this.name = name;
      this.kind = kind;
      this.components = components;
      this.step = step;
    }

    /** NaN where the view has no value. */
    public double value(long tag, int component) {
      int index = tags.find(tag);
      return index < 0 ? Double.NaN : values.get(index * components + component);
    }

    /** At one of an element's nodes; NaN unless the view has a value for each of them. */
    double value(long tag, int node, int nodes, int component) {
      int index = tags.find(tag);
      int start = index <= 0 ? 0 : ends.get(index - 1);
      return index < 0 || ends.get(index) - start != nodes * components
          ? Double.NaN
          : values.get(start + node * components + component);
    }
  }

  record Name(long dimension, int tag, String text) {}

  public final Path path;
  String format = "MSH 1 ASCII";
  final List<Name> names = new ArrayList<>();
  final TagIndex nodeIndex = new TagIndex();
  final LongArrayList nodeTags = new LongArrayList();
  final DoubleArrayList coordinates = new DoubleArrayList();
  final Map<ElementType, Elements> elements = new LinkedHashMap<>();

  /** The highest dimension of the model's entities, where the format tells. */
  int modelDimension;

  /** The partitions that the mesh has, and those whose cells are in this file. */
  long partitions;

  final Set<Long> partitionsHeld = new HashSet<>();
  final Periodic periodic = new Periodic();

  public final List<View> views = new ArrayList<>();

  MshFile(Path path) {
    this.path = path;
  }

  public String format() {
    return format;
  }

  public boolean hasElements() {
    return !elements.isEmpty();
  }

  Elements elementsOf(ElementType type) {
    return elements.computeIfAbsent(type, Elements::new);
  }

  /** The sets of elements of one dimension that are not empty. */
  List<Elements> ofDimension(int dimension) {
    List<Elements> found = new ArrayList<>();
    for (Elements set : elements.values()) {
      if (set.type.shape.dimension() == dimension && set.size() > 0) {
        found.add(set);
      }
    }
    return found;
  }
}
