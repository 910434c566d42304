// Curved Gmsh meshes for deal.II.
//
//     Triangulation<dim> triangulation;
//     const auto mapping = mimflow::read_gmsh("ring.msh", triangulation);
#pragma once

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria.h>
#include <mimflow/internal/calls.h>

#include <map>
#include <memory>

namespace mimflow {
namespace internal {

/** How deal.II has turned one of our cells: its axis a is our axes[a], perhaps reversed. */
template <int dim>
struct Turn {
  std::array<int, dim> axes;
  int origin;  // Our corner at its vertex 0.

  bool reverses(int axis) const { return origin >> axes[axis] & 1; }

  /** Our number for one of its points in a grid with so many along each axis. */
  int point(int theirs, int extent) const {
    std::array<int, dim> at;
    for (int axis = 0; axis < dim; ++axis, theirs /= extent)
      at[axes[axis]] = reverses(axis) ? extent - 1 - theirs % extent : theirs % extent;
    int ours = 0;
    for (int axis = dim - 1; axis >= 0; --axis) ours = ours * extent + at[axis];
    return ours;
  }

  int side(int face) const { return 2 * axes[face / 2] + (face % 2 ^ reverses(face / 2)); }
};

/** The coarse cells, as in mimflow_mesh_nodes and mimflow_mesh_numbering. */
template <int dim>
struct CurvedCells {
  int order;
  int per_cell;
  std::vector<dealii::Point<dim>> nodes;
  std::vector<Turn<dim>> turns;
  std::map<std::string, unsigned int> ids;

  /** Also fills the triangulation, whose coarse cells keep their order. */
  CurvedCells(int order, int count, const double *coordinates, const int *corners,
              dealii::Triangulation<dim> &triangulation)
      : order(order), per_cell(dealii::Utilities::fixed_power<dim>(order + 1)), turns(count) {
    nodes.resize(std::size_t{1} * count * per_cell);
    for (std::size_t i = 0; i < dim * nodes.size(); ++i)
      nodes[i / dim][i % dim] = coordinates[i / dim * 3 + i % dim];
    std::vector<dealii::Point<dim>> vertices(*std::max_element(corners, corners + (count << dim)) +
                                             1);
    std::vector<dealii::CellData<dim>> cells(count);
    for (int cell = 0; cell < count; ++cell) {
      for (int corner = 0; corner < 1 << dim; ++corner) {
        int node = 0;
        for (int axis = dim - 1; axis >= 0; --axis)
          node = node * (order + 1) + order * (corner >> axis & 1);
        cells[cell].vertices[corner] = corners[(cell << dim) + corner];
        vertices[cells[cell].vertices[corner]] = nodes[std::size_t{1} * cell * per_cell + node];
      }
    }
    dealii::GridTools::consistently_order_cells(cells);
    for (int cell = 0; cell < count; ++cell) {
      const int *ours = corners + (cell << dim);
      const auto corner = [&](int vertex) {
        return static_cast<int>(std::find(ours, ours + (1 << dim), cells[cell].vertices[vertex]) -
                                ours);
      };
      turns[cell].origin = corner(0);
      // The two ends of an edge differ by 1, 2 or 4.
      for (int axis = 0; axis < dim; ++axis)
        turns[cell].axes[axis] = (corner(1 << axis) ^ corner(0)) / 2;
    }
    triangulation.create_triangulation(vertices, cells, {});
  }
};

}  // namespace internal

/** The cell maps of a Gmsh file. They stay exact under any refinement of the triangulation. */
template <int dim>
class GmshMapping : public dealii::MappingQ<dim> {
 public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  explicit GmshMapping(std::shared_ptr<const internal::CurvedCells<dim>> cells)
      : dealii::MappingQ<dim>(cells->order),
        cells(cells),
        lagrange(dealii::Polynomials::LagrangeEquidistant::generate_complete_basis(cells->order)),
        support(dealii::FE_Q<dim>(dealii::QGaussLobatto<1>(cells->order + 1))
                    .get_unit_support_points()) {}

  /** The material or boundary id of a physical group. */
  unsigned int id(const std::string &name) const {
    const auto found = cells->ids.find(name);
    if (found != cells->ids.end()) return found->second;
    std::string known;
    for (const auto &group : cells->ids) known += " '" + group.first + "'";
    throw Error(MIMFLOW_BAD_INPUT,
                "the mesh has no group '" + name + "'; it has" + (known.empty() ? " none" : known));
  }

  std::unique_ptr<dealii::Mapping<dim>> clone() const override {
    return std::make_unique<GmshMapping>(*this);
  }

  bool preserves_vertex_locations() const override { return cells->order == 1; }

  auto get_vertices(const Cell &cell) const
      -> decltype(dealii::Mapping<dim>::get_vertices(cell)) override {
    const auto points = place(cell, 1 << dim);
    return {points.begin(), points.end()};
  }

