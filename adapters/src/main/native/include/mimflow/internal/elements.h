// The two elements. Include <mimflow/fe_mimetic.h>, and not this file.
#pragma once

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_poly.h>
#include <deal.II/fe/fe_poly_tensor.h>
#include <deal.II/lac/vector.h>
#include <mimflow/internal/continuity.h>
#include <mimflow/internal/polynomials.h>

#if DEAL_II_VERSION_GTE(9, 6, 0)
#include <deal.II/grid/tria_orientation.h>
#endif

namespace mimflow {
namespace internal {

/** The column of deal.II's face tables for one of the eight ways that a cell may see a face. */
inline unsigned int orientation_column(bool orientation, bool rotation, bool flip) {
#if DEAL_II_VERSION_GTE(9, 6, 0)
  return dealii::internal::combined_face_orientation(orientation, rotation, flip);
#else
  return 4 * orientation + 2 * flip + rotation;
#endif
}

/**
 * What both elements do alike: interpolation, and transfer to a cell's children and to other
 * orders. Where two orders meet at a face, the lower is master of the flow through it.
 */
template <int dim, typename Parent, typename Polynomials>
class Element : public Parent {
  using Other = dealii::FiniteElement<dim>;
  using Matrix = dealii::FullMatrix<double>;
  using Identities = std::vector<std::pair<unsigned int, unsigned int>>;

 public:
  bool hp_constraints_are_implemented() const override { return true; }

  Identities hp_vertex_dof_identities(const Other &) const override { return {}; }

  Identities hp_line_dof_identities(const Other &other) const override {
    return shared_unknowns(other, this->n_dofs_per_line());
  }

  Identities hp_quad_dof_identities(const Other &other, unsigned int = 0) const override {
    return shared_unknowns(other, this->n_dofs_per_quad());
  }

  dealii::FiniteElementDomination::Domination compare_for_domination(
      const Other &other, unsigned int codim = 0) const override {
    using namespace dealii::FiniteElementDomination;
    if (codim > 0 && basis.per_face() == 0) return no_requirements;
    if (const auto *nothing = dynamic_cast<const dealii::FE_Nothing<dim> *>(&other))
      return nothing->is_dominating() ? other_element_dominates : no_requirements;
    const int order = alike(other).basis.order;
    if (order == basis.order) return either_element_can_dominate;
    return basis.order < order ? this_element_dominates : other_element_dominates;
  }

  /** From the source's unknowns to ours. */
  void get_interpolation_matrix(const Other &source, Matrix &matrix) const override {
    if (source.n_dofs_per_cell() == 0) return;
    const auto *same = dynamic_cast<const Element *>(&source);
    AssertThrow(same, typename Other::ExcInterpolationNotImplemented());
    basis.unknowns_of(same->basis, matrix);
  }

  /** From our unknowns on a face to the other's. Those of face 0 come first in a cell. */
  void get_face_interpolation_matrix(const Other &other, Matrix &matrix,
                                     unsigned int = 0) const override {
    if (!matrix.empty()) alike(other).basis.unknowns_of(basis, matrix);
  }

  /** The children of face 0 are in its own order, like its unknowns. */
  void get_subface_interpolation_matrix(const Other &other, unsigned int subface, Matrix &matrix,
                                        unsigned int = 0) const override {
    if (matrix.empty()) return;
    Matrix between_orders(matrix.m(), matrix.n()), to_child(matrix.n());
    get_face_interpolation_matrix(other, between_orders);
    to_child.fill(this->prolongation[isotropic][2 * subface]);
    between_orders.mmult(matrix, to_child);
  }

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
    basis.functionals(basis.order + 3, this->generalized_support_points, weights);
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
  const Element &alike(const Other &other) const {
    if (const auto *same = dynamic_cast<const Element *>(&other)) return *same;
    throw Error(MIMFLOW_BAD_INPUT, this->get_name() + " cannot meet " + other.get_name() +
                                       " in an hp::FECollection; use another order of the same "
                                       "element, or FE_Nothing");
  }

