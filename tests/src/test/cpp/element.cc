// element EXAMPLES_FOLDER
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_interface_values.h>
#include <deal.II/fe/fe_raviart_thomas.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/numerics/solution_transfer.h>
#include <deal.II/numerics/vector_tools.h>
#include <mimflow/fe_mimetic.h>
#include <mimflow/gmsh.h>

#include <random>

#include "expect.h"

using namespace dealii;
using mimflow::FE_Mimetic;
using mimflow::FE_MimeticPressure;

// A power of a different linear function in each component.
template <int dim>
struct Field : Function<dim> {
  Field(unsigned int components, int degree) : Function<dim>(components), degree(degree) {}

  double value(const Point<dim> &x, unsigned int c) const override {
    return std::pow(0.3 + 0.1 * c + 0.4 * x[c % dim] - 0.2 * x[(c + 1) % dim] + 0.1 * x[dim - 1],
                    degree);
  }

  const int degree;
};

template <int dim>
double distance(const Mapping<dim> &mapping, const DoFHandler<dim> &dofs, const Vector<double> &u,
                const Function<dim> &field) {
  Vector<double> by_cell;
  VectorTools::integrate_difference(mapping, dofs, u, field, by_cell, QGauss<dim>(5),
                                    VectorTools::L2_norm);
  return by_cell.l2_norm();
}

// Of a random function that meets the hanging-node constraints.
template <int dim>
double largest_normal_jump(const Mapping<dim> &mapping, const DoFHandler<dim> &dofs) {
  AffineConstraints<double> hanging;
  DoFTools::make_hanging_node_constraints(dofs, hanging);
  hanging.close();
  Vector<double> u(dofs.n_dofs());
  std::mt19937 random(1);
  for (double &value : u) value = std::uniform_real_distribution<>(-1, 1)(random);
  hanging.distribute(u);
  const QGauss<dim - 1> rule(2);
  FEFaceValues<dim> here(mapping, dofs.get_fe(), rule, update_values | update_normal_vectors);
  FEFaceValues<dim> whole(mapping, dofs.get_fe(), rule, update_values);
  FESubfaceValues<dim> part(mapping, dofs.get_fe(), rule, update_values);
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
        largest = std::max(largest, std::abs((ours[q] - theirs[q]) * here.normal_vector(q)) /
                                        (1 + ours[q].norm()));
    }
  }
  return largest;
}

// On parallelograms the spaces hold every polynomial of degree N - 1.
template <int dim>
void check_on_straight_cells(Triangulation<dim> &triangulation, const FiniteElement<dim> &fe,
                             const std::string &name) {
  const MappingQ<dim> mapping(1);
  DoFHandler<dim> dofs(triangulation);
  dofs.distribute_dofs(fe);
  expect_near(largest_normal_jump(mapping, dofs), 0, 1e-10, name + ", jump");
  const Field<dim> field(dim + 1, fe.degree - 1);
  Vector<double> u(dofs.n_dofs());
  VectorTools::interpolate(dofs, field, u);
  expect_near(distance(mapping, dofs, u, field), 0, 1e-11, name + ", interpolation");

  AffineConstraints<double> given;
  for (const auto id : triangulation.get_boundary_ids())
    VectorTools::project_boundary_values_div_conforming(dofs, 0, Field<dim>(dim, fe.degree - 1), id,
                                                        given, mapping);
  given.close();
  expect(given.n_constraints() == dofs.n_boundary_dofs(), name + ", boundary count");
  Vector<double> constrained(u);
  given.distribute(constrained);
  expect_near(distance(mapping, dofs, constrained, field), 0, 1e-11, name + ", boundary flux");
}

template <int dim>
void check_with_hanging_nodes(Triangulation<dim> &triangulation, const FiniteElement<dim> &fe,
                              int refined, const std::string &name) {
  check_on_straight_cells(triangulation, fe, name);
  std::next(triangulation.begin_active(), refined)->set_refine_flag();
  triangulation.execute_coarsening_and_refinement();
  check_on_straight_cells(triangulation, fe, name + ", hanging");
}

void every_orientation(unsigned int order) {
  const FESystem<2> plane(FE_Mimetic<2>(order), 1, FE_MimeticPressure<2>(order), 1);
  Triangulation<2> fan;
  GridGenerator::simplex(fan, {{0, 0}, {1, 0}, {0, 1}});
  DoFHandler<2> dofs(fan);
  fan.begin_active()->set_refine_flag();
  fan.execute_coarsening_and_refinement();
  dofs.distribute_dofs(plane);
  expect_near(largest_normal_jump(MappingQ<2>(1), dofs), 0, 1e-10,
              "three quadrilaterals around a vertex");
  Triangulation<2> square;
  GridGenerator::subdivided_hyper_cube(square, 2);
  check_with_hanging_nodes(square, plane, 1, "square");

  const FESystem<3> solid(FE_Mimetic<3>(order), 1, FE_MimeticPressure<3>(order), 1);
  for (int way = 0; way < 32; ++way) {
    Triangulation<3> pair;
    GridGenerator::non_standard_orientation_mesh(pair, way & 1, way & 2, way & 4, way & 8);
    check_with_hanging_nodes(pair, solid, way / 16,
                             "order " + std::to_string(order) + ", way " + std::to_string(way));
  }
}

