/* LU factors of each point's block, with partial pivoting lane by lane. */
#ifndef EXTSTS_POINT_LU_H
#define EXTSTS_POINT_LU_H

#include "arkode_extsts/solve/blocks/point_lanes.h"

POINT_FN void swapWhere(Mask where, Values* a, Values* b) {
  const Values from_a = *a;
  *a = choose(where, *b, from_a);
  *b = choose(where, from_a, *b);
}

/* For few species, to swap a pair of rows in no lane costs less than to ask. */
POINT_FN bool worthSwapping(Lanes p, Mask where) { return p.m <= FEW_SPECIES || anyLane(where); }

/* Row k with each lane's pivot row. */
POINT_FN void swapRows(Lanes p, int k) {
  const Values rows = *pivot(p, k);
  if (!worthSwapping(p, WHERE(rows != (sunrealtype)k))) return;
  for (int i = k + 1; i < p.m; i++) {
    const Mask where = WHERE(rows == (sunrealtype)i);
    if (!worthSwapping(p, where)) continue;
    if (p.m > FEW_SPECIES) *swapCount(p) += 1;
    for (int j = 0; j < p.m; j++) swapWhere(where, entry(p, k, j), entry(p, i, j));
  }
}

/* Brings each lane's largest entry of column k to the diagonal. */
POINT_FN void choosePivots(Lanes p, int k) {
  Values largest = magnitude(*entry(p, k, k));
  Values rows = everywhere((sunrealtype)k);
  for (int i = k + 1; i < p.m; i++) {
    const Values size = magnitude(*entry(p, i, k));
    const Mask larger = WHERE(size > largest);
    rows = choose(larger, everywhere((sunrealtype)i), rows);
    largest = choose(larger, size, largest);
  }
  *pivot(p, k) = rows;
  swapRows(p, k);
}

/* In place, with the diagonal inverted. A singular block makes the solve not finite. */
POINT_FN void factor(Lanes p) {
  if (p.m > FEW_SPECIES) *swapCount(p) = everywhere(0);
  UNROLLED for (int k = 0; k < p.m; k++) {
    if (k + 1 < p.m) choosePivots(p, k);
    /* An infinite pivot must give NaN, and not an update of zero. */
    const Values inverse = 1 / *entry(p, k, k) + 0 * *entry(p, k, k);
    *entry(p, k, k) = inverse;
    for (int i = k + 1; i < p.m; i++) {
      const Values multiplier = *entry(p, i, k) *= inverse;
      for (int j = k + 1; j < p.m; j++) *entry(p, i, j) -= multiplier * *entry(p, k, j);
    }
  }
}

/* Turns the factors of I - gamma J into I - ratio gamma J, by undoing the elimination. */
POINT_FN void rescale(Lanes p, sunrealtype ratio) {
  for (int k = p.m - 1; k >= 0; k--) {
    const Values diagonal = *entry(p, k, k) = 1 / *entry(p, k, k);
    for (int i = k + 1; i < p.m; i++) {
      const Values multiplier = *entry(p, i, k);
      for (int j = k + 1; j < p.m; j++) *entry(p, i, j) += multiplier * *entry(p, k, j);
      *entry(p, i, k) = multiplier * diagonal;
    }
    if (k + 1 < p.m) swapRows(p, k);
  }
  for (int i = 0; i < p.m; i++) {
    for (int j = 0; j < p.m; j++) *entry(p, i, j) *= ratio;
    *entry(p, i, i) += 1 - ratio;
  }
}

POINT_FN void swapWork(Lanes p) {
  if (p.m > FEW_SPECIES && inLane(*swapCount(p), 0) == 0) return;
  UNROLLED for (int i = 0; i < p.m - 1; i++) {
    if (!anyLane(WHERE(*pivot(p, i) != (sunrealtype)i))) continue;
    for (int j = i + 1; j < p.m; j++)
      swapWhere(WHERE(*pivot(p, i) == (sunrealtype)j), work(p, i), work(p, j));
  }
}

enum { ROWS_AT_ONCE = 4 }; /* whose sums do not wait for each other */

/* Solves count rows of L, counted from the top, or of U, counted from the bottom. */
POINT_FN void substituteRows(Lanes p, bool upper, int first, int count) {
  const int origin = upper ? p.m - 1 : 0;
  const int step = upper ? -1 : 1;
  const int row = origin + step * first;
  Values x[ROWS_AT_ONCE];
  UNROLLED for (int i = 0; i < count; i++) x[i] = *work(p, row + step * i);
  for (int j = origin; j != row; j += step) {
    UNROLLED for (int i = 0; i < count; i++) x[i] -= *entry(p, row + step * i, j) * *work(p, j);
  }
  UNROLLED for (int i = 0; i < count; i++) {
    const int at = row + step * i;
    UNROLLED for (int j = 0; j < i; j++) x[i] -= *entry(p, at, row + step * j) * x[j];
    if (upper) x[i] *= *entry(p, at, at);
    *work(p, at) = x[i];
  }
}

POINT_FN void substitute(Lanes p, bool upper) {
  const int odd_rows = p.m % ROWS_AT_ONCE;
  if (odd_rows == 1) substituteRows(p, upper, 0, 1);
  if (odd_rows == 2) substituteRows(p, upper, 0, 2);
  if (odd_rows == 3) substituteRows(p, upper, 0, 3);
  for (int i = odd_rows; i < p.m; i += ROWS_AT_ONCE) substituteRows(p, upper, i, ROWS_AT_ONCE);
}

/* In place, on work. */
POINT_FN void solve(Lanes p) {
  swapWork(p);
  substitute(p, false);
  substitute(p, true);
}

#endif
