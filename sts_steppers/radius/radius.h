/* The spectral radius of one term: where it comes from, and when it is renewed. */
#ifndef EXTSTS_RADIUS_H
#define EXTSTS_RADIUS_H

#include "sts_steppers/radius/power_iteration.h"

typedef int (*EigenvalueFn)(sunrealtype t, N_Vector y, N_Vector f, sunrealtype* real,
                            sunrealtype* imaginary, void* user_data, N_Vector temp1, N_Vector temp2,
                            N_Vector temp3);

typedef enum {
  RADIUS_ESTIMATED,
  RADIUS_CONSTANT,
  RADIUS_CALLBACK,
  RADIUS_PROVEN /* a constant that is never doubted */
} RadiusSource;

/* How far the next update must go. */
typedef enum {
  DOUBT_NONE,
  DOUBT_AGE,   /* the state or the data may have changed */
  DOUBT_VALUE, /* a step has failed: a given radius is checked too */
  DOUBT_MODE   /* and it has shown a mode, from which the iteration starts */
} Doubt;

/* All zero is the default: fD's, estimated. */
typedef struct {
  int term;
  RadiusSource source;
  sunrealtype constant;
  EigenvalueFn callback;
  sunrealtype safety;  /* 0 for the default */
  long frequency;      /* steps between renewals; 0 for the default, and LONG_MAX for none */
  bool has_error_test; /* which would show a radius that is too small */
  long updates, evals;

  /* What is known of the present problem */
  struct RadiusKnowledge {
    bool exists;
    Doubt doubt;
    sunrealtype given, imaginary; /* from the constant or the callback */
    bool given_too_small;         /* so the estimate counts too */
    sunrealtype estimate;
    bool is_hasty;         /* it is from a few iterations, and is yet to be refined */
    bool oscillates;       /* of a rough estimate; see PowerIteration */
    bool is_local;         /* the same, if it was tested: the term acts as a reaction does */
    N_Vector mode;         /* from the pool; may be NULL */
    Caution caution;       /* raised when the term refuses a nudged state */
    long steps_since;      /* the latest renewal */
    long evals_then;       /* of the term */
    long mild_failures;    /* see extstsRadiusSuspect */
    sunrealtype calm_size; /* for the audit; 0 if it is not known */
  } known;
} Radius;

/* After a jump in the state or a change of source. */
void extstsRadiusForget(Radius* radius, Pool* pool);

void extstsRadiusDoubt(Radius* radius, Doubt doubt);

/* After STS steps that failed by so many tolerances, with their error, which this may hold. */
void extstsRadiusSuspect(Radius* radius, Pool* pool, N_Vector error, sunrealtype tolerances);

/* Before each step; the site's terms are ignored. Fails if no finite radius is found. */
int extstsRadiusUpdate(Radius* radius, Workspace* work, Site site);

sunrealtype extstsRadiusValue(const Radius* radius);
sunrealtype extstsRadiusWithSafety(const Radius* radius);

/* For the audit: a power iteration that is counted, and tried again with more caution. */
int extstsRadiusIterate(Radius* radius, Workspace* work, PowerIteration iteration,
                        sunrealtype* estimate);

/* A rough estimate for fE or fI, from noise, since their stiffness may move from place to place.
 * Infinite if the term is not finite near y. Without fI, it also tells whether fE is local. */
int extstsRoughRadius(Radius* radius, Workspace* work, Site site, N_Vector noise);

/* The unknown at which the dominant mode is largest; -1 unless that is known, in one host array. */
sunindextype extstsPeakOfMode(const Radius* radius, Space* space);

/* Takes estimate as the radius, even over a given one. */
void extstsRadiusRaise(Radius* radius, const Workspace* work, sunrealtype estimate);

#endif
