#include "support/linear/band.h"

#include <stdlib.h>
#include <string.h>
#include <sundials/sundials_band.h>

static sunindextype diagonalOf(const Band* band) { return band->widths.upper + band->widths.lower; }

bool extstsClearBand(Band* band, sunindextype n, Widths widths, sunrealtype shift) {
  const size_t height = (size_t)(widths.upper + 2 * widths.lower + 1);
  if (!band->columns) {
    *band = (Band){n, widths, calloc((size_t)n, sizeof(sunrealtype*)),
                   .pivots = malloc((size_t)n * sizeof(sunindextype))};
    if (band->columns) band->columns[0] = malloc((size_t)n * height * sizeof(sunrealtype));
    if (!band->columns || !band->columns[0] || !band->pivots) return extstsFreeBand(band), false;
    for (sunindextype j = 1; j < n; j++) band->columns[j] = band->columns[j - 1] + height;
  }
  memset(band->columns[0], 0, (size_t)n * height * sizeof(sunrealtype));
  for (sunindextype j = 0; j < n; j++) band->columns[j][diagonalOf(band)] = shift;
  return true;
}

void extstsFreeBand(Band* band) {
  if (band->columns) free(band->columns[0]);
  free((void*)band->columns);
  free(band->pivots);
  *band = (Band){0};
}

void extstsAddToBand(Band* band, sunrealtype c, const Sparse* part) {
  for (int j = 0; j < part->n; j++) {
    sunrealtype* diagonal = band->columns[j] + diagonalOf(band);
    for (int k = part->start[j]; k < part->start[j + 1]; k++)
      diagonal[part->row[k] - j] += c * part->value[k];
  }
}

bool extstsFactorBand(Band* band) {
  return SUNDlsMat_bandGBTRF(band->columns, band->n, band->widths.upper, band->widths.lower,
                             diagonalOf(band), band->pivots) == 0;
}

void extstsSolveBand(const Band* band, sunrealtype* x) {
  SUNDlsMat_bandGBTRS(band->columns, band->n, diagonalOf(band), band->widths.lower, band->pivots,
                      x);
}
