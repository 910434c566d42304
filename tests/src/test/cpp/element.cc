// element EXAMPLES_FOLDER
#include <deal.II/dofs/dof_tools.h>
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
  // Both sides are read at points in space, so no convention of deal.II's for faces takes part.
  const auto flux = [&](const auto &cell, const std::vector<Point<dim>> &points) {
    std::vector<Point<dim>> unit;
    for (const auto &point : points)
      unit.push_back(mapping.transform_real_to_unit_cell(cell, point));
    FEValues<dim> values(mapping, cell->get_fe(), Quadrature<dim>(unit), update_values);
    values.reinit(cell);
    std::vector<Tensor<1, dim>> found(points.size());
    values[FEValuesExtractors::Vector(0)].get_function_values(u, found);
    return found;
  };
  FEFaceValues<dim> side(mapping, dofs.get_fe(), QGauss<dim - 1>(2),
                         update_quadrature_points | update_normal_vectors);
  double largest = 0;
  for (const auto &cell : dofs.active_cell_iterators()) {
    for (const unsigned int face : cell->face_indices()) {
      if (cell->at_boundary(face) || cell->face(face)->has_children()) continue;
      side.reinit(typename Triangulation<dim>::cell_iterator(cell), face);
      const auto ours = flux(cell, side.get_quadrature_points());
      const auto theirs = flux(cell->neighbor(face), side.get_quadrature_points());
      for (const unsigned int q : side.quadrature_point_indices())
        largest = std::max(largest, std::abs((ours[q] - theirs[q]) * side.normal_vector(q)) /
                                        (1 + ours[q].norm()));
    }
  }
  return largest;
}

template <int dim>
hp::FECollection<dim> mixed(std::initializer_list<unsigned int> orders) {
  hp::FECollection<dim> elements;
  for (const unsigned int order : orders)
    elements.push_back(FESystem<dim>(FE_Mimetic<dim>(order), 1, FE_MimeticPressure<dim>(order), 1));
  return elements;
}

// On parallelograms the spaces hold every polynomial of degree N - 1. Cells take the elements in
// turn.
template <int dim>
void check_on_straight_cells(Triangulation<dim> &triangulation, const hp::FECollection<dim> &fe,
                             const std::string &name) {
  const MappingQ<dim> mapping(1);
  DoFHandler<dim> dofs(triangulation);
  unsigned int lowest = fe[0].degree;
  for (const auto &cell : dofs.active_cell_iterators()) {
    cell->set_active_fe_index(cell->active_cell_index() % fe.size());
    lowest = std::min(lowest, fe[cell->active_fe_index()].degree);
  }
  dofs.distribute_dofs(fe);
  expect_near(largest_normal_jump(mapping, dofs), 0, 1e-10, name + ", jump");
  const Field<dim> field(dim + 1, lowest - 1);
  Vector<double> u(dofs.n_dofs());
  VectorTools::interpolate(dofs, field, u);
  expect_near(distance(mapping, dofs, u, field), 0, 1e-11, name + ", interpolation");

  AffineConstraints<double> given;
  for (const auto id : triangulation.get_boundary_ids())
    VectorTools::project_boundary_values_div_conforming(dofs, 0, Field<dim>(dim, lowest - 1), id,
                                                        given, mapping);
  expect(given.n_constraints() == dofs.n_boundary_dofs(), name + ", boundary count");
  DoFTools::make_hanging_node_constraints(dofs, given);
  given.close();
  Vector<double> constrained(u);
  given.distribute(constrained);
  expect_near(distance(mapping, dofs, constrained, field), 0, 1e-11, name + ", boundary flux");
}

template <int dim>
void check_with_hanging_nodes(Triangulation<dim> &triangulation, const hp::FECollection<dim> &fe,
                              int refined, const std::string &name) {
  check_on_straight_cells(triangulation, fe, name);
  std::next(triangulation.begin_active(), refined)->set_refine_flag();
  triangulation.execute_coarsening_and_refinement();
  check_on_straight_cells(triangulation, fe, name + ", hanging");
}

