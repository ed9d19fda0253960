/* The spectral radius that the stage counts rest on: where it comes from, when it is renewed, and
 * how a radius that was too small is found out. */
#ifndef EXTSTS_RADIUS_H
#define EXTSTS_RADIUS_H

#include "sts_steppers/diffusion.h"

typedef int (*EigenvalueFn)(sunrealtype t, N_Vector y, N_Vector f, sunrealtype* real,
                            sunrealtype* imaginary, void* user_data, N_Vector temp1, N_Vector temp2,
                            N_Vector temp3);

typedef enum { RADIUS_ESTIMATED, RADIUS_CONSTANT, RADIUS_CALLBACK } RadiusSource;

/* All zero is the default: estimated. */
typedef struct {
  RadiusSource source;
  sunrealtype constant;
  EigenvalueFn callback;
  sunrealtype safety; /* 0 for the default */
  long updates, evals;

  /* What is known of the present problem */
  struct RadiusKnowledge {
    bool current, doubted;
    sunrealtype given, imaginary; /* from the constant or the callback */
    bool given_too_small;         /* so the estimate counts too */
    sunrealtype estimate;
    bool has_mode;
    bool upwards_only; /* fD has refused a nudged state */
    int steps_since;   /* the latest estimate */
    long evals_then;   /* of fD, at the latest estimate */
    bool has_calm_size;
    sunrealtype calm_size; /* a size of fD that is known not to come from instability */
  } known;
} Radius;

/* After a jump in the state or a change of source. */
void extstsRadiusForget(Radius* radius);

/* After a rejection: has the estimate renewed, and a given radius checked against it. */
void extstsRadiusDoubt(Radius* radius);

/* Before each step of about h from (t, y). *f0_is_current says, before and after, whether work.f0
 * holds fD(t, y). */
int extstsRadiusUpdate(Radius* radius, Diffusion* diffusion, sunrealtype t, sunrealtype h,
                       N_Vector y, bool* f0_is_current);

/* NaN if fD or the callback was not finite. */
sunrealtype extstsRadiusValue(const Radius* radius);
sunrealtype extstsRadiusWithSafety(const Radius* radius);

/* A fixed step that has been taken, with fD at its end in work.f. */
typedef struct {
  sunrealtype t_end, h;
  N_Vector y_start;
  N_Vector y_end;            /* NULL if the step failed anyway, and may have made nonsense */
  sunrealtype fd_size;       /* extstsSize of work.f, over all processes */
  sunrealtype stable_radius; /* the largest that its stages were stable for */
} TakenStep;

/* Stable stages do not make fD grow, but unstable ones do so long before y shows it. So when fD has
 * doubled, a short power iteration from fD itself looks for a mode beyond stable_radius. If there
 * is one, the radius is raised and *unstable is set: the step must be taken again. */
int extstsRadiusAudit(Radius* radius, Diffusion* diffusion, const TakenStep* step, bool* unstable);

#endif
