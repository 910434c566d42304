// Two functions of VectorTools assume more than a FiniteElement promises. The overloads here are
// more specialized, so ordinary calls find them; for other elements they change nothing.
#pragma once

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q1.h>
#include <deal.II/hp/mapping_collection.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/vector_element_access.h>
#include <deal.II/numerics/vector_tools_boundary.h>
#include <deal.II/numerics/vector_tools_interpolate.h>
#include <mimflow/internal/elements.h>

namespace mimflow::internal {

/** Our flux element if it starts at this component, also deep within a system, and else null. */
template <int dim>
const dealii::FiniteElement<dim> *flux_element(const dealii::FiniteElement<dim> &fe,
                                               unsigned int component) {
  const auto [base, within] = fe.component_to_base_index(component);
  if (&fe.base_element(base) != &fe) return flux_element(fe.base_element(base), within);
  return within == 0 && fe.get_name().rfind("FE_Mimetic<", 0) == 0 ? &fe : nullptr;
}

template <int dim>
bool has_flux(const dealii::DoFHandler<dim> &dofs, unsigned int component) {
  const auto &elements = dofs.get_fe_collection();
  for (unsigned int index = 0; index < elements.size(); ++index)
    if (flux_element(elements[index], component)) return true;
  return false;
}

/** As in hp::FEValues, a lone mapping serves every element. */
template <int dim>
const dealii::Mapping<dim> &mapping_of(const dealii::hp::MappingCollection<dim> &mappings,
                                       unsigned int index) {
  return mappings[mappings.size() > 1 ? index : 0];
}

/** The L2 projection of the flow for a unit of reference area, which is what Raviart-Thomas gets.
 */
template <int dim>
void project_flux(const dealii::DoFHandler<dim> &dofs, unsigned int first,
                  const dealii::Function<dim> &field, dealii::types::boundary_id boundary,
                  dealii::AffineConstraints<double> &constraints,
                  const dealii::Mapping<dim> &mapping, unsigned int element) {
  using namespace dealii;
  const FiniteElement<dim> &fe = dofs.get_fe(element);
  const QGauss<dim - 1> rule(2 * fe.degree);
  FEFaceValues<dim> values(
      mapping, fe, rule,
      update_values | update_normal_vectors | update_quadrature_points | update_JxW_values);
  const FEValuesExtractors::Vector flux(first);
  const unsigned int offset = field.n_components == dim ? 0 : first;
  std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
  Vector<double> given(field.n_components);
  for (const auto &cell : dofs.active_cell_iterators()) {
    if (cell->is_artificial() || cell->active_fe_index() != element) continue;
    for (const unsigned int face : cell->face_indices()) {
      if (cell->face(face)->boundary_id() != boundary) continue;
      values.reinit(cell, face);
      cell->get_dof_indices(indices);
      std::vector<unsigned int> shapes;
      for (unsigned int i = 0; i < fe.n_dofs_per_face(); ++i)
        if (fe.get_nonzero_components(fe.face_to_cell_index(i, face))[first])
          shapes.push_back(fe.face_to_cell_index(i, face));
      FullMatrix<double> mass(shapes.size());
      Vector<double> moments(shapes.size()), flows(shapes.size());
      for (const unsigned int q : values.quadrature_point_indices()) {
        const Tensor<1, dim> area = values.normal_vector(q) * (values.JxW(q) / rule.weight(q));
        field.vector_value(values.quadrature_point(q), given);
        for (unsigned int i = 0; i < shapes.size(); ++i)
          flows[i] = values[flux].value(shapes[i], q) * area;
        for (unsigned int i = 0; i < shapes.size(); ++i) {
          for (int c = 0; c < dim; ++c)
            moments[i] += rule.weight(q) * flows[i] * given[offset + c] * area[c];
          for (unsigned int j = 0; j < shapes.size(); ++j)
            mass(i, j) += rule.weight(q) * flows[i] * flows[j];
        }
      }
      mass.gauss_jordan();
      mass.vmult(flows, moments);
      for (unsigned int i = 0; i < shapes.size(); ++i) {
        const types::global_dof_index index = indices[shapes[i]];
        if (!constraints.can_store_line(index) || constraints.is_constrained(index)) continue;
        constraints.add_line(index);
        constraints.set_inhomogeneity(index, flows[i]);
      }
    }
  }
}

/** deal.II interpolates without the sign of a face that a cell sees reversed; this redoes those. */
template <typename VectorType>
void redo_reversed_faces(const dealii::Mapping<3> &mapping, const dealii::DoFHandler<3> &dofs,
                         const dealii::Function<3, typename VectorType::value_type> &field,
                         unsigned int first, unsigned int element, VectorType &vector) {
  using namespace dealii;
  const FiniteElement<3> &fe = dofs.get_fe(element), &flux = *flux_element(fe, first);
  FEValues<3> values(mapping, flux, Quadrature<3>(flux.get_generalized_support_points()),
                     update_quadrature_points | update_jacobians);
  std::vector<Vector<double>> pulled_back(values.n_quadrature_points, Vector<double>(3));
  std::vector<double> flows(flux.n_dofs_per_cell());
  std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
  Vector<typename VectorType::value_type> given(field.n_components);
  const IndexSet owned = vector.locally_owned_elements();
  for (const auto &cell : dofs.active_cell_iterators()) {
    std::vector<unsigned int> reversed;
    for (const unsigned int face : cell->face_indices())
      if (!cell->face_orientation(face)) reversed.push_back(face);
    if (reversed.empty() || cell->is_artificial() || cell->active_fe_index() != element) continue;
    values.reinit(Triangulation<3>::cell_iterator(cell));
    for (const unsigned int q : values.quadrature_point_indices()) {
      field.vector_value(values.quadrature_point(q), given);
      const Tensor<2, 3> jacobian = values.jacobian(q);
      const Tensor<1, 3> value({given[first], given[first + 1], given[first + 2]});
      const Tensor<1, 3> reference = determinant(jacobian) * (invert(jacobian) * value);
      for (int c = 0; c < 3; ++c) pulled_back[q][c] = reference[c];
    }
    flux.convert_generalized_support_point_values_to_dof_values(pulled_back, flows);
    cell->get_dof_indices(indices);
    for (const unsigned int face : reversed) {
      unsigned int next = face * flux.n_dofs_per_face();
      for (unsigned int i = 0; i < fe.n_dofs_per_face(); ++i) {
        const unsigned int shape = fe.face_to_cell_index(i, face);
        if (!fe.get_nonzero_components(shape)[first]) continue;
        const double flow = -flows[next++];
        if (owned.is_element(indices[shape]))
          dealii::internal::ElementAccess<VectorType>::set(flow, indices[shape], vector);
      }
    }
  }
  vector.compress(VectorOperation::insert);
}

}  // namespace mimflow::internal