 protected:
#if DEAL_II_VERSION_GTE(9, 8, 0)
  void compute_mapping_support_points(
      const Cell &cell,
      boost::container::small_vector<dealii::Point<dim>, 200> &points) const override {
    const auto placed = place(cell, support.size());
    points.assign(placed.begin(), placed.end());
  }
#else
  std::vector<dealii::Point<dim>> compute_mapping_support_points(const Cell &cell) const override {
    return place(cell, support.size());
  }
#endif

 private:
  /** The first so many support points, of which the vertices come first. */
  std::vector<dealii::Point<dim>> place(Cell cell, std::size_t count) const {
    std::vector<dealii::Point<dim>> points(support.begin(), support.begin() + count);
    for (; cell->level() > 0; cell = cell->parent()) {
      const Cell parent = cell->parent();
      for (auto &point : points)
        point = dealii::GeometryInfo<dim>::child_to_cell_coordinates(
            point, parent->child_iterator_to_index(cell), parent->refinement_case());
    }
    const auto root = cell->id().get_coarse_cell_id();
    const internal::Turn<dim> &turn = cells->turns[root];
    const dealii::Point<dim> *nodes = &cells->nodes[root * cells->per_cell];
    const int extent = cells->order + 1;
    std::vector<double> factors(dim * extent);
    for (auto &point : points) {
      for (int axis = 0; axis < dim; ++axis)
        for (int i = 0; i < extent; ++i)
          factors[turn.axes[axis] * extent + i] =
              lagrange[i].value(turn.reverses(axis) ? 1 - point[axis] : point[axis]);
      dealii::Tensor<1, dim> offset;
      for (int k = 0, node = 0; k < (dim == 3 ? extent : 1); ++k)
        for (int j = 0; j < extent; ++j)
          for (int i = 0; i < extent; ++i)
            offset += factors[i] * factors[extent + j] * (dim == 3 ? factors[2 * extent + k] : 1) *
                      (nodes[node++] - nodes[0]);
      point = nodes[0] + offset;
    }
    return points;
  }

  std::shared_ptr<const internal::CurvedCells<dim>> cells;
  std::vector<dealii::Polynomials::Polynomial<double>> lagrange;
  std::vector<dealii::Point<dim>> support;
};

/**
 * Fills an empty triangulation from any file that mimflow reads, and returns its mapping. Material
 * and boundary ids are physical tags: the first where there are several, and 0 where there is none.
 */
template <int dim>
GmshMapping<dim> read_gmsh(const std::string &path, dealii::Triangulation<dim> &triangulation) {
  using internal::check;
  if (triangulation.n_levels() > 0)
    throw Error(MIMFLOW_BAD_INPUT, path + ": the triangulation must be empty");
  mimflow_handle mesh;
  check(mimflow_read_mesh(path.c_str(), 0, &mesh));
  const std::shared_ptr<void> closer(nullptr, [mesh](void *) { mimflow_close(mesh); });
  int dimension, space, order, count, groups;
  check(mimflow_mesh_sizes(mesh, &dimension, &space, &order, &count, &groups));
  if (dimension != dim || space != dim)
    throw Error(MIMFLOW_BAD_INPUT, path + ": its cells are " + std::to_string(dimension) + "D in " +
                                       std::to_string(space) +
                                       "D space, and do not suit a Triangulation<" +
                                       std::to_string(dim) + ">");
  std::vector<double> nodes(std::size_t{3} * count *
                            dealii::Utilities::fixed_power<dim>(order + 1));
  std::vector<int> corners(count << dim), materials(count), boundaries(2 * dim * count);
  check(mimflow_mesh_nodes(mesh, nodes.data()));
  check(mimflow_mesh_numbering(mesh, MIMFLOW_POINT, 1, nullptr, corners.data(), nullptr));
  const auto cells = std::make_shared<internal::CurvedCells<dim>>(order, count, nodes.data(),
                                                                  corners.data(), triangulation);
  for (int group = groups - 1; group >= 0; --group) {
    int tag, holds_sides, size, length;
    check(mimflow_mesh_group(mesh, group, &tag, &holds_sides, &size, nullptr));
    check(mimflow_mesh_group_name(mesh, group, nullptr, 0, &length));
    std::vector<int> members(size);
    std::vector<char> name(length);
    check(mimflow_mesh_group(mesh, group, nullptr, nullptr, nullptr, members.data()));
    check(mimflow_mesh_group_name(mesh, group, name.data(), length, nullptr));
    for (const int member : members) (holds_sides ? boundaries : materials)[member] = tag;
    cells->ids[name.data()] = tag;
  }
  for (const auto &cell : triangulation.cell_iterators_on_level(0)) {
    const auto root = cell->id().get_coarse_cell_id();
    cell->set_material_id(materials[root]);
    for (const unsigned int face : cell->face_indices())
      if (cell->at_boundary(face))
        cell->face(face)->set_boundary_id(
            boundaries[2 * dim * root + cells->turns[root].side(face)]);
  }
  return GmshMapping<dim>(cells);
}

}  // namespace mimflow
