package org.mimflow.app.internal.hosts.python;

import com.carrotsearch.hppc.DoubleArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import no.uib.cipr.matrix.DenseMatrix;
import no.uib.cipr.matrix.sparse.CompRowMatrix;
import org.mimflow.InputException;
import org.mimflow.app.internal.hosts.c.HostTables;
import org.mimflow.element.Form;
import org.mimflow.element.FormElement;
import org.mimflow.element.MimeticBasis;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Gmsh;
import org.mimflow.mesh.Group;
import org.mimflow.mesh.Mesh;
import org.mimflow.space.FormSpace;

/** What a finite-element program in Python needs: the element's tables, and meshes. */
final class HostCalls {
  private static final int MOST_GAUSS_POINTS = 128;

  private HostCalls() {}

  static Object element(Request request) {
    FormElement element =
        new FormElement(
            form(request.text("form")), request.integer("dimension"), request.integer("order"));
    int size = element.size();
    return switch (request.text("call")) {
      case "layout" ->
          Map.of(
              "nodes", new MimeticBasis(element.order()).nodes(),
              "components", IntStream.range(0, size).map(element::component).toArray(),
              "positions",
                  IntStream.range(0, size)
                      .flatMap(i -> Arrays.stream(element.position(i)))
                      .toArray());
      case "tabulate" -> tabulate(new HostTables(element), request);
      case "functionals" -> {
        HostTables tables = new HostTables(element);
        Quadrature rule = rule(request.integer("gauss_points"));
        yield List.of(
            new Wire.Array(tables.reductionPoints(rule), -1, element.dimension()),
            new Wire.Array(tables.reduction(rule), size, -1));
      }
      case "incidence" -> {
        CompRowMatrix matrix = element.incidence(form(request.text("target")));
        Memory.length((double) size * matrix.numRows(), "the matrix");
        // MTJ stores by columns, so this is the transpose.
        yield new Wire.Array(new DenseMatrix(matrix).getData(), size, -1);
      }
      case "mass" -> {
        Memory.length((double) size * size, "a mass matrix");
        int components = element.form().components(element.dimension());
        double[][] identity = new double[components][components];
        IntStream.range(0, components).forEach(c -> identity[c][c] = 1);
        yield new Wire.Array(
            element.mass(element.order() + 1, at -> identity).getData(), size, size);
      }
      default -> throw new IllegalStateException(request.text("call"));
    };
  }

  private static Form form(String name) {
    List<String> known =
        Arrays.stream(Form.values()).map(form -> form.name().toLowerCase(Locale.ROOT)).toList();
    if (!known.contains(name)) {
      throw new InputException("unknown form " + Words.quote(name) + Words.suggest(name, known));
    }
    return Form.valueOf(name.toUpperCase(Locale.ROOT));
  }

  private static Quadrature rule(int points) {
    if (points < 1 || points > MOST_GAUSS_POINTS) {
      throw new InputException(
          "gauss_points must be from 1 to " + MOST_GAUSS_POINTS + ", not " + points);
    }
    return Quadrature.gauss(points);
  }

  private static Wire.Array tabulate(HostTables tables, Request request) {
    int[] times =
        request.list("derivative", Integer.class).stream().mapToInt(count -> count).toArray();
    DoubleArrayList values = new DoubleArrayList();
    for (double[] point : request.list("points", double[].class)) {
      values.add(tables.derivative(times, point));
    }
    return new Wire.Array(values.toArray(), -1, tables.element.size());
  }

  private static int[] cellsOf(Mesh mesh, Group group) {
    return IntStream.range(0, mesh.cellCount())
        .filter(cell -> mesh.contains(group, cell))
        .toArray();
  }

  /** Each cell's nodes are evenly spaced in the reference cell, with the first axis fastest. */
  static Map<String, Object> mesh(Request request) {
    Gmsh file = Gmsh.read(request.path("file"));
    Mesh mesh = file.mesh().refine(request.integer("refine"));
    FormSpace numbers = new FormSpace(mesh, Form.POINT, mesh.geometryOrder());
    int perCell = Tensors.power(mesh.geometryOrder() + 1, mesh.dimension());
    double[] cells = new double[Memory.length((double) mesh.cellCount() * perCell, "the mesh")];
    double[] points = new double[Memory.length(3.0 * numbers.size(), "the mesh")];
    double[] anchor = new double[3];
    double[] offsets = new double[3 * perCell];
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      mesh.nodes(cell, anchor, offsets);
      for (int node = 0; node < perCell; node++) {
        int index = numbers.index(cell, node);
        cells[cell * perCell + node] = index;
        for (int axis = 0; axis < 3; axis++) {
          points[3 * index + axis] = anchor[axis] + offsets[3 * node + axis];
        }
      }
    }
    List<Object> groups = new ArrayList<>();
    for (Group group : mesh.groups()) {
      groups.add(
          Map.of(
              "name", group.name(),
              "tag", group.tag(),
              "holds_sides", group.holdsFaces(),
              "members", group.holdsFaces() ? mesh.sides(group) : cellsOf(mesh, group)));
    }
    return Map.of(
        "dimension", mesh.dimension(),
        "space", mesh.spaceDimension(),
        "order", mesh.geometryOrder(),
        "points", new Wire.Array(points, -1, 3),
        "cells", new Wire.Array(cells, -1, perCell),
        "groups", groups,
        "warnings", file.warnings());
  }
}
