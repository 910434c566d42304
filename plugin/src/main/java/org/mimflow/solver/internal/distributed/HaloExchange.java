package org.mimflow.solver.internal.distributed;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.util.DisjointSets;
import org.mimflow.space.internal.FaceModes;
import org.mimflow.space.internal.SideGrid;
import org.mimflow.space.internal.TraceSpace;

/**
 * The halo exchange over the faces that this rank shares with others. Each has one side here, and
 * the lower rank owns it. With one process there are none, and every method does nothing.
 */
public final class HaloExchange {
  /**
   * A side of ours that meets a cell of another rank. Both ranks list their contacts by rank, and
   * then in one order.
   */
  public record Contact(int cell, int side, int twist, int rank) {}

  public final Communicator communicator;
  public final int[] faces;
  private final List<Contact> contacts;
  private final FaceModes modes;

  /** The faces that others own are the first so many. */
  public final int borrowed;

  public HaloExchange(Communicator communicator, TraceSpace traces, List<Contact> contacts) {
    this.communicator = communicator;
    this.contacts = contacts;
    this.modes = traces.modes;
    this.faces = new int[contacts.size()];
    int lower = 0;
    for (int i = 0; i < faces.length; i++) {
      faces[i] = traces.face(contacts.get(i).cell, contacts.get(i).side);
      lower += contacts.get(i).rank < communicator.rank() ? 1 : 0;
    }
    this.borrowed = lower;
  }

  /** Trades the same number of values for each contact. */
  public static double[] trade(Communicator communicator, List<Contact> contacts, double[] values) {
    if (contacts.isEmpty()) {
      return values;
    }
    IntArrayList ranks = new IntArrayList();
    IntArrayList starts = new IntArrayList();
    for (int i = 0; i < contacts.size(); i++) {
      if (i == 0 || contacts.get(i).rank != contacts.get(i - 1).rank) {
        ranks.add(contacts.get(i).rank);
        starts.add(i * (values.length / contacts.size()));
      }
    }
    starts.add(values.length);
    return communicator.swap(ranks.toArray(), starts.toArray(), values);
  }

  /**
   * Trades an array for each of some contacts, in rising order. Both ranks list the same, with the
   * same lengths.
   */
  public double[][] trade(int[] chosen, double[][] values) {
    IntArrayList ranks = new IntArrayList();
    IntArrayList starts = new IntArrayList();
    DoubleArrayList sent = new DoubleArrayList();
    for (int i = 0; i < chosen.length; i++) {
      if (i == 0 || contacts.get(chosen[i]).rank != contacts.get(chosen[i - 1]).rank) {
        ranks.add(contacts.get(chosen[i]).rank);
        starts.add(sent.size());
      }
      sent.add(values[i]);
    }
    starts.add(sent.size());
    double[] all =
        sent.isEmpty()
            ? new double[0]
            : communicator.swap(ranks.toArray(), starts.toArray(), sent.toArray());
    double[][] theirs = new double[chosen.length][];
    for (int i = 0, at = 0; i < chosen.length; at += values[i++].length) {
      theirs[i] = Arrays.copyOfRange(all, at, at + values[i].length);
    }
    return theirs;
  }

  /** Trades a value for each sub-face of each contact, numbered as its own side sees them. */
  public double[] tradeSubFaces(double[] values) {
    double[] sent = new double[values.length];
    int count = contacts.isEmpty() ? 1 : values.length / contacts.size();
    int dimension = modes.targets.length == 2 ? 2 : 3;
    int extent = count == 1 ? 1 : modes.order;
    for (int i = 0; i < values.length; i++) {
      sent[
              i
                  - i % count
                  + SideGrid.beyond(
                      SideGrid.position(dimension, 0, i % count, extent, 0),
                      0,
                      twist(i / count),
                      extent)] =
          values[i];
    }
    return trade(sent);
  }

  public double[] trade(double[] byContact) {
    return trade(communicator, contacts, byContact);
  }

  /** From a contact's side to the other rank's. */
  public int twist(int contact) {
    return contacts.get(contact).twist;
  }

