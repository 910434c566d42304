// The C interface with exceptions, on deal.II's unit cell [0, 1]^dim.
#pragma once

#include <deal.II/base/point.h>
#include <deal.II/lac/full_matrix.h>
#include <mimflow/mimflow.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <stdexcept>
#include <utility>
#include <vector>

#if !DEAL_II_VERSION_GTE(9, 4, 0)
#error "mimflow needs deal.II 9.4 or later; install libdeal.ii-dev, or set DEAL_II_DIR"
#endif

namespace mimflow {

/** What Java threw, with its mimflow_status. */
class Error : public std::runtime_error {
 public:
  Error(int status, const std::string &message) : std::runtime_error(message), status(status) {}
  const int status;
};

namespace internal {

inline void check(int status) {
  if (status != MIMFLOW_OK) throw Error(status, mimflow_error());
}

/** deal.II asks point by point. While one of these lives, its points cross to Java together. */
template <int dim>
struct Batch {
  static inline thread_local Batch *current = nullptr;
  const std::vector<dealii::Point<dim>> &points;
  Batch *const outer = std::exchange(current, this);
  mutable std::array<std::vector<double>, 5> by_rank;

  explicit Batch(const std::vector<dealii::Point<dim>> &points) : points(points) {}
  ~Batch() { current = outer; }

  bool holds(const dealii::Point<dim> *point) const {
    return !std::less<>()(point, points.data()) &&
           std::less<>()(point, points.data() + points.size());
  }
};

/**
 * The flux or pressure basis as deal.II wants it. Flux functions come face by face, each in the
 * face's own coordinates, and then those of the interior.
 */
template <int dim>
struct Basis {
  struct Shape {
    int function;  // Its number in the C interface.
    int component;
    std::array<int, dim> position;
    int sign;
  };

  int form;
  int order;
  std::vector<Shape> shapes;

  Basis(int form, unsigned int order) : form(form), order(static_cast<int>(order)) {
    int size;
    check(mimflow_element_size(form, dim, this->order, &size, nullptr));
    std::vector<int> components(size);
    std::vector<std::array<int, dim>> positions(size);
    check(mimflow_element_layout(form, dim, this->order, components.data(), positions[0].data()));
    shapes.resize(size);
    unsigned int interior = 2 * dim * per_face();
    for (int function = 0; function < size; ++function) {
      const int axis = components[function];
      const auto &at = positions[function];
      if (form != MIMFLOW_FLUX || at[axis] % this->order != 0) {
        shapes[interior++] = {function, axis, at, 1};
        continue;
      }
      int place = 2 * axis + at[axis] / this->order;
      for (int along = dim - 1; along > 0; --along)
        place = place * this->order + at[(axis + along) % dim];
      // In 2D flow counts to the right of a line, on which both its cells agree.
      shapes[place] = {function, axis, at, dim == 2 && axis == 1 ? -1 : 1};
    }
  }

  unsigned int size() const { return shapes.size(); }

  unsigned int per_face() const {
    return form == MIMFLOW_FLUX ? dealii::Utilities::fixed_power<dim - 1>(order) : 0;
  }

  /** Each edge polynomial doubles on the shorter interval, which keeps its integral. */
  double scale() const { return 1 << (form == MIMFLOW_FLUX ? dim - 1 : dim); }

  /** Calls put(shape, entry, value) for each entry of each shape's derivative of this rank. */
  template <typename Put>
  void tabulate(const dealii::Point<dim> &point, int rank, Put put) const {
    const Batch<dim> *batch = Batch<dim>::current;
    if (!batch || !batch->holds(&point)) {
      const std::vector<dealii::Point<dim>> alone{point};
      const Batch<dim> single(alone);
      return tabulate(alone[0], rank, put);
    }
    const auto entries = static_cast<std::size_t>(std::lround(std::pow(dim, rank)));
    std::vector<double> &table = batch->by_rank[rank];
    if (table.empty()) {
      std::vector<double> reference;
      for (const auto &each : batch->points)
        for (int axis = 0; axis < dim; ++axis) reference.push_back(2 * each[axis] - 1);
      table.resize(batch->points.size() * entries * size());
      check(mimflow_tabulate(form, dim, order, rank, batch->points.size(), reference.data(),
                             table.data()));
    }
    const double *values = &table[(&point - batch->points.data()) * entries * size()];
    for (unsigned int entry = 0; entry < entries; ++entry)
      for (unsigned int i = 0; i < size(); ++i)
        put(i, entry,
            shapes[i].sign * scale() * (1 << rank) * values[entry * size() + shapes[i].function]);
  }

  /**
   * The points at which a field is read, and the weights that give its unknowns. They are exact
   * below degree gauss_points.
   */
  void functionals(int gauss_points, std::vector<dealii::Point<dim>> &points,
                   dealii::FullMatrix<double> &weights) const {
    int count;
    check(mimflow_functionals(form, dim, order, gauss_points, &count, nullptr, nullptr));
    std::vector<double> at(count * dim), by_function(std::size_t{size()} * count);
    check(mimflow_functionals(form, dim, order, gauss_points, nullptr, at.data(),
                              by_function.data()));
    points.resize(count);
    weights.reinit(size(), count);
    for (int q = 0; q < count; ++q) {
      for (int axis = 0; axis < dim; ++axis) points[q][axis] = (at[q * dim + axis] + 1) / 2;
      for (unsigned int i = 0; i < size(); ++i)
        weights(i, q) =
            shapes[i].sign / scale() * by_function[std::size_t{1} * shapes[i].function * count + q];
    }
  }

  /**
   * Entry (i, j) becomes our unknown i of function j of the same form at another order. The matrix
   * may have room for only the first of each.
   */
  void unknowns_of(const Basis &other, dealii::FullMatrix<double> &unknowns) const {
    unknowns = 0;
    if (other.order == order) return unknowns.diagadd(1);
    std::vector<dealii::Point<dim>> points;
    dealii::FullMatrix<double> weights;
    functionals(std::max(order, other.order) + 1, points, weights);
    const Batch<dim> batch(points);
    for (unsigned int q = 0; q < points.size(); ++q) {
      other.tabulate(points[q], 0, [&](unsigned int j, unsigned int, double value) {
        for (unsigned int i = 0; j < unknowns.n() && i < unknowns.m(); ++i)
          if (shapes[i].component == other.shapes[j].component)
            unknowns(i, j) += weights(i, q) * value;
      });
    }
  }

  void transfer(unsigned int child, dealii::FullMatrix<double> &prolongation,
                dealii::FullMatrix<double> &restriction) const {
    std::vector<double> down(std::size_t{size()} * size()), up(down.size());
    check(mimflow_transfer(form, dim, order, static_cast<int>(child), down.data(), up.data()));
    prolongation.reinit(size(), size());
    restriction.reinit(size(), size());
    for (unsigned int i = 0; i < size(); ++i) {
      for (unsigned int j = 0; j < size(); ++j) {
        const std::size_t at = std::size_t{size()} * shapes[i].function + shapes[j].function;
        prolongation(i, j) = shapes[i].sign * shapes[j].sign * down[at];
        restriction(i, j) = shapes[i].sign * shapes[j].sign * up[at];
      }
    }
  }
};

}  // namespace internal
}  // namespace mimflow
