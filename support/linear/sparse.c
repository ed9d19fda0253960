#include "support/linear/sparse.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sunmatrix/sunmatrix_band.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <sunmatrix/sunmatrix_sparse.h>

#include "support/vectors/loans.h"

/* ---- Going through the entries of each kind of source. value may be NULL. ---- */

typedef void (*Visit)(Sparse* matrix, int i, int j, sunrealtype* value);

typedef struct {
  SUNMatrix matrix;
  const Widths* widths;
  int m;
  bool in_fields;
  int count;
  const Sparse* const* parts;
} Source;

static void visitBand(Widths widths, SUNMatrix band, Visit visit, Sparse* target) {
  for (int j = 0; j < target->n; j++) {
    const int last = widths.lower < target->n - j ? j + (int)widths.lower : target->n - 1;
    for (int i = widths.upper < j ? j - (int)widths.upper : 0; i <= last; i++) {
      sunrealtype zero = 0, *value = &zero;
      if (band) {
        value = SUNMatGetID(band) == SUNMATRIX_BAND ? &SM_ELEMENT_B(band, i, j)
                                                    : &SM_ELEMENT_D(band, i, j);
      }
      visit(target, i, j, value);
    }
  }
}

static void visitMatrix(SUNMatrix matrix, Visit visit, Sparse* target) {
  if (SUNMatGetID(matrix) != SUNMATRIX_SPARSE) {
    const bool is_band = SUNMatGetID(matrix) == SUNMATRIX_BAND;
    visitBand(
        is_band ? (Widths){SM_UBAND_B(matrix), SM_LBAND_B(matrix)} : (Widths){target->n, target->n},
        matrix, visit, target);
    return;
  }
  const bool by_rows = SM_SPARSETYPE_S(matrix) == CSR_MAT;
  for (int line = 0; line < target->n; line++) {
    for (sunindextype k = SM_INDEXPTRS_S(matrix)[line]; k < SM_INDEXPTRS_S(matrix)[line + 1]; k++) {
      const int other = (int)SM_INDEXVALS_S(matrix)[k];
      visit(target, by_rows ? line : other, by_rows ? other : line, &SM_DATA_S(matrix)[k]);
    }
  }
}

static void visitSource(const Source* source, Visit visit, Sparse* target) {
  if (source->matrix) visitMatrix(source->matrix, visit, target);
  if (source->widths) visitBand(*source->widths, NULL, visit, target);
  const int points = source->m > 0 ? target->n / source->m : 0;
  for (int j = 0; j < target->n; j++) {
    for (int k = 0; k < source->m; k++)
      visit(target, source->in_fields ? k * points + j % points : j - j % source->m + k, j, NULL);
    for (int p = 0; p < source->count; p++) {
      const Sparse* part = source->parts[p];
      for (int k = part->start[j]; k < part->start[j + 1]; k++)
        visit(target, part->row[k], j, NULL);
    }
    visit(target, j, j, NULL);
  }
}

/* ---- Building ---- */

static void countEntry(Sparse* matrix, int i, int j, sunrealtype* value) {
  (void)i, (void)value;
  matrix->start[j + 2]++;
}

static void placeEntry(Sparse* matrix, int i, int j, sunrealtype* value) {
  (void)value;
  matrix->row[matrix->start[j + 1]++] = i;
}

static int compareRows(const void* a, const void* b) { return *(const int*)a - *(const int*)b; }

/* Most columns are short and nearly in order. */
static void sortRows(int* rows, int count) {
  enum { SHORT = 32 };
  if (count > SHORT) qsort(rows, (size_t)count, sizeof *rows, compareRows);
  for (int k = 1; k < count; k++) {
    const int row = rows[k];
    int at = k;
    for (; at > 0 && rows[at - 1] > row; at--) rows[at] = rows[at - 1];
    rows[at] = row;
  }
}

static void dropRepeats(Sparse* matrix) {
  int kept = 0;
  for (int j = 0, first = 0; j < matrix->n; j++) {
    const int end = matrix->start[j + 1];
    sortRows(matrix->row + first, end - first);
    for (int k = first; k < end; k++) {
      if (k == first || matrix->row[k] != matrix->row[kept - 1])
        matrix->row[kept++] = matrix->row[k];
    }
    matrix->start[j + 1] = kept;
    first = end;
  }
}

