/* The paper's 1D Brusselator on [0, 1], to t = 3, with centred differences, A = 1 and B = 3:
 *
 *   u_t = d u_xx - c u_x + r (A - (w + 1) u + v u^2)
 *   v_t = d v_xx - c v_x + r (w u - v u^2)
 *   w_t = d w_xx - c w_x + r ((B - w) / eps - w u)
 *
 * It starts from (A, B / A, B) + 0.1 sin(2 pi x). Advection is fE and the reactions are fI. */
#ifndef EXAMPLES_BRUSSELATOR_1D_H
#define EXAMPLES_BRUSSELATOR_1D_H

#include "problems/problem.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  int nodes;     /* at least 3 */
  bool periodic; /* or stationary: the two end nodes keep their values */
  double c, d, r, eps;
} Brusselator1D;

/* model is borrowed. With c = 0 there is no fE, and with r = 0 no fI. */
Problem brusselator1dProblem(const Brusselator1D* model);

typedef struct {
  const char* name;
  Brusselator1D model;
} Brusselator1DSetup;

/* The paper's set-ups on 512 nodes. The first four have all three terms. */
enum { BRUSSELATOR_1D_SETUPS = 12, BRUSSELATOR_1D_ADR_SETUPS = 4 };
extern const Brusselator1DSetup brusselator_1d_setups[BRUSSELATOR_1D_SETUPS];

/* Values from an independent solver (Radau IIA at tolerance 1e-12) and implementation. */
typedef struct {
  const Brusselator1DSetup* setup;
  const char* table;
  double at_node_128[3]; /* u, v and w at t = 3 */
  double error[3]; /* absolute RMS, at h = 1/80, 1/160, 1/320 with RKL2 and the given radius */
} Brusselator1DKnown;

enum { BRUSSELATOR_1D_KNOWN = 7 };
extern const Brusselator1DKnown brusselator_1d_known[BRUSSELATOR_1D_KNOWN];

#ifdef __cplusplus
}
#endif

#endif
