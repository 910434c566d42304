package org.mimflow.mesh.internal.msh;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mimflow.internal.DoubleList;
import org.mimflow.internal.LongList;

/** What an MSH file holds, whatever its version. */
public final class MshFile {
  /** One time step of a $NodeData or $ElementData view. */
  public static final class View {
    public final String name;
    public final boolean onNodes;
    public final int components;
    final long step;
    final TagIndex tags = new TagIndex();
    final DoubleList values = new DoubleList();

    View(String name, boolean onNodes, int components, long step) {
      this.name = name;
      this.onNodes = onNodes;
      this.components = components;
      this.step = step;
    }

    /** NaN where the view has no value. */
    public double value(long tag, int component) {
      int index = tags.find(tag);
      return index < 0 ? Double.NaN : values.get(index * components + component);
    }
  }

  record Name(long dimension, int tag, String text) {}

  public final Path path;
  String format = "MSH 1 ASCII";
  final List<Name> names = new ArrayList<>();
  final TagIndex nodeIndex = new TagIndex();
  final LongList nodeTags = new LongList();
  final DoubleList coordinates = new DoubleList();
  final Map<ElementType, Elements> elements = new LinkedHashMap<>();

  /** The highest dimension of the model's entities, where the format tells. */
  int modelDimension;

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
