// deal.II's side of --solver dealii. Java's arrays go cell by cell, in the order of the C
// interface: a cell's flux functions, then its pressures.
#pragma once

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <mimflow/fe_mimetic.h>
#include <mimflow/gmsh.h>

#include <variant>

namespace mimflow::bridge {

template <int dim>
class Darcy {
  using Cell = typename dealii::DoFHandler<dim>::active_cell_iterator;

  // One of deal.II's shape functions is a multiple of one of Java's.
  struct Match {
    int function;
    double factor;
  };

 public:
  Darcy(int order, int geometry_order, int count, const double *nodes, const int *vertices)
      : basis(MIMFLOW_FLUX, order),
        cells(std::make_shared<internal::CurvedCells<dim>>(geometry_order, count, nodes, vertices,
                                                           triangulation)),
        mapping(cells),
        fe(FE_Mimetic<dim>(order), 1, FE_MimeticPressure<dim>(order), 1),
        dofs(triangulation),
        values(mapping, fe, dealii::QGauss<dim>(order + 1),
               dealii::update_values | dealii::update_JxW_values),
        divergence(divergence_matrix()),
        indices(fe.n_dofs_per_cell()) {
    dofs.distribute_dofs(fe);
    for (const auto &shape : basis.shapes)
      functions[{shape.component, shape.position}] = shape.function;
  }

  int unknowns() const { return dofs.n_dofs(); }

  // A flow that is not given is NaN. One pressure is held in each of the pinned cells.
  void constrain(const double *given, const int *pinned, int count) {
    for (int cell = 0; cell < static_cast<int>(cells->turns.size()); ++cell) {
      const std::vector<Match> matches = visit(cell);
      for (unsigned int i = 0; i < indices.size(); ++i) {
        if (!is_flux(i) || std::isnan(given[cell * basis.size() + matches[i].function])) continue;
        constraints.add_line(indices[i]);
        constraints.set_inhomogeneity(
            indices[i], given[cell * basis.size() + matches[i].function] / matches[i].factor);
      }
      if (std::binary_search(pinned, pinned + count, cell)) constraints.add_line(indices.back());
    }
    constraints.close();
    dealii::DynamicSparsityPattern couplings(dofs.n_dofs());
    dealii::DoFTools::make_sparsity_pattern(dofs, couplings, constraints, false);
    pattern.copy_from(couplings);
    matrix.reinit(pattern);
    right_side.reinit(dofs.n_dofs());
  }

  // The resistivity is 3 x 3 at each Gauss point. Leaks, if any, add to the flux mass matrix.
  void assemble(int cell, const double *resistivity, const double *leaks, const double *loads) {
    const std::vector<Match> matches = visit(cell);
    dealii::FullMatrix<double> local(indices.size());
    values.reinit(at(cell));
    std::vector<dealii::Tensor<1, dim>> flux(indices.size());
    for (const unsigned int q : values.quadrature_point_indices()) {
      dealii::Tensor<2, dim> weight;
      for (int i = 0; i < dim * dim; ++i)
        weight[i / dim][i % dim] =
            values.JxW(q) *
            resistivity[9 * cells->turns[cell].point(q, basis.order + 1) + 3 * (i / dim) + i % dim];
      for (const unsigned int i : values.dof_indices())
        flux[i] = values[dealii::FEValuesExtractors::Vector(0)].value(i, q);
      for (unsigned int i = 0; i < basis.size(); ++i) {
        const dealii::Tensor<1, dim> weighted = weight * flux[i];
        for (unsigned int j = 0; j < basis.size(); ++j) local(i, j) += weighted * flux[j];
      }
    }
    // Pressure is measured in a unit that brings both blocks near 1.
    if (unit == 0) unit = local(0, 0);
    dealii::Vector<double> load(indices.size());
    for (const unsigned int i : values.dof_indices()) {
      load[i] = matches[i].factor * loads[matches[i].function] / (is_flux(i) ? unit : -1);
      for (unsigned int j = 0; j < basis.size(); ++j) {
        if (!is_flux(i)) {
          local(i, j) = local(j, i) = -face_sign(at(cell), j) * divergence(i, j);
          continue;
        }
        if (leaks)
          local(i, j) += matches[i].factor * matches[j].factor *
                         leaks[matches[i].function * basis.size() + matches[j].function];
        local(i, j) /= unit;
      }
    }
    constraints.distribute_local_to_global(local, load, indices, matrix, right_side);
  }

