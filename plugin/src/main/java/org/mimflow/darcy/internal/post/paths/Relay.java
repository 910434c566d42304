package org.mimflow.darcy.internal.post.paths;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.post.table.WaterTable;
import org.mimflow.internal.parallel.Communicator;
import org.mimflow.internal.parallel.Parallel;
import org.mimflow.mesh.Location;
import org.mimflow.mesh.Twist;
import org.mimflow.solver.internal.distributed.HaloExchange;

/**
 * Walks particles to their ends. Each rank walks those in its cells, and hands them on at the faces
 * that it shares, round after round. All ranks call it together, and all learn every outcome.
 */
final class Relay {
  private static final int GRAIN = 8;

  /** Stands for the rank that is to go on with a walk, once that has ended. */
  private static final int ENDED = -1;

  /** A start that stands for a share of a particle, up to a time. */
  record Trip(Seeds.Start start, double share, double limit) {}

  /** What a rank's part of a walk came to. */
  sealed interface Leg {}

  /**
   * @param fates the last is that of the water which goes furthest
   * @param points the time and the position at each step, if they were recorded
   * @param surfaced whether it ended just above a sharp water table
   */
  record Outcome(List<Fate> fates, List<double[]> points, boolean surfaced) implements Leg {}

  /** A walk that has reached a shared side, at these reference coordinates. */
  record Departure(int side, double[] reference, Parcel walk) implements Leg {}

  private final Tracer tracer;
  private final Communicator communicator;
  private final List<HaloExchange.Contact> contacts;

  /** By side: its contact. */
  private final Map<Integer, Integer> bySide = new HashMap<>();

  /** By rank: the first contact with it. Both ranks count theirs alike from there. */
  private final Map<Integer, Integer> firsts = new HashMap<>();

  Relay(Tracer tracer, Model model) {
    this.tracer = tracer;
    this.communicator = model.communicator;
    this.contacts = model.medium.piece().contacts();
    for (int i = 0; i < contacts.size(); i++) {
      bySide.put(contacts.get(i).cell() * model.traces.sides + contacts.get(i).side(), i);
      firsts.putIfAbsent(contacts.get(i).rank(), i);
    }
  }

  boolean isShared(int side) {
    return bySide.containsKey(side);
  }

  /** A walk that is due here: where it starts, and for one that is handed on, its state. */
  private record Arrival(int trip, Location place, @Nullable Parcel walk) {}

  List<Outcome> walk(List<Trip> trips, boolean recording) {
    Outcome[] outcomes = new Outcome[trips.size()];
    List<Arrival> due = new ArrayList<>();
    for (int i = 0; i < outcomes.length; i++) {
      Location place = trips.get(i).start().place();
      if (place != null) {
        due.add(new Arrival(i, place, null));
      }
    }
    while (communicator.any(!due.isEmpty())) {
      Leg[] legs = run(due, trips, recording);
      Parcel sent = new Parcel();
      for (int i = 0; i < legs.length; i++) {
        if (legs[i] instanceof Outcome outcome) {
          outcomes[due.get(i).trip] = outcome;
        }
        if (communicator.size() > 1) {
          write(legs[i], sent.put(due.get(i).trip));
        }
      }
      due.clear();
      List<double[]> received = communicator.gather(sent.toArray());
      for (int rank = 0; rank < received.size(); rank++) {
        if (rank != communicator.rank()) {
          read(new Parcel(received.get(rank)), rank, trips, outcomes, due);
        }
      }
    }
    return Arrays.stream(outcomes)
        .map(outcome -> outcome.surfaced ? onTable(outcome) : outcome)
        .toList();
  }

  private Leg[] run(List<Arrival> due, List<Trip> trips, boolean recording) {
    Leg[] legs = new Leg[due.size()];
    Parallel.forRangeWith(
        legs.length,
        GRAIN,
        () -> {
          CellVelocity.Maker maker = tracer.newMaker();
          return (from, to) -> {
            for (int i = from; i < to; i++) {
              Arrival arrival = due.get(i);
              Walk walk =
                  new Walk(tracer, maker, trips.get(arrival.trip), arrival.place, recording);
              legs[i] = arrival.walk == null ? walk.begin() : walk.resume(arrival.walk);
            }
          };
        });
    return legs;
  }

  private void write(Leg leg, Parcel parcel) {
    if (leg instanceof Outcome outcome) {
      parcel
          .put(ENDED)
          .putList(outcome.fates, fate -> fate.write(parcel))
          .putList(outcome.points, parcel::putArray)
          .put(outcome.surfaced ? 1 : 0);
    } else if (leg instanceof Departure departure) {
      int index = requireNonNull(bySide.get(departure.side));
      HaloExchange.Contact contact = contacts.get(index);
      parcel
          .put(contact.rank())
          .put(index - requireNonNull(firsts.get(contact.rank())))
          .put(contact.side())
          .put(contact.twist())
          .putArray(departure.reference)
          .putArray(departure.walk.toArray());
    }
  }

  private void read(
      Parcel parcel, int sender, List<Trip> trips, Outcome[] outcomes, List<Arrival> due) {
    while (parcel.hasMore()) {
      int trip = parcel.integer();
      int receiver = parcel.integer();
      if (receiver == ENDED) {
        outcomes[trip] =
            new Outcome(
                parcel.list(() -> Fate.read(parcel, trips.get(trip).start)),
                parcel.list(parcel::array),
                parcel.integer() == 1);
        continue;
      }
      int index = parcel.integer();
      int side = parcel.integer();
      int twist = parcel.integer();
      double[] reference = parcel.array();
      double[] walk = parcel.array();
      if (receiver == communicator.rank()) {
        HaloExchange.Contact contact = contacts.get(requireNonNull(firsts.get(sender)) + index);
        due.add(
            new Arrival(
                trip,
                new Location(contact.cell(), Twist.carry(reference, side, contact.side(), twist)),
                new Parcel(walk)));
      }
    }
  }

  /** Moves a path's end onto the water table, whose search may take all ranks. */
  private Outcome onTable(Outcome outcome) {
    double[] last = outcome.fates.get(outcome.fates.size() - 1).last();
    int up = last.length - 1;
    double table = new WaterTable(tracer.flow).height(Arrays.copyOfRange(last, 1, last.length));
    last[up] = Double.isNaN(table) ? last[up] : table;
    List<double[]> points = outcome.points;
    points.remove(points.size() - 1);
    while (points.size() > 1
        && (points.get(points.size() - 1)[up] > table
            || points.get(points.size() - 1)[0] >= last[0])) {
      points.remove(points.size() - 1);
    }
    points.add(last);
    return outcome;
  }
}
