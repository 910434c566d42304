/* The C interface of mimflow: the mimetic element, Gmsh meshes and whole cases, in flat arrays.
 *
 * Every function returns a status, and may be called from any thread. The first call starts a JVM.
 * Arrays belong to the caller and are in C order, with the shapes given in brackets. An output
 * that is not wanted may be NULL. Text is UTF-8.
 *
 * The reference cell is [-1, 1]^dimension, in dimension 2 or 3. In every tensor grid the first axis
 * runs fastest. Side 2a is where coordinate a is -1, and side 2a + 1 where it is +1. */
#ifndef MIMFLOW_H
#define MIMFLOW_H

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

enum mimflow_status {
  MIMFLOW_OK = 0,
  MIMFLOW_DEFECT = 1,
  MIMFLOW_BAD_INPUT = 2,
  MIMFLOW_OUT_OF_REACH = 3, /* No convergence, or too little memory. */
  MIMFLOW_NO_JAVA = 4
};

/* The spaces of the de Rham complex, by what their unknowns measure. */
enum mimflow_form {
  MIMFLOW_POINT = 0,   /* Values at the Gauss-Lobatto nodes. */
  MIMFLOW_EDGE = 1,    /* Integrals along sub-edges. */
  MIMFLOW_FLUX = 2,    /* Flow through sub-faces. */
  MIMFLOW_VOLUME = 3,  /* Integrals over sub-cells. */
  MIMFLOW_PRESSURE = 4 /* The basis of VOLUME, carried to cells without 1 / det J. */
};

/* The message of this thread's last failure. */
const char *mimflow_error(void);

/* ---- The element ---- */

/* The Gauss-Lobatto nodes[order + 1]. */
int mimflow_nodes(int order, double *nodes);

/* Gauss's rule on [-1, 1]: points[count] and weights[count]. */
int mimflow_gauss(int count, double *points, double *weights);

/* The number of basis functions, and of components on the reference cell. */
int mimflow_element_size(int form, int dimension, int order, int *functions, int *components);

/* Each function has one nonzero component[functions]. Its unknown lies at the node or sub-interval
 * positions[functions][dimension], and counts positive along the rising axis. */
int mimflow_element_layout(int form, int dimension, int order, int *component, int *positions);

/* That component at points[count][dimension], differentiated 0 to 4 times. The result is
 * values[count][dimension^derivatives][functions], with an axis for each derivative. */
int mimflow_tabulate(int form, int dimension, int order, int derivatives, int count,
                     const double *points, double *values);

/* Unknown i of a reference field is the sum of weights[functions][count] times the field's
 * component[i] at points[count][dimension]. It is exact below degree gauss_points. Call with NULL
 * arrays first to get the count. */
int mimflow_functionals(int form, int dimension, int order, int gauss_points, int *count,
                        double *points, double *weights);

/* The derivative onto the next form, as a matrix[target's functions][functions] of -1, 0 and 1. */
int mimflow_incidence(int form, int dimension, int order, int target, double *matrix);

/* Matrices [functions][functions] between a cell and a child, in whose number bit a is set on the
 * upper half of axis a. The restrictions of all children add up to the parent's unknowns. */
int mimflow_transfer(int form, int dimension, int order, int child, double *prolongation,
                     double *restriction);

/* ---- The host's geometry: jacobians[count][space][dimension] hold dx_i / dxi_j ---- */

/* From reference[count][components] to physical[count][1, or space for a vector]. */
int mimflow_push_forward(int form, int dimension, int space, int count, const double *jacobians,
                         const double *reference, double *physical);

int mimflow_pull_back(int form, int dimension, int space, int count, const double *jacobians,
                      const double *physical, double *reference);

/* The integrals of u' T v as matrices[cells][functions][functions]. Each cell has a Jacobian at
 * each of its gauss_points^dimension points, and a symmetric T: [space][space] for a vector form,
 * and else one number. T is the identity if tensors is NULL. For Darcy's law it is K^-1. */
int mimflow_mass_matrices(int form, int dimension, int order, int gauss_points, int space,
                          int cells, const double *jacobians, const double *tensors,
                          double *matrices);

/* ---- Meshes ---- */

typedef int mimflow_handle;

/* Reads a Gmsh file into quadrilaterals or hexahedra, and splits them so many times. */
int mimflow_read_mesh(const char *path, int refine, mimflow_handle *mesh);

int mimflow_mesh_sizes(mimflow_handle mesh, int *dimension, int *space, int *geometry_order,
                       int *cells, int *groups);

/* nodes[cells][(geometry_order + 1)^dimension][3], evenly spaced in the reference cell. */
int mimflow_mesh_nodes(mimflow_handle mesh, double *nodes);

/* A form's global unknowns: their number, and indices[cells][functions] with their signs.
 * MIMFLOW_POINT at order 1 numbers the vertices. */
int mimflow_mesh_numbering(mimflow_handle mesh, int form, int order, int *size, int *indices,
                           int *signs);

/* The members[count] of a group, from 0: cells, or sides numbered 2 dimension cell + side. */
int mimflow_mesh_group(mimflow_handle mesh, int group, int *tag, int *holds_sides, int *count,
                       int *members);

/* Writes at most capacity bytes, and the size that all would take, both with the final zero. */
int mimflow_mesh_group_name(mimflow_handle mesh, int group, char *name, int capacity, int *size);

/* ---- Cases ---- */

/* Solves a case file. An order or refine of -1 takes the case's own. */
int mimflow_solve(const char *path, int order, int refine, mimflow_handle *solution);

/* A number of the report, such as "boundary_flux.right" or "probes.P1.flux.0". */
int mimflow_number(mimflow_handle solution, const char *key, double *value);

/* The whole report as JSON, written as by mimflow_mesh_group_name. */
int mimflow_report(mimflow_handle solution, char *json, int capacity, int *size);

/* pressures[count] and fluxes[count][3] at points[count][3]. */
int mimflow_sample(mimflow_handle solution, int count, const double *points, double *pressures,
                   double *fluxes);

/* Writes a file as --output does. */
int mimflow_write(mimflow_handle solution, const char *path);

/* Frees a mesh or a solution. */
int mimflow_close(mimflow_handle handle);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
