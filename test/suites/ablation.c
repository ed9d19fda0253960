/* What each scheme and rule of the defaults is worth: the work at equal error without it, over the
 * work with it. Work is counted, so the figures repeat. An argument picks the problems whose names
 * hold it. */
#include <math.h>
#include <string.h>

#include "arkode_extsts/integrator/integrator.h"
#include "problems/brusselator_2d.h"
#include "problems/catalogue.h"
#include "problems/releases.h"

#define PART(part) (1U << (unsigned)(part))

static const struct {
  const char* name;
  unsigned left_out;
} parts[] = {{"Lone RKC3", PART(UNSPLIT_RKC3)},
             {"IMEX43", PART(IMEX43)},
             {"RKC3 under IMEX43", PART(IMEX43_RKC3)},
             {"ERK43 and the chain", PART(ERK43)},
             {"The chain", PART(CHAIN)},
             {"Giraldo", PART(GIRALDO)},
             {"The bound on oscillations", PART(RULE_OSCILLATION)},
             {"The bound on advection", PART(RULE_ADVECTION)},
             {"The splitting error in a front", PART(RULE_FRONT)},
             {"The splitting error in a thin zone", PART(RULE_ZONE)},
             {"The tightening of coarse tolerances", PART(RULE_COARSE)},
             {"The watch for roughness", PART(RULE_ROUGHNESS)}};
enum { PARTS_TRIED = sizeof parts / sizeof *parts, TOLERANCES = 9, NAME_SIZE = 64 };

/* The work in the policy's units, with the answer left in y; NaN if the run fails. */
static double solve(Problem problem, double rtol, unsigned left_out, N_Vector y) {
  problemInitialise(&problem, y);
  ExtSTS mem = ExtSTS_Create(problem.fd, problem.fe, problem.fi, 0, y, y->sunctx);
  if (!mem) return NAN;
  mem->policy.left_out = left_out;
  bool ok = !ExtSTS_SetUserData(mem, &problem) &&
            !ExtSTS_SetMaxNumSteps(mem, left_out ? 30000 : -1) &&
            !ExtSTS_SetTolerances(mem, rtol, problemAtol(&problem, rtol)) &&
            !(problem.fi && ExtSTS_SetBlockSize(mem, problem.species));
  sunrealtype t = 0;
  for (int leg = 0; ok && leg < problemLegs(&problem); leg++) {
    const sunrealtype end = problemBeginLeg(&problem, leg);
    ok = !(leg > 0 && ExtSTS_Reset(mem, t, y)) && !ExtSTS_SetStopTime(mem, end) &&
         ExtSTS_Evolve(mem, end, y, &t, ARK_NORMAL) >= 0;
  }
  const double work = ok ? (double)mem->policy.work : NAN;
  ExtSTS_Free(&mem);
  return work;
}

/* Least-squares lines against log rtol, through the logarithms of the error and the work. */
typedef struct {
  double error, work, slope; /* their means, and the one against the other */
  double worst;              /* error / rtol */
} Curve;

static Curve curveOf(Problem problem, unsigned left_out, N_Vector y, N_Vector reference) {
  Curve curve = {0};
  double error_moment = 0, work_moment = 0;
  for (int k = 0; k < TOLERANCES; k++) {
    const double rtol = pow(10, -2 - k / 2.0), work = solve(problem, rtol, left_out, y);
    if (isnan(work)) return (Curve){.work = NAN};
    const double error = relativeRmsError(y, reference), off_centre = k - (TOLERANCES - 1) / 2.0;
    curve.error += log(error) / TOLERANCES;
    curve.work += log(work) / TOLERANCES;
    error_moment += off_centre * log(error);
    work_moment += off_centre * log(work);
    curve.worst = fmax(curve.worst, error / rtol);
  }
  curve.slope = work_moment / error_moment;
  return curve;
}

typedef struct {
  double logs, worst, error_growth;
  int failures;
  char worst_name[NAME_SIZE];
} Tally;

/* The reference is a run of our own, a hundred times tighter than any other. */
static void ablate(const char* name, Problem problem, SUNContext ctx, Tally* tallies) {
  N_Vector y = problemNewState(&problem, ctx), reference = problemNewState(&problem, ctx);
  solve(problem, 1e-8, 0, reference);
  const Curve with = curveOf(problem, 0, y, reference);
  for (int i = 0; i < PARTS_TRIED; i++) {
    const Curve without = curveOf(problem, parts[i].left_out, y, reference);
    const double slope = fmax(fmin((with.slope + without.slope) / 2, 0), -1);
    const double ratio = exp(without.work - with.work - slope * (without.error - with.error));
    Tally* tally = &tallies[i];
    tally->failures += isnan(ratio);
    if (isnan(ratio)) continue;
    tally->logs += log(ratio);
    tally->error_growth = fmax(tally->error_growth, without.worst / with.worst);
    if (ratio <= tally->worst) continue;
    tally->worst = ratio;
    (void)snprintf(tally->worst_name, NAME_SIZE, "%s", name);
  }
  N_VDestroy(reference);
  N_VDestroy(y);
}

int main(int argc, char** argv) {
  static const struct {
    int setup, size;
  } planes[] = {{0, 64}, {1, 64}, {2, 64}, {3, 64}, {4, 64}, {8, 64}, {9, 64}, {0, 160}};
  const char* pattern = argc > 1 ? argv[1] : "";
  SUNContext ctx = NULL;
  if (SUNContext_Create(NO_COMMUNICATOR, &ctx)) return 1;
  Tally tallies[PARTS_TRIED] = {{0}};
  int count = 0;
  for (int i = 0; catalogueAt(i); i++) {
    const CatalogueEntry* entry = catalogueAt(i);
    if (!strstr(entry->name, pattern)) continue;
    ablate(entry->name, entry->make(entry->size), ctx, tallies);
    count++;
  }
  for (size_t i = 0; i < sizeof planes / sizeof *planes; i++) {
    Brusselator2D model = brusselator2dSetup(planes[i].setup, planes[i].size);
    model.implicit_reactions = true;
    char name[NAME_SIZE];
    brusselator2dName(&model, name, sizeof name);
    if (!strstr(name, pattern)) continue;
    ablate(name, brusselator2dProblem(&model), ctx, tallies);
    count++;
  }
  SUNContext_Free(&ctx);
  printf("%d problems, rtol 1e-2 to 1e-6\n\n", count);
  puts(
      "| Left out | Work: geometric mean | At worst | On | Largest error, at worst | Problems that "
      "fail |");
  puts("|---|---|---|---|---|---|");
  for (int i = 0; count > 0 && i < PARTS_TRIED; i++) {
    printf("| %s | %.2f | %.2f | %s | %.1f | %d |\n", parts[i].name,
           exp(tallies[i].logs / (count - tallies[i].failures)), tallies[i].worst,
           tallies[i].worst_name, tallies[i].error_growth, tallies[i].failures);
  }
  return count == 0;
}
