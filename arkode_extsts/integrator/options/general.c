/* The options for the problem, the table, the step sizes and roots. */
#include <string.h>
#include <tgmath.h>

#include "arkode_extsts/integrator/present.h"
#include "support/compat.h"

enum { DEFAULT_MAX_STEPS = 100000 };

int ExtSTS_SetUserData(ExtSTS mem, void* user_data) {
  REQUIRE_OBJECT(mem);
  Workspace* work = &mem->work;
  work->user_data = user_data;
  for (int term = 0; term < FORCING; term++) work->terms[term].user_data = user_data;
  extstsForgetPresent(mem);
  extstsForgetFactors(&mem->solver);
  extstsRadiusDoubt(&mem->stepper.fast.diffusion.radius, DOUBT_AGE);
  return ARK_SUCCESS;
}

/* Takes the table over, if code says that there is one. */
static int adoptTable(ExtSTS mem, const char* function, int code, Table* table,
                      const Message* why) {
  if (code != ARK_SUCCESS) return extstsReport(reporterOf(mem), code, function, "%s", why->text);
  extstsUnprepare(mem);
  extstsTableFree(mem->table);
  mem->table = table;
  mem->table_is_named = true;
  return ARK_SUCCESS;
}

int ExtSTS_SetTableName(ExtSTS mem, const char* name) {
  REQUIRE_OBJECT(mem);
  REQUIRE_POINTER(reporterOf(mem), name);
  Table* table = NULL;
  Message why;
  const int code = extstsTableLoad(name, tableType(mem), &table, &why);
  return adoptTable(mem, __func__, code, table, &why);
}

int ExtSTS_SetCoupling(ExtSTS mem, MRIStepCoupling coupling) {
  REQUIRE_OBJECT(mem);
  REQUIRE_POINTER(reporterOf(mem), coupling);
  Table* table = NULL;
  Message why;
  const int code = extstsTableFromCoupling(coupling, tableType(mem), &table, &why);
  return adoptTable(mem, __func__, code, table, &why);
}

int ExtSTS_SetButcherTables(ExtSTS mem, ARKodeButcherTable explicit_table,
                            ARKodeButcherTable implicit_table) {
  REQUIRE_OBJECT(mem);
  REQUIRE(reporterOf(mem), explicit_table || implicit_table, "both tables are NULL");
  Table* table = NULL;
  Message why;
  const int code =
      extstsTableFromButcher(explicit_table, implicit_table, tableType(mem), &table, &why);
  return adoptTable(mem, __func__, code, table, &why);
}

int ExtSTS_SetTermCosts(ExtSTS mem, sunrealtype fd, sunrealtype fe, sunrealtype fi) {
  REQUIRE_OBJECT(mem);
  REQUIRE(reporterOf(mem),
          isfinite(fd + fe + fi) && fe >= 0 && fi >= 0 && (fd > 0 || (fd == 0 && fe + fi == 0)),
          "the costs are %Lg, %Lg and %Lg; they must be finite and not negative, and fD's above 0",
          (long double)fd, (long double)fe, (long double)fi);
  mem->term_costs[DIFFUSION] = fd;
  mem->term_costs[EXPLICIT] = fe;
  mem->term_costs[IMPLICIT] = fi;
  return ARK_SUCCESS;
}

int ExtSTS_SetTermRoundoff(ExtSTS mem, sunrealtype roundoff) {
  REQUIRE_OBJECT(mem);
  REQUIRE(reporterOf(mem), roundoff >= 0 && roundoff <= SUN_RCONST(1e-3),
          "the roundoff is %Lg; it must be from 0 to 1e-3", (long double)roundoff);
  mem->work.roundoff = roundoff;
  return ARK_SUCCESS;
}

int ExtSTS_SetFixedStep(ExtSTS mem, sunrealtype h) {
  REQUIRE_OBJECT(mem);
  REQUIRE(reporterOf(mem), isfinite(h), "the step h is not finite");
  /* The schemes and the solver differ between the two. */
  if (extstsIsAdaptive(&mem->sizes) != (h == 0)) extstsUnprepare(mem);
  if (h == 0) mem->watch = (BlowUpWatch){0};
  mem->sizes.fixed = fabs(h);
  mem->sizes.origin = mem->history.t;
  mem->sizes.count = 0;
  return ARK_SUCCESS;
}

int ExtSTS_SetInitStep(ExtSTS mem, sunrealtype h) {
  REQUIRE_OBJECT(mem);
  REQUIRE(reporterOf(mem), isfinite(h), "the step h is not finite");
  mem->sizes.initial = mem->sizes.next = fabs(h);
  return ARK_SUCCESS;
}

