// c_interface EXAMPLES_FOLDER
#include <mimflow/mimflow.h>
#include <unistd.h>

#include <atomic>
#include <cstring>
#include <fstream>
#include <thread>
#include <vector>

#include "expect.h"

using Doubles = std::vector<double>;

void ok(int status) { expect(status == MIMFLOW_OK, mimflow_error()); }

void refused(int status, const char *words) {
  expect(status == MIMFLOW_BAD_INPUT && std::strstr(mimflow_error(), words),
         std::string(words) + " in " + mimflow_error());
}

// The very first calls race to start Java, and each thread keeps its own message.
void threads() {
  std::atomic<int> good = 0;
  std::vector<std::thread> all;
  for (int id = 0; id < 8; ++id) {
    all.emplace_back([id, &good] {
      for (int turn = 0; turn < 100; ++turn) {
        double nodes[3];
        const std::string bad = std::to_string(-1 - id);
        good += mimflow_nodes(-1 - id, nodes) == MIMFLOW_BAD_INPUT &&
                mimflow_nodes(2, nodes) == MIMFLOW_OK && nodes[2] == 1 &&
                std::strstr(mimflow_error(), bad.c_str());
      }
    });
  }
  for (auto &thread : all) thread.join();
  expect(good == 800, "calls from eight threads");
}

// Every component of the field is x^2 y, which each space of order 3 holds.
void reproduces_a_polynomial(int form, int dimension) {
  int size, components, count;
  ok(mimflow_element_size(form, dimension, 3, &size, &components));
  ok(mimflow_functionals(form, dimension, 3, 4, &count, nullptr, nullptr));
  Doubles points(count * dimension), weights(size * count), unknowns(size);
  ok(mimflow_functionals(form, dimension, 3, 4, nullptr, points.data(), weights.data()));
  for (int i = 0; i < size; ++i)
    for (int q = 0; q < count; ++q)
      unknowns[i] +=
          weights[i * count + q] * std::pow(points[q * dimension], 2) * points[q * dimension + 1];
  const auto sum = [&](const Doubles &with, const double *at, int derivatives, int entry) {
    Doubles values(9 * size);
    ok(mimflow_tabulate(form, dimension, 3, derivatives, 1, at, values.data()));
    double total = 0;
    for (int i = 0; i < size; ++i) total += with[i] * values[entry * size + i];
    return total / components;
  };
  const double at[] = {0.3, -0.6, 0.1};
  expect_near(sum(unknowns, at, 0, 0), -0.054, 1e-13, "value");
  expect_near(sum(unknowns, at, 1, 1), 0.09, 1e-13, "d/dy");
  expect_near(sum(unknowns, at, 2, 1), 0.6, 1e-12, "d2/dxdy");

  Doubles down(size * size), up(size * size), back(size);
  for (int child = 0; child < 1 << dimension; ++child) {
    ok(mimflow_transfer(form, dimension, 3, child, down.data(), up.data()));
    Doubles fine(size);
    for (int i = 0; i < size * size; ++i) fine[i / size] += down[i] * unknowns[i % size];
    for (int i = 0; i < size * size; ++i) back[i / size] += up[i] * fine[i % size];
    const int degree[] = {0, 1, dimension - 1, dimension, 0};
    const double x = (at[0] + (child & 1 ? 1 : -1)) / 2, y = (at[1] + (child & 2 ? 1 : -1)) / 2;
    expect_near(sum(fine, at, 0, 0), x * x * y / (1 << degree[form]), 1e-13, "prolongation");
  }
  for (int i = 0; i < size; ++i) expect_near(back[i], unknowns[i], 1e-13, "restriction");
}

