package org.mimflow.darcy.internal.post.paths;

import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mimflow.internal.util.Samples;

/**
 * One way in which a particle's water ends, and the share of it that does.
 *
 * @param last the time and the place; a place is left out if it is only known by its time
 * @param early whether other water of the particle goes on
 */
record Fate(Seeds.Start start, String exit, double share, double[] last, boolean early) {
  void write(Parcel parcel) {
    parcel.putText(exit).put(share).putArray(last).put(early ? 1 : 0);
  }

  static Fate read(Parcel parcel, Seeds.Start start) {
    return new Fate(start, parcel.text(), parcel.number(), parcel.array(), parcel.integer() == 1);
  }

  /**
   * Picks one fate for each particle, so that every exit gets its share of the particles. Each
   * takes, of those open to it, the exit that is furthest behind: error diffusion. A lone particle
   * thus follows its largest share.
   */
  static final class Allotment {
    private final Map<String, Double> owed = new HashMap<>();
    private int count;

    Fate pick(List<Fate> fates) {
      Map<String, Double> shares = new LinkedHashMap<>();
      fates.forEach(fate -> shares.merge(fate.exit, fate.share, Double::sum));
      shares.forEach((exit, share) -> owed.merge(exit, share, Double::sum));
      String exit =
          Collections.max(
              shares.keySet(), Comparator.comparingDouble(open -> owed.getOrDefault(open, 0.0)));
      owed.merge(exit, -1.0, Double::sum);
      // Among the fates of that exit, particles spread evenly by share. The first is the middle
      // one.
      double left = (0.5 + count++ * Samples.GOLDEN) % 1 * shares.getOrDefault(exit, 0.0);
      Fate chosen = fates.get(0);
      for (Fate fate : fates) {
        if (fate.exit.equals(exit) && left >= 0) {
          chosen = fate;
          left -= fate.share;
        }
      }
      return chosen;
    }
  }
}
