/* A wave in heart tissue, judged by the largest error in a time of activation, in ms. */
#include "problems/tissue.h"

#include <math.h>
#include <string.h>

#include "applications/contest.h"

typedef struct {
  Model model;
  Tissue tissue;
} Heart;

static Tissue* tissueOf(void* heart) { return &((Heart*)heart)->tissue; }

static int diffusion(sunrealtype t, N_Vector y, N_Vector f, void* heart) {
  (void)t;
  memset(N_VGetArrayPointer(f), 0, (size_t)N_VGetLength(f) * sizeof t);
  tissueAddDiffusion(tissueOf(heart), 1, N_VGetArrayPointer(y), N_VGetArrayPointer(f));
  return 0;
}

static int cells(sunrealtype t, N_Vector y, N_Vector f, void* heart) {
  cellRates(tissueCells(tissueOf(heart), t), N_VGetArrayPointer(y), N_VGetArrayPointer(f));
  return 0;
}

static int both(sunrealtype t, N_Vector y, N_Vector f, void* heart) {
  cells(t, y, f, heart);
  tissueAddDiffusion(tissueOf(heart), 1, N_VGetArrayPointer(y), N_VGetArrayPointer(f));
  return 0;
}

static void initialise(Model* model, N_Vector y, N_Vector scales) {
  tissueInitialise(tissueOf(model), N_VGetArrayPointer(y), N_VGetArrayPointer(scales));
}

static void watch(Model* model, sunrealtype t, const sunrealtype* y) {
  tissueWatch(tissueOf(model), t, y);
}

static void finish(Model* model, N_Vector y) {
  const Tissue* tissue = tissueOf(model);
  memcpy(N_VGetArrayPointer(y), tissue->activation, (size_t)tissue->cells * sizeof(sunrealtype));
}

/* A cell that the wave reaches only at the very end may be missed by either. */
static double errorOf(const Model* model, const sunrealtype* times, const sunrealtype* reference) {
  const double end = (double)model->end_time;
  double largest = 0;
  for (sunindextype i = 0; i < model->length / CELL_VARIABLES; i++) {
    const double error = fabs((times[i] != 0 ? (double)times[i] : end) -
                              (reference[i] != 0 ? (double)reference[i] : end));
    if (!(error <= largest)) largest = error;
    if (isnan(error)) break;
  }
  return largest;
}

/* The midpoint form, of second order: J. Sundnes et al., IEEE Trans. Biomed. Eng. 56 (2009) 2546.
 */
static bool solveWithRushLarsen(const Entrant* entrant, Task* task) {
  (void)entrant;
  Tissue* tissue = tissueOf(task->model);
  const double dt = STIMULUS_MS / ceil(STIMULUS_MS / task->knob);
  sunrealtype *y = N_VGetArrayPointer(task->y), *middle = N_VGetArrayPointer(task->atol);
  Counts* counts = &task->counts;
  for (double t = 0; t + dt / 2 < (double)task->model->end_time; counts->steps++) {
    const Cells at_middle = tissueCells(tissue, (sunrealtype)(t + dt / 2));
    cellStep(at_middle, y, y, dt / 2, middle);
    tissueAddDiffusion(tissue, dt / 2, y, middle);
    cellStep(at_middle, middle, y, dt, y);
    tissueAddDiffusion(tissue, dt, middle, y);
    t = (double)(counts->steps + 1) * dt;
    tissueWatch(tissue, (sunrealtype)t, y);
  }
  counts->fd = counts->fi = 2 * counts->steps;
  return true;
}

bool contestsOnTissue(const Settings* settings) {
  static const struct {
    const char* name;
    double lengths[3], spacing, end_time;
  } cases[] = {{"tissue-sheet", {12, 4, 0}, 0.2, 45},
               {"tissue-beat", {6, 2, 0}, 0.2, 400},
               {"tissue-slab", {5, 2, 1}, 0.125, 20}};
  bool is_done = true;
  for (size_t i = 0; i < sizeof cases / sizeof *cases && is_done; i++) {
    if (!isChosen(settings, cases[i].name)) continue;
    Heart heart = {.model = {.end_time = (sunrealtype)cases[i].end_time,
                             STIMULUS_MS,
                             diffusion,
                             cells,
                             both,
                             CELL_VARIABLES,
                             EXTSTS_LAYOUT_FIELDS,
                             .cost_of_fi = 20,
                             initialise,
                             watch,
                             finish,
                             errorOf}};
    const double* lengths = cases[i].lengths;
    is_done = tissueCreate(
        &heart.tissue,
        (double[]){settings->scale * lengths[0], settings->scale * lengths[1], lengths[2]},
        cases[i].spacing);
    heart.model.length = CELL_VARIABLES * heart.tissue.cells;
    snprintf(heart.model.name, sizeof heart.model.name, "%s-%lld", cases[i].name,
             (long long)heart.tissue.cells);
    const Contest contest = {&heart.model,
                             {"reference", solveWithExtSTS, 1e-7, .told = ALL_IN_FD},
                             {2e-2, 2e-3},
                             {{"defaults", solveWithExtSTS, 3e-2, 2.5, .told = TELL_BLOCKS},
                              {"Rush-Larsen", solveWithRushLarsen, 0.04, .ratio = 1.6},
                              {"no blocks", solveWithExtSTS, 3e-2, .ratio = 2.5},
                              {"all in fD", solveWithExtSTS, 3e-2, 2.5, .told = ALL_IN_FD}}};
    is_done = is_done && holdContest(&contest, settings);
    tissueFree(&heart.tissue);
  }
  return is_done;
}