void maps_and_weighs() {
  const double shear[] = {2, 1, 0, 3}, reference[] = {1, 2};
  double physical[2], again[2];
  ok(mimflow_push_forward(MIMFLOW_FLUX, 2, 2, 1, shear, reference, physical));
  ok(mimflow_pull_back(MIMFLOW_FLUX, 2, 2, 1, shear, physical, again));
  expect_near(physical[0], 4.0 / 6, 1e-15, "J u / det J");
  expect_near(again[1], 2, 1e-15, "its inverse");

  // At order 1 the first function is (1 - x) / 4 along x, whose square integrates to 1/3.
  Doubles jacobians, tensors, matrices(2 * 16);
  for (int point = 0; point < 8; ++point) {
    jacobians.insert(jacobians.end(), shear, shear + 4);
    tensors.insert(tensors.end(), {point < 4 ? 1.0 : 5.0, 0, 0, 7});
  }
  ok(mimflow_mass_matrices(MIMFLOW_FLUX, 2, 1, 2, 2, 2, jacobians.data(), tensors.data(),
                           matrices.data()));
  expect_near(matrices[0], 4.0 / 6 / 3, 1e-15, "the first cell's mass");
  expect_near(matrices[16], 5 * 4.0 / 6 / 3, 1e-15, "the second cell's mass");
  const double flat[] = {1, 1, 1, 1};
  refused(mimflow_pull_back(MIMFLOW_FLUX, 2, 2, 1, flat, physical, again), "singular");
}

void solves(const std::string &examples) {
  mimflow_handle solution;
  ok(mimflow_solve((examples + "/ring/case.toml").c_str(), 8, -1, &solution));
  double flow, pressure, flux[3];
  const double at[] = {0.9, 1.2, 0}, outside[] = {9, 9, 0};
  ok(mimflow_number(solution, "boundary_flux.outer", &flow));
  expect_near(flow, M_PI / 2 / std::log(2), 1e-8, "the ring's flow");
  ok(mimflow_sample(solution, 1, at, &pressure, flux));
  expect_near(pressure, 1 - std::log2(1.5), 1e-7, "its pressure");
  ok(mimflow_number(solution, "probes.middle.flux.1", &flow));
  expect_near(flow, 1.2 / 2.25 / std::log(2), 1e-7, "its flux");
  char start[4];
  int size;
  ok(mimflow_report(solution, start, sizeof start, &size));
  expect(start[0] == '{' && start[3] == 0 && size > 100, "a report cut to its buffer");
  ok(mimflow_write(solution, "ring.vtu"));
  expect(std::ifstream("ring.vtu").get() == '<', "a written file");
  refused(mimflow_number(solution, "boundary_flux.outter", &flow), "boundary_flux.outer");
  refused(mimflow_sample(solution, 1, outside, &pressure, nullptr), "outside the mesh");
  refused(mimflow_mesh_nodes(solution, nullptr), "not a mesh");
  ok(mimflow_close(solution));
  refused(mimflow_close(solution), "handle");
  refused(mimflow_solve("missing.toml", -1, -1, &solution), "missing.toml");
  refused(mimflow_solve(nullptr, -1, -1, &solution), "NULL");
  refused(mimflow_element_size(7, 2, 1, &size, nullptr), "form");
}

long resident_megabytes() {
  long pages, resident;
  std::ifstream("/proc/self/statm") >> pages >> resident;
  return resident * sysconf(_SC_PAGESIZE) >> 20;
}

// The test gives Java a heap that a leaked reference for each call, or each mesh, would fill.
void does_not_leak(const std::string &examples) {
  const auto churn = [&] {
    int worst = 0;
    double nodes[2];
    for (int turn = 0; turn < 300000; ++turn) worst |= mimflow_nodes(1, nodes);
    for (int turn = 0; turn < 100; ++turn) {
      mimflow_handle mesh = 0;
      worst |= mimflow_read_mesh((examples + "/ring/ring.msh").c_str(), 5, &mesh);
      std::thread([&] { worst |= mimflow_close(mesh); }).join();
    }
    ok(worst);
  };
  std::thread([&] {
    churn();
    const long before = resident_megabytes();
    churn();
    churn();
    expect_near(resident_megabytes(), before, 24, "resident megabytes");
  }).join();
}

// A JVM on the main thread would leave it a megabyte of stack.
void keeps_its_stack() {
  volatile char block[6 << 20];
  for (std::size_t i = sizeof block; i > 0; i -= 1024) block[i - 1] = 1;
  expect(block[1023] == 1, "a deep stack");
}

int main(int, char **words) {
  threads();
  for (int form = MIMFLOW_POINT; form <= MIMFLOW_PRESSURE; ++form)
    for (const int dimension : {2, 3}) reproduces_a_polynomial(form, dimension);
  maps_and_weighs();
  solves(words[1]);
  does_not_leak(words[1]);
  keeps_its_stack();
  return verdict();
}
