package org.mimflow.mesh.internal.msh;

import com.carrotsearch.hppc.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.internal.geometry.RootCells;
import org.mimflow.mesh.internal.topology.Stitcher;
import org.mimflow.mesh.internal.topology.VertexSets;

/**
 * A file's elements as quadrilaterals or hexahedra of one order. If any is a triangle, tetrahedron
 * or prism, all are split at the centres of their edges, faces and cells, which keeps the mesh
 * conforming and the curved shape exact.
 */
public final class MshMesh {
  /** The cells made from one set of elements. */
  private record Part(Elements set, Cubes cubes, int[] originals, int[] firstCells) {}

  private final MshFile file;
  private final int dimension;
  private final int order;
  private final boolean split;
  private final List<Part> parts = new ArrayList<>();
  private final List<String> repairs = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private final int fileNodes;

  /** Edges and faces of split elements, and the node at the centre of each. */
  private final VertexSets centred;

  private final IntArrayList centres = new IntArrayList();
  private final Stitcher stitcher;

  public MshMesh(MshFile file) {
    this.file = file;
    this.fileNodes = file.nodeTags.size();
    List<Elements> sets = CellElements.of(file, repairs);
    this.dimension = sets.get(0).type.shape.dimension();
    int highest = 1;
    boolean simplices = false;
    double elements = 0;
    for (Elements set : sets) {
      highest = Math.max(highest, set.type.order);
      simplices |= !set.type.shape.isCube();
      elements += set.size();
    }
    this.order = highest;
    this.split = simplices;
    int count = 0;
    for (Elements set : sets) {
      Part part =
          new Part(
              set,
              new Cubes(set.type, order, split),
              CellElements.originals(set, fileNodes),
              new int[set.size()]);
      for (int element = 0; element < set.size(); element++) {
        int original = part.originals[element];
        part.firstCells[element] = original == element ? count : part.firstCells[original];
        count += original == element ? part.cubes.count : 0;
      }
      parts.add(part);
    }
    this.centred =
        new VertexSets(
            split ? Memory.length((dimension == 2 ? 4 : 18) * elements, "the mesh") : 0, fileNodes);
    this.stitcher = new Stitcher(file.path.toString(), makeCells(count));
    stitcher.overlapWarning().ifPresent(warnings::add);
    noteRepairs(count);
    gatherGroups();
    pairPeriodicFaces();
  }

  public Stitcher stitcher() {
    return stitcher;
  }

  public List<String> repairs() {
    return repairs;
  }

  public List<String> warnings() {
    return warnings;
  }

  private RootCells makeCells(int count) {
    double length = (double) count * Tensors.power(order + 1, dimension);
    Memory.require((split ? 80 : 8) * length, "reading " + file.path, MshReader.CURE);
    int[] nodes = new int[Memory.length(length, "the mesh")];
    long[] tags = new long[count];
    for (Part part : parts) {
      double[][] positions = new double[3][part.set.nodeCount];
      for (int element = 0; element < part.set.size(); element++) {
        if (part.originals[element] == element) {
          int first = part.firstCells[element];
          Arrays.fill(tags, first, first + part.cubes.count, part.set.tags.get(element));
          makeNodes(part, element, positions, nodes, first * part.cubes.nodesPerCube);
        }
      }
    }
    return new RootCells(
        dimension,
        order,
        file.coordinates.toArray(),
        nodes,
        tags,
        new ArrayList<>(),
        new ArrayList<>());
  }

  private void makeNodes(Part part, int element, double[][] positions, int[] nodes, int first) {
    Cubes cubes = part.cubes;
    boolean gathered = false;
    int middle = -1;
    for (int i = 0; i < cubes.same.length; i++) {
      int[] span = cubes.spans[i];
      if (cubes.same[i] >= 0 && span.length <= 1) {
        nodes[first + i] = part.set.node(element, cubes.same[i]);
        continue;
      }
      if (!gathered) {
        gathered = true;
        for (int local = 0; local < 3 * part.set.nodeCount; local++) {
          positions[local % 3][local / 3] =
              file.coordinates.get(3 * part.set.node(element, local / 3) + local % 3);
        }
      }
      if (span.length == cubes.count && split) {
        middle = middle < 0 ? newNode(cubes, i, positions) : middle;
        nodes[first + i] = middle;
      } else if (span.length > 1) {
        int[] vertices = vertices(part.set, element, span);
        int entity = vertices.length == 1 ? -1 : centred.add(vertices, vertices.length);
        if (entity == centres.size()) {
          centres.add(newNode(cubes, i, positions));
        }
        nodes[first + i] = entity < 0 ? vertices[0] : centres.get(entity);
      } else {
        nodes[first + i] = newNode(cubes, i, positions);
      }
    }
  }

