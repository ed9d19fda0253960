/* What an STS method must supply: its stability bound and its coefficients, for any stage count.
 * Coefficients are worked out in long double, since their recurrences lose about s^2 ulps. */
#ifndef EXTSTS_METHOD_H
#define EXTSTS_METHOD_H

#include <sundials/sundials_types.h>

/* Stage j = 1, ..., s of a step h from z_0 = y, with f_j = f(t + c_j h, z_j):
 *   z_j = mu z_{j-1} + nu z_{j-2} + kappa z_0 + h (mu_tilde f_{j-1} + gamma_tilde f_0).
 * mu + nu + kappa = 1. A zero coefficient saves a memory stream. Stage 1 has only mu = 1 and
 * mu_tilde. */
typedef struct {
  sunrealtype mu, nu, kappa, mu_tilde, gamma_tilde;
} StsStage;

/* What a method works out once for each stage count. */
typedef struct {
  long double bound;         /* stable for -bound <= h lambda <= 0; grows with s */
  long double parameters[5]; /* the method's own */
} StsDesign;

typedef struct {
  const char* name;
  const char* arkode_name; /* LSRKStep's spelling; may be NULL */
  double bound_over_s2;    /* the limit of bound / s^2, for a first guess at s */
  /* Where rounding errors, magnified within the step, reach 4e-7 of y in double precision at most,
   * and 1e-3 in single. */
  int default_cap, default_cap_single;
  StsDesign (*design)(int s);
  /* Fills stages[1] to stages[s]. */
  void (*coefficients)(int s, const StsDesign* design, StsStage* stages);
  int order; /* and so its fewest stages, unless the cap is lower; but there are always two */
} StsMethod;

enum { MAX_METHODS = 16 };

/* Method number index = 0, 1, ...; the first is the default. NULL past the last. */
const StsMethod* extstsMethodAt(int index);

/* NULL if there is none of that name. */
const StsMethod* extstsFindMethod(const char* name);

/* Of first order, so it is not listed and users cannot name it. See coupling_tables/chain.h. */
extern const StsMethod extstsChebyshev;

#endif
