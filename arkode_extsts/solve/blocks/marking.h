/* Picks about half of the points at random, on the host and the GPU alike. */
#ifndef EXTSTS_MARKING_H
#define EXTSTS_MARKING_H

#include <stdbool.h>
#include <stdint.h>

#include "support/vectors/inlining.h"

/* Of one of the vector's arrays. */
typedef struct {
  sunrealtype* marks;
  sunindextype length, entries_before;
  sunindextype points; /* of the process */
  int m;
  bool in_fields;
  uint64_t seed;
} Marking;

/* 1 if the entry's point is picked, and 0 if not. */
ENTRY_FN sunrealtype markOf(const Marking* marking, sunindextype i) {
  const sunindextype entry = marking->entries_before + i;
  const uint64_t point =
      (uint64_t)(marking->in_fields ? entry % marking->points : entry / marking->m);
  uint64_t bits = (point + 1) * 0x9E3779B97F4A7C15U + marking->seed * 0xD1B54A32D192ED03U;
  bits = (bits ^ bits >> 31U) * 0xBF58476D1CE4E5B9U;
  return bits >> 63U ? 1 : 0;
}

#endif
