package org.mimflow.internal.util;

/** Union-find. The least member stands for its set. */
public final class DisjointSets {
  private final int[] parent;

  public DisjointSets(int size) {
    parent = new int[size];
    for (int i = 0; i < size; i++) {
      parent[i] = i;
    }
  }

  public int find(int member) {
    while (parent[member] != member) {
      parent[member] = parent[parent[member]];
      member = parent[member];
    }
    return member;
  }

  /** Returns whether the two were apart. */
  public boolean join(int a, int b) {
    int first = find(a);
    int second = find(b);
    parent[Math.max(first, second)] = Math.min(first, second);
    return first != second;
  }

  /** Numbers the sets from 0 in order of their least members. */
  public int[] labels() {
    int[] labels = new int[parent.length];
    for (int i = 0, next = 0; i < labels.length; i++) {
      labels[i] = parent[i] == i ? next++ : labels[parent[i]];
    }
    return labels;
  }
}
