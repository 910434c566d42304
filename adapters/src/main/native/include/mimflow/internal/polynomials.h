// deal.II's two polynomial interfaces, answered by Java.
#pragma once

#include <deal.II/base/scalar_polynomials_base.h>
#include <deal.II/base/tensor_polynomials_base.h>
#include <mimflow/internal/calls.h>

#include <memory>

namespace mimflow::internal {

template <int rank, int dim>
double &entry_of(dealii::Tensor<rank, dim> &tensor, unsigned int entry) {
  return tensor[dealii::Tensor<rank, dim>::unrolled_to_component_indices(entry)];
}

inline double &entry_of(double &value, unsigned int) { return value; }

template <int dim>
class FluxPolynomials : public dealii::TensorPolynomialsBase<dim> {
 public:
  template <int rank>
  using Tensors = std::vector<dealii::Tensor<rank, dim>>;

  explicit FluxPolynomials(const Basis<dim> &basis)
      : dealii::TensorPolynomialsBase<dim>(basis.order, basis.size()), basis(basis) {}

  void evaluate(const dealii::Point<dim> &point, Tensors<1> &values, Tensors<2> &first,
                Tensors<3> &second, Tensors<4> &third, Tensors<5> &fourth) const override {
    fill(point, values);
    fill(point, first);
    fill(point, second);
    fill(point, third);
    fill(point, fourth);
  }

  std::unique_ptr<dealii::TensorPolynomialsBase<dim>> clone() const override {
    return std::make_unique<FluxPolynomials>(*this);
  }

  std::string name() const override { return "MimeticFlux"; }

 private:
  template <int rank>
  void fill(const dealii::Point<dim> &point, Tensors<rank> &tensors) const {
    if (tensors.empty()) return;
    std::fill(tensors.begin(), tensors.end(), dealii::Tensor<rank, dim>());
    basis.tabulate(point, rank - 1, [&](unsigned int i, unsigned int entry, double value) {
      entry_of(tensors[i][basis.shapes[i].component], entry) = value;
    });
  }

  const Basis<dim> basis;
};

template <int dim>
class PressurePolynomials : public dealii::ScalarPolynomialsBase<dim> {
 public:
  using Point = dealii::Point<dim>;
  template <int rank>
  using Tensor = dealii::Tensor<rank, dim>;

  explicit PressurePolynomials(const Basis<dim> &basis)
      : dealii::ScalarPolynomialsBase<dim>(basis.order - 1, basis.size()), basis(basis) {}

  void evaluate(const Point &point, std::vector<double> &values, std::vector<Tensor<1>> &first,
                std::vector<Tensor<2>> &second, std::vector<Tensor<3>> &third,
                std::vector<Tensor<4>> &fourth) const override {
    fill(point, 0, values);
    fill(point, 1, first);
    fill(point, 2, second);
    fill(point, 3, third);
    fill(point, 4, fourth);
  }

  double compute_value(unsigned int i, const Point &p) const override {
    return one<double>(i, p, 0);
  }
  Tensor<1> compute_grad(unsigned int i, const Point &p) const override {
    return one<Tensor<1>>(i, p, 1);
  }
  Tensor<2> compute_grad_grad(unsigned int i, const Point &p) const override {
    return one<Tensor<2>>(i, p, 2);
  }
  Tensor<1> compute_1st_derivative(unsigned int i, const Point &p) const override {
    return compute_grad(i, p);
  }
  Tensor<2> compute_2nd_derivative(unsigned int i, const Point &p) const override {
    return compute_grad_grad(i, p);
  }
  Tensor<3> compute_3rd_derivative(unsigned int i, const Point &p) const override {
    return one<Tensor<3>>(i, p, 3);
  }
  Tensor<4> compute_4th_derivative(unsigned int i, const Point &p) const override {
    return one<Tensor<4>>(i, p, 4);
  }

  std::unique_ptr<dealii::ScalarPolynomialsBase<dim>> clone() const override {
    return std::make_unique<PressurePolynomials>(*this);
  }

  std::string name() const override { return "MimeticPressure"; }

 private:
  template <typename Value>
  void fill(const Point &point, int rank, std::vector<Value> &values) const {
    if (values.empty()) return;
    basis.tabulate(point, rank, [&](unsigned int i, unsigned int entry, double value) {
      entry_of(values[i], entry) = value;
    });
  }

  template <typename Value>
  Value one(unsigned int i, const Point &point, int rank) const {
    std::vector<Value> values(basis.size());
    fill(point, rank, values);
    return values[i];
  }

  const Basis<dim> basis;
};

}  // namespace mimflow::internal
