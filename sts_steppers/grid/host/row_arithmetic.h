/* The RowLoops on the includer's type Number. Constant arguments give each case a loop without
 * branches. */
#ifndef EXTSTS_ROW_ARITHMETIC_H
#define EXTSTS_ROW_ARITHMETIC_H

#include <string.h>

#include "sts_steppers/grid/entry_arithmetic.h"
#include "sts_steppers/grid/host/row_loops.h"
#include "support/vectors/host/isa.h"

enum { FEW = 4 };

/* ---- Stages ---- */

/* A loop's case. */
typedef struct {
  int dimensions;
  bool is_uniform, has_more;
} Case;

/* The rest of a row's arrays. */
typedef struct {
  const Number *z, *g, *more[MORE_TERMS];
  Number* out;
  Number of_more[MORE_TERMS];
} Line;

ALWAYS_INLINE Number finishStage(const Case of, Factors k, const Line* line, sunindextype i,
                                 Number y, Number ay) {
  Number forced = k.e * line->g[i];
  if (of.has_more)
    forced += line->of_more[0] * line->more[0][i] + line->of_more[1] * line->more[1][i];
  return staged(k, y, line->z[i], forced, ay);
}

ALWAYS_INLINE Number exchangedAlong(const Case of, const int axis, const Row* row,
                                    const Number faces[2], sunindextype i) {
  if (axis >= of.dimensions) return -(Number)0;
  return exchanged(of.is_uniform ? faces[0] : row->faces[axis][0][i], row->beside[axis][0][i],
                   of.is_uniform ? faces[1] : row->faces[axis][1][i], row->beside[axis][1][i],
                   row->y[i]);
}

ALWAYS_INLINE void stageRun(const Case of, Factors k, Row row, Line line, sunindextype begin,
                            sunindextype end) {
  Number faces[AXES][2] = {{0}};
  for (int axis = 0; of.is_uniform && axis < of.dimensions; axis++) {
    for (int side = 0; side < 2; side++) faces[axis][side] = *row.faces[axis][axis == 0 || side];
  }
#pragma omp simd
  for (sunindextype i = begin; i < end; i++) {
    const Number ay = exchangedAlong(of, 0, &row, faces[0], i) +
                      exchangedAlong(of, 1, &row, faces[1], i) +
                      exchangedAlong(of, 2, &row, faces[2], i);
    line.out[i] = finishStage(of, k, &line, i, row.y[i], ay);
  }
}

/* A whole row is often a whole number of registers. So where it can, the loop takes the wrong
 * neighbours at the ends, and those are then put right. */
ALWAYS_INLINE void stageRow(const Stencil* stencil, const Case of, Factors k, Row row, Line line,
                            bool may_overrun) {
  const int m = stencil->m;
  const sunindextype last = (stencil->box.n[0] - 1) * m;
  Number ends[FEW][2];
  may_overrun &= m <= FEW;
  for (sunindextype i = 0, j = last; i < m; i++, j++) {
    const Number left =
        finishStage(of, k, &line, i, row.y[i], diffusionAnywhere(stencil, of.dimensions, &row, i));
    const Number right =
        finishStage(of, k, &line, j, row.y[j], diffusionAnywhere(stencil, of.dimensions, &row, j));
    *(may_overrun ? &ends[i][0] : &line.out[i]) = left;
    *(may_overrun ? &ends[i][1] : &line.out[j]) = right;
  }
  stageRun(of, k, row, line, may_overrun ? 0 : m, may_overrun ? last + m : last);
  for (int i = 0; may_overrun && i < m; i++) {
    line.out[i] = ends[i][0];
    line.out[last + i] = ends[i][1];
  }
}

static void addInflows(const Stencil* stencil, Number c, sunindextype j, sunindextype k,
                       Number* out) {
  for (int wall = 0; wall < 2 * stencil->box.dimensions; wall++) {
    const Inflow inflow = inflowAt(stencil, wall / 2, wall % 2, j, k);
    for (sunindextype i = inflow.begin; i < inflow.end; i++)
      out[i] += c * inflow.values[i - inflow.begin];
  }
}

