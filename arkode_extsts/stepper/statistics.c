#include "arkode_extsts/stepper/statistics.h"

#include <string.h>

#include "arkode_extsts/stepper/stepper.h"

#define GETTER(name, Pointer, output, value)                        \
  int ExtSTSStepper_##name(ExtSTSStepper stepper, Pointer output) { \
    REQUIRE_OBJECT(stepper);                                        \
    REQUIRE_POINTER(&stepper->work->reporter, output);              \
    *(output) = (value);                                            \
    return ARK_SUCCESS;                                             \
  }

GETTER(GetKernelName, const char**, name, stepper->work->space->kernel.name)
GETTER(GetSpectralRadius, sunrealtype*, rho, extstsRadiusValue(&stepper->fast.diffusion.radius))
GETTER(GetNumSteps, long*, steps, stepper->fast.steps)
GETTER(GetNumSolvedSteps, long*, steps, stepper->fast.diffusion.solves.steps)
GETTER(GetNumJacEvals, long*, evals, stepper->fast.diffusion.solves.system.jacobians)
GETTER(GetNumLinSolvSetups, long*, setups, stepper->fast.diffusion.solves.system.factorisations)
GETTER(GetMaxNumStages, int*, stages, stepper->fast.most_stages)
GETTER(GetNumRhsEvals, long*, evals, stepper->work->terms[DIFFUSION].evals)
GETTER(GetNumRadiusRhsEvals, long*, evals, stepper->fast.diffusion.radius.evals)
GETTER(GetNumRadiusUpdates, long*, updates, stepper->fast.diffusion.radius.updates)

static bool printStatistic(const Statistic* statistic, bool is_first, FILE* file,
                           SUNOutputFormat format) {
  char value[48];
  (void)snprintf(value, sizeof value, "%.15Lg", statistic->value);
  char* comma = strchr(value, ','); /* the locale's decimal mark would split a CSV field */
  if (comma) *comma = '.';
  if (format == SUN_OUTPUTFORMAT_TABLE) {
    return fprintf(file, "%-28s = %s\n", statistic->name, value) >= 0;
  }
  return fprintf(file, "%s%s,%s", is_first ? "" : ",", statistic->name, value) >= 0;
}

int extstsPrintStatistics(ExtSTSStepper stepper, const char* function, const Statistic* first,
                          int count, FILE* file, SUNOutputFormat format) {
  Reporter* reporter = &stepper->work->reporter;
  if (!file) return extstsReport(reporter, ARK_ILL_INPUT, function, "file is NULL");
  if (format != SUN_OUTPUTFORMAT_TABLE && format != SUN_OUTPUTFORMAT_CSV) {
    return extstsReport(reporter, ARK_ILL_INPUT, function,
                        "format must be SUN_OUTPUTFORMAT_TABLE or SUN_OUTPUTFORMAT_CSV");
  }
  const Upkeep* solves = &stepper->fast.diffusion.solves;
  const GridDiffusion* grid = stepper->fast.diffusion.grid;
  const Statistic own[] = {{"Fast steps by solves", solves->steps},
                           {"Solves given up for stages", solves->declined},
                           {"Jacobians for fD", solves->system.jacobians},
                           {"Factorisations for fD", solves->system.factorisations},
                           {"Linear iterations for fD", solves->system.iterations},
                           {"Fast steps by levels", grid ? grid->steps_by_levels : 0},
                           {"Levels found too coarse", grid ? grid->declined : 0},
                           {"STS steps", stepper->fast.steps},
                           {"Most stages", stepper->fast.most_stages},
                           {"fD evals", stepper->work->terms[DIFFUSION].evals},
                           {"fD evals for the radius", stepper->fast.diffusion.radius.evals},
                           {"Radius updates", stepper->fast.diffusion.radius.updates},
                           {"Spectral radius", extstsRadiusValue(&stepper->fast.diffusion.radius)}};
  bool written = true;
  for (int i = 0; i < count + (int)(sizeof own / sizeof own[0]); i++) {
    written &= printStatistic(i < count ? &first[i] : &own[i - count], i == 0, file, format);
  }
  if (format == SUN_OUTPUTFORMAT_CSV) written &= fputc('\n', file) != EOF;
  if (written) return ARK_SUCCESS;
  return extstsReport(reporter, ARK_ILL_INPUT, function, "cannot write to the file");
}

int ExtSTSStepper_PrintAllStats(ExtSTSStepper stepper, FILE* file, SUNOutputFormat format) {
  REQUIRE_OBJECT(stepper);
  return extstsPrintStatistics(stepper, __func__, NULL, 0, file, format);
}