  private int newNode(Cubes cubes, int cubeNode, double[][] positions) {
    for (double[] coordinate : positions) {
      file.coordinates.add(cubes.interpolate(cubeNode, coordinate));
    }
    return file.coordinates.size() / 3 - 1;
  }

  /** An edge or a face that has collapsed to a point or an edge has the vertices of that. */
  private static int[] vertices(Elements set, int element, int[] span) {
    int[] vertices = new int[span.length];
    for (int i = 0; i < span.length; i++) {
      vertices[i] = set.node(element, span[i]);
    }
    int last = span.length - 1;
    boolean repeats =
        last > 0
            && (vertices[0] == vertices[1]
                || (last > 1 && vertices[0] == vertices[2])
                || vertices[0] == vertices[last]);
    int[] distinct = repeats ? Arrays.stream(vertices).distinct().toArray() : vertices;
    return distinct.length <= 2 ? distinct : vertices;
  }

  private void noteRepairs(int count) {
    int turned = 0;
    StringJoiner shapes = new StringJoiner(" and ");
    for (Part part : parts) {
      int distinct = 0;
      for (int element = 0; element < part.set.size(); element++) {
        if (part.originals[element] == element) {
          distinct++;
          turned += stitcher.wasMirrored(part.firstCells[element]) ? 1 : 0;
        }
      }
      shapes.add(part.set.type.shape.count(distinct));
    }
    if (split) {
      repairs.add(
          "split "
              + shapes
              + " into "
              + (dimension == 2 ? Shape.QUADRILATERAL : Shape.HEXAHEDRON).count(count));
    }
    if (turned > 0) {
      repairs.add(
          "renumbered " + Words.count(turned, dimension == 2 ? "clockwise cell" : "mirrored cell"));
    }
    if (file.partitionsHeld.size() < file.partitions && !file.partitionsHeld.isEmpty()) {
      warnings.add(
          "the file holds only "
              + file.partitionsHeld.size()
              + " of the "
              + file.partitions
              + " partitions of its mesh, and the rest is left out. For the whole model, save it with Mesh.PartitionSplitMeshFiles = 0");
    }
    if (file.modelDimension > dimension) {
      warnings.add(
          "the model has volumes but the file has only surface cells, so flow is along those surfaces. "
              + "For flow through the volumes, add a Physical Volume and mesh with -3");
    }
  }

  private void gatherGroups() {
    Map<Integer, BitSet> cells = new TreeMap<>();
    for (Part part : parts) {
      for (int element = 0; element < part.set.size(); element++) {
        int[] tags = part.set.physicals.get(element);
        int first = part.firstCells[element];
        int end = first + part.cubes.count;
        while (element + 1 < part.set.size()
            && part.firstCells[element + 1] == end
            && Arrays.equals(part.set.physicals.get(element + 1), tags)) {
          element++;
          end += part.cubes.count;
        }
        for (int tag : tags) {
          members(cells, tag).set(first, end);
        }
      }
    }
    Map<Integer, BitSet> faces = new TreeMap<>();
    int strays = 0;
    for (Elements set : file.ofDimension(dimension - 1)) {
      Cubes cubes = new Cubes(set.type, 1, split || !set.type.shape.isCube());
      for (int element = 0; element < set.size(); element++) {
        if (set.physicals.get(element).length > 0 && !mark(set, cubes, element, faces)) {
          strays++;
        }
      }
    }
    if (strays > 0) {
      warnings.add(
          "left out "
              + Words.count(strays, "tagged face")
              + " that no cell has as a side. Embed such curves or "
              + "surfaces in the domain, or join them to it with BooleanFragments");
    }
    faces.forEach((tag, set) -> addGroup(tag, dimension - 1, set));
    cells.forEach((tag, set) -> addGroup(tag, dimension, set));
  }

  private void pairPeriodicFaces() {
    List<Map<Integer, Integer>> links = file.periodic.byTransform();
    for (Map<Integer, Integer> masters : links) {
      addCentres(masters);
    }
    Periodic.pair(stitcher, links);
    if (file.periodic.linksFaces(dimension) && stitcher.cells().periodic().isEmpty()) {
      warnings.add("its $Periodic section pairs no faces of the outer boundary, and is ignored");
    }
  }

