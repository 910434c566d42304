// Every function hands its name, integers and arrays to Dispatch.java.
#include <mimflow/mimflow.h>

#include <cstdio>
#include <exception>
#include <initializer_list>

#include "java.h"

// JavaCPP generates this.
extern "C" int mimflow_dispatch(const char *name, const int *integers, void **arrays,
                                char *message);

namespace {

thread_local char message[4096];

int call(const char *name, std::initializer_list<int> integers,
         std::initializer_list<const void *> arrays) {
  int status = MIMFLOW_NO_JAVA;
  char *const buffer = message;
  try {
    mimflow::with_java([&] {
      status =
          mimflow_dispatch(name, integers.begin(), const_cast<void **>(arrays.begin()), buffer);
    });
  } catch (const std::exception &failure) {
    std::snprintf(buffer, sizeof message, "%s", failure.what());
  }
  return status;
}

}  // namespace

const char *mimflow_error(void) { return message; }

int mimflow_nodes(int order, double *nodes) { return call(__func__, {order}, {nodes}); }

int mimflow_gauss(int count, double *points, double *weights) {
  return call(__func__, {count}, {points, weights});
}

int mimflow_element_size(int form, int dimension, int order, int *functions, int *components) {
  return call(__func__, {form, dimension, order}, {functions, components});
}

int mimflow_element_layout(int form, int dimension, int order, int *component, int *positions) {
  return call(__func__, {form, dimension, order}, {component, positions});
}

int mimflow_tabulate(int form, int dimension, int order, int derivatives, int count,
                     const double *points, double *values) {
  return call(__func__, {form, dimension, order, derivatives, count}, {points, values});
}

int mimflow_functionals(int form, int dimension, int order, int gauss_points, int *count,
                        double *points, double *weights) {
  return call(__func__, {form, dimension, order, gauss_points}, {count, points, weights});
}

int mimflow_incidence(int form, int dimension, int order, int target, double *matrix) {
  return call(__func__, {form, dimension, order, target}, {matrix});
}

int mimflow_transfer(int form, int dimension, int order, int child, double *prolongation,
                     double *restriction) {
  return call(__func__, {form, dimension, order, child}, {prolongation, restriction});
}

int mimflow_push_forward(int form, int dimension, int space, int count, const double *jacobians,
                         const double *reference, double *physical) {
  return call(__func__, {form, dimension, space, count}, {jacobians, reference, physical});
}

int mimflow_pull_back(int form, int dimension, int space, int count, const double *jacobians,
                      const double *physical, double *reference) {
  return call(__func__, {form, dimension, space, count}, {jacobians, physical, reference});
}

int mimflow_mass_matrices(int form, int dimension, int order, int gauss_points, int space,
                          int cells, const double *jacobians, const double *tensors,
                          double *matrices) {
  return call(__func__, {form, dimension, order, gauss_points, space, cells},
              {jacobians, tensors, matrices});
}

int mimflow_read_mesh(const char *path, int refine, mimflow_handle *mesh) {
  return call(__func__, {refine}, {path, mesh});
}

int mimflow_mesh_sizes(mimflow_handle mesh, int *dimension, int *space, int *geometry_order,
                       int *cells, int *groups) {
  return call(__func__, {mesh}, {dimension, space, geometry_order, cells, groups});
}

int mimflow_mesh_nodes(mimflow_handle mesh, double *nodes) {
  return call(__func__, {mesh}, {nodes});
}

int mimflow_mesh_numbering(mimflow_handle mesh, int form, int order, int *size, int *indices,
                           int *signs) {
  return call(__func__, {mesh, form, order}, {size, indices, signs});
}

int mimflow_mesh_group(mimflow_handle mesh, int group, int *tag, int *holds_sides, int *count,
                       int *members) {
  return call(__func__, {mesh, group}, {tag, holds_sides, count, members});
}

int mimflow_mesh_group_name(mimflow_handle mesh, int group, char *name, int capacity, int *size) {
  return call(__func__, {mesh, group, capacity}, {name, size});
}

int mimflow_solve(const char *path, int order, int refine, mimflow_handle *solution) {
  return call(__func__, {order, refine}, {path, solution});
}

int mimflow_number(mimflow_handle solution, const char *key, double *value) {
  return call(__func__, {solution}, {key, value});
}

int mimflow_report(mimflow_handle solution, char *json, int capacity, int *size) {
  return call(__func__, {solution, capacity}, {json, size});
}

int mimflow_sample(mimflow_handle solution, int count, const double *points, double *pressures,
                   double *fluxes) {
  return call(__func__, {solution, count}, {points, pressures, fluxes});
}

int mimflow_write(mimflow_handle solution, const char *path) {
  return call(__func__, {solution}, {path});
}

int mimflow_close(mimflow_handle handle) { return call(__func__, {handle}, {nullptr}); }
