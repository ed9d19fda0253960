/* Problems y_t = D lap y - wind . grad y + R(t, y) with constant D and wind, on the unit interval,
 * square or cube. The grid is of cells, with centred differences. The wind is fE and R is fI. */
#ifndef EXAMPLES_BOX_H
#define EXAMPLES_BOX_H

#include "problems/problem.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  int dimensions, species;
  double diffusivity[MAX_SPECIES], wind[3];
  bool periodic;
  Wall lower, upper; /* no flux or held, unless periodic: where a coordinate is 0, and 1 */
  double held[MAX_SPECIES];
  double end_time, atol_per_rtol;

  /* The species at position x. */
  void (*start)(const double x[3], double* y);
  /* f += R on a run of points. */
  void (*react)(sunrealtype t, sunindextype points, const sunrealtype* y, sunrealtype* f);
  /* Adds R's Jacobian at one point to block, which is laid out as in PointJacobian. */
  void (*differentiate)(sunrealtype t, const sunrealtype* y, sunrealtype* block);
} Box;

/* box is borrowed. size >= 3 is the number of cells along an axis. */
Problem boxProblem(const Box* box, int size);

/* For a start: a bell of height 1 at (x0, x1). */
double boxBump(const double x[3], double x0, double x1, double width);

#ifdef __cplusplus
}
#endif

#endif
