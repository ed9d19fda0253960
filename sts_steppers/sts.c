#include "sts_steppers/sts.h"

#include <string.h>
#include <tgmath.h>

/* The unlisted method's planner is the first. */
static const StsMethod* methodAt(int index) {
  return index == 0 ? &extstsChebyshev : extstsMethodAt(index - 1);
}

static int indexOf(const StsMethod* method) {
  int index = 0;
  while (methodAt(index) != method) index++;
  return index;
}

static StsPlanner* plannerOf(const Sts* sts, const StsMethod* method) {
  return sts->planners[indexOf(method)];
}

static StsPlanner* newPlanner(const StsMethod* method, int chosen_cap) {
  const bool single = sizeof(sunrealtype) == sizeof(float);
  const int default_cap = single ? method->default_cap_single : method->default_cap;
  return extstsPlannerCreate(method, chosen_cap > 0 ? chosen_cap : default_cap);
}

bool extstsPrepareMethod(Sts* sts, const StsMethod* method) {
  StsPlanner** planner = &sts->planners[indexOf(method)];
  if (!*planner) *planner = newPlanner(method, sts->chosen_cap);
  return *planner;
}

static void freePlanners(StsPlanner** planners) {
  for (int i = 0; i < MAX_METHODS; i++) extstsPlannerFree(planners[i]);
}

bool extstsSetStageCap(Sts* sts, int cap) {
  StsPlanner* planners[MAX_METHODS] = {0};
  for (int i = 0; i < MAX_METHODS; i++) {
    if (!sts->planners[i]) continue;
    planners[i] = newPlanner(methodAt(i), cap);
    if (planners[i]) continue;
    freePlanners(planners);
    return false;
  }
  freePlanners(sts->planners);
  memcpy((void*)sts->planners, (void*)planners, sizeof planners);
  sts->chosen_cap = cap;
  return true;
}

void extstsStsFree(Sts* sts) {
  freePlanners(sts->planners);
  extstsFreeForms(&sts->forms);
}

StsAttempt extstsStsAttempt(const Sts* sts, const StsMethod* method) {
  return (StsAttempt){.method = method,
                      .terms = extstsOnly(DIFFUSION),
                      .radius = extstsRadiusValue(&sts->radius),
                      .safe_radius = extstsRadiusWithSafety(&sts->radius),
                      .given = sts->radius.known.given,
                      .imaginary = sts->radius.known.imaginary,
                      .stable_radius = INFINITY};
}

sunrealtype extstsLargestBound(const Sts* sts, const StsMethod* method) {
  StsPlanner* planner = plannerOf(sts, method);
  return extstsStabilityBound(planner, extstsStageCap(planner));
}

sunrealtype extstsLongestStsStep(const Sts* sts, const StsAttempt* attempt) {
  if (attempt->safe_radius == 0) return INFINITY;
  return extstsLargestBound(sts, attempt->method) / attempt->safe_radius;
}

int extstsFailAtCap(const Sts* sts, Workspace* work, const StsAttempt* attempt,
                    const char* step_name, sunrealtype h, sunrealtype largest_h) {
  /* Rounded down, so that the figure can be used as printed. */
  const long double unit = powl(10, floorl(log10l(largest_h)) - 3);
  return extstsFail(work, ARK_INNERSTEP_FAIL, true,
                    "%s of %Lg needs more than the cap of %d stages at a spectral radius of %Lg; "
                    "the largest that fits is h = %Lg, or see ExtSTSStepper_SetMaxStages",
                    step_name, (long double)fabs(h),
                    extstsStageCap(plannerOf(sts, attempt->method)), (long double)attempt->radius,
                    floorl(largest_h / unit) * unit);
}

/* The real bound says nothing of a complex eigenvalue, so look at the polynomial itself. */
static const StsPlan* planForComplex(StsPlanner* planner, Workspace* work,
                                     const StsAttempt* attempt, int fewest, sunrealtype h) {
  enum { EXTRA_STAGES = 16 };
  const sunrealtype imaginary = fmin(attempt->imaginary, attempt->given);
  const sunrealtype real = -sqrt((attempt->given - imaginary) * (attempt->given + imaginary));
  for (int s = fewest; s <= fewest + EXTRA_STAGES && s <= extstsStageCap(planner); s++) {
    const StsPlan* plan = extstsPlan(planner, s);
    if (extstsAmplification(plan, h * real, h * imaginary) <= 1 + 8 * SUN_UNIT_ROUNDOFF)
      return plan;
  }
  extstsFail(work, ARK_INNERSTEP_FAIL, true,
             "an STS step of %Lg is unstable for the complex eigenvalue %Lg + %Lgi; take smaller "
             "steps, or move the terms that oscillate from fD to fE",
             (long double)h, (long double)real, (long double)imaginary);
  return NULL;
}

static const StsPlan* choosePlan(const Sts* sts, Workspace* work, const StsAttempt* attempt,
                                 sunrealtype h) {
  StsPlanner* planner = plannerOf(sts, attempt->method);
  const int s = extstsFewestStages(planner, h * attempt->safe_radius);
  if (s == 0) {
    extstsFailAtCap(sts, work, attempt, "an STS step", h, extstsLongestStsStep(sts, attempt));
    return NULL;
  }
  if (attempt->imaginary > 0) return planForComplex(planner, work, attempt, s, h);
  return extstsPlan(planner, s);
}

int extstsAdvance(Sts* sts, Workspace* work, StsAttempt* attempt, StsStep* step) {
  const sunrealtype h = fabs(step->h);
  const StsPlan* plan = choosePlan(sts, work, attempt, h);
  if (!plan) {
    extstsAbandonStep(work, step);
    return work->failure.code;
  }
  step->plan = plan;
  step->terms = attempt->terms;
  sts->steps++;
  if (plan->s > sts->most_stages) sts->most_stages = plan->s;
  const sunrealtype bound = extstsStabilityBound(plannerOf(sts, attempt->method), plan->s);
  attempt->stable_radius = fmin(attempt->stable_radius, bound / h);
  attempt->widest_gap = fmax(attempt->widest_gap, fabs(extstsTimeSpan(step)) * plan->widest_gap);
  return extstsRunInBestForm(&sts->forms, work, step, attempt->safe_radius);
}