void unknowns_are_flows_through_sub_faces() {
  Triangulation<2> cell;
  GridGenerator::hyper_cube(cell, 0, 2);
  DoFHandler<2> dofs(cell);
  dofs.distribute_dofs(FE_Mimetic<2>(3));
  Vector<double> u(dofs.n_dofs());
  VectorTools::interpolate(dofs, Functions::ConstantFunction<2>(std::vector<double>{1, 0}), u);
  expect_near(u[0], 1 - std::sqrt(0.2), 1e-14, "the first sub-face");
  expect_near(u[1], 2 * std::sqrt(0.2), 1e-14, "the second sub-face");
}

template <int dim>
void transfers_solutions() {
  Triangulation<dim> triangulation;
  GridGenerator::hyper_cube(triangulation);
  triangulation.refine_global(1);
  const FESystem<dim> fe(FE_Mimetic<dim>(2), 1, FE_MimeticPressure<dim>(2), 1);
  DoFHandler<dim> dofs(triangulation);
  dofs.distribute_dofs(fe);
  const Field<dim> field(dim + 1, 1);
  Vector<double> u(dofs.n_dofs());
  VectorTools::interpolate(dofs, field, u);
  for (const bool finer : {false, true}) {
    for (const auto &cell : triangulation.active_cell_iterators())
      finer ? cell->set_refine_flag() : cell->set_coarsen_flag();
    SolutionTransfer<dim> transfer(dofs);
    triangulation.prepare_coarsening_and_refinement();
    transfer.prepare_for_coarsening_and_refinement(u);
    triangulation.execute_coarsening_and_refinement();
    dofs.distribute_dofs(fe);
    Vector<double> moved(dofs.n_dofs());
    transfer.interpolate(u, moved);
    u = moved;
    expect_near(distance(MappingQ<dim>(1), dofs, u, field), 0, 1e-12,
                finer ? "refining" : "coarsening");
  }
}

template <int dim>
double projection_error(const Triangulation<dim> &triangulation, const Mapping<dim> &mapping,
                        const FiniteElement<dim> &fe) {
  DoFHandler<dim> dofs(triangulation);
  dofs.distribute_dofs(fe);
  AffineConstraints<double> given;
  const Field<dim> field(dim, 4);
  VectorTools::project_boundary_values_div_conforming(
      dofs, 0, field, triangulation.get_boundary_ids()[0], given, mapping);
  given.close();
  Vector<double> u(dofs.n_dofs());
  VectorTools::project(mapping, dofs, given, QGauss<dim>(5), field, u);
  return distance(mapping, dofs, u, field);
}

// The exact measures are those of the ring and the shell, which the meshes only approach.
template <int dim>
void reads_curved_cells(const std::string &path, double volume, double inner_area,
                        double tolerance) {
  Triangulation<dim> triangulation;
  const auto mapping = mimflow::read_gmsh(path, triangulation);
  const FE_Mimetic<dim> fe(2);
  const double ours = projection_error(triangulation, mapping, fe);
  if (dim == 2)
    expect_near(ours / projection_error(triangulation, mapping, FE_RaviartThomas<dim>(1)), 1, 1e-7,
                "projection beside Raviart-Thomas");
  double before = 0;
  for (int level = 0; level < 3; ++level) {
    FEValues<dim> inside(mapping, fe, QGauss<dim>(6), update_JxW_values);
    FEFaceValues<dim> on_face(mapping, fe, QGauss<dim - 1>(6), update_JxW_values);
    double measure = 0, area = 0;
    for (const auto &cell : triangulation.active_cell_iterators()) {
      inside.reinit(cell);
      for (const double weight : inside.get_JxW_values())
        measure += cell->material_id() > 0 ? weight : 0;
      for (const auto &face : cell->face_iterators()) {
        if (face->boundary_id() != mapping.id("inner")) continue;
        on_face.reinit(cell, face);
        for (const double weight : on_face.get_JxW_values()) area += weight;
      }
    }
    expect_near(measure, level == 0 ? volume : before, level == 0 ? tolerance : 1e-11,
                path + ", measure");
    expect_near(area, inner_area, tolerance, path + ", inner boundary");
    before = measure;
    DoFHandler<dim> dofs(triangulation);
    dofs.distribute_dofs(fe);
    expect_near(largest_normal_jump(mapping, dofs), 0, 1e-9, path + ", jump");
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->active_cell_index() % 7 == 0) cell->set_refine_flag();
    triangulation.execute_coarsening_and_refinement();
  }
}

template <typename Call>
void throws(Call call, const std::string &words) {
  std::string message = "nothing";
  try {
    call();
  } catch (const mimflow::Error &error) {
    message = error.what();
  }
  expect(message.find(words) != message.npos, words + " in " + message);
}

int main(int, char **words) {
  const std::string examples = words[1];
  for (const unsigned int order : {1, 2, 3}) every_orientation(order);
  unknowns_are_flows_through_sub_faces();
  transfers_solutions<2>();
  transfers_solutions<3>();
  reads_curved_cells<2>(examples + "/ring/ring.msh", 3 * M_PI / 4, M_PI / 2, 1e-7);
  reads_curved_cells<3>(examples + "/shell/shell.msh", 7 * M_PI / 6, M_PI / 2, 2e-3);
  Triangulation<3> empty;
  throws([] { FE_Mimetic<2>(0); }, "order");
  throws([&] { mimflow::read_gmsh("missing.msh", empty); }, "missing.msh");
  throws([&] { mimflow::read_gmsh(examples + "/ring/ring.msh", empty); }, "Triangulation<3>");
  return verdict();
}