  /**
   * The other ranks' entries of a vector with so many modes a face, by contact and in our
   * coordinates.
   */
  public double[] theirs(double[] vector, int count) {
    return theirs(vector, count, 1);
  }

  private double[] theirs(double[] vector, int count, int stride) {
    double[] sent = new double[faces.length * count];
    for (int i = 0; i < faces.length; i++) {
      int twist = contacts.get(i).twist;
      for (int mode = 0; mode < count; mode++) {
        sent[i * count + modes.targets[twist][mode]] =
            modes.signs[twist][mode] * vector[stride * (faces[i] * count + mode)];
      }
    }
    return trade(communicator, contacts, sent);
  }

  /** Adds the other rank's part to each shared entry. */
  public void sum(double[] vector, int count) {
    double[] theirs = theirs(vector, count);
    for (int i = 0; i < theirs.length; i++) {
      vector[faces[i / count] * count + i % count] += theirs[i];
    }
  }

  /** Leaves each shared entry with its owner alone, so that sums over ranks count it once. */
  public void keepOwned(double[] vector, int count) {
    for (int i = 0; i < borrowed; i++) {
      Arrays.fill(vector, faces[i] * count, (faces[i] + 1) * count, 0);
    }
  }

  /** Gives both ranks the owner's entry. */
  public void spread(double[] vector, int count) {
    keepOwned(vector, count);
    sum(vector, count);
  }

  /** In a two-sided vector, makes the other rank's side the second. */
  public void fillSecondSides(double[] twoSided) {
    double[] theirs = theirs(twoSided, modes.count, 2);
    for (int i = 0; i < theirs.length; i++) {
      twoSided[2 * unknown(i) + 1] = theirs[i];
    }
  }

  public void clearSecondSides(double[] twoSided) {
    for (int i = 0; i < faces.length * modes.count; i++) {
      twoSided[2 * unknown(i) + 1] = 0;
    }
  }

  /** Makes what leaves through each borrowed face exactly what its owner takes in. */
  public void matchFlows(double[] twoSided) {
    double[] theirs = theirs(twoSided, modes.count, 2);
    for (int i = 0; i < borrowed * modes.count; i++) {
      twoSided[2 * unknown(i)] = -theirs[i];
    }
  }

  private int unknown(int entry) {
    return faces[entry / modes.count] * modes.count + entry % modes.count;
  }

  /** The number of face unknowns here that another rank counts. */
  public int borrowedUnknowns() {
    return borrowed * modes.count;
  }

  public BitSet sharedFaces() {
    BitSet shared = new BitSet();
    Arrays.stream(faces).forEach(shared::set);
    return shared;
  }

  public int cell(int contact) {
    return contacts.get(contact).cell;
  }

  /** For each contact, what the other rank's cell is labelled. */
  public int[] labelsBeyond(IntUnaryOperator labels) {
    double[] ours =
        contacts.stream().mapToDouble(contact -> labels.applyAsInt(contact.cell)).toArray();
    return Arrays.stream(trade(communicator, contacts, ours))
        .mapToInt(label -> (int) label)
        .toArray();
  }

  /** Each cell's connected part of the whole model, from its part within this rank. */
  public int[] joinParts(int[] local) {
    if (communicator.size() == 1) {
      return local;
    }
    int[] range = communicator.number(Arrays.stream(local).max().orElse(-1) + 1);
    int[] beyond = labelsBeyond(cell -> range[0] + local[cell]);
    double[] pairs =
        IntStream.range(0, borrowed)
            .mapToObj(i -> List.of(range[0] + local[cell(i)], beyond[i]))
            .distinct()
            .flatMap(List::stream)
            .mapToDouble(label -> label)
            .toArray();
    DisjointSets parts = new DisjointSets(range[1]);
    for (double[] joined : communicator.gather(pairs)) {
      for (int i = 0; i < joined.length; i += 2) {
        parts.join((int) joined[i], (int) joined[i + 1]);
      }
    }
    int[] labels = parts.labels();
    return Arrays.stream(local).map(part -> labels[range[0] + part]).toArray();
  }
}
