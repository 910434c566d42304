package org.mimflow.app.internal.run;

import java.util.Arrays;
import java.util.List;
import org.mimflow.InputException;
import org.mimflow.app.internal.query.Queries;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.poly.Vectors;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Location;

/**
 * A profile's points and values.
 *
 * @param values by formula and point; NaN outside the cells that conduct
 */
public record Transect(
    Queries.Profile profile, double[] distances, double[][] points, double[][] values) {
  /** Refuses a profile that misses the model. */
  static void check(Model model, Queries.Profile profile) {
    if (!model.communicator.any(
        Arrays.stream(along(profile, model).points)
            .anyMatch(at -> !model.mesh.locate(at).isEmpty()))) {
      throw new InputException(
          profile.origin()
              + ": profile "
              + Words.quote(profile.name())
              + " lies outside the mesh; move it");
    }
  }

  private static Transect along(Queries.Profile profile, Model model) {
    double[][] path =
        Arrays.stream(profile.path())
            .map(at -> Arrays.copyOf(at, model.mesh.spaceDimension()))
            .toArray(double[][]::new);
    double[] reached = new double[path.length];
    for (int i = 1; i < path.length; i++) {
      reached[i] = reached[i - 1] + Vectors.norm(Vectors.plus(path[i], -1, path[i - 1]));
    }
    double[] distances = new double[profile.count()];
    double[][] points = new double[distances.length][];
    for (int i = 0, end = 1; i < points.length; i++) {
      distances[i] = reached[path.length - 1] * i / (points.length - 1);
      while (end < path.length - 1 && reached[end] <= distances[i]) {
        end++;
      }
      double length = reached[end] - reached[end - 1];
      points[i] =
          Vectors.plus(
              path[end - 1],
              length == 0 ? 0 : (distances[i] - reached[end - 1]) / length,
              Vectors.plus(path[end], -1, path[end - 1]));
    }
    return new Transect(profile, distances, points, new double[profile.of().size()][points.length]);
  }

  /** On a face, a value is the mean of its cells'. All ranks ask together. */
  public static List<Transect> of(Results results) {
    List<Transect> all =
        results.source().queries().profiles().stream()
            .map(profile -> along(profile, results.model()))
            .toList();
    Model model = results.model();
    for (Transect one : all) {
      double[] counts = new double[one.points.length];
      for (int i = 0; i < counts.length; i++) {
        for (Location place : model.mesh.locate(one.points[i])) {
          counts[i]++;
          for (int f = 0; f < one.values.length; f++) {
            one.values[f][i] +=
                ResultSampler.at(results.solution().flow, one.profile.of().get(f), place);
          }
        }
      }
      model.communicator.sum(counts);
      for (double[] sums : one.values) {
        model.communicator.sum(sums);
        Arrays.setAll(sums, i -> sums[i] / counts[i]);
      }
    }
    return all;
  }
}
