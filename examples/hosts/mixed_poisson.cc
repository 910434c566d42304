// build/mixed_poisson                          the error table of deal.II's step-20
// build/mixed_poisson examples/ring/ring.msh   the same problem on a curved Gmsh mesh
//
// We seek the flux q and pressure p with q + grad p = 0 and div q = 0, and p = g on the boundary.
// Tested with v and w, that is
//
//     (q, v) - (p, div v) = -<g, v.n>        -(div q, w) = 0.
//
// deal.II numbers, assembles and solves. Only the lines with "mimflow" are new.
#include <deal.II/base/function.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools.h>
#include <mimflow/fe_mimetic.h>
#include <mimflow/gmsh.h>

#include <cstdio>
#include <fstream>

using namespace dealii;

constexpr int dim = 2;
const FEValuesExtractors::Vector flux(0);
const FEValuesExtractors::Scalar pressure(dim);

// The two components of flux, then the pressure.
struct Exact : Function<dim> {
  Exact() : Function<dim>(dim + 1) {}

  double value(const Point<dim> &at, unsigned int component) const override {
    const double x = at[0], y = at[1];
    const double values[] = {0.15 * y * y + 1 - 0.15 * x * x, 0.3 * x * y,
                             -(0.15 * x * y * y + x - 0.05 * x * x * x)};
    return values[component];
  }
};

void assemble(const Mapping<dim> &mapping, const DoFHandler<dim> &dofs,
              SparseMatrix<double> &matrix, Vector<double> &right_side) {
  const FiniteElement<dim> &fe = dofs.get_fe();
  FEValues<dim> inside(mapping, fe, QGauss<dim>(fe.degree + 1),
                       update_values | update_gradients | update_JxW_values);
  FEFaceValues<dim> on_face(
      mapping, fe, QGauss<dim - 1>(fe.degree + 1),
      update_values | update_normal_vectors | update_quadrature_points | update_JxW_values);
  std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
  for (const auto &cell : dofs.active_cell_iterators()) {
    cell->get_dof_indices(indices);
    inside.reinit(cell);
    FullMatrix<double> local(indices.size());
    for (const unsigned int q : inside.quadrature_point_indices())
      for (const unsigned int i : inside.dof_indices())
        for (const unsigned int j : inside.dof_indices())
          local(i, j) += (inside[flux].value(i, q) * inside[flux].value(j, q) -
                          inside[flux].divergence(i, q) * inside[pressure].value(j, q) -
                          inside[pressure].value(i, q) * inside[flux].divergence(j, q)) *
                         inside.JxW(q);
    matrix.add(indices, local);

    for (const auto &face : cell->face_iterators()) {
      if (!face->at_boundary()) continue;
      on_face.reinit(cell, face);
      for (const unsigned int q : on_face.quadrature_point_indices())
        for (const unsigned int i : on_face.dof_indices())
          right_side[indices[i]] -= Exact().value(on_face.quadrature_point(q), dim) *
                                    (on_face[flux].value(i, q) * on_face.normal_vector(q)) *
                                    on_face.JxW(q);
    }
  }
}

// The L2 error in some components, by step-20's iterated trapezoid rule.
double error(const Mapping<dim> &mapping, const DoFHandler<dim> &dofs,
             const Vector<double> &solution, std::pair<unsigned int, unsigned int> components) {
  const ComponentSelectFunction<dim> chosen(components, dim + 1);
  const QIterated<dim> rule(QTrapezoid<1>(), dofs.get_fe().degree + 1);
  Vector<double> by_cell;
  VectorTools::integrate_difference(mapping, dofs, solution, Exact(), by_cell, rule,
                                    VectorTools::L2_norm, &chosen);
  return by_cell.l2_norm();
}

void write(const Mapping<dim> &mapping, const DoFHandler<dim> &dofs,
           const Vector<double> &solution) {
  using namespace DataComponentInterpretation;
  DataOut<dim> output;
  output.add_data_vector(
      dofs, solution, {"flux", "flux", "pressure"},
      {component_is_part_of_vector, component_is_part_of_vector, component_is_scalar});
  output.build_patches(mapping, dofs.get_fe().degree + 1, DataOut<dim>::curved_inner_cells);
  std::ofstream file("solution.vtu");
  output.write_vtu(file);
}

void run(const Triangulation<dim> &triangulation, const Mapping<dim> &mapping, unsigned int order) {
  // step-20 has FE_RaviartThomas<dim>(order - 1) and FE_DGQ<dim>(order - 1) here.
  const FESystem<dim> fe(mimflow::FE_Mimetic<dim>(order), 1,
                         mimflow::FE_MimeticPressure<dim>(order), 1);
  DoFHandler<dim> dofs(triangulation);
  dofs.distribute_dofs(fe);

  DynamicSparsityPattern couplings(dofs.n_dofs());
  DoFTools::make_sparsity_pattern(dofs, couplings);
  SparsityPattern pattern;
  pattern.copy_from(couplings);
  SparseMatrix<double> matrix(pattern);
  Vector<double> solution(dofs.n_dofs());
  assemble(mapping, dofs, matrix, solution);
  SparseDirectUMFPACK().solve(matrix, solution);

  std::printf("%u  %-14g  %g\n", order, error(mapping, dofs, solution, {dim, dim + 1}),
              error(mapping, dofs, solution, {0, dim}));
  write(mapping, dofs, solution);
}

int main(int count, char **words) try {
  Triangulation<dim> triangulation;
  std::unique_ptr<Mapping<dim>> mapping = std::make_unique<MappingQ<dim>>(1);
  if (count > 1)
    mapping = mimflow::read_gmsh(words[1], triangulation).clone();
  else
    GridGenerator::subdivided_hyper_cube(triangulation, 8, -1, 1);

  std::printf("N  pressure error  flux error\n");
  for (unsigned int order = 1; order <= 3; ++order) run(triangulation, *mapping, order);
} catch (const mimflow::Error &failure) {
  std::fprintf(stderr, "error: %s\n", failure.what());
  return failure.status;
}
