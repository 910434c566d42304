package org.mimflow.darcy.internal.subgrid;

import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.mimflow.element.Form;
import org.mimflow.element.FormElement;
import org.mimflow.element.MimeticBasis;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.space.internal.SideGrid;

/**
 * The mimetic element as a network. Its links are the sub-faces. Its nodes are the sub-cells and
 * then the sub-faces on each side, and their heads are the pressure's integrals against the edge
 * functions. In those terms Darcy's law is M q = the drop along each link.
 */
public final class SubGrid {
  public final int dimension;
  public final int order;
  public final int subCells;
  public final int perSide;
  public final int nodes;
  public final int links;

  /** By link: the nodes that a positive flow runs from and to. */
  public final int[] lower;

  public final int[] upper;

  /** By node, less the sub-cells: the link of a side's node. */
  public final int[] sideLinks;

  /** By node: its links. */
  public final int[][] linksOf;

  /** By sub-cell but the last: a link to a later one. They make a tree. */
  public final int[] onward;

  /** By link: the resistance of the two-point scheme over the diagonal of M. */
  final double[] lumping;

  /** Along an axis: the Gauss-Lobatto nodes, and between them the places of the heads. */
  final double[] stations;

  /** By link and by node: its place on the grid of stations, and then those of its corners. */
  final int[][] linkStations;

  final int[][] nodeStations;

  public SubGrid(int dimension, int order) {
    FormElement element = new FormElement(Form.FLUX, dimension, order);
    this.dimension = dimension;
    this.order = order;
    this.subCells = Tensors.power(order, dimension);
    this.perSide = subCells / order;
    this.nodes = subCells + 2 * dimension * perSide;
    this.links = element.size();
    this.sideLinks =
        Arrays.stream(SideGrid.subFaces(element)).flatMapToInt(Arrays::stream).toArray();
    this.lower = new int[links];
    this.upper = new int[links];
    this.onward = new int[subCells - 1];
    this.lumping = new double[links];
    int[][] linkPlaces = new int[links][];
    int[][] nodePlaces = new int[nodes][];
    this.stations = stations(order);
    Arrays.setAll(
        nodePlaces,
        node ->
            Arrays.stream(Tensors.digits(node, order, dimension))
                .map(digit -> 2 * digit + 1)
                .toArray());
    MimeticBasis basis = new MimeticBasis(order);
    double[] along = squares(basis::lagrange);
    double[] across = squares(basis::edge);
    for (int link = 0; link < links; link++) {
      linkPlaces[link] =
          connect(link, element.component(link), element.position(link), along, across);
    }
    for (int node = subCells; node < nodes; node++) {
      (isUpper(node) ? upper : lower)[sideLinks[node - subCells]] = node;
      nodePlaces[node] = linkPlaces[sideLinks[node - subCells]];
    }
    this.linkStations = Arrays.stream(linkPlaces).map(this::withCorners).toArray(int[][]::new);
    this.nodeStations = Arrays.stream(nodePlaces).map(this::withCorners).toArray(int[][]::new);
    this.linksOf = new int[nodes][];
    Arrays.setAll(
        linksOf,
        node ->
            IntStream.range(0, links)
                .filter(link -> lower[link] == node || upper[link] == node)
                .toArray());
  }

  private static double[] stations(int order) {
    double[] lobatto = Quadrature.lobattoNodes(order);
    double[] stations = new double[2 * order + 1];
    Arrays.setAll(
        stations,
        i ->
            i % 2 == 0
                ? lobatto[i / 2]
                : order == 1 ? 0 : Reduction.toMoments(order).get(1, i / 2));
    return stations;
  }

  private double[] squares(DoubleFunction<double[]> functions) {
    Quadrature rule = Quadrature.gauss(order + 1);
    Table products = Reduction.integrals(rule, functions).times(Table.at(rule.points(), functions));
    return IntStream.range(0, products.rows()).mapToDouble(i -> products.get(i, i)).toArray();
  }

  private int[] withCorners(int[] place) {
    IntStream corners =
        IntStream.range(0, 1 << dimension)
            .map(
                corner ->
                    Tensors.index(
                        IntStream.range(0, dimension)
                            .map(
                                axis ->
                                    place[axis] + place[axis] % 2 * (2 * (corner >> axis & 1) - 1))
                            .toArray(),
                        stations.length));
    return IntStream.concat(IntStream.of(Tensors.index(place, stations.length)), corners.distinct())
        .toArray();
  }

  /** Returns the digits of the link's place among the stations. */
  private int[] connect(int link, int axis, int[] position, double[] along, double[] across) {
    int[] place = Arrays.stream(position).map(digit -> 2 * digit + 1).toArray();
    place[axis]--;

    upper[link] = Tensors.index(position, order);
    lower[link] = upper[link] - Tensors.power(order, axis);
    if (position[axis] > 0 && position[axis] < order) {
      onward[lower[link]] = link;
    }
    lumping[link] =
        (stations[Math.min(place[axis] + 1, 2 * order)] - stations[Math.max(place[axis] - 1, 0)])
            / along[position[axis]];
    for (int other = 0; other < dimension; other++) {
      lumping[link] /=
          other == axis
              ? 1
              : (stations[place[other] + 1] - stations[place[other] - 1]) * across[position[other]];
    }
    return place;
  }

  /** A side's first node. */
  public int first(int side) {
    return subCells + side * perSide;
  }

  private boolean isUpper(int node) {
    return (node - subCells) / perSide % 2 == 1;
  }

  /** The sub-cell beside a side's node. */
  public int inward(int node) {
    return (isUpper(node) ? lower : upper)[sideLinks[node - subCells]];
  }

  /** At order 1, where each side has one link: the node of the side opposite a link. */
  public int opposite(int link) {
    return 1 + (link ^ 1);
  }

  /** The sub-cell that holds a reference point. */
  public int subCellAt(double[] reference) {
    int[] digits = new int[dimension];
    Arrays.setAll(
        digits,
        axis ->
            (int) IntStream.range(1, order).filter(i -> stations[2 * i] < reference[axis]).count());
    return Tensors.index(digits, order);
  }

  /** Adds what flows along the links to what leaves each node. */
  public void addOutflows(double[] flux, double[] outflows) {
    for (int link = 0; link < links; link++) {
      outflows[lower[link]] += flux[link];
      outflows[upper[link]] -= flux[link];
    }
  }
}