  // Returns the relative residual.
  double solve(double *by_cell) {
    dealii::SparseDirectUMFPACK inverse;
    inverse.initialize(matrix);
    dealii::Vector<double> solution(dofs.n_dofs()), residual(right_side);
    for (int pass = 0; pass < 2; ++pass) {
      inverse.solve(residual);
      solution += residual;
      matrix.residual(residual, solution, right_side);
    }
    constraints.distribute(solution);
    for (std::size_t cell = 0; cell < cells->turns.size(); ++cell) {
      const std::vector<Match> matches = visit(cell);
      for (unsigned int i = 0; i < indices.size(); ++i)
        by_cell[cell * indices.size() + matches[i].function] =
            matches[i].factor * solution[indices[i]] * (is_flux(i) ? 1 : unit);
    }
    return residual.all_zero() ? 0
                               : residual.l2_norm() / (right_side.l2_norm() + solution.l2_norm());
  }

 private:
  Cell at(int cell) const { return Cell(&triangulation, 0, cell, &dofs); }

  // Pressures belong to the interior, and to the second element, so they come last.
  bool is_flux(unsigned int shape) const { return shape < basis.size(); }

  int face_sign(const Cell &cell, unsigned int shape) const {
    const unsigned int face = shape / basis.per_face();
    return dim == 3 && face < 2 * dim && !cell->face_orientation(face) ? -1 : 1;
  }

  // The pairing of pressure with divergence has no metric, so the unit cell serves for all.
  dealii::FullMatrix<double> divergence_matrix() const {
    const dealii::QGauss<dim> rule(basis.order);
    dealii::FullMatrix<double> pairing(fe.n_dofs_per_cell());
    std::vector<double> divergences(basis.size());
    for (unsigned int q = 0; q < rule.size(); ++q) {
      for (unsigned int j = 0; j < basis.size(); ++j) {
        const int axis = basis.shapes[j].component;
        divergences[j] = fe.shape_grad_component(j, rule.point(q), axis)[axis];
      }
      for (unsigned int i = basis.size(); i < pairing.m(); ++i) {
        const double test = rule.weight(q) * fe.shape_value(i, rule.point(q));
        for (unsigned int j = 0; j < basis.size(); ++j) pairing(i, j) += test * divergences[j];
      }
    }
    return pairing;
  }

  // Fetches a cell's indices, and matches its shape functions.
  std::vector<Match> visit(int cell) {
    at(cell)->get_dof_indices(indices);
    const internal::Turn<dim> &turn = cells->turns[cell];
    std::vector<Match> matches;
    for (const auto &shape : basis.shapes) {
      std::array<int, dim> position;
      for (int axis = 0; axis < dim; ++axis) {
        const int last = basis.order - (axis != shape.component);
        position[turn.axes[axis]] =
            turn.reverses(axis) ? last - shape.position[axis] : shape.position[axis];
      }
      const double sign = shape.sign * face_sign(at(cell), matches.size()) *
                          (turn.reverses(shape.component) ? -1 : 1);
      matches.push_back({functions.at({turn.axes[shape.component], position}), sign});
    }
    for (int i = 0, first = basis.size(); matches.size() < indices.size(); ++i)
      matches.push_back({first + turn.point(i, basis.order), 1 << dim});
    return matches;
  }

  const internal::Basis<dim> basis;
  dealii::Triangulation<dim> triangulation;
  const std::shared_ptr<const internal::CurvedCells<dim>> cells;
  const GmshMapping<dim> mapping;
  const dealii::FESystem<dim> fe;
  dealii::DoFHandler<dim> dofs;
  dealii::FEValues<dim> values;
  const dealii::FullMatrix<double> divergence;
  std::vector<dealii::types::global_dof_index> indices;
  std::map<std::pair<int, std::array<int, dim>>, int> functions;
  dealii::AffineConstraints<double> constraints;
  dealii::SparsityPattern pattern;
  dealii::SparseMatrix<double> matrix;
  dealii::Vector<double> right_side;
  double unit = 0;
};

// The same for a dimension that is known only at run time.
class MixedSystem {
 public:
  MixedSystem(int dimension, int order, int geometry_order, int cells, const double *nodes,
              const int *vertices) {
    if (dimension == 2)
      problem = std::make_unique<Darcy<2>>(order, geometry_order, cells, nodes, vertices);
    else
      problem = std::make_unique<Darcy<3>>(order, geometry_order, cells, nodes, vertices);
  }

  int unknowns() {
    return std::visit([](auto &darcy) { return darcy->unknowns(); }, problem);
  }

  void constrain(const double *given, const int *pinned, int count) {
    std::visit([&](auto &darcy) { darcy->constrain(given, pinned, count); }, problem);
  }

  void assemble(int cell, const double *resistivity, const double *leaks, const double *loads) {
    std::visit([&](auto &darcy) { darcy->assemble(cell, resistivity, leaks, loads); }, problem);
  }

  double solve(double *by_cell) {
    return std::visit([&](auto &darcy) { return darcy->solve(by_cell); }, problem);
  }

 private:
  std::variant<std::unique_ptr<Darcy<2>>, std::unique_ptr<Darcy<3>>> problem;
};

}  // namespace mimflow::bridge
