package org.mimflow.mesh.internal.msh;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The shapes of Gmsh's elements, each a product of simplices: a quadrilateral is line x line, a
 * prism triangle x line. Vertices, edges and faces are in the order of Gmsh's reference manual.
 */
enum Shape {
  POINT("point", "", "", "", ""),
  LINE("line", "1", "0 1", "01", ""),
  TRIANGLE("triangle", "2", "00 10 01", "01 12 20", ""),
  QUADRILATERAL("quadrilateral", "11", "00 10 11 01", "01 12 23 30", ""),
  TETRAHEDRON("tetrahedron", "3", "000 100 010 001", "01 12 20 30 32 31", "021 013 032 312"),
  PRISM(
      "prism",
      "21",
      "000 100 010 001 101 011",
      "01 02 03 12 14 25 34 35 45",
      "021 345 0143 0352 1254"),
  HEXAHEDRON(
      "hexahedron",
      "111",
      "000 100 110 010 001 101 111 011",
      "01 03 04 12 15 23 26 37 45 47 56 67",
      "0321 0154 0473 1265 2376 4567"),
  /** Read only to be refused: it is no product of simplices. */
  PYRAMID("pyramid", "3", "000 100 110 010 001", "01 03 04 12 14 23 24 34", "");

  private final String noun;
  private final String factors;
  private final String vertices;
  private final String edges;
  private final String faces;

  Shape(String noun, String factors, String vertices, String edges, String faces) {
    this.noun = noun;
    this.factors = factors;
    this.vertices = vertices;
    this.edges = edges;
    this.faces = faces;
  }

  private static int[][] digits(String words) {
    List<int[]> rows = new ArrayList<>();
    for (String word : words.split(" ", -1)) {
      int[] row = new int[word.length()];
      Arrays.setAll(row, i -> word.charAt(i) - '0');
      rows.add(row);
    }
    return rows.toArray(new int[0][]);
  }

  /** The dimensions of the simplices. */
  int[] factors() {
    return digits(factors)[0];
  }

  int[][] vertices() {
    return digits(vertices);
  }

  int[][] edges() {
    return edges.isEmpty() ? new int[0][] : digits(edges);
  }

  int[][] faces() {
    return faces.isEmpty() ? new int[0][] : digits(faces);
  }

  int dimension() {
    return vertices.isEmpty() ? 0 : vertices.indexOf(' ');
  }

  boolean isCube() {
    return factors.length() == dimension();
  }

  String count(long count) {
    return count
        + " "
        + (count == 1 ? noun : noun.endsWith("on") ? noun.replace("on", "a") : noun + "s");
  }
}
