package org.mimflow.solver.internal.sparse;

/** A priority queue for small whole priorities, first in first out among equals. */
final class BucketQueue {
  private static final int PRIORITIES = 256;

  /** Each priority is a ring that starts at its own place after the members. */
  private final int[] next;

  private final int[] previous;
  private final int[] priorities;
  private final int size;
  private int highest;

  BucketQueue(int size) {
    this.size = size;
    this.next = new int[size + PRIORITIES];
    this.previous = new int[size + PRIORITIES];
    this.priorities = new int[size];
    for (int ring = size; ring < next.length; ring++) {
      next[ring] = previous[ring] = ring;
    }
  }

  void add(int member, int priority) {
    priorities[member] = priority;
    int level = Math.max(0, Math.min(priority, PRIORITIES - 1));
    highest = Math.max(highest, level);
    int ring = size + level;
    next[member] = ring;
    previous[member] = previous[ring];
    next[previous[ring]] = member;
    previous[ring] = member;
  }

  void remove(int member) {
    next[previous[member]] = next[member];
    previous[next[member]] = previous[member];
  }

  void shift(int member, int change) {
    remove(member);
    add(member, priorities[member] + change);
  }

  /** Returns -1 once the queue is empty. */
  int removeHighest() {
    while (highest > 0 && next[size + highest] >= size) {
      highest--;
    }
    int member = next[size + highest];
    if (member >= size) {
      return -1;
    }
    remove(member);
    return member;
  }
}