  /** No two orders have a sub-face in common. */
  Identities shared_unknowns(const Other &other, unsigned int count) const {
    Identities pairs;
    if (other.get_name() == this->get_name())
      for (unsigned int i = 0; i < count; ++i) pairs.emplace_back(i, i);
    return pairs;
  }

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
  explicit FE_Mimetic(unsigned int order) : FE_Mimetic(order, Unverified()) {
    // Order 2 is the lowest at which every way of turning a face moves its unknowns.
    [[maybe_unused]] static const bool once =
        (internal::verify_continuity(FE_Mimetic(2, Unverified())), true);
  }

  std::string get_name() const override { return this->name("FE_Mimetic"); }

  std::unique_ptr<dealii::FiniteElement<dim>> clone() const override {
    return std::make_unique<FE_Mimetic>(*this);
  }

  /** As for FE_RaviartThomas, only the normal component is meant. */
  bool has_support_on_face(unsigned int shape, unsigned int face) const override {
    return shape / this->basis.per_face() != (face ^ 1);
  }

 protected:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;
  using MappingState = typename dealii::Mapping<dim>::InternalDataBase;
  using Geometry = dealii::internal::FEValuesImplementation::MappingRelatedData<dim, dim>;
  using State = typename dealii::FiniteElement<dim>::InternalDataBase;
  using Output = dealii::internal::FEValuesImplementation::FiniteElementRelatedData<dim, dim>;

  void fill_fe_values(const Cell &cell, const dealii::CellSimilarity::Similarity similarity,
                      const dealii::Quadrature<dim> &rule, const dealii::Mapping<dim> &mapping,
                      const MappingState &mapping_state, const Geometry &geometry,
                      const State &state, Output &output) const override {
    if constexpr (dim == 2) require_agreeing_lines(cell);
    dealii::FE_PolyTensor<dim>::fill_fe_values(cell, similarity, rule, mapping, mapping_state,
                                               geometry, state, output);
  }

 private:
  struct Unverified {};

  FE_Mimetic(unsigned int order, Unverified)
      : FE_Mimetic::Element({MIMFLOW_FLUX, order}, dim, order,
                            dealii::FiniteElementData<dim>::Hdiv) {
    // Not mapping_raviart_thomas, whose changes of sign in 2D our directions make needless.
    this->mapping_kind = {dealii::mapping_piola};
    constrain_hanging_faces();
    if (dim == 3) orient_faces();
  }

  /** In 2D deal.II has no table of signs for a line that a cell sees reversed. */
  static void require_agreeing_lines(const Cell &cell) {
    for (const unsigned int line : cell->face_indices())
      if (cell->face(line)->vertex_index(0) !=
          cell->vertex_index(dealii::GeometryInfo<dim>::face_to_cell_vertices(line, 0)))
        throw Error(MIMFLOW_BAD_INPUT,
                    "cell " + cell->id().to_string() +
                        " runs against one of its lines, which FE_Mimetic<2> cannot follow; call "
                        "GridTools::consistently_order_cells before create_triangulation");
  }

  /** deal.II falls back on these in a system with an element that knows nothing of hp. */
  void constrain_hanging_faces() {
    const unsigned int count = this->basis.per_face();
    this->interface_constraints.reinit(count << (dim - 1), count);
    for (unsigned int child = 0; child < 1 << (dim - 1); ++child)
      this->interface_constraints.fill(this->prolongation[this->isotropic][2 * child],
                                       child * count, 0);
  }

  /** A reversed face is transposed. A rotation is then one quarter turn, and a flip two. */
  void orient_faces() {
    const int n = this->basis.order;
    for (int local = 0; local < n * n; ++local) {
      for (int way = 0; way < 8; ++way) {
        int i = local % n, j = local / n;
        const bool reversed = way < 4;
        if (reversed) std::swap(i, j);
        for (int turn = 0; turn < way % 4; ++turn) j = n - 1 - std::exchange(i, j);
        const unsigned int column = internal::orientation_column(!reversed, way & 1, way & 2);
        this->adjust_quad_dof_index_for_face_orientation_table[0](local, column) =
            i + n * j - local;
        this->adjust_quad_dof_sign_for_face_orientation_table[0](local, column) = reversed;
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
