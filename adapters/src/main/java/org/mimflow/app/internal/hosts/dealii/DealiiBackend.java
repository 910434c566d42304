package org.mimflow.app.internal.hosts.dealii;

import java.util.BitSet;
import no.uib.cipr.matrix.DenseMatrix;
import org.mimflow.InputException;
import org.mimflow.ResourceException;
import org.mimflow.app.internal.hosts.natives.NativeBuild;
import org.mimflow.darcy.internal.Backend;
import org.mimflow.darcy.internal.Flow;
import org.mimflow.darcy.internal.Leaks;
import org.mimflow.darcy.internal.Model;
import org.mimflow.darcy.internal.Resistance;
import org.mimflow.darcy.internal.Settings;
import org.mimflow.darcy.internal.saddle.PaperSystem;
import org.mimflow.element.Form;
import org.mimflow.element.MimeticBasis;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.DoubleList;
import org.mimflow.internal.IntList;
import org.mimflow.internal.Legendre;
import org.mimflow.internal.Memory;
import org.mimflow.internal.Quadrature;
import org.mimflow.internal.Table;
import org.mimflow.internal.Tensors;
import org.mimflow.internal.Words;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.dense.Lanes;
import org.mimflow.solver.internal.sparse.SparseMatrix;
import org.mimflow.solver.internal.sparse.Stopping;
import org.mimflow.space.FormSpace;

/**
 * Java supplies the curved cells, the tensor at each Gauss point and the loads. deal.II numbers the
 * unknowns, assembles the matrix with FEValues, and solves by UMFPACK.
 */
public final class DealiiBackend implements Backend {
  /** What a direct solve may leave, however small the tolerance. */
  private static final double ROUND_OFF = 1e-11;

  @Override
  public String name() {
    return "dealii";
  }

  @Override
  public Flow solve(Model model, Settings settings) {
    if (model.mesh.spaceDimension() > model.dimension) {
      throw new InputException(
          "--solver dealii cannot solve on a surface in space; use the default solver");
    }
    if (!model.fitted.isEmpty() || (model.order == 1 && model.problem.axisymmetric())) {
      model.warnings.add(
          "--solver dealii only samples the permeability and the radius, and misses what they do within a cell; use the default solver, or refine");
    }
    PaperSystem paper = new PaperSystem(model);
    NativeBuild.load(NativeBuild.Part.DEALII, Dealii.class, System.err::println);
    settings.progress().begin("assemble");
    try (Dealii.MixedSystem system = create(model)) {
      if (system.unknowns() != paper.fluxes.size() + paper.sources.length) {
        throw new InputException(
            "deal.II cannot part two cells that share all corners of a face, as at a drain or barrier one cell wide; refine once, or use the default solver");
      }
      constrain(paper, system);
      assemble(paper, system);
      settings.progress().begin("solve");
      double[] solution =
          new double
              [Memory.length((double) model.mesh.cellCount() * perCell(paper), "the solution")];
      double residual = system.solve(solution);
      if (!(residual <= Math.max(settings.tolerance(), ROUND_OFF))) {
        throw Stopping.failure(1, "the residual of UMFPACK is " + Words.number(residual, 2));
      }
      return flow(paper, solution, residual);
    } catch (RuntimeException failure) {
      // This is how JavaCPP passes on an exception of C++.
      if (failure.getClass() != RuntimeException.class) {
        throw failure;
      }
      throw new ResourceException(
          "deal.II failed: "
              + String.valueOf(failure.getMessage()).strip()
              + "; use the default solver");
    }
  }

  private static int perCell(PaperSystem paper) {
    return paper.fluxes.element().size() + paper.model.subCells;
  }

