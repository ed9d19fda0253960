#include "sts_steppers/implicit/stiff_rows.h"

#include <stdlib.h>
#include <tgmath.h>

#include "support/vectors/loans.h"

/* A row in the solve costs about as much as this many in a stage. */
enum { ROW_COST = 20 };

/* The lag's error is held to this share of the tolerance, as the steps' own is. */
static const sunrealtype LAG_SHARE = SUN_RCONST(0.03);

/* The slots of the factors: I - lag K, and that for so long a time that it takes local means. */
enum { LAGGED, MEANS, LONG_TIME = 10000 };

struct StiffRows {
  int* unknowns;    /* the stiff rows and their neighbours */
  Sparse couplings; /* K, among them */
  Direct* direct;
  sunrealtype *values, *before;
  const Sparse* jacobian;
  sunrealtype bound; /* 1 / lag, and on the radius of the other rows */
  sunrealtype least; /* bound, since a lower one has failed */
  bool is_held;      /* above the bound of least work */
};

/* The bound on a row's sum above which it is stiff, for the least work; 0 if none halves that. */
static sunrealtype chooseBound(const sunrealtype* sums, int n, sunrealtype least) {
  enum { LEVELS = 128, IN_AN_OCTAVE = 4 };
  sunrealtype largest = 0, best = 0;
  int counts[LEVELS + 1] = {0};
  for (int i = 0; i < n; i++) largest = fmax(largest, sums[i]);
  for (int i = 0; isnormal(largest) && i < n; i++)
    counts[(int)fminf(IN_AN_OCTAVE * log2f((float)(largest / sums[i])), LEVELS)]++;
  sunrealtype least_work = sqrt(largest) / 2;
  for (int level = 1, above = counts[0]; level < LEVELS && ROW_COST * above < 2 * n;
       above += counts[level++]) {
    const sunrealtype bound = largest * exp2((sunrealtype)-level / IN_AN_OCTAVE);
    const sunrealtype work = sqrt(2 * bound) * (1 + ROW_COST * (sunrealtype)above / (sunrealtype)n);
    if (work < least_work && bound >= least) least_work = work, best = bound;
  }
  return best;
}

/* place gets 1 + the place of each unknown among those of K, or 0. Returns their count. */
static int numberUnknowns(const Sparse* jacobian, const sunrealtype* sums, sunrealtype bound,
                          int* place, int* entries) {
  for (int j = 0; j < jacobian->n; j++) {
    for (int k = jacobian->start[j]; k < jacobian->start[j + 1]; k++) {
      if (sums[j] > bound || sums[jacobian->row[k]] > bound)
        place[j] = place[jacobian->row[k]] = 1, ++*entries;
    }
  }
  int count = 0;
  for (int j = 0; j < jacobian->n; j++) place[j] = place[j] ? ++count : 0;
  return count;
}

/* A neighbour's diagonal is what makes its row of K add up to 0. */
static void fillCouplings(StiffRows* rows, const Sparse* jacobian, const sunrealtype* sums,
                          const int* place) {
  Sparse* matrix = &rows->couplings;
  int entries = 0;
  for (int j = 0; j < jacobian->n; j++) {
    if (!place[j]) continue;
    rows->unknowns[place[j] - 1] = j;
    for (int k = jacobian->start[j]; k < jacobian->start[j + 1]; k++) {
      const int i = jacobian->row[k];
      const bool is_stiff = sums[i] > rows->bound || sums[j] > rows->bound;
      if (!is_stiff && i != j) continue;
      matrix->row[entries] = place[i] - 1;
      matrix->value[entries++] = is_stiff ? jacobian->value[k] : 0;
      if (is_stiff && sums[i] <= rows->bound) rows->values[place[i] - 1] -= jacobian->value[k];
    }
    matrix->start[place[j]] = entries;
  }
  for (int j = 0; j < matrix->n; j++) {
    for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++)
      matrix->value[k] += matrix->row[k] == j ? rows->values[j] : 0;
  }
}

static bool makeRows(StiffRows* rows, const Sparse* jacobian, const sunrealtype* sums, int* place) {
  int entries = 0;
  const int count = numberUnknowns(jacobian, sums, rows->bound, place, &entries);
  const size_t n = (size_t)count + 1, room = n + (size_t)entries;
  rows->couplings = (Sparse){count, calloc(n, sizeof(int)), calloc(room, sizeof(int)),
                             calloc(room, sizeof(sunrealtype))};
  rows->unknowns = calloc(n, sizeof(int));
  rows->values = calloc(2 * n, sizeof(sunrealtype));
  if (!rows->couplings.start || !rows->couplings.row || !rows->couplings.value || !rows->unknowns ||
      !rows->values)
    return false;
  rows->before = rows->values + n;
  fillCouplings(rows, jacobian, sums, place);
  rows->direct = extstsDirectCreate(1, (const Sparse*[]){&rows->couplings});
  return rows->direct &&
         extstsFactor(rows->direct, LAGGED, 1, (sunrealtype[]){-1 / rows->bound}) == FACTORED &&
         extstsFactor(rows->direct, MEANS, 1, (sunrealtype[]){-LONG_TIME / rows->bound}) ==
             FACTORED;
}