void every_orientation(std::initializer_list<unsigned int> orders) {
  const auto plane = mixed<2>(orders);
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

  const auto solid = mixed<3>(orders);
  for (int way = 0; way < 32; ++way) {
    Triangulation<3> pair;
    GridGenerator::non_standard_orientation_mesh(pair, way & 1, way & 2, way & 4, way & 8);
    check_with_hanging_nodes(pair, solid, way / 16,
                             solid[0].get_name() + " of " + std::to_string(solid.size()) +
                                 ", way " + std::to_string(way));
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
void transfers_solutions(std::initializer_list<unsigned int> orders) {
  Triangulation<dim> triangulation;
  GridGenerator::hyper_cube(triangulation);
  triangulation.refine_global(1);
  const auto fe = mixed<dim>(orders);
  DoFHandler<dim> dofs(triangulation);
  for (const auto &cell : dofs.active_cell_iterators())
    cell->set_active_fe_index(cell->active_cell_index() % fe.size());
  dofs.distribute_dofs(fe);
  const Field<dim> field(dim + 1, 1);
  Vector<double> u(dofs.n_dofs());
  VectorTools::interpolate(dofs, field, u);
  for (const bool finer : {false, true}) {
    for (const auto &cell : triangulation.active_cell_iterators())
      finer ? cell->set_refine_flag() : cell->set_coarsen_flag();
    if (finer && fe.size() > 1) dofs.begin_active()->set_future_fe_index(1);
    SolutionTransfer<dim> transfer(dofs);
    triangulation.prepare_coarsening_and_refinement();
    transfer.prepare_for_coarsening_and_refinement(u);
    triangulation.execute_coarsening_and_refinement();
    dofs.distribute_dofs(fe);
    Vector<double> moved(dofs.n_dofs());
#if DEAL_II_VERSION_GTE(9, 7, 0)
    transfer.interpolate(moved);
#else
    transfer.interpolate(u, moved);
#endif
    u = moved;
    expect_near(distance(MappingQ<dim>(1), dofs, u, field), 0, 1e-12,
                finer ? "refining" : "coarsening");
  }
}

template <int dim>
double projection_error(const Triangulation<dim> &triangulation, const Mapping<dim> &mapping,
                        const FiniteElement<dim> &fe, bool held = true) {
  DoFHandler<dim> dofs(triangulation);
  dofs.distribute_dofs(fe);
  AffineConstraints<double> given;
  const Field<dim> field(dim, 4);
  if (held)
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

// The ball has rotated and flipped faces. Both elements span one space, so they project alike.
void projects_like_raviart_thomas_on_the_ball() {
  Triangulation<3> ball;
  GridGenerator::hyper_ball(ball);
  const MappingQ<3> mapping(1);
  expect_near(projection_error(ball, mapping, FE_Mimetic<3>(3), false) /
                  projection_error(ball, mapping, FE_RaviartThomas<3>(2), false),
              1, 1e-7, "projection on the ball");
}

// What a change of convention in deal.II would do to the element.
struct Misread : FE_Mimetic<3> {
  explicit Misread(bool signs) : FE_Mimetic<3>(2) {
    if (signs)
      adjust_quad_dof_sign_for_face_orientation_table[0].fill(false);
    else
      adjust_quad_dof_index_for_face_orientation_table[0].fill(0);
  }

  std::unique_ptr<FiniteElement<3>> clone() const override {
    return std::make_unique<Misread>(*this);
  }
};

CellData<2> quadrilateral(std::initializer_list<unsigned int> vertices) {
  CellData<2> cell;
  cell.vertices = vertices;
  return cell;
}

void refuses_what_would_be_wrong() {
  for (const bool signs : {false, true})
    throws([&] { mimflow::internal::verify_continuity(Misread(signs)); }, "not continuous");
  Triangulation<2> opposed;
  opposed.create_triangulation({{0, 0}, {1, 0}, {2, 0}, {0, 1}, {1, 1}, {2, 1}},
                               {quadrilateral({0, 1, 3, 4}), quadrilateral({5, 4, 2, 1})}, {});
  const FE_Mimetic<2> fe(2);
  FEValues<2> values(fe, QGauss<2>(1), update_values);
  throws(
      [&] {
        for (const auto &cell : opposed.active_cell_iterators()) values.reinit(cell);
      },
      "consistently_order_cells");
  throws([&] { fe.compare_for_domination(FE_RaviartThomas<2>(1), 1); }, "cannot meet");
}

// Where a coarse cell has the higher order, deal.II picks master unknowns by testing determinants.
void high_orders_meet_at_hanging_faces() {
  Triangulation<2> square;
  GridGenerator::subdivided_hyper_cube(square, 2);
  check_with_hanging_nodes(square, mixed<2>({8, 5, 7}), 1, "high orders in 2D");
  Triangulation<3> pair;
  GridGenerator::non_standard_orientation_mesh(pair, false, true, true, false);
  check_with_hanging_nodes(pair, mixed<3>({5, 3, 4}), 1, "high orders in 3D");
}

int main(int, char **words) {
  const std::string examples = words[1];
  for (const unsigned int order : {1, 2, 3}) every_orientation({order});
  every_orientation({3, 1, 2});
  high_orders_meet_at_hanging_faces();
  projects_like_raviart_thomas_on_the_ball();
  refuses_what_would_be_wrong();
  unknowns_are_flows_through_sub_faces();
  transfers_solutions<2>({2});
  transfers_solutions<3>({2});
  transfers_solutions<2>({2, 7, 3});
  transfers_solutions<3>({3, 2});
  reads_curved_cells<2>(examples + "/ring/ring.msh", 3 * M_PI / 4, M_PI / 2, 1e-7);
  reads_curved_cells<3>(examples + "/shell/shell.msh", 7 * M_PI / 6, M_PI / 2, 2e-3);
  Triangulation<3> empty;
  throws([] { FE_Mimetic<2>(0); }, "order");
  throws([&] { mimflow::read_gmsh("missing.msh", empty); }, "missing.msh");
  throws([&] { mimflow::read_gmsh(examples + "/ring/ring.msh", empty); }, "Triangulation<3>");
  return verdict();
}
