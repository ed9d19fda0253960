#include "sts_steppers/implicit/differences.h"

#include <stdlib.h>

#include "support/linear/mass.h"
#include "support/vectors/loans.h"

void extstsFreeColoured(Coloured* jacobian) {
  extstsFreeSparse(&jacobian->matrix);
  free(jacobian->columns);
  *jacobian = (Coloured){0};
}

/* Each colour in turn takes every column that is left and meets none of its rows. */
bool extstsColour(Coloured* jacobian) {
  if (jacobian->columns) return true;
  const Sparse* matrix = &jacobian->matrix;
  const int n = matrix->n;
  int* columns = malloc((2 * (size_t)n + 1) * sizeof *columns);
  int* scratch = calloc(2 * (size_t)n, sizeof *scratch);
  if (!columns || !scratch) return free(columns), free(scratch), false;
  int *first = columns + n, *taken_by = scratch, *left = scratch + n;
  for (int j = 0; j < n; j++) left[j] = j;
  int done = 0, colours = 0;
  while (done < n) {
    first[colours++] = done;
    for (int at = 0, count = n - done, kept = 0; at < count; at++) {
      const int j = left[at], end = matrix->start[j + 1];
      int k = matrix->start[j];
      while (k < end && taken_by[matrix->row[k]] != colours) k++;
      if (k < end) {
        left[kept++] = j;
        continue;
      }
      for (k = matrix->start[j]; k < end; k++) taken_by[matrix->row[k]] = colours;
      columns[done++] = j;
    }
  }
  first[colours] = n;
  free(scratch);
  *jacobian = (Coloured){*matrix, colours, columns, first};
  return true;
}

typedef struct {
  N_Vector y, f, increments, moved, moved_f;
} Vectors;

static void moveColour(const Coloured* jacobian, Space* space, const Vectors* v, int colour) {
  extstsCopy(space, v->y, v->moved); /* all of it, since a hook may have changed any entry */
  Loans loans;
  extstsOpenLoans(&loans, space, 0);
  sunrealtype* moved = extstsBorrow(&loans, v->moved, ACCESS_READ_WRITE);
  const sunrealtype* increments = extstsBorrow(&loans, v->increments, ACCESS_READ);
  for (int at = jacobian->first[colour]; !loans.failed && at < jacobian->first[colour + 1]; at++)
    moved[jacobian->columns[at]] += increments[jacobian->columns[at]];
  extstsCloseLoans(&loans);
}

static void fillColour(Coloured* jacobian, Space* space, const Vectors* v, int colour) {
  Sparse* matrix = &jacobian->matrix;
  Loans loans;
  extstsOpenLoans(&loans, space, 0);
  const sunrealtype* y = extstsBorrow(&loans, v->y, ACCESS_READ);
  const sunrealtype* increments = extstsBorrow(&loans, v->increments, ACCESS_READ);
  const sunrealtype* f = extstsBorrow(&loans, v->f, ACCESS_READ);
  const sunrealtype* moved_f = extstsBorrow(&loans, v->moved_f, ACCESS_READ);
  for (int at = jacobian->first[colour]; !loans.failed && at < jacobian->first[colour + 1]; at++) {
    const int j = jacobian->columns[at];
    const sunrealtype scale = 1 / ((y[j] + increments[j]) - y[j]);
    for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++)
      matrix->value[k] = scale * (moved_f[matrix->row[k]] - f[matrix->row[k]]);
  }
  extstsCloseLoans(&loans);
}

int extstsTakeDifferences(Coloured* jacobian, Workspace* work, int term, sunrealtype t, N_Vector y,
                          N_Vector f, N_Vector increments) {
  Pool* pool = extstsPoolOf(work);
  Vectors v = {y, f, increments, extstsTake(pool), .moved_f = extstsTake(pool)};
  int code = ARK_SUCCESS;
  for (int colour = 0; colour < jacobian->colours && code == ARK_SUCCESS; colour++) {
    moveColour(jacobian, work->space, &v, colour);
    code = term == MASS_PRODUCT ? extstsMassTimes(work, v.moved, v.moved_f)
                                : extstsCallTerm(work, term, t, v.moved, v.moved_f);
    if (code == ARK_SUCCESS) fillColour(jacobian, work->space, &v, colour);
  }
  extstsRelease(pool, &v.moved_f);
  extstsRelease(pool, &v.moved);
  return code;
}
