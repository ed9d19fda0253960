/* The stencil at one entry, for the host and the GPU. The includer defines the type Number. */
#ifndef EXTSTS_ENTRY_ARITHMETIC_H
#define EXTSTS_ENTRY_ARITHMETIC_H

#include "sts_steppers/grid/jobs.h"

typedef struct {
  Number keep, a, b, c, e;
} Factors;

ENTRY_FN Factors factorsOf(const Coefficients* k) {
  const Factors factors = {(Number)k->keep, (Number)k->a, (Number)k->b, (Number)k->c, (Number)k->e};
  return factors;
}

/* forced is e g. */
ENTRY_FN Number staged(Factors k, Number y, Number z, Number forced, Number ay) {
  return k.keep * y + (k.c * ay + (k.b * (y - z) + (forced + k.a * y)));
}

/* In differences, so that a constant stays put and a smooth y loses no digits. */
ENTRY_FN Number exchanged(Number k_lower, Number lower, Number k_upper, Number upper, Number y) {
  return k_lower * (lower - y) + k_upper * (upper - y);
}

ENTRY_FN sunrealtype scattered(const Field* field, Number d, Number w) {
  return field->of_d * (sunrealtype)d +
         (field->of_size * (sunrealtype)(d < 0 ? -d : d) + field->of_w * (sunrealtype)w);
}

/* A row, and what lies on each side of its entries along each axis. Along x that holds only away
 * from its ends. */
typedef struct {
  const Number *y, *beside[AXES][2], *faces[AXES][2];
} Row;

ENTRY_FN Row rowAt(const Stencil* stencil, const int dimensions, const Number* y, sunindextype j,
                   sunindextype k) {
  const Box* box = &stencil->box;
  Row row = {y + (k * box->n[1] + j) * box->n[0] * stencil->m, {{0}}, {{0}}};
  for (int axis = 0; axis < dimensions; axis++) {
    const Number* faces = (const Number*)stencil->faces[axis];
    const sunindextype stride = strideOf(box, axis) * stencil->m, last = box->n[axis] - 1;
    const sunindextype p = axis == 1 ? j : k;
    for (int side = 0; side < 2; side++) {
      const sunindextype step = side ? stride : -stride;
      row.faces[axis][side] =
          faces + facesAt(stencil, axis, j + (axis == 1) * side, k + (axis == 2) * side) +
          (axis == 0 ? side * stride : 0);
      row.beside[axis][side] = axis == 0 || p != side * last ? row.y + step
                               : box->periodic[axis]         ? row.y - last * step
                                                             : (const Number*)stencil->zeros;
    }
  }
  return row;
}

/* A y at entry i of the row, whose neighbours along x are given. */
ENTRY_FN Number diffusionAt(const int dimensions, const Row* row, sunindextype i, Number left,
                            Number right) {
  Number sum = exchanged(row->faces[0][0][i], left, row->faces[0][1][i], right, row->y[i]);
  for (int axis = 1; axis < dimensions; axis++) {
    sum += exchanged(row->faces[axis][0][i], row->beside[axis][0][i], row->faces[axis][1][i],
                     row->beside[axis][1][i], row->y[i]);
  }
  return sum;
}

/* The same for any entry. */
ENTRY_FN Number diffusionAnywhere(const Stencil* stencil, const int dimensions, const Row* row,
                                  sunindextype i) {
  const sunindextype m = stencil->m, last = (stencil->box.n[0] - 1) * m;
  const bool wraps = stencil->box.periodic[0];
  const Number left = i >= m ? row->y[i - m] : wraps ? row->y[i + last] : 0;
  const Number right = i < last ? row->y[i + m] : wraps ? row->y[i - last] : 0;
  return diffusionAt(dimensions, row, i, left, right);
}

/* Entries begin <= i < end of a row get values[i - begin] through a wall. */
typedef struct {
  const Number* values;
  sunindextype begin, end;
} Inflow;

ENTRY_FN Inflow inflowAt(const Stencil* stencil, int axis, int side, sunindextype j,
                         sunindextype k) {
  const sunindextype* n = stencil->box.n;
  const sunindextype m = stencil->m, length = n[0] * m;
  Inflow inflow = {(const Number*)stencil->inflow[axis][side], 0, 0};
  if (!inflow.values) return inflow;
  if (axis == 0) {
    inflow.values += (k * n[1] + j) * m;
    inflow.begin = side * (length - m);
    inflow.end = inflow.begin + m;
  } else if ((axis == 1 ? j : k) == side * (n[axis] - 1)) {
    inflow.values += (axis == 1 ? k : j) * length;
    inflow.end = length;
  }
  return inflow;
}

#endif
