// The two elements. Include <mimflow/fe_mimetic.h>, and not this file.
#pragma once

#include <deal.II/fe/fe_poly.h>
#include <deal.II/fe/fe_poly_tensor.h>
#include <deal.II/lac/vector.h>
#include <mimflow/internal/polynomials.h>

namespace mimflow {
namespace internal {

/** What both elements do alike: interpolation, and transfer between a cell and its children. */
template <int dim, typename Parent, typename Polynomials>
class Element : public Parent {
 public:
  void convert_generalized_support_point_values_to_dof_values(
      const std::vector<dealii::Vector<double>> &values, std::vector<double> &dofs) const override {
    for (unsigned int i = 0; i < basis.size(); ++i) {
      dofs[i] = 0;
      for (unsigned int q = 0; q < values.size(); ++q)
        dofs[i] += weights(i, q) * values[q][basis.shapes[i].component];
    }
  }

 protected:
  Element(const Basis<dim> &basis, unsigned int components, unsigned int degree,
          typename dealii::FiniteElementData<dim>::Conformity conformity)
      : Parent(Polynomials(basis), {dofs_per_object(basis), components, degree, conformity},
               std::vector<bool>(basis.size(), true),
               std::vector<dealii::ComponentMask>(basis.size(), {components, true})),
        basis(basis) {
    basis.functionals(this->generalized_support_points, weights);
    for (unsigned int child = 0; child < 1 << dim; ++child)
      basis.transfer(child, this->prolongation[isotropic][child],
                     this->restriction[isotropic][child]);
  }

  std::unique_ptr<typename dealii::FiniteElement<dim>::InternalDataBase> get_data(
      const dealii::UpdateFlags flags, const dealii::Mapping<dim> &mapping,
      const dealii::Quadrature<dim> &rule,
      dealii::internal::FEValuesImplementation::FiniteElementRelatedData<dim, dim> &output)
      const override {
    const Batch<dim> batch(rule.get_points());
    return Parent::get_data(flags, mapping, rule, output);
  }

  std::string name(const std::string &stem) const {
    return stem + "<" + std::to_string(dim) + ">(" + std::to_string(basis.order) + ")";
  }

  static constexpr unsigned int isotropic = dealii::RefinementCase<dim>::isotropic_refinement - 1;
  const Basis<dim> basis;

 private:
  static std::vector<unsigned int> dofs_per_object(const Basis<dim> &basis) {
    std::vector<unsigned int> counts(dim + 1, 0);
    counts[dim - 1] = basis.per_face();
    counts[dim] = basis.size() - 2 * dim * basis.per_face();
    return counts;
  }

  dealii::FullMatrix<double> weights;
};

}  // namespace internal

/**
 * The mimetic flux element of order N. It spans the same space as FE_RaviartThomas<dim>(N - 1).
 *
 * Its unknowns are the flows through the sub-faces between Gauss-Lobatto nodes. On a face of the
 * cell they count along that face's own normal. Refinement must be isotropic.
 */
template <int dim>
class FE_Mimetic
    : public internal::Element<dim, dealii::FE_PolyTensor<dim>, internal::FluxPolynomials<dim>> {
 public:
  explicit FE_Mimetic(unsigned int order)
      : FE_Mimetic::Element({MIMFLOW_FLUX, order}, dim, order,
                            dealii::FiniteElementData<dim>::Hdiv) {
    // Not mapping_raviart_thomas, whose changes of sign in 2D our directions make needless.
    this->mapping_kind = {dealii::mapping_piola};
    constrain_hanging_faces();
    if (dim == 3) orient_faces();
  }

  std::string get_name() const override { return this->name("FE_Mimetic"); }

  std::unique_ptr<dealii::FiniteElement<dim>> clone() const override {
    return std::make_unique<FE_Mimetic>(*this);
  }

  /** As for FE_RaviartThomas, only the normal component is meant. */
  bool has_support_on_face(unsigned int shape, unsigned int face) const override {
    return shape / this->basis.per_face() != (face ^ 1);
  }

 private:
  /** The children of face 0 are in its own order, like its unknowns. */
  void constrain_hanging_faces() {
    const unsigned int count = this->basis.per_face();
    this->interface_constraints.reinit(count << (dim - 1), count);
    for (unsigned int child = 0; child < 1 << (dim - 1); ++child)
      this->interface_constraints.fill(this->prolongation[this->isotropic][2 * child],
                                       child * count, 0);
  }

  /** deal.II numbers the eight ways as 4 orientation + 2 flip + rotation. */
  void orient_faces() {
    const int n = this->basis.order;
    for (int local = 0; local < n * n; ++local) {
      for (int way = 0; way < 8; ++way) {
        int i = local % n, j = local / n;
        const bool reversed = way < 4;
        if (reversed) std::swap(i, j);
        for (int turn = 0; turn < way % 4; ++turn) j = n - 1 - std::exchange(i, j);
        this->adjust_quad_dof_index_for_face_orientation_table[0](local, way) = i + n * j - local;
        this->adjust_quad_dof_sign_for_face_orientation_table[0](local, way) = reversed;
      }
    }
  }
};

/**
 * The pressure that goes with FE_Mimetic<dim>(N). It spans the same space as FE_DGQ<dim>(N - 1),
 * and its unknowns are integrals over the sub-cells of the unit cell.
 */
template <int dim>
class FE_MimeticPressure
    : public internal::Element<dim, dealii::FE_Poly<dim>, internal::PressurePolynomials<dim>> {
 public:
  explicit FE_MimeticPressure(unsigned int order)
      : FE_MimeticPressure::Element({MIMFLOW_PRESSURE, order}, 1, order - 1,
                                    dealii::FiniteElementData<dim>::L2) {}

  std::string get_name() const override { return this->name("FE_MimeticPressure"); }

  std::unique_ptr<dealii::FiniteElement<dim>> clone() const override {
    return std::make_unique<FE_MimeticPressure>(*this);
  }
};

}  // namespace mimflow
