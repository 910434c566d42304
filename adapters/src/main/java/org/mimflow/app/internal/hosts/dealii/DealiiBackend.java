package org.mimflow.app.internal.hosts.dealii;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import java.util.BitSet;
import no.uib.cipr.matrix.DenseMatrix;
import org.mimflow.InputException;
import org.mimflow.ResourceException;
import org.mimflow.app.internal.hosts.natives.NativeBuild;
import org.mimflow.darcy.internal.integrals.Resistance;
import org.mimflow.darcy.internal.integrals.RobinTerms;
import org.mimflow.darcy.internal.mixed.Discretization;
import org.mimflow.darcy.internal.mixed.Flow;
import org.mimflow.darcy.internal.mixed.MixedSystem;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.darcy.internal.steady.Backend;
import org.mimflow.element.Form;
import org.mimflow.element.MimeticBasis;
import org.mimflow.element.internal.Reduction;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.poly.Legendre;
import org.mimflow.internal.poly.Quadrature;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.internal.util.Memory;
import org.mimflow.internal.util.Words;
import org.mimflow.mesh.Mesh;
import org.mimflow.solver.internal.amg.SparseMatrix;
import org.mimflow.solver.internal.krylov.StoppingCriterion;
import org.mimflow.solver.internal.plan.Effort;
import org.mimflow.solver.internal.plan.Settings;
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
  public Flow solve(Discretization discretization, Settings settings) {
    Model model = discretization.model();
    if (model.mesh.spaceDimension() > model.dimension) {
      throw new InputException(
          "--solver dealii cannot solve on a surface in space; use the default solver");
    }
    if (!discretization.fitted().isEmpty() || (model.order == 1 && model.problem.axisymmetric())) {
      model.warnings.add(
          "--solver dealii only samples the permeability and the radius, and misses what they do within a cell; use the default solver, or refine");
    }
    discretization.requirePlain(name());
    MixedSystem paper = new MixedSystem(discretization, discretization.steadyLoads());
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
        throw StoppingCriterion.failure(
            1, "the residual of UMFPACK is " + Words.number(residual, 2));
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

  private static int perCell(MixedSystem paper) {
    return paper.fluxes.element().size() + paper.model.subCells;
  }

  /** Nodes are measured from the first cell, so that map coordinates cost no digits. */
  private static Dealii.MixedSystem create(Model model) {
    Mesh mesh = model.mesh;
    FormSpace corners = new FormSpace(mesh, Form.POINT, 1);
    DoubleArrayList nodes = new DoubleArrayList();
    IntArrayList vertices = new IntArrayList();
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

  private static void constrain(MixedSystem paper, Dealii.MixedSystem system) {
    DoubleArrayList given = new DoubleArrayList();
    IntArrayList pinned = new IntArrayList();
    BitSet free = (BitSet) paper.constraints.free.clone();
    for (int cell = 0; cell < paper.model.mesh.cellCount(); cell++) {
      for (int function = 0; function < paper.fluxes.element().size(); function++) {
        int index = paper.fluxes.index(cell, function);
        given.add(
            paper.given.get(index)
                ? paper.fluxes.sign(cell, function) * paper.givenFlows[index]
                : Double.NaN);
      }
      if (free.get(paper.constraints.parts[cell])) {
        pinned.add(cell);
        free.clear(paper.constraints.parts[cell]);
      }
    }
    system.constrain(given.toArray(), pinned.toArray(), pinned.size());
  }

  private static void assemble(MixedSystem paper, Dealii.MixedSystem system) {
    Model model = paper.model;
    Resistance resistance = new Resistance(model, Lanes.SCALAR, Quadrature.gauss(model.order + 1));
    RobinTerms leaks = paper.discretization.robin();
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

  private static Flow flow(MixedSystem paper, double[] solution, double residual) {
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
    return paper.flow(
        flux,
        paper.inEachCell(toLegendre, pressure),
        Effort.of("umfpack", "a factorization of the saddle-point system by UMFPACK", 1, residual));
  }
}
