/* The tables that the library brings, as data. */
#ifndef EXTSTS_LIST_H
#define EXTSTS_LIST_H

#include "coupling_tables/rows.h"

enum { MAX_TABLE_NAMES = 3 };

typedef struct {
  const char* names[MAX_TABLE_NAMES];
  int stages, p;
  int nmat, q; /* a coupling's matrices and order; 0 for Butcher tables */
  const long double* c;
  /* Rows of `stages` entries; NULL for a missing part. A Butcher table is A, b and, if p > 0, d.
   * A coupling is each matrix in turn, which if p > 0 ends with the embedding's row. */
  const long double* rows[PARTS];
} TableData;

/* Entry number index = 0, 1, ...; NULL past the last. */
const TableData* extstsTableDataAt(int index);

#endif
