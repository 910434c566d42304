// Times the cell matrices of the mixed Poisson problem with our element and with deal.II's own.
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_raviart_thomas.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <mimflow/fe_mimetic.h>

#include <chrono>
#include <cstdio>

using namespace dealii;

template <typename Work>
double seconds(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

volatile double sink;

template <int dim>
void assemble(const Triangulation<dim> &triangulation, const FiniteElement<dim> &fe) {
  const MappingQ<dim> mapping(1);
  FEValues<dim> values(mapping, fe, QGauss<dim>(fe.degree + 1),
                       update_values | update_gradients | update_JxW_values);
  const unsigned int size = fe.n_dofs_per_cell();
  std::vector<Tensor<1, dim>> flux(size);
  std::vector<double> divergence(size), pressure(size);
  FullMatrix<double> local(size);
  for (const auto &cell : triangulation.active_cell_iterators()) {
    values.reinit(cell);
    local = 0;
    for (const unsigned int q : values.quadrature_point_indices()) {
      for (unsigned int i = 0; i < size; ++i) {
        flux[i] = values[FEValuesExtractors::Vector(0)].value(i, q);
        divergence[i] = values[FEValuesExtractors::Vector(0)].divergence(i, q);
        pressure[i] = values[FEValuesExtractors::Scalar(dim)].value(i, q);
      }
      for (unsigned int i = 0; i < size; ++i)
        for (unsigned int j = 0; j < size; ++j)
          local(i, j) +=
              (flux[i] * flux[j] - divergence[i] * pressure[j] - pressure[i] * divergence[j]) *
              values.JxW(q);
    }
    sink = local(0, 0);
  }
}

template <int dim>
void compare(unsigned int order, unsigned int cells) {
  Triangulation<dim> triangulation;
  GridGenerator::subdivided_hyper_cube(triangulation, cells);
  GridTools::distort_random(0.2, triangulation);
  std::unique_ptr<FESystem<dim>> ours, theirs;
  const double our_start = seconds([&] {
    ours = std::make_unique<FESystem<dim>>(mimflow::FE_Mimetic<dim>(order), 1,
                                           mimflow::FE_MimeticPressure<dim>(order), 1);
  });
  const double their_start = seconds([&] {
    theirs = std::make_unique<FESystem<dim>>(FE_RaviartThomas<dim>(order - 1), 1,
                                             FE_DGQ<dim>(order - 1), 1);
  });
  double our_best = 1e9, their_best = 1e9;
  for (int round = 0; round < 7; ++round) {
    our_best = std::min(our_best, seconds([&] { assemble(triangulation, *ours); }));
    their_best = std::min(their_best, seconds([&] { assemble(triangulation, *theirs); }));
  }
  std::printf("| %dD, N = %u | %u | %.3f | %.3f | %.2f | %.2f | %.2f |\n", dim, order,
              triangulation.n_active_cells(), our_best, their_best, our_best / their_best,
              our_start, their_start);
}

int main() {
  std::printf(
      "\n| | cells | mimflow, s | built in, s | ratio | constructors, s | built in, s "
      "|\n|---|---|---|---|---|---|---|\n");
  compare<2>(1, 600);
  compare<2>(2, 300);
  compare<2>(4, 80);
  compare<3>(1, 40);
  compare<3>(2, 18);
  compare<3>(4, 4);
}