  /** Extends a map of nodes to those that splitting put at the centres of edges and faces. */
  private void addCentres(Map<Integer, Integer> masters) {
    for (Part part : split ? parts : List.<Part>of()) {
      for (int element = 0; element < part.set.size(); element++) {
        for (int[] span : part.cubes.spans) {
          if (span.length > 1
              && span.length <= 4
              && masters.containsKey(part.set.node(element, span[0]))) {
            int[] vertices = vertices(part.set, element, span);
            int[] images =
                Arrays.stream(vertices).map(node -> masters.getOrDefault(node, -1)).toArray();
            int ours = centred.find(vertices, vertices.length);
            int theirs =
                Arrays.stream(images).anyMatch(node -> node < 0)
                    ? -1
                    : centred.find(images, images.length);
            if (ours >= 0 && theirs >= 0) {
              masters.put(centres.get(ours), centres.get(theirs));
            }
          }
        }
      }
    }
  }

  private static BitSet members(Map<Integer, BitSet> groups, int tag) {
    return groups.computeIfAbsent(tag, unused -> new BitSet());
  }

  /** Puts both sides of a face element into its groups, if it is a face of the mesh. */
  private boolean mark(Elements set, Cubes cubes, int element, Map<Integer, BitSet> groups) {
    int[] corners = new int[cubes.nodesPerCube];
    for (int cube = 0; cube < cubes.count; cube++) {
      for (int corner = 0; corner < corners.length; corner++) {
        int[] span = vertices(set, element, cubes.spans[cube * corners.length + corner]);
        int entity = span.length == 1 ? 0 : centred.find(span, span.length);
        if (entity < 0) {
          return false;
        }
        corners[corner] = span.length == 1 ? span[0] : centres.get(entity);
      }
      int side = split || set.type.shape.isCube() ? stitcher.findSide(corners) : -1;
      if (side < 0) {
        return false;
      }
      int across = stitcher.adjacency().across()[side];
      for (int tag : set.physicals.get(element)) {
        members(groups, tag).set(side);
        members(groups, tag).set(across < 0 ? side : across);
      }
    }
    return true;
  }

  private void addGroup(int tag, int groupDimension, BitSet set) {
    String name = "";
    for (MshFile.Name known : file.names) {
      if (known.tag() == tag
          && (known.dimension() == groupDimension || (known.dimension() < 0 && name.isEmpty()))) {
        name = known.text();
      }
    }
    stitcher.addGroup(
        name.isEmpty() ? Integer.toString(tag) : name, tag, groupDimension < dimension, set);
  }

  /** One component of an $ElementData view, by cell; NaN where it has no value. */
  public double[] cellValues(MshFile.View view, int component) {
    double[] values = new double[stitcher.cells().count()];
    Arrays.fill(values, Double.NaN);
    for (Part part : parts) {
      for (int element = 0; element < part.set.size(); element++) {
        double value = view.value(part.set.tags.get(element), component);
        if (!Double.isNaN(value)) {
          Arrays.fill(
              values, part.firstCells[element], part.firstCells[element] + part.cubes.count, value);
        }
      }
    }
    return values;
  }

  /**
   * One component of a $NodeData or $ElementNodeData view at the nodes of each cell; NaN where it
   * has no value.
   */
  public double[] nodeValues(MshFile.View view, int component) {
    double[] values = new double[stitcher.cells().nodes().length];
    for (Part part : parts) {
      double[] local = new double[part.set.nodeCount];
      int perCube = part.cubes.nodesPerCube;
      for (int element = 0; element < part.set.size(); element++) {
        if (part.originals[element] != element) {
          continue;
        }
        for (int i = 0; i < local.length; i++) {
          local[i] =
              view.kind == MshFile.Kind.NODES
                  ? view.value(file.nodeTags.get(part.set.node(element, i)), component)
                  : view.value(part.set.tags.get(element), i, local.length, component);
        }
        for (int i = 0; i < part.cubes.same.length; i++) {
          int along = i % (order + 1);
          int turned =
              stitcher.wasMirrored(part.firstCells[element] + i / perCube) ? order - 2 * along : 0;
          values[part.firstCells[element] * perCube + i + turned] =
              part.cubes.interpolate(i, local);
        }
      }
    }
    return values;
  }
}
