/* This machine's limits on all cores: reading from memory, and fused multiply-add. */
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

enum { LENGTH = 40000000, PASSES = 20, CHAINS = 96, STEPS = 100000000 };

int main(void) {
  double *numbers = malloc(LENGTH * sizeof *numbers);
  double sum = 0;
  for (long i = 0; i < LENGTH; i++) numbers[i] = i;
  double start = omp_get_wtime();
  for (int pass = 0; pass < PASSES; pass++) {
#pragma omp parallel for reduction(+ : sum)
    for (long i = 0; i < LENGTH; i++) sum += numbers[i];
  }
  printf("memory %.0f GB/s\n", 8e-9 * LENGTH * PASSES / (omp_get_wtime() - start));

  start = omp_get_wtime();
#pragma omp parallel reduction(+ : sum)
  {
    double chains[CHAINS];
    for (int i = 0; i < CHAINS; i++) chains[i] = i;
    for (long step = 0; step < STEPS; step++)
      for (int i = 0; i < CHAINS; i++) chains[i] = 0.999 * chains[i] + 0.1;
    for (int i = 0; i < CHAINS; i++) sum += chains[i];
  }
  double operations = 2.0 * CHAINS * STEPS * omp_get_max_threads();
  printf("arithmetic %.0f GFLOP/s\n", 1e-9 * operations / (omp_get_wtime() - start));
  free(numbers);
  return sum > 0 ? 0 : 1;
}
