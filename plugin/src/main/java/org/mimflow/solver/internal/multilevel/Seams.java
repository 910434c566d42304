package org.mimflow.solver.internal.multilevel;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.mimflow.solver.internal.distributed.HaloExchange;

/** Carries values between the two sides of every {@link Seam}, on one rank or two. */
final class Seams {
  /** Those to other ranks, in an order that both ranks agree on. */
  final List<Seam> remote;

  private final List<Seam[]> pairs = new ArrayList<>();
  private final HaloExchange halo;

  /** This rank's substructures have the numbers from {@code first} on. */
  Seams(List<Substructure> parts, int first, HaloExchange halo) {
    this.halo = halo;
    this.remote =
        parts.stream()
            .flatMap(part -> part.seams.stream())
            .filter(seam -> seam.contact >= 0)
            .sorted(Comparator.comparingInt(seam -> seam.contact))
            .toList();
    for (Substructure part : parts) {
      for (Seam seam : part.seams) {
        if (seam.contact < 0 && seam.first) {
          pairs.add(
              new Seam[] {
                seam,
                parts.get(seam.neighbour - first).seams.stream()
                    .filter(other -> other.neighbour == part.number)
                    .findFirst()
                    .orElseThrow()
              });
        }
      }
    }
  }

  /** Numbers them as faces, and returns one side of each. */
  List<Seam> number() {
    List<Seam> faces = Stream.concat(pairs.stream().map(pair -> pair[0]), remote.stream()).toList();
    for (int face = 0; face < faces.size(); face++) {
      faces.get(face).face = face;
    }
    pairs.forEach(pair -> pair[1].face = pair[0].face);
    return faces;
  }

  /** On one rank, a side receives the very array that the other has sent. */
  void exchange() {
    for (Seam[] pair : pairs) {
      pair[0].received = pair[1].sent;
      pair[1].received = pair[0].sent;
    }
    double[][] theirs = trade(seam -> seam.sent);
    for (int i = 0; i < theirs.length; i++) {
      remote.get(i).received = theirs[i];
    }
  }

  /** For each remote seam, what its other side gives, which is as long. */
  double[][] trade(Function<Seam, double[]> values) {
    return halo.trade(
        remote.stream().mapToInt(seam -> seam.contact).toArray(),
        remote.stream().map(values).toArray(double[][]::new));
  }
}
