// deal.II has changed its conventions for faces between releases, with no sign to a custom element.
// So the element is tried on two cells before its first use.
#pragma once

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/vector.h>
#include <mimflow/internal/calls.h>

namespace mimflow::internal {

/** The largest jump of the normal flux of a function whose free unknowns all differ. */
template <int dim>
double normal_jump(const dealii::Triangulation<dim> &triangulation,
                   const dealii::FiniteElement<dim> &fe) {
  using namespace dealii;
  DoFHandler<dim> dofs(triangulation);
  dofs.distribute_dofs(fe);
  AffineConstraints<double> hanging;
  DoFTools::make_hanging_node_constraints(dofs, hanging);
  hanging.close();
  Vector<double> u(dofs.n_dofs());
  for (unsigned int i = 0; i < u.size(); ++i) u[i] = std::sin(1.0 + i);
  hanging.distribute(u);

  const MappingQ<dim> mapping(1);
  const QGauss<dim - 1> rule(fe.degree);
  FEFaceValues<dim> here(mapping, fe, rule, update_values | update_normal_vectors);
  FEFaceValues<dim> whole(mapping, fe, rule, update_values);
  FESubfaceValues<dim> part(mapping, fe, rule, update_values);
  const FEValuesExtractors::Vector flux(0);
  std::vector<Tensor<1, dim>> ours(rule.size()), theirs(rule.size());
  double largest = 0;
  for (const auto &cell : dofs.active_cell_iterators()) {
    for (const unsigned int face : cell->face_indices()) {
      if (cell->at_boundary(face) || cell->face(face)->has_children()) continue;
      here.reinit(cell, face);
      here[flux].get_function_values(u, ours);
      if (cell->neighbor_is_coarser(face)) {
        const auto [side, child] = cell->neighbor_of_coarser_neighbor(face);
        part.reinit(cell->neighbor(face), side, child);
        part[flux].get_function_values(u, theirs);
      } else {
        whole.reinit(cell->neighbor(face), cell->neighbor_of_neighbor(face));
        whole[flux].get_function_values(u, theirs);
      }
      for (unsigned int q = 0; q < rule.size(); ++q)
        largest = std::max(largest, std::abs((ours[q] - theirs[q]) * here.normal_vector(q)));
    }
  }
  return largest;
}

/** Throws unless the normal flux is continuous across whole and hanging faces, however turned. */
template <int dim>
void verify_continuity(const dealii::FiniteElement<dim> &fe) {
  // A wrong convention gives jumps near 1.
  constexpr double round_off = 1e-9;
  for (int way = 0; way < (dim == 3 ? 8 : 1); ++way) {
    dealii::Triangulation<dim> cells;
    if constexpr (dim == 3)
      dealii::GridGenerator::non_standard_orientation_mesh(cells, way & 1, way & 2, way & 4, false);
    else
      dealii::GridGenerator::subdivided_hyper_cube(cells, 2);
    const double whole = normal_jump(cells, fe);
    cells.begin_active()->set_refine_flag();
    cells.execute_coarsening_and_refinement();
    if (!(whole < round_off && normal_jump(cells, fe) < round_off))
      throw Error(MIMFLOW_DEFECT,
                  "the flux of FE_Mimetic is not continuous across faces in "
                  "deal.II " DEAL_II_PACKAGE_VERSION
                  ", so results would be wrong; use deal.II 9.4 to 9.8, or a later mimflow");
  }
}

}  // namespace mimflow::internal
