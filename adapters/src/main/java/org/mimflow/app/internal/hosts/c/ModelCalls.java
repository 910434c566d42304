package org.mimflow.app.internal.hosts.c;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mimflow.InputException;
import org.mimflow.app.internal.casefile.Case;
import org.mimflow.app.internal.casefile.CaseReader;
import org.mimflow.app.internal.output.OutputFormat;
import org.mimflow.app.internal.run.Report;
import org.mimflow.app.internal.run.Results;
import org.mimflow.app.internal.run.Runner;
import org.mimflow.darcy.Solution;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.mesh.Gmsh;
import org.mimflow.mesh.Group;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.plan.Settings;
import org.mimflow.space.FormSpace;

/**
 * The functions of mimflow.h that read a mesh or solve a case. A handle is a number that is never
 * used again.
 */
final class ModelCalls {
  private record Solved(Results results, Report report) {}

  private static final Map<Integer, Object> OPEN = new ConcurrentHashMap<>();
  private static final AtomicInteger LAST = new AtomicInteger();

  private ModelCalls() {}

  static void run(String name, Call call) {
    switch (name) {
      case "mimflow_read_mesh" ->
          open(call, Gmsh.read(call.path(0)).mesh().refine(call.integer(0)));
      case "mimflow_mesh_sizes" -> {
        Mesh mesh = mesh(call);
        int[] sizes = {
          mesh.dimension(),
          mesh.spaceDimension(),
          mesh.geometryOrder(),
          mesh.cellCount(),
          mesh.groups().size()
        };
        for (int i = 0; i < sizes.length; i++) {
          call.writeIntegers(i, 0, sizes[i]);
        }
      }
      case "mimflow_mesh_nodes" -> nodes(call, mesh(call));
      case "mimflow_mesh_numbering" ->
          numbering(call, new FormSpace(mesh(call), call.form(1), call.integer(2)));
      case "mimflow_mesh_group" -> group(call, mesh(call));
      case "mimflow_mesh_group_name" ->
          call.writeIntegers(1, 0, call.writeText(0, chosenGroup(call).name(), call.count(2)));
      case "mimflow_solve" -> open(call, solve(call));
      case "mimflow_number" -> call.write(1, 0, solved(call).report.numberAt(call.text(0)));
      case "mimflow_report" ->
          call.writeIntegers(1, 0, call.writeText(0, solved(call).report.toJson(), call.count(1)));
      case "mimflow_sample" -> sample(call, solved(call).results.solution());
      case "mimflow_write" -> OutputFormat.save(solved(call).results, call.path(0));
      case "mimflow_close" -> {
        if (OPEN.remove(call.integer(0)) == null) {
          throw closed(call, "a mesh or a solution");
        }
      }
      default ->
          throw new InputException(
              name + " is not in the jars that were loaded; use those of the same SDK");
    }
  }

  private static void open(Call call, Object thing) {
    if (!call.has(1)) {
      throw new InputException("the place for the handle is NULL");
    }
    int handle = LAST.incrementAndGet();
    OPEN.put(handle, thing);
    call.writeIntegers(1, 0, handle);
  }

  private static InputException closed(Call call, String kind) {
    return new InputException("handle " + call.integer(0) + " is not " + kind + " that is open");
  }

  private static Solved solved(Call call) {
    if (OPEN.get(call.integer(0)) instanceof Solved solved) {
      return solved;
    }
    throw closed(call, "a solution");
  }

  private static Mesh mesh(Call call) {
    if (OPEN.get(call.integer(0)) instanceof Mesh mesh) {
      return mesh;
    }
    throw closed(call, "a mesh");
  }

  private static void nodes(Call call, Mesh mesh) {
    double[] anchor = new double[3];
    double[] nodes = new double[3 * Tensors.power(mesh.geometryOrder() + 1, mesh.dimension())];
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      mesh.nodes(cell, anchor, nodes);
      Arrays.setAll(nodes, i -> nodes[i] + anchor[i % 3]);
      call.write(0, cell, nodes);
    }
  }

  private static void numbering(Call call, FormSpace space) {
    call.writeIntegers(0, 0, space.size());
    int size = space.element().size();
    for (int i = 0; i < space.mesh().cellCount(); i++) {
      int cell = i;
      call.writeIntegers(
          1, cell, IntStream.range(0, size).map(function -> space.index(cell, function)).toArray());
      call.writeIntegers(
          2, cell, IntStream.range(0, size).map(function -> space.sign(cell, function)).toArray());
    }
  }

  private static Group chosenGroup(Call call) {
    List<Group> groups = mesh(call).groups();
    return groups.get(call.integer(1, "the group", 0, groups.size() - 1));
  }

  private static void group(Call call, Mesh mesh) {
    Group group = chosenGroup(call);
    int[] members =
        group.holdsFaces()
            ? mesh.sides(group)
            : IntStream.range(0, mesh.cellCount())
                .filter(cell -> mesh.contains(group, cell))
                .toArray();
    call.writeIntegers(0, 0, group.tag());
    call.writeIntegers(1, 0, group.holdsFaces() ? 1 : 0);
    call.writeIntegers(2, 0, members.length);
    call.writeIntegers(3, 0, members);
  }

  private static Solved solve(Call call) {
    Case source = CaseReader.read(call.path(0));
    Settings settings = Settings.defaults();
    int order = call.integer(0) < 0 ? source.unrefined().order() : call.integer(0);
    Results results =
        new Runner(source, settings)
            .run(order, call.integer(1) < 0 ? source.refine() : call.integer(1), null);
    List<String> warnings =
        Stream.concat(source.warnings().stream(), results.warnings().stream()).toList();
    return new Solved(results, Report.of(results).put("warnings", warnings));
  }

  private static void sample(Call call, Solution solution) {
    for (int i = 0, count = call.count(1); i < count; i++) {
      double[] point = call.read(0, i, 3);
      call.write(1, i, solution.pressure(point));
      call.write(2, i, Arrays.copyOf(solution.flux(point), 3));
    }
  }
}