static int setBounds(ExtSTS mem, const char* function, sunrealtype hmin, sunrealtype hmax) {
  if (!(isfinite(hmin) && hmin >= 0 && (hmax == 0 || hmax >= hmin))) {
    return extstsReport(reporterOf(mem), ARK_ILL_INPUT, function,
                        "hmin is %Lg and hmax %Lg; they need 0 <= hmin <= hmax, or hmax = 0",
                        (long double)hmin, (long double)hmax);
  }
  mem->sizes.min = hmin;
  mem->sizes.max = hmax;
  return ARK_SUCCESS;
}

int ExtSTS_SetMinStep(ExtSTS mem, sunrealtype hmin) {
  REQUIRE_OBJECT(mem);
  return setBounds(mem, __func__, hmin, mem->sizes.max);
}

int ExtSTS_SetMaxStep(ExtSTS mem, sunrealtype hmax) {
  REQUIRE_OBJECT(mem);
  return setBounds(mem, __func__, mem->sizes.min, hmax);
}

int ExtSTS_SetMaxNumSteps(ExtSTS mem, long max_steps) {
  REQUIRE_OBJECT(mem);
  mem->sizes.max_count = max_steps == 0 ? DEFAULT_MAX_STEPS : max_steps;
  return ARK_SUCCESS;
}

int ExtSTS_SetStopTime(ExtSTS mem, sunrealtype t) {
  REQUIRE_OBJECT(mem);
  REQUIRE(reporterOf(mem), isfinite(t), "the stop time is not finite");
  const sunrealtype now = mem->history.t;
  const sunrealtype behind = (sunrealtype)mem->sizes.direction * (now - t);
  REQUIRE(reporterOf(mem), !extstsHasStep(&mem->history) || behind <= extstsTimeFuzz(now, 0),
          "the stop time %Lg is behind the current time %Lg", (long double)t, (long double)now);
  mem->sizes.stops = true;
  mem->sizes.stop_time = t;
  return ARK_SUCCESS;
}

int ExtSTS_ClearStopTime(ExtSTS mem) {
  REQUIRE_OBJECT(mem);
  mem->sizes.stops = false;
  return ARK_SUCCESS;
}

#ifdef EXTSTS_HAS_ADAPT_CONTROLLER
int ExtSTS_SetAdaptController(ExtSTS mem, SUNAdaptController controller) {
  REQUIRE_OBJECT(mem);
  REQUIRE(reporterOf(mem), !controller || extstsControllerIsSingleRate(controller),
          "the controller must be a single-rate one, of type SUN_ADAPTCONTROLLER_H");
  REQUIRE(reporterOf(mem), !controller || extstsControllerReset(controller),
          "the controller cannot be reset");
  mem->sizes.controller = controller;
  return ARK_SUCCESS;
}
#endif

int ExtSTS_RootInit(ExtSTS mem, int count, ARKRootFn g) {
  REQUIRE_OBJECT(mem);
  REQUIRE(reporterOf(mem), count >= 0, "count is %d; it must not be negative", count);
  REQUIRE(reporterOf(mem), g || count == 0, "the root function g is NULL");
  Roots roots;
  if (!extstsRootsCreate(&roots, count, g)) {
    return extstsReport(reporterOf(mem), ARK_MEM_FAIL, __func__, "out of memory");
  }
  extstsRootsFree(&mem->roots);
  mem->roots = roots;
  return ARK_SUCCESS;
}

#define REQUIRE_ROOTS(mem) \
  REQUIRE(reporterOf(mem), (mem)->roots.count > 0, "there are no roots; call ExtSTS_RootInit first")

int ExtSTS_SetRootDirection(ExtSTS mem, const int* directions) {
  REQUIRE_OBJECT(mem);
  REQUIRE_POINTER(reporterOf(mem), directions);
  REQUIRE_ROOTS(mem);
  for (int i = 0; i < mem->roots.count; i++) {
    REQUIRE(reporterOf(mem), directions[i] >= -1 && directions[i] <= 1,
            "directions[%d] is %d; it must be -1, 0 or 1", i, directions[i]);
  }
  memcpy(mem->roots.directions, directions, (size_t)mem->roots.count * sizeof(int));
  return ARK_SUCCESS;
}

int ExtSTS_GetRootInfo(ExtSTS mem, int* found) {
  REQUIRE_OBJECT(mem);
  REQUIRE_POINTER(reporterOf(mem), found);
  REQUIRE_ROOTS(mem);
  memcpy(found, mem->roots.found, (size_t)mem->roots.count * sizeof(int));
  return ARK_SUCCESS;
}