namespace dealii::VectorTools {

/** deal.II's own takes the functions of a face to be orthonormal, and ours are not. */
template <int dim>
void project_boundary_values_div_conforming(const DoFHandler<dim, dim> &dofs,
                                            const unsigned int first,
                                            const Function<dim, double> &field,
                                            const types::boundary_id boundary,
                                            AffineConstraints<double> &constraints,
                                            const hp::MappingCollection<dim, dim> &mappings =
                                                hp::StaticMappingQ1<dim>::mapping_collection) {
  using namespace mimflow::internal;
  if (!has_flux(dofs, first))
    return project_boundary_values_div_conforming<dim, double, double>(dofs, first, field, boundary,
                                                                       constraints, mappings);
  for (unsigned int element = 0; element < dofs.get_fe_collection().size(); ++element)
    if (flux_element(dofs.get_fe(element), first))
      project_flux(dofs, first, field, boundary, constraints, mapping_of(mappings, element),
                   element);
}

template <int dim>
void project_boundary_values_div_conforming(const DoFHandler<dim, dim> &dofs,
                                            const unsigned int first,
                                            const Function<dim, double> &field,
                                            const types::boundary_id boundary,
                                            AffineConstraints<double> &constraints,
                                            const Mapping<dim> &mapping) {
  if (mimflow::internal::has_flux(dofs, first))
    project_boundary_values_div_conforming(dofs, first, field, boundary, constraints,
                                           hp::MappingCollection<dim>(mapping));
  else
    project_boundary_values_div_conforming<dim, double, double>(dofs, first, field, boundary,
                                                                constraints, mapping);
}

template <int dim, typename VectorType>
void interpolate(const hp::MappingCollection<dim, dim> &mappings, const DoFHandler<dim, dim> &dofs,
                 const Function<dim, typename VectorType::value_type> &field, VectorType &vector,
                 const ComponentMask &mask = ComponentMask()) {
  using namespace mimflow::internal;
  interpolate<dim, dim, VectorType>(mappings, dofs, field, vector, mask);
  if constexpr (dim == 3 && std::is_floating_point_v<typename VectorType::value_type>)
    for (unsigned int element = 0; element < dofs.get_fe_collection().size(); ++element)
      for (unsigned int first = 0; first < dofs.get_fe().n_components(); ++first)
        if (mask[first] && flux_element(dofs.get_fe(element), first))
          redo_reversed_faces(mapping_of(mappings, element), dofs, field, first, element, vector);
}

template <int dim, typename VectorType>
void interpolate(const Mapping<dim, dim> &mapping, const DoFHandler<dim, dim> &dofs,
                 const Function<dim, typename VectorType::value_type> &field, VectorType &vector,
                 const ComponentMask &mask = ComponentMask()) {
  interpolate(hp::MappingCollection<dim>(mapping), dofs, field, vector, mask);
}

template <int dim, typename VectorType>
void interpolate(const DoFHandler<dim, dim> &dofs,
                 const Function<dim, typename VectorType::value_type> &field, VectorType &vector,
                 const ComponentMask &mask = ComponentMask()) {
  interpolate(get_default_linear_mapping(dofs.get_triangulation()), dofs, field, vector, mask);
}

}  // namespace dealii::VectorTools