static bool build(Sparse* made, sunindextype n, double most_entries, const Source* source) {
  *made = (Sparse){0};
  if (most_entries + 2.0 * (double)n >= INT_MAX) return false;
  made->start = calloc((size_t)n + 2, sizeof(int));
  if (!made->start) return false;
  made->n = (int)n;
  visitSource(source, countEntry, made);
  for (int j = 2; j < made->n + 2; j++) made->start[j] += made->start[j - 1];
  made->row = calloc((size_t)made->start[n + 1] + 1, sizeof(int));
  if (made->row) {
    visitSource(source, placeEntry, made);
    dropRepeats(made);
    made->value = calloc((size_t)extstsEntries(made) + 1, sizeof(sunrealtype));
  }
  if (!made->value) extstsFreeSparse(made);
  return made->value;
}

bool extstsSparseOfMatrix(Sparse* made, SUNMatrix matrix, sunindextype n) {
  const SUNMatrix_ID kind = SUNMatGetID(matrix);
  sunindextype entries = kind == SUNMATRIX_SPARSE ? SM_INDEXPTRS_S(matrix)[n] : 0;
  if (kind != SUNMATRIX_SPARSE)
    entries = kind == SUNMATRIX_BAND ? SM_LDATA_B(matrix) : SM_LDATA_D(matrix);
  if (!build(made, n, (double)entries, &(Source){.matrix = matrix})) return false;
  extstsReadMatrix(matrix, made);
  return true;
}

bool extstsSparseBand(Sparse* made, sunindextype n, Widths widths) {
  return build(made, n, (double)n * (double)(widths.upper + widths.lower + 1),
               &(Source){.widths = &widths});
}

bool extstsSparseBlocks(Sparse* made, sunindextype n, int m, bool in_fields) {
  return build(made, n, (double)n * m, &(Source){.m = m, in_fields});
}

bool extstsSparseUnion(Sparse* made, int count, const Sparse* const* parts) {
  double entries = 0;
  for (int p = 0; p < count; p++) entries += extstsEntries(parts[p]);
  return build(made, parts[0]->n, entries, &(Source){.count = count, parts});
}

void extstsFreeSparse(Sparse* matrix) {
  free(matrix->start);
  free(matrix->row);
  free(matrix->value);
  *matrix = (Sparse){0};
}

/* ---- Looking at one ---- */

static int checkIndices(SUNMatrix matrix, sunindextype n, Message* why) {
  const sunindextype* starts = SM_INDEXPTRS_S(matrix);
  for (sunindextype line = 0; line < n; line++) {
    if (starts[0] != 0 || starts[line + 1] < starts[line] || starts[line + 1] > SM_NNZ_S(matrix)) {
      return extstsExplain(
          why, ARK_ILL_INPUT,
          "the matrix's index pointers must rise from 0 to at most its %lld entries; "
          "see number %lld",
          (long long)SM_NNZ_S(matrix), (long long)(starts[0] != 0 ? 0 : line + 1));
    }
  }
  for (sunindextype k = 0; k < starts[n]; k++) {
    const sunindextype index = SM_INDEXVALS_S(matrix)[k];
    if (index >= 0 && index < n) continue;
    return extstsExplain(why, ARK_ILL_INPUT,
                         "entry %lld of the matrix has the index %lld; it must be from 0 to %lld",
                         (long long)k, (long long)index, (long long)n - 1);
  }
  return ARK_SUCCESS;
}

bool extstsIsHostMatrix(SUNMatrix matrix) {
  const SUNMatrix_ID kind = SUNMatGetID(matrix);
  return kind == SUNMATRIX_DENSE || kind == SUNMATRIX_BAND || kind == SUNMATRIX_SPARSE;
}

int extstsCheckMatrix(SUNMatrix matrix, sunindextype n, Message* why) {
  sunindextype rows = 0, columns = 0;
  switch (SUNMatGetID(matrix)) {
    case SUNMATRIX_DENSE: rows = SM_ROWS_D(matrix), columns = SM_COLUMNS_D(matrix); break;
    case SUNMATRIX_BAND: rows = columns = SM_COLUMNS_B(matrix); break;
    case SUNMATRIX_SPARSE: rows = SM_ROWS_S(matrix), columns = SM_COLUMNS_S(matrix); break;
    default: return extstsExplain(why, ARK_ILL_INPUT, "the matrix must be sparse, band or dense");
  }
  if (rows != n || columns != n) {
    return extstsExplain(
        why, ARK_ILL_INPUT,
        "the matrix is %lld x %lld; it must be square, with a row for each of the %lld unknowns",
        (long long)rows, (long long)columns, (long long)n);
  }
  return SUNMatGetID(matrix) == SUNMATRIX_SPARSE ? checkIndices(matrix, n, why) : ARK_SUCCESS;
}

