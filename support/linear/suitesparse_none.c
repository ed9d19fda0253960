#include "support/linear/suitesparse.h"

bool extstsHasSuiteSparse(void) { return false; }

/* The rest is never given an object. */

SparseLu* extstsSparseLuCreate(const Sparse* matrix, int slots, double* factor_cost,
                               double* solve_cost) {
  (void)matrix, (void)slots, (void)factor_cost, (void)solve_cost;
  return NULL;
}

void extstsSparseLuFree(SparseLu* lu) { (void)lu; }

bool extstsSparseLuFactor(SparseLu* lu, int slot, bool* is_singular) {
  (void)lu, (void)slot, (void)is_singular;
  return false;
}

void extstsSparseLuSolve(SparseLu* lu, int slot, sunrealtype* x) { (void)lu, (void)slot, (void)x; }
