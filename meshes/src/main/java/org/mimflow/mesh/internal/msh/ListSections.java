package org.mimflow.mesh.internal.msh;

/** The node and element lists of MSH 1 and 2, in which each element names its own group. */
final class ListSections {
  private final MshInput in;
  private int[] lastGroup = MshInput.NO_GROUPS;

  ListSections(MshInput in) {
    this.in = in;
  }

  void nodes(boolean parametric) {
    for (int left = in.countLine("nodes"); left > 0; left--) {
      in.node(in.integer());
      if (parametric) {
        long dimension = in.integer();
        in.integer();
        in.skipReals(dimension == 3 ? 0 : dimension);
      }
    }
  }

  void elementsOfVersion1() {
    for (int left = in.countLine("elements"); left > 0; left--) {
      long tag = in.integer();
      Elements set = in.elementsOf(in.integer());
      int[] group = group(in.integer());
      in.integer();
      if (in.integer() != set.nodeCount) {
        throw in.scanner.error(
            "element " + tag + " should have " + set.nodeCount + " nodes. Save the mesh again");
      }
      in.element(set, tag, group, false);
    }
  }

  void elements() {
    for (int left = in.countLine("elements"); left > 0; ) {
      if (in.binary) {
        Elements set = in.elementsOf(in.integer());
        int run = in.count(in.integer(), "elements");
        int labels = in.count(in.integer(), "tags");
        for (int i = 0; i < run; i++) {
          element(set, in.integer(), labels);
        }
        left -= run;
      } else {
        long tag = in.integer();
        element(in.elementsOf(in.integer()), tag, in.count(in.integer(), "tags"));
        left--;
      }
    }
  }

  /** The first label is the physical tag; the entity and partitions follow. */
  private void element(Elements set, long tag, int labels) {
    int[] group = labels == 0 ? MshInput.NO_GROUPS : group(in.integer());
    for (int i = 1; i < labels; i++) {
      in.integer();
    }
    in.element(set, tag, group, false);
  }

  private int[] group(long physical) {
    if (physical == 0) {
      return MshInput.NO_GROUPS;
    }
    if (lastGroup.length == 0 || lastGroup[0] != Math.abs(physical)) {
      lastGroup = new int[] {(int) Math.abs(physical)};
    }
    return lastGroup;
  }
}
