/* build/tour examples/ring/case.toml boundary_flux.outer
 *
 * The element on a cell of the host's own, and then a whole case. */
#include <mimflow/mimflow.h>
#include <stdio.h>
#include <stdlib.h>

enum { DIMENSION = 2, ORDER = 2, FLUXES = 12, SUB_CELLS = 4, GAUSS = 3, POINTS = GAUSS * GAUSS };

static void check(int status) {
  if (status != MIMFLOW_OK) {
    fprintf(stderr, "error: %s\n", mimflow_error());
    exit(status);
  }
}

static void element(void) {
  double divergence[SUB_CELLS][FLUXES];
  check(mimflow_incidence(MIMFLOW_FLUX, DIMENSION, ORDER, MIMFLOW_VOLUME, divergence[0]));
  for (int row = 0; row < SUB_CELLS; row++) {
    for (int i = 0; i < FLUXES; i++) printf("%3.0f", divergence[row][i]);
    printf("\n");
  }

  /* A 6 x 2 rectangle. A host with curved cells evaluates its map at mimflow_gauss's points. */
  double jacobians[POINTS][DIMENSION][DIMENSION] = {0}, mass[FLUXES][FLUXES];
  for (int q = 0; q < POINTS; q++) {
    jacobians[q][0][0] = 3;
    jacobians[q][1][1] = 1;
  }
  check(mimflow_mass_matrices(MIMFLOW_FLUX, DIMENSION, ORDER, GAUSS, DIMENSION, 1, jacobians[0][0],
                              NULL, mass[0]));

  /* The flux (1, 0) passes 1 through each sub-face across x, and its energy is the area. */
  int component[FLUXES];
  check(mimflow_element_layout(MIMFLOW_FLUX, DIMENSION, ORDER, component, NULL));
  double energy = 0;
  for (int i = 0; i < FLUXES; i++)
    for (int j = 0; j < FLUXES; j++)
      energy += component[i] == 0 && component[j] == 0 ? mass[i][j] : 0;
  printf("energy = %.10f\n", energy);
}

int main(int count, char **words) {
  if (count != 3) {
    fprintf(stderr, "usage: tour CASE KEY\n");
    return MIMFLOW_BAD_INPUT;
  }
  element();

  mimflow_handle solution;
  double value;
  check(mimflow_solve(words[1], -1, -1, &solution));
  check(mimflow_number(solution, words[2], &value));
  printf("%s = %.10g\n", words[2], value);
  check(mimflow_close(solution));
  return 0;
}
