package org.mimflow.mesh;

import org.mimflow.mesh.internal.geometry.RootCells;

/** A physical group: a named set of a mesh's cells or of its faces. */
public final class Group {
  private final RootCells.Members members;

  Group(RootCells.Members members) {
    this.members = members;
  }

  /** The physical name, or the tag in digits where there is none. */
  public String name() {
    return members.name();
  }

  public int tag() {
    return members.tag();
  }

  /** Whether the members are faces, and not cells. */
  public boolean holdsFaces() {
    return members.faces();
  }

  int nextSide(int rootSide) {
    return members.faces() ? members.set().nextSetBit(rootSide) : -1;
  }

  boolean holds(int rootCellOrSide) {
    return members.set().get(rootCellOrSide);
  }

  boolean leadsForward(int rootSide) {
    return members.forward().get(rootSide);
  }

  @Override
  public String toString() {
    return name();
  }
}
