/* The public functions of stability.h, and the samples on which the joint regions are judged. */
#include <arkode_extsts/stability.h>
#include <math.h>
#include <stdlib.h>

#include "arkode_extsts/stability/linear_step.h"
#include "support/report.h"

#define MAX_RHO 1e9
#define GIVE_UP_GROWTH 2.0
#define SMALLEST_SAMPLE 1e-2

enum {
  MAX_STS_STAGES = 100000,
  DIFFUSION_SAMPLES_A_DECADE = 32,
  EDGE_STAGES = 12, /* up to here, the ends of the stability intervals are sampled too */
  REACTION_SAMPLES_A_DECADE = 4,
  REACTION_DECADES = 8,
  MAX_REACTION_SAMPLES = 1 + 2 * (REACTION_DECADES * REACTION_SAMPLES_A_DECADE + 1),
};

struct ExtSTSStabilityMem {
  Table* table;
  StsPlanner* planner;
  LinearStep* step;
};

static int explainUnknownMethod(const char* name, Message* why) {
  extstsExplain(why, ARK_ILL_INPUT,
                "unknown STS method \"%.100s\"; the methods are:", name ? name : "(NULL)");
  for (int i = 0; extstsMethodAt(i); i++) extstsAppend(why, " %s", extstsMethodAt(i)->name);
  return ARK_ILL_INPUT;
}

static int setUp(ExtSTSStability stability, MRIStepCoupling coupling, const char* method_name,
                 Message* why) {
  const StsMethod* method = method_name ? extstsFindMethod(method_name) : NULL;
  if (!method) return explainUnknownMethod(method_name, why);
  if (!coupling) return extstsExplain(why, ARK_ILL_INPUT, "coupling is NULL");
  if (!stability) return ARK_MEM_FAIL;
  TRY(extstsTableFromCoupling(coupling, extstsTypeOf(coupling->W, coupling->G), &stability->table,
                              why));
  stability->planner = extstsPlannerCreate(method, MAX_STS_STAGES);
  stability->step = extstsLinearStepCreate(stability->table, stability->planner);
  return stability->planner && stability->step ? ARK_SUCCESS : ARK_MEM_FAIL;
}

ExtSTSStability ExtSTSStability_Create(MRIStepCoupling coupling, const char* method) {
  ExtSTSStability stability = calloc(1, sizeof *stability);
  Message why;
  const int code = setUp(stability, coupling, method, &why);
  if (code == ARK_SUCCESS) return stability;
  extstsReport(NULL, code, __func__, "%s", code == ARK_MEM_FAIL ? "out of memory" : why.text);
  ExtSTSStability_Free(&stability);
  return NULL;
}

void ExtSTSStability_Free(ExtSTSStability* stability) {
  if (!stability || !*stability) return;
  extstsLinearStepFree((*stability)->step);
  extstsPlannerFree((*stability)->planner);
  extstsTableFree((*stability)->table);
  free(*stability);
  *stability = NULL;
}

static double complex toComplex(ExtSTSComplex z) { return (double)z.re + (double)z.im * I; }

static int checkPoints(const Table* table, Part part, int count, const ExtSTSComplex* points,
                       Message* why) {
  const char* name = part == PART_E ? "etaA" : "etaR";
  if (count < 0 || !points) {
    return extstsExplain(why, ARK_ILL_INPUT, "%s is NULL or its count is negative", name);
  }
  for (const ExtSTSComplex* z = points; z < points + count; z++) {
    if (!isfinite(z->re) || !isfinite(z->im)) {
      return extstsExplain(why, ARK_ILL_INPUT, "%s is not finite", name);
    }
    if (!table->has[part] && (z->re != 0 || z->im != 0)) {
      return extstsExplain(why, ARK_ILL_INPUT, "%s must be 0: the coupling has no part for it",
                           name);
    }
  }
  return ARK_SUCCESS;
}

/* Leaves the step set for etaD = -rho. */
static int checkDiffusion(ExtSTSStability stability, const char* name, double rho, Message* why) {
  if (rho >= 0 && rho <= MAX_RHO && extstsLinearStepSetDiffusion(stability->step, -rho)) {
    return ARK_SUCCESS;
  }
  return extstsExplain(why, ARK_ILL_INPUT,
                       "%s is %g, but must be 0 to %g and within reach of %d STS stages", name, rho,
                       MAX_RHO, MAX_STS_STAGES);
}

int ExtSTSStability_Evaluate(ExtSTSStability stability, sunrealtype etaD, ExtSTSComplex etaA,
                             ExtSTSComplex etaR, ExtSTSComplex* R) {
  REQUIRE_OBJECT(stability);
  REQUIRE_POINTER(NULL, R);
  Message why;
  REQUIRE(NULL,
          checkPoints(stability->table, PART_E, 1, &etaA, &why) == ARK_SUCCESS &&
              checkPoints(stability->table, PART_I, 1, &etaR, &why) == ARK_SUCCESS &&
              checkDiffusion(stability, "-etaD", (double)-etaD, &why) == ARK_SUCCESS,
          "%s", why.text);
  const double complex r =
      extstsLinearStepFactor(stability->step, toComplex(etaA), toComplex(etaR));
  *R = (ExtSTSComplex){(sunrealtype)creal(r), (sunrealtype)cimag(r)};
  return ARK_SUCCESS;
}

