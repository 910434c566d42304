package org.mimflow.darcy.internal.problem;

import java.util.List;
import org.mimflow.InputException;
import org.mimflow.darcy.Boundary;
import org.mimflow.darcy.Exchange;
import org.mimflow.darcy.Material;
import org.mimflow.darcy.Well;
import org.mimflow.mesh.Mesh;

/** A flow problem as its author stated it, on the whole mesh or on one rank's piece of it. */
public record Problem(
    Mesh mesh,
    int order,
    List<Material> materials,
    List<Boundary> boundaries,
    List<Well> wells,
    Fluid fluid,
    boolean axisymmetric,
    Periodicity periodicity,
    Subdomain piece,
    List<Exchange> exchanges,
    boolean waterTable) {

  public Problem with(List<Material> rocks, List<Boundary> sides, List<Well> bores) {
    return new Problem(
        mesh,
        order,
        rocks,
        sides,
        bores,
        fluid,
        axisymmetric,
        periodicity,
        piece,
        exchanges,
        waterTable);
  }

  public Problem with(Fluid liquid, boolean ring, Periodicity joins) {
    return new Problem(
        mesh,
        order,
        materials,
        boundaries,
        wells,
        liquid,
        ring,
        joins,
        piece,
        exchanges,
        waterTable);
  }

  public Problem with(List<Exchange> waters, boolean drains) {
    return new Problem(
        mesh,
        order,
        materials,
        boundaries,
        wells,
        fluid,
        axisymmetric,
        periodicity,
        piece,
        waters,
        drains);
  }

  /** Whether a 2D mesh is seen from above, with a transmissivity that follows the head. */
  public boolean isPlanView() {
    return waterTable && materials.stream().anyMatch(material -> material.bottom().isPresent());
  }

  /** Whether its equations take Newton's method. */
  public boolean isNonlinear() {
    return waterTable
        || exchanges.stream()
            .anyMatch(exchange -> exchange.floor().isPresent() || exchange.ceiling().isPresent())
        || boundaries.stream().anyMatch(boundary -> boundary.floor().isPresent());
  }

  public Problem on(Mesh part, Subdomain place) {
    return new Problem(
        part,
        order,
        materials,
        boundaries,
        wells,
        fluid,
        axisymmetric,
        periodicity,
        place,
        exchanges,
        waterTable);
  }

  /** A problem that states nothing yet. */
  public static Problem bare(Mesh mesh, int order) {
    return new Problem(
        mesh,
        order,
        List.of(),
        List.of(),
        List.of(),
        Fluid.UNIT,
        false,
        Periodicity.UNSTATED,
        Subdomain.WHOLE,
        List.of(),
        false);
  }

  public static int mostOrder(int dimension) {
    return dimension == 2 ? 32 : 14;
  }

  public static void checkOrder(int order, int dimension) {
    if (order < 1 || order > mostOrder(dimension)) {
      throw new InputException(
          "order must be from 1 to "
              + mostOrder(dimension)
              + " in "
              + dimension
              + "D, not "
              + order);
    }
  }

  public Problem on(Mesh other, int otherOrder) {
    return new Problem(
        other,
        otherOrder,
        materials,
        boundaries,
        wells,
        fluid,
        axisymmetric,
        periodicity,
        Subdomain.WHOLE,
        exchanges,
        waterTable);
  }
}
