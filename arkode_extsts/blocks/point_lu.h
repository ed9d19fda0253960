/* LU factors of each point's block, with partial pivoting lane by lane. */
#ifndef EXTSTS_POINT_LU_H
#define EXTSTS_POINT_LU_H

#include "arkode_extsts/blocks/point_lanes.h"

POINT_FN void swapWhere(Mask where, Values* a, Values* b) {
  const Values from_a = *a;
  *a = choose(where, *b, from_a);
  *b = choose(where, from_a, *b);
}

/* For few species, to swap in no lane costs less than to ask. */
POINT_FN bool worthSwapping(Lanes p, Mask where) { return p.m <= FEW_SPECIES || anyLane(where); }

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
  if (!worthSwapping(p, WHERE(rows != (sunrealtype)k))) return;
  for (int i = k + 1; i < p.m; i++) {
    const Mask where = WHERE(rows == (sunrealtype)i);
    if (!worthSwapping(p, where)) continue;
    for (int j = 0; j < p.m; j++) swapWhere(where, entry(p, k, j), entry(p, i, j));
  }
}

/* In place, with the diagonal inverted. A singular block makes the solve not finite. */
POINT_FN void factor(Lanes p) {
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

/* In place, on work. Each sum takes the newest unknown last, so that successive rows overlap. */
POINT_FN void solve(Lanes p) {
  UNROLLED for (int i = 0; i < p.m; i++) {
    if (i + 1 < p.m && worthSwapping(p, WHERE(*pivot(p, i) != (sunrealtype)i))) {
      for (int j = i + 1; j < p.m; j++)
        swapWhere(WHERE(*pivot(p, i) == (sunrealtype)j), work(p, i), work(p, j));
    }
    Values x = *work(p, i);
    for (int j = 0; j < i; j++) x -= *entry(p, i, j) * *work(p, j);
    *work(p, i) = x;
  }
  UNROLLED for (int from_end = 0; from_end < p.m; from_end++) {
    const int i = p.m - 1 - from_end;
    Values x = *work(p, i);
    for (int j = p.m - 1; j > i; j--) x -= *entry(p, i, j) * *work(p, j);
    *work(p, i) = x * *entry(p, i, i);
  }
}

#endif