ALWAYS_INLINE void stageRows(const Stencil* stencil, const Case of, Factors factors,
                             const RowArrays* arrays, sunindextype first, sunindextype end) {
  const sunindextype length = stencil->box.n[0] * stencil->m, n = stencil->box.n[1];
  bool has_inflow = false;
  for (int axis = 0; axis < of.dimensions; axis++)
    has_inflow |= stencil->inflow[axis][0] || stencil->inflow[axis][1];
  sunindextype k = of.dimensions > 2 ? first / n : 0, j = first - k * n;
  for (sunindextype r = first, done = 0; r < end; r++, done += length) {
    Line line = {(const Number*)arrays->z + done, (const Number*)arrays->g + done,
                 .out = (Number*)arrays->out + done};
    for (int i = 0; of.has_more && i < MORE_TERMS; i++) {
      line.more[i] = (const Number*)arrays->more[i] + done;
      line.of_more[i] = (Number)arrays->of_more[i];
    }
    stageRow(stencil, of, factors, rowAt(stencil, of.dimensions, arrays->y, j, k), line,
             of.dimensions > 1 && r > 0 && r + 1 < rowsOf(&stencil->box));
    if (has_inflow) addInflows(stencil, factors.c, j, k, line.out);
    if (++j == n) j = 0, k++;
  }
}

ALWAYS_INLINE void stageIn(const int dimensions, const Stencil* stencil, Factors k,
                           const RowArrays* arrays, sunindextype first, sunindextype end) {
  const bool has_more = sizeof(Number) == sizeof(sunrealtype) && arrays->more[0];
  if (stencil->is_uniform && has_more) {
    stageRows(stencil, (Case){dimensions, true, true}, k, arrays, first, end);
  } else if (has_more) {
    stageRows(stencil, (Case){dimensions, false, true}, k, arrays, first, end);
  } else if (stencil->is_uniform) {
    stageRows(stencil, (Case){dimensions, true, false}, k, arrays, first, end);
  } else {
    stageRows(stencil, (Case){dimensions, false, false}, k, arrays, first, end);
  }
}

static void stage(const Stencil* stencil, const Coefficients* coefficients, const RowArrays* arrays,
                  sunindextype first, sunindextype end) {
  const Factors k = factorsOf(coefficients);
  switch (stencil->box.dimensions) {
    case 1: stageIn(1, stencil, k, arrays, first, end); break;
    case 2: stageIn(2, stencil, k, arrays, first, end); break;
    default: stageIn(3, stencil, k, arrays, first, end);
  }
}

/* ---- Transfers ---- */

ALWAYS_INLINE void transferRun(const Transfer* job, const int taps, const Number* in,
                               sunindextype p, Number* restrict out) {
  Number weights[RESTRICTION_TAPS];
  const Number* from[RESTRICTION_TAPS];
  for (int t = 0; t < taps; t++) {
    weights[t] = ((const Number*)job->weights)[t * job->to + p];
    from[t] = in + wrapped(firstTap(job->restricts, p) + t, job->from) * job->inner;
  }
  const sunindextype count = job->inner;
#pragma omp simd
  for (sunindextype i = 0; i < count; i++) {
    Number sum = 0;
#pragma GCC unroll 9
    for (int t = 0; t < taps; t++) sum += weights[t] * from[t][i];
    out[i] = sum;
  }
}

/* The row is first laid out so that each tap reads it straight through: as its even and its odd
 * entries, or with each entry twice. */
ALWAYS_INLINE void transferRow(const Transfer* job, const bool restricts, const Number* restrict in,
                               Number* restrict laid, Number* restrict out) {
  const int taps = restricts ? RESTRICTION_TAPS : PROLONGATION_TAPS, margin = taps / 2;
  const sunindextype n = job->from, count = job->to, half = count + margin;
  if (restricts) {
    Number* restrict even = laid + margin / 2, * restrict odd = even + half;
    for (sunindextype p = 0; p < n / 2; p++) even[p] = in[2 * p], odd[p] = in[2 * p + 1];
    for (sunindextype p = -margin / 2; p < count + margin / 2; p = p == -1 ? n / 2 : p + 1)
      even[p] = in[wrapped(2 * p, n)], odd[p] = in[wrapped(2 * p + 1, n)];
  } else {
    Number* twice = laid + 2 * (sunindextype)margin;
    for (sunindextype p = 0; p < n; p++) twice[2 * p] = twice[2 * p + 1] = in[p];
    for (sunindextype p = -margin; p < n + margin; p = p == -1 ? n : p + 1)
      twice[2 * p] = twice[2 * p + 1] = in[wrapped(p, n)];
  }
  const Number* weights = job->weights;
#pragma omp simd
  for (sunindextype p = 0; p < count; p++) {
    Number sum = 0;
#pragma GCC unroll 9
    for (sunindextype t = 0; t < taps; t++)
      sum += weights[t * count + p] * laid[p + (restricts ? t % 2 * half + t / 2 : 2 * t)];
    out[p] = sum;
  }
}