/* The points are values of one part's eta; the other part's runs through `others`. */
typedef struct {
  Part part;
  int count;
  const ExtSTSComplex* points;
  sunrealtype* growth;
  int other_count;
  double complex others[MAX_REACTION_SAMPLES];
} Search;

/* |R| is largest on the wedge's edges, unless a pole lies within. Poles are real, at the inverses
 * of the diagonal entries. */
static void sampleWedge(const Table* table, double degrees, Search* search) {
  const double complex direction = -cexp(I * degrees * acos(-1.0) / 180);
  for (int n = 0; n <= REACTION_DECADES * REACTION_SAMPLES_A_DECADE; n++) {
    const double size = SMALLEST_SAMPLE * pow(10, (double)n / REACTION_SAMPLES_A_DECADE);
    search->others[search->other_count++] = size * direction;
    if (degrees > 0) search->others[search->other_count++] = size * conj(direction);
  }
  for (int i = 1; i < table->stages; i++) {
    const double diagonal = (double)extstsWeight(table, PART_I, i, i);
    if (diagonal < 0) search->others[search->other_count - 1] = 1 / diagonal;
  }
}

static void searchAt(LinearStep* step, double etaD, const Search* search) {
  extstsLinearStepSetDiffusion(step, etaD);
  for (int n = 0; n < search->count; n++) {
    const double complex eta = toComplex(search->points[n]);
    double largest = (double)search->growth[n];
    for (int m = 0; m < search->other_count && largest <= GIVE_UP_GROWTH; m++) {
      const double complex r = search->part == PART_E
                                   ? extstsLinearStepFactor(step, eta, search->others[m])
                                   : extstsLinearStepFactor(step, search->others[m], eta);
      const double squared = creal(r) * creal(r) + cimag(r) * cimag(r);
      if (!(squared <= largest * largest)) largest = isnan(squared) ? INFINITY : sqrt(squared);
    }
    search->growth[n] = (sunrealtype)largest;
  }
}

/* An STS step damps least just before it gains a stage. */
static void searchEdges(ExtSTSStability stability, double length, double rho,
                        const Search* search) {
  for (int s = 2; s <= EDGE_STAGES; s++) {
    const double edge = (1 - 1e-6) * (double)extstsStabilityBound(stability->planner, s) / length;
    if (edge < rho) searchAt(stability->step, -edge, search);
  }
}

static int searchRegion(ExtSTSStability stability, double rho, const Search* search, Message* why) {
  const Table* table = stability->table;
  TRY(checkPoints(table, search->part, search->count, search->points, why));
  TRY(checkDiffusion(stability, "rho", rho, why));
  for (int n = 0; n < search->count; n++) search->growth[n] = 0;
  searchAt(stability->step, 0, search);
  for (int n = 0; rho > 0; n++) {
    const double size = SMALLEST_SAMPLE * pow(10, (double)n / DIFFUSION_SAMPLES_A_DECADE);
    searchAt(stability->step, -fmin(size, rho), search);
    if (size >= rho) break;
  }
  for (int i = 1; i < table->stages; i++) {
    const double length = (double)(table->c[i] - (table->restarting ? 0 : table->c[i - 1]));
    if (length > 0) searchEdges(stability, length, rho, search);
  }
  return ARK_SUCCESS;
}

int ExtSTSStability_AdvectiveGrowth(ExtSTSStability stability, sunrealtype rho, sunrealtype theta,
                                    int count, const ExtSTSComplex* etaA, sunrealtype* growth) {
  REQUIRE_OBJECT(stability);
  REQUIRE_POINTER(NULL, growth);
  REQUIRE(NULL, theta >= 0 && theta <= 90, "theta is %g, but must be 0 to 90 degrees",
          (double)theta);
  Search search = {PART_E, count, etaA, growth, 1, {0}};
  if (stability->table->has[PART_I]) sampleWedge(stability->table, (double)theta, &search);
  Message why;
  REQUIRE(NULL, searchRegion(stability, (double)rho, &search, &why) == ARK_SUCCESS, "%s", why.text);
  return ARK_SUCCESS;
}

int ExtSTSStability_ReactiveGrowth(ExtSTSStability stability, sunrealtype rho, int count,
                                   const ExtSTSComplex* etaR, sunrealtype* growth) {
  REQUIRE_OBJECT(stability);
  REQUIRE_POINTER(NULL, growth);
  const Search search = {PART_I, count, etaR, growth, 1, {0}};
  Message why;
  REQUIRE(NULL, searchRegion(stability, (double)rho, &search, &why) == ARK_SUCCESS, "%s", why.text);
  return ARK_SUCCESS;
}
