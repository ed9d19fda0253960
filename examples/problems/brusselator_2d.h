/* The paper's 2D Brusselator on the unit square, to t = 5, with centred differences and A = 1:
 *
 *   u_t = d lap u + (-0.5, 1) . grad u + A + u^2 v - (B + 1) u
 *   v_t = d lap v + (0.4, 0.7) . grad v + B u - u^2 v
 *
 * It starts from u = 22 (y - y^2)^1.5 and v = 27 (x - x^2)^1.5. Species k of the node in row j and
 * column i is entry 2 (j n + i) + k, so that a row is contiguous. */
#ifndef EXAMPLES_BRUSSELATOR_2D_H
#define EXAMPLES_BRUSSELATOR_2D_H

#include "problems/problem.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The rows that one process owns; there may be none. */
typedef struct Slab {
  int first_row, rows;
  /* Called before every stencil; it fills the ghost rows and returns 0. */
  int (*exchange)(const struct Slab* slab, const sunrealtype* y);
  sunrealtype *below, *above; /* the rows first_row - 1 and first_row + rows, wrapping round */
  void* data;
} Slab;

typedef struct {
  int n;         /* nodes on a side, at least 3 */
  bool periodic; /* or stationary: the nodes on the edges keep their values */
  double d, b;
  bool implicit_reactions; /* in fI; otherwise in fE with the advection, as in the paper */
  int threads;             /* for the right-hand sides; 0 is 1 */
  const Slab* slab;        /* NULL for the whole grid */
} Brusselator2D;

/* model is borrowed. On a slab there are no callbacks by rows, and Jacobians are for fI only. */
Problem brusselator2dProblem(const Brusselator2D* model);

/* The paper's set-up number index = 0, 1, ...: every B, d and kind of ends, B = 3 first. */
enum { BRUSSELATOR_2D_SETUPS = 12 };
Brusselator2D brusselator2dSetup(int index, int n);

/* A name such as "2d-periodic-d0.1-B3". */
void brusselator2dName(const Brusselator2D* model, char* name, size_t size);

#ifdef __cplusplus
}
#endif

#endif