  /** Nodes are measured from the first cell, so that map coordinates cost no digits. */
  private static Dealii.MixedSystem create(Model model) {
    Mesh mesh = model.mesh;
    FormSpace corners = new FormSpace(mesh, Form.POINT, 1);
    DoubleList nodes = new DoubleList();
    IntList vertices = new IntList();
    double[] origin = mesh.map(0).position(new double[model.dimension]);
    double[] anchor = new double[3];
    double[] offsets = new double[3 * Tensors.power(mesh.geometryOrder() + 1, model.dimension)];
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      mesh.nodes(cell, anchor, offsets);
      for (int i = 0; i < offsets.length; i++) {
        nodes.add((anchor[i % 3] - origin[i % 3]) + offsets[i]);
      }
      for (int corner = 0; corner < 1 << model.dimension; corner++) {
        vertices.add(corners.index(cell, corner));
      }
    }
    return new Dealii.MixedSystem(
        model.dimension,
        model.order,
        mesh.geometryOrder(),
        mesh.cellCount(),
        nodes.toArray(),
        vertices.toArray());
  }

  private static void constrain(PaperSystem paper, Dealii.MixedSystem system) {
    DoubleList given = new DoubleList();
    IntList pinned = new IntList();
    BitSet free = (BitSet) paper.anchors.free.clone();
    for (int cell = 0; cell < paper.model.mesh.cellCount(); cell++) {
      for (int function = 0; function < paper.fluxes.element().size(); function++) {
        int index = paper.fluxes.index(cell, function);
        given.add(
            paper.given.get(index)
                ? paper.fluxes.sign(cell, function) * paper.givenFlows[index]
                : Double.NaN);
      }
      if (free.get(paper.anchors.parts[cell])) {
        pinned.add(cell);
        free.clear(paper.anchors.parts[cell]);
      }
    }
    system.constrain(given.toArray(), pinned.toArray(), pinned.size());
  }

  private static void assemble(PaperSystem paper, Dealii.MixedSystem system) {
    Model model = paper.model;
    Resistance resistance = new Resistance(model, Lanes.SCALAR, Quadrature.gauss(model.order + 1));
    Leaks leaks = new Leaks(model);
    double[] tested = new double[paper.sources.length];
    SparseMatrix.of(paper.pairing()).multiply(paper.sources, tested, false);
    double[] force = paper.force.clone();
    int fluxes = paper.fluxes.element().size();
    for (int cell = 0; cell < model.mesh.cellCount(); cell++) {
      double[] loads = new double[perCell(paper)];
      for (int function = 0; function < fluxes; function++) {
        // The first cell that has an unknown brings all of its load.
        loads[function] =
            paper.fluxes.sign(cell, function) * force[paper.fluxes.index(cell, function)];
        force[paper.fluxes.index(cell, function)] = 0;
      }
      System.arraycopy(tested, cell * model.subCells, loads, fluxes, model.subCells);
      double[] leakage = null;
      if (leaks.resistances.containsKey(cell)) {
        DenseMatrix matrix = new DenseMatrix(fluxes, fluxes);
        paper.addLeaks(leaks.resistances.get(cell), matrix);
        leakage = matrix.getData();
      }
      system.assemble(cell, resistance.inSpace(cell), leakage, loads);
    }
  }

  private static Flow flow(PaperSystem paper, double[] solution, double residual) {
    Model model = paper.model;
    int fluxes = paper.fluxes.element().size();
    double[] flux = new double[paper.fluxes.size()];
    double[] pressure = new double[paper.sources.length];
    for (int cell = 0, at = 0; cell < model.mesh.cellCount(); cell++, at += perCell(paper)) {
      for (int function = 0; function < fluxes; function++) {
        flux[paper.fluxes.index(cell, function)] =
            paper.fluxes.sign(cell, function) * solution[at + function];
      }
      System.arraycopy(solution, at + fluxes, pressure, cell * model.subCells, model.subCells);
    }
    Quadrature rule = Quadrature.gauss(model.order);
    Table toLegendre =
        Reduction.integrals(rule, x -> Legendre.duals(model.order, x))
            .times(Table.at(rule.points(), new MimeticBasis(model.order)::edge));
    return new Flow(
        model,
        paper.anchors,
        paper.loads,
        paper.fluxes,
        flux,
        paper.inEachCell(toLegendre, pressure),
        paper.loads.sources(),
        1,
        residual);
  }
}
