/* The epicardial cell of K. ten Tusscher and A. Panfilov, Am. J. Physiol. Heart Circ. Physiol. 291
 * (2006) H1088, in ms, mV and mM. Each variable is a field: y[variable * cells + cell]. */
#ifndef EXAMPLES_HEART_CELL_H
#define EXAMPLES_HEART_CELL_H

#include <sundials/sundials_types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The voltage, five concentrations, and from CELL_M on the gates. */
enum {
  CELL_V,
  CELL_CA,
  CELL_CA_SR,
  CELL_CA_SS,
  CELL_NA,
  CELL_K,
  CELL_M,
  CELL_H,
  CELL_J,
  CELL_XR1,
  CELL_XR2,
  CELL_XS,
  CELL_R,
  CELL_S,
  CELL_D,
  CELL_F,
  CELL_F2,
  CELL_F_CA,
  CELL_RELEASE,
  CELL_VARIABLES
};

/* The state at rest, and a size below which each variable does not matter much. */
extern const double cell_at_rest[CELL_VARIABLES], cell_scales[CELL_VARIABLES];

typedef struct {
  sunindextype cells;
  const sunrealtype* stimulus; /* for each cell, in mV / ms */
  sunrealtype strength;        /* a factor on it */
} Cells;

void cellRates(Cells cells, const sunrealtype* y, sunrealtype* rates);

/* A step of Rush and Larsen from start, with the coefficients at y: exact for the gates, and
 * Euler's for the rest. */
void cellStep(Cells cells, const sunrealtype* y, const sunrealtype* start, double dt,
              sunrealtype* end);

#ifdef __cplusplus
}
#endif

#endif
