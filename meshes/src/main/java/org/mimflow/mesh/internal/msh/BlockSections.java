package org.mimflow.mesh.internal.msh;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.mimflow.internal.util.Memory;

/** The sections of MSH 4.0 and 4.1, which list nodes and elements by geometrical entity. */
final class BlockSections {
  private final MshInput in;

  /** Version 4.0 swaps an entity's dimension and tag, and has int tags where 4.1 has size_t. */
  private final boolean early;

  private final Map<Long, int[]> physicals = new HashMap<>();

  /**
   * The tags of entities, of the highest dimension, whose cells are copies from other partitions.
   */
  private final Set<Long> ghosts = new HashSet<>();

  BlockSections(MshInput in, boolean early) {
    this.in = in;
    this.early = early;
  }

  private static long key(long dimension, long tag) {
    return 4 * tag + dimension;
  }

  void entities(boolean partitioned) {
    if (partitioned) {
      in.file.partitions = in.size();
      for (int left = in.count(in.size(), "ghost entities"); left > 0; left--) {
        ghosts.add(in.integer());
        in.integer();
      }
    }
    int[] counts = new int[4];
    for (int dimension = 0; dimension < 4; dimension++) {
      counts[dimension] = in.count(in.size(), "entities");
    }
    for (int dimension = 0; dimension < 4; dimension++) {
      for (int i = 0; i < counts[dimension]; i++) {
        entity(dimension, partitioned);
      }
    }
  }

  private void entity(int dimension, boolean partitioned) {
    long tag = in.integer();
    long parentDimension = dimension;
    if (partitioned) {
      parentDimension = in.integer();
      in.integer();
      for (int left = in.count(in.size(), "partitions"), count = left; left > 0; left--) {
        long partition = in.integer();
        if (count == 1) {
          in.file.partitionsHeld.add(partition);
        }
      }
    }
    in.skipReals(dimension == 0 && !early ? 3 : 6);
    IntArrayList groups = new IntArrayList();
    for (int left = in.count(in.size(), "physical tags"); left > 0; left--) {
      groups.add((int) Math.abs(in.integer()));
    }
    if (dimension > 0) {
      skipIntegers(in.count(in.size(), "bounding entities"));
    }
    // An interface between partitions inherits the tags of the cells it cuts, and is in no group.
    physicals.put(
        key(dimension, tag), parentDimension == dimension ? groups.toArray() : MshInput.NO_GROUPS);
    in.file.modelDimension = Math.max(in.file.modelDimension, dimension);
  }

  private void skipIntegers(long count) {
    for (long i = 0; i < count; i++) {
      in.integer();
    }
  }

  /** Reads a section's header, and returns its number of blocks. */
  private int blocks(String items) {
    int blocks = in.count(in.size(), "blocks");
    in.count(in.size(), items);
    if (!early) {
      in.size();
      in.size();
    }
    return blocks;
  }

  private long entityKey() {
    long first = in.integer();
    long second = in.integer();
    return early ? key(second & 3, first) : key(first & 3, second);
  }

  void nodes() {
    for (int blocks = blocks("nodes"); blocks > 0; blocks--) {
      long dimension = entityKey() & 3;
      long parameters = in.integer() == 0 || (early && dimension == 3) ? 0 : dimension;
      int count = in.count(in.size(), "nodes");
      in.file.coordinates.ensureCapacity(
          Memory.length(
              (double) in.file.coordinates.size() + in.credible(3L * count), "the mesh file"));
      LongArrayList tags = new LongArrayList();
      for (int i = 0; !early && i < count; i++) {
        tags.add(in.size());
      }
      for (int i = 0; i < count; i++) {
        in.node(early ? in.integer() : tags.get(i));
        in.skipReals(parameters);
      }
    }
  }

  void elements() {
    for (int blocks = blocks("elements"); blocks > 0; blocks--) {
      long entity = entityKey();
      int[] groups = physicals.getOrDefault(entity, MshInput.NO_GROUPS);
      Elements kept = in.elementsOf(in.integer());
      boolean ghost = ghosts.contains(entity >> 2) && !physicals.containsKey(entity);
      Elements set = ghost ? new Elements(kept.type) : kept;
      int count = in.count(in.size(), "elements");
      set.nodes.ensureCapacity(
          Memory.length(
              (double) set.nodes.size() + in.credible((long) count * set.nodeCount),
              "the mesh file"));
      for (int left = count; left > 0; left--) {
        in.element(set, early ? in.integer() : in.size(), groups, !early);
      }
    }
  }
}