static void transfer(const Transfer* job, const void* from, void* to, void* minus,
                     sunindextype first_line, sunindextype end_line, void* scratch) {
  const bool along_x = job->inner == 1;
  const sunindextype length = along_x ? job->to : job->inner;
  for (sunindextype line = first_line; line < end_line; line++) {
    const Number* in =
        (const Number*)from + (along_x ? line : line / job->to) * job->from * job->inner;
    Number* out = (Number*)to + line * length;
    if (along_x && job->restricts) {
      transferRow(job, true, in, scratch, out);
    } else if (along_x) {
      transferRow(job, false, in, scratch, out);
    } else if (job->restricts) {
      transferRun(job, RESTRICTION_TAPS, in, line % job->to, out);
    } else {
      transferRun(job, PROLONGATION_TAPS, in, line % job->to, out);
    }
    if (!minus) continue;
    Number* restrict rest = (Number*)minus + line * length;
    for (sunindextype i = 0; i < length; i++) rest[i] -= out[i];
  }
}

/* ---- To and from the user's layout ---- */

ALWAYS_INLINE double gatherField(const sunindextype m, const sunrealtype* restrict entries,
                                 sunindextype cells, Number* restrict g) {
  sunrealtype total = 0;
#pragma omp simd reduction(+ : total)
  for (sunindextype i = 0; i < cells; i++) {
    g[i] = (Number)entries[i * m];
    total += entries[i * m];
  }
  return (double)total;
}

static void gather(int m, const Field* fields, sunindextype first, sunindextype cells,
                   const sunrealtype* entries, double* totals) {
  for (int s = 0; s < m; s++) {
    if (!fields[s].g) continue;
    Number* g = (Number*)fields[s].g + first;
    totals[s] += m == 1   ? gatherField(1, entries, cells, g)
                 : m == 2 ? gatherField(2, entries + s, cells, g)
                          : gatherField(m, entries + s, cells, g);
  }
}

/* count fields, into entries that are m apart. */
ALWAYS_INLINE void scatterFields(const int count, const sunindextype m, const Field* given,
                                 sunindextype first, sunindextype cells,
                                 sunrealtype* restrict entries) {
  Field fields[FEW];
  const Number *d[FEW], *w[FEW];
  for (int s = 0; s < count; s++) {
    fields[s] = given[s];
    d[s] = (const Number*)given[s].d + first;
    w[s] = given[s].w ? (const Number*)given[s].w + first : d[s];
  }
#pragma omp simd
  for (sunindextype i = 0; i < cells; i++) {
#pragma GCC unroll 4
    for (int s = 0; s < count; s++) entries[i * m + s] = scattered(&fields[s], d[s][i], w[s][i]);
  }
}

static void scatter(int m, const Field* fields, sunindextype first, sunindextype cells,
                    sunrealtype* entries) {
  bool has_all = true;
  for (int s = 0; s < m; s++) has_all = has_all && fields[s].d;
  switch (has_all ? m : 0) {
    case 1: scatterFields(1, 1, fields, first, cells, entries); break;
    case 2: scatterFields(2, 2, fields, first, cells, entries); break;
    case 3: scatterFields(3, 3, fields, first, cells, entries); break;
    case FEW: scatterFields(FEW, FEW, fields, first, cells, entries); break;
    default:
      for (int s = 0; s < m; s++) {
        if (fields[s].d) scatterFields(1, m, fields + s, first, cells, entries + s);
      }
  }
}

static void sums(const void* values, sunindextype begin, sunindextype end, double results[2]) {
  const Number* x = values;
  double sum = 0, size = 0;
#pragma omp simd reduction(+ : sum, size)
  for (sunindextype i = begin; i < end; i++) {
    sum += (double)x[i];
    size += fabs((double)x[i]);
  }
  results[0] = sum;
  results[1] = size;
}

#endif
