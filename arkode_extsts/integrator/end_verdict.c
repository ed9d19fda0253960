#include "arkode_extsts/integrator/end_verdict.h"

#include <tgmath.h>

#include "arkode_extsts/policy/smoothness.h"
#include "arkode_extsts/stepper/end_check.h"

/* An embedding that sees every jump in fI at least this well needs little help from the end check:
 * only with a huge jump in a rate, at some size of which its estimate passes through zero. */
static const sunrealtype TRUSTED_JUMP_RATIO = SUN_RCONST(12.5);
static const sunrealtype TRUSTED_GAP_SHARE = SUN_RCONST(0.1);

static bool isWary(ExtSTS mem) { return mem->counters.steps < mem->wary_until; }

sunrealtype extstsForetoldStep(ExtSTS mem) {
  return mem->history.broken_at_end || isWary(mem) ? 0 : 2 * fabs(extstsLastStep(&mem->history));
}

/* h^2 y'', from the last step and the slope at its end. */
static VectorSum curvatureSoFar(ExtSTS mem, sunrealtype h) {
  const History* history = &mem->history;
  const sunrealtype ratio = h / extstsLastStep(history), c = 2 * ratio * ratio;
  VectorSum curvature = {2, {c, -c}, {history->y[START], history->y[END]}};
  extstsAddSlopes(&curvature, 2 * ratio * h, &mem->present.slopes, extstsAllTerms(&mem->work));
  return curvature;
}

/* The terms inside come first. Returns how many groups there are. */
static int listGroups(const Scheme* scheme, const Choice* choice, sunrealtype h,
                      const Outcome* outcome, Watched groups[MAX_WATCHED]) {
  const sunrealtype gap = extstsTableGap(h);
  int count = 0;
  groups[count++] = (Watched){scheme->inside, .gap = choice->sts.widest_gap};
  if (scheme->explicit_terms) {
    groups[count++] = (Watched){scheme->explicit_terms, gap, outcome->between,
                                scheme->overlooks_a_stage, .between_at = outcome->between_at};
  }
  if (scheme->implicit) {
    const bool trusted = scheme->jump_ratio <= TRUSTED_JUMP_RATIO;
    groups[count++] =
        (Watched){extstsOnly(IMPLICIT), .gap = trusted ? TRUSTED_GAP_SHARE * gap : gap};
  }
  return count;
}

static void heedSmoothness(const Scheme* scheme, const Choice* choice, sunrealtype h,
                           Smoothness smoothness, sunrealtype at_end, StepError* error) {
  const bool is_suspect = fabs(h) > choice->noisy_from;
  if (is_suspect) at_end = fmax(at_end, extstsSuspectedNoise(scheme, smoothness));
  const sunrealtype plain = fmax(error->total, at_end);
  error->total =
      fmax(extstsRelieve(scheme, error->total, choice->least_relief, smoothness), at_end);
  if (error->total < plain) error->relief = error->total / plain;
  if (error->total < plain || is_suspect) {
    error->unforetold =
        fmax(plain, is_suspect ? extstsUnforetoldNoise(scheme, smoothness.estimate) : 0);
  }
}

int extstsJudgeEnd(ExtSTS mem, const Choice* choice, sunrealtype h, const Outcome* outcome,
                   const Slopes* slopes, StepError* error) {
  enum { WARY_STEPS = 20 };
  const Scheme* scheme = &mem->repertoire.schemes[choice->scheme];
  Watched groups[MAX_WATCHED];
  const int count = listGroups(scheme, choice, h, outcome, groups);
  Smoothness smoothness = {.estimate = error->sts};
  groups[0].surprise = &smoothness.surprise;
  VectorSum curvature;
  if (!scheme->table && fabs(h) <= extstsForetoldStep(mem)) { /* it has wide gaps */
    curvature = curvatureSoFar(mem, h);
    groups[0].foretold = &curvature;
    smoothness.is_foretold = true;
  }
  const StepEnds ends = {0,
                         h,
                         mem->history.y[END],
                         outcome->y,
                         mem->present.weights,
                         &mem->present.slopes,
                         slopes,
                         isWary(mem)};
  sunrealtype at_end = 0;
  TRY(extstsCheckEnd(&mem->work, &ends, count, groups, &at_end));
  if (at_end > 1) mem->wary_until = mem->counters.steps + WARY_STEPS;
  heedSmoothness(scheme, choice, h, smoothness, at_end, error);
  return ARK_SUCCESS;
}