StiffRows* extstsFindStiffRows(const Sparse* jacobian, sunrealtype least_bound) {
  sunrealtype* sums = calloc((size_t)jacobian->n, sizeof *sums);
  int* place = calloc((size_t)jacobian->n, sizeof *place);
  StiffRows* rows = sums && place ? calloc(1, sizeof *rows) : NULL;
  if (rows) {
    for (int k = 0; k < extstsEntries(jacobian); k++)
      sums[jacobian->row[k]] += fabs(jacobian->value[k]);
    const sunrealtype best = chooseBound(sums, jacobian->n, least_bound);
    *rows =
        (StiffRows){.jacobian = jacobian, best, .is_held = best < SUN_RCONST(1.5) * least_bound};
    if (best == 0 || !makeRows(rows, jacobian, sums, place)) {
      extstsFreeStiffRows(rows);
      rows = NULL;
    }
  }
  free(place);
  free(sums);
  return rows;
}

void extstsFreeStiffRows(StiffRows* rows) {
  if (!rows) return;
  extstsDirectFree(rows->direct);
  extstsFreeSparse(&rows->couplings);
  free(rows->unknowns);
  free(rows->values);
  free(rows);
}

sunrealtype extstsAveragedRadius(const StiffRows* rows) { return 2 * rows->bound; }

double extstsAveragingCost(const StiffRows* rows) {
  return extstsDirectCosts(rows->direct).solve + 3.0 * rows->couplings.n;
}

/* values = the solution for the sum at the unknowns, and before = that sum. */
static void solveFor(StiffRows* rows, Loans* loans, const VectorSum* sum, int slot) {
  const int n = rows->couplings.n;
  for (int i = 0; i < n; i++) rows->before[i] = 0;
  for (int k = 0; k < sum->count; k++) {
    const sunrealtype* x = extstsBorrow(loans, sum->x[k], ACCESS_READ);
    for (int i = 0; !loans->failed && i < n; i++)
      rows->before[i] += sum->c[k] * x[rows->unknowns[i]];
  }
  for (int i = 0; i < n; i++) rows->values[i] = rows->before[i];
  extstsSubstitute(rows->direct, slot, rows->values);
}

void extstsAverage(StiffRows* rows, Space* space, TermSet terms, const Slopes* slopes) {
  VectorSum sum = {0};
  extstsAddSlopes(&sum, 1, slopes, terms);
  Loans loans;
  extstsOpenLoans(&loans, space, 0);
  sunrealtype* fd = extstsBorrow(&loans, slopes->f[DIFFUSION], ACCESS_READ_WRITE);
  solveFor(rows, &loans, &sum, LAGGED);
  for (int i = 0; !loans.failed && i < rows->couplings.n; i++)
    fd[rows->unknowns[i]] = (fd[rows->unknowns[i]] - rows->before[i]) + rows->values[i];
  extstsCloseLoans(&loans);
}

/* The error is lag times v', less its mean over each group of coupled rows. */
bool extstsJudgeLag(StiffRows** held, Space* space, const VectorSum* slope, N_Vector weights) {
  StiffRows* rows = *held;
  Loans loans;
  extstsOpenLoans(&loans, space, 0);
  solveFor(rows, &loans, slope, MEANS);
  const sunrealtype* w = extstsBorrow(&loans, weights, ACCESS_READ);
  sunrealtype squares = 0;
  for (int i = 0; !loans.failed && i < rows->couplings.n; i++) {
    const sunrealtype error = (rows->before[i] - rows->values[i]) * w[rows->unknowns[i]];
    squares += error * error;
  }
  extstsCloseLoans(&loans);
  const sunrealtype error = sqrt(squares / (sunrealtype)space->survey.length) / rows->bound;
  /* A shorter lag has fewer rows too. */
  const sunrealtype change = fmax(cbrt(pow(error / LAG_SHARE, (sunrealtype)2)), SUN_RCONST(0.5));
  rows->least = change > 2 ? 2 * rows->bound : SUN_RCONST(0.998) * rows->least;
  if (change > SUN_RCONST(1.5) ||
      (change <= SUN_RCONST(0.5) && rows->is_held && rows->bound > 2 * rows->least)) {
    *held = extstsFindStiffRows(rows->jacobian, change * rows->bound);
    if (*held) (*held)->least = rows->least;
    extstsFreeStiffRows(rows);
  }
  return error <= 10 * LAG_SHARE;
}