Widths extstsWidthsOf(const Sparse* matrix) {
  Widths widths = {0, 0};
  for (int j = 0; j < matrix->n; j++) {
    const int above = j - matrix->row[matrix->start[j]];
    const int below = matrix->row[matrix->start[j + 1] - 1] - j;
    if (above > widths.upper) widths.upper = above;
    if (below > widths.lower) widths.lower = below;
  }
  return widths;
}

/* Most columns then repeat one of the few before them, shifted along the diagonal. */
bool extstsIsStencil(const Sparse* matrix) {
  enum { SAMPLES = 50, LOOKED_BACK = 8 };
  int samples = 0, repeats = 0;
  for (int j = LOOKED_BACK; j < matrix->n; j += 1 + matrix->n / SAMPLES, samples++) {
    const int* rows = matrix->row + matrix->start[j];
    const int count = matrix->start[j + 1] - matrix->start[j];
    bool is_same = false;
    for (int back = 1; back <= LOOKED_BACK && !is_same; back++) {
      const int* before = matrix->row + matrix->start[j - back];
      is_same = matrix->start[j - back + 1] - matrix->start[j - back] == count;
      for (int k = 0; k < count && is_same; k++) is_same = rows[k] == before[k] + back;
    }
    repeats += is_same;
  }
  return 2 * repeats >= samples;
}

/* ---- Values ---- */

static sunrealtype* placeOf(const Sparse* matrix, int i, int j) {
  const int* found =
      bsearch(&i, matrix->row + matrix->start[j], (size_t)(matrix->start[j + 1] - matrix->start[j]),
              sizeof i, compareRows);
  return found ? &matrix->value[found - matrix->row] : NULL;
}

static void readEntry(Sparse* matrix, int i, int j, sunrealtype* value) {
  sunrealtype* place = placeOf(matrix, i, j);
  if (place) *place += *value;
}

static void writeEntry(Sparse* matrix, int i, int j, sunrealtype* value) {
  const sunrealtype* place = placeOf(matrix, i, j);
  *value = place ? *place : 0;
}

void extstsReadMatrix(SUNMatrix source, Sparse* target) {
  memset(target->value, 0, (size_t)extstsEntries(target) * sizeof(sunrealtype));
  visitMatrix(source, readEntry, target);
}

static bool copyIndices(const Sparse* source, SUNMatrix target) {
  const int entries = extstsEntries(source);
  if (SM_NNZ_S(target) < entries && SUNSparseMatrix_Reallocate(target, entries) != 0) return false;
  const bool by_rows = SM_SPARSETYPE_S(target) == CSR_MAT;
  sunindextype* starts = SM_INDEXPTRS_S(target);
  for (int line = 0; line <= source->n; line++)
    starts[line] = by_rows ? 0 : source->start[line + (line < source->n)];
  for (int k = 0; by_rows && k < entries; k++) starts[source->row[k]]++;
  for (int line = 1; by_rows && line <= source->n; line++) starts[line] += starts[line - 1];
  /* Each start is now its line's end, from which the line is filled backwards. */
  for (int j = source->n - 1; j >= 0; j--) {
    for (int k = source->start[j + 1] - 1; k >= source->start[j]; k--)
      SM_INDEXVALS_S(target)[--starts[by_rows ? source->row[k] : j]] = by_rows ? j : source->row[k];
  }
  return true;
}

bool extstsWriteMatrix(const Sparse* source, SUNMatrix target) {
  if (SUNMatGetID(target) == SUNMATRIX_SPARSE && !copyIndices(source, target)) return false;
  Sparse view = *source;
  visitMatrix(target, writeEntry, &view);
  return true;
}

void extstsAddProduct(const Sparse* matrix, const sunrealtype* x, sunrealtype* product) {
  for (int j = 0; j < matrix->n; j++) {
    const sunrealtype factor = x[j];
    for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++)
      product[matrix->row[k]] += factor * matrix->value[k];
  }
}

void extstsSparseTimes(Space* space, const Sparse* matrix, N_Vector x, N_Vector product) {
  Loans loans;
  extstsOpenLoans(&loans, space, 0);
  const sunrealtype* values = extstsBorrow(&loans, x, ACCESS_READ);
  sunrealtype* sums = extstsBorrow(&loans, product, ACCESS_WRITE);
  if (!loans.failed)
    extstsAddProduct(matrix, values, memset(sums, 0, (size_t)matrix->n * sizeof *sums));
  extstsCloseLoans(&loans);
}
