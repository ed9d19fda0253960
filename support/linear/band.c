/* It holds the transpose. Diffusion makes rows dominant, so that seldom needs a swap; and the
 * substitutions become sums along SUNDIALS' columns, which a narrow band keeps in registers. */
#include "support/linear/band.h"

#include <stdlib.h>
#include <string.h>
#include <sundials/sundials_band.h>

#include "support/vectors/inlining.h"

/* A narrower band is stored with equal widths. */
enum { NARROW = 6 };

static sunindextype diagonalOf(const Band* band) { return band->widths.upper + band->widths.lower; }
static size_t heightOf(const Band* band) {
  return (size_t)(diagonalOf(band) + band->widths.upper + 1);
}

bool extstsClearBand(Band* band, sunindextype n, Widths widths, sunrealtype shift) {
  if (!band->columns) {
    const sunindextype wider = widths.upper > widths.lower ? widths.upper : widths.lower;
    *band = (Band){n, wider <= NARROW ? (Widths){wider, wider} : widths,
                   calloc((size_t)n, sizeof(sunrealtype*)),
                   .pivots = malloc((size_t)n * sizeof(sunindextype))};
    if (band->columns) band->columns[0] = calloc((size_t)n, heightOf(band) * sizeof(sunrealtype));
    if (!band->columns || !band->columns[0] || !band->pivots) return extstsFreeBand(band), false;
    for (sunindextype j = 1; j < n; j++) band->columns[j] = band->columns[j - 1] + heightOf(band);
  }
  memset(band->columns[0], 0, (size_t)n * heightOf(band) * sizeof(sunrealtype));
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
  const ptrdiff_t skew = (ptrdiff_t)heightOf(band) - 1;
  sunrealtype* diagonal = band->columns[0] + diagonalOf(band);
  for (int j = 0; j < part->n; j++) {
    for (int k = part->start[j], end = part->start[j + 1]; k < end; k++)
      diagonal[part->row[k] * skew + j] += c * part->value[k];
  }
}

/* Afterwards U's diagonal is inverted. */
bool extstsFactorBand(Band* band) {
  const sunindextype at = diagonalOf(band);
  if (SUNDlsMat_bandGBTRF(band->columns, band->n, band->widths.lower, band->widths.upper, at,
                          band->pivots))
    return false;
  band->has_swaps = false;
  for (sunindextype j = 0; j < band->n; j++) {
    band->has_swaps |= band->pivots[j] != j;
    band->columns[j][at] = 1 / band->columns[j][at];
  }
  return true;
}

/* The newest unknown comes last in each sum, which is all that the next must wait for. */
ALWAYS_INLINE void solveNarrow(const int width, const Band* band, sunrealtype* x) {
  const ptrdiff_t height = 3 * width + 1;
  const sunrealtype* diagonal = band->columns[0] + 2 * width;
  sunrealtype before[NARROW + 1] = {0}, after[NARROW + 1] = {0};
  for (sunindextype j = 0; j < band->n; j++) {
    const sunrealtype* column = diagonal + j * height;
    sunrealtype sum = column[0] * x[j];
#pragma GCC unroll 6
    for (int k = width; k > 0; k--)
      sum -= column[0] * column[-k] * before[k], before[k] = before[k - 1];
    x[j] = before[1] = sum;
  }
  for (sunindextype j = band->n - 1; j >= 0; j--) {
    const sunrealtype* column = diagonal + j * height;
    sunrealtype sum = x[j];
#pragma GCC unroll 6
    for (int k = width; k > 0; k--) sum += column[k] * after[k], after[k] = after[k - 1];
    x[j] = after[1] = sum;
  }
}

static void solveAny(const Band* band, sunrealtype* x) {
  const sunindextype at = diagonalOf(band), above = band->has_swaps ? at : band->widths.lower;
  for (sunindextype j = 0; j < band->n; j++) {
    const sunrealtype* column = band->columns[j] + at;
    sunrealtype sum = x[j];
    for (sunindextype k = j < above ? j : above; k > 0; k--) sum -= column[-k] * x[j - k];
    x[j] = column[0] * sum;
  }
  for (sunindextype j = band->n - 2; j >= 0; j--) {
    const sunrealtype* column = band->columns[j] + at;
    const sunindextype left = band->n - 1 - j;
    sunrealtype sum = x[j];
    for (sunindextype k = left < band->widths.upper ? left : band->widths.upper; k > 0; k--)
      sum += column[k] * x[j + k];
    x[j] = x[band->pivots[j]];
    x[band->pivots[j]] = sum;
  }
}

void extstsSolveBand(const Band* band, sunrealtype* x) {
  const bool is_plain = !band->has_swaps && band->widths.upper == band->widths.lower;
  switch (is_plain ? band->widths.upper : -1) {
    case 0: solveNarrow(0, band, x); break;
    case 1: solveNarrow(1, band, x); break;
    case 2: solveNarrow(2, band, x); break;
    case 3: solveNarrow(3, band, x); break;
    case 4: solveNarrow(4, band, x); break;
    case 5: solveNarrow(5, band, x); break;
    case NARROW: solveNarrow(NARROW, band, x); break;
    default: solveAny(band, x);
  }
}
