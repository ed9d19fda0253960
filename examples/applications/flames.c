/* Premixed flames and an ignition in 1D, at constant pressure and with constant diffusivities. The
 * error is the largest, over the temperature and the species that reach 1e-4, of the RMS error over
 * that one's peak. */
#include <math.h>

#include "applications/contest.h"
#include "applications/mechanism.h"

#ifdef APPLICATIONS_HAVE_MECHANISMS

typedef struct {
  Model model;
  const Mechanism* mechanism;
  int points;
  bool ignites; /* from a hot spot in a warm mixture; else burnt gas meets fresh */
  sunrealtype weights[MOST_SPECIES + 1]; /* D / dx^2 */
} Flame;

static void addDiffusion(const Flame* flame, const sunrealtype* y, sunrealtype* f) {
  const int m = flame->model.block_size;
  for (int p = 0; p < flame->points; p++, y += m, f += m) {
    const sunrealtype *left = p > 0 ? y - m : y, *right = p + 1 < flame->points ? y + m : y;
    for (int k = 0; k < m; k++) f[k] += flame->weights[k] * (left[k] - 2 * y[k] + right[k]);
  }
}

static int diffusion(sunrealtype t, N_Vector y, N_Vector f, void* flame) {
  (void)t;
  N_VConst(0, f);
  addDiffusion(flame, N_VGetArrayPointer(y), N_VGetArrayPointer(f));
  return 0;
}

static int chemistry(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  (void)t;
  const Flame* flame = data;
  for (sunindextype at = 0; at < flame->model.length; at += flame->model.block_size)
    reactionRates(flame->mechanism, N_VGetArrayPointer(y) + at, N_VGetArrayPointer(f) + at);
  return 0;
}

static int both(sunrealtype t, N_Vector y, N_Vector f, void* flame) {
  chemistry(t, y, f, flame);
  addDiffusion(flame, N_VGetArrayPointer(y), N_VGetArrayPointer(f));
  return 0;
}

static void initialise(Model* model, N_Vector y, N_Vector scales) {
  const Flame* flame = (const Flame*)model;
  const double *fresh = flame->mechanism->fresh, *burnt = flame->mechanism->burnt;
  sunrealtype* state = N_VGetArrayPointer(y);
  for (int p = 0; p < flame->points; p++, state += model->block_size) {
    const double x = (p + 0.5) / flame->points;
    const double share = flame->ignites ? 0 : (1 - tanh((x - 0.3) / 0.04)) / 2;
    for (int k = 0; k < model->block_size; k++)
      state[k] = (sunrealtype)(fresh[k] + share * (burnt[k] - fresh[k]));
    if (flame->ignites) state[0] = (sunrealtype)(900 + 400 * exp(-x * x / 0.04));
  }
  N_VConst(SUN_RCONST(1e-4), scales);
}

static double errorOf(const Model* model, const sunrealtype* y, const sunrealtype* reference) {
  double largest = 0;
  for (int k = 0; k < model->block_size; k++) {
    double squares = 0, peak = 0;
    for (sunindextype i = k; i < model->length; i += model->block_size) {
      squares += pow((double)(y[i] - reference[i]), 2);
      peak = fmax(peak, (double)reference[i]);
    }
    if (peak > 1e-4) largest = fmax(largest, sqrt(squares / ((const Flame*)model)->points) / peak);
  }
  return largest;
}

bool contestsOnFlames(const Settings* settings) {
  static const struct {
    const char* name;
    const Mechanism* mechanism;
    int points;
    bool ignites;
    double length, diffusivity, end_time; /* the diffusivity of heat */
  } cases[] = {{"flame-hydrogen", &h2o2, 200, false, 6e-3, 2e-4, 3e-4},
               {"flame-methane", &gri30, 64, false, 4e-3, 1.5e-4, 5e-4},
               {"flame-ignition", &h2o2, 200, true, 1e-2, 2e-4, 1e-4}};
  bool is_done = true;
  for (size_t i = 0; i < sizeof cases / sizeof *cases && is_done; i++) {
    if (!isChosen(settings, cases[i].name)) continue;
    const Mechanism* mechanism = cases[i].mechanism;
    const int m = mechanism->species_count + 1,
              points = (int)ceil(settings->scale * cases[i].points);
    Flame flame = {
        {"", (sunindextype)m * points, (sunrealtype)cases[i].end_time, 0, diffusion, chemistry,
         both, m, .bandwidth = m, .cost_of_fi = 100, initialise, .error = errorOf},
        mechanism,
        points,
        .ignites = cases[i].ignites};
    snprintf(flame.model.name, sizeof flame.model.name, "%s-%d", cases[i].name, points);
    for (int k = 0; k < m; k++) {
      flame.weights[k] = (sunrealtype)(cases[i].diffusivity * pow(points / cases[i].length, 2) /
                                       (k > 0 ? mechanism->species[k - 1].lewis_number : 1));
    }
    const Contest contest = {
        &flame.model,
        {"reference", solveWithCvode, .loosest = 1e-9},
        {1e-3, 1e-4},
        {{"defaults", solveWithExtSTS, 3e-2, 2.5, .told = TELL_BLOCKS},
         {"CVODE", solveWithCvode, 1e-2, .ratio = 2.5},
         {"with costs", solveWithExtSTS, 3e-2, 2.5, .told = TELL_BLOCKS | TELL_COSTS},
         {"Giraldo", solveWithExtSTS, 3e-2, 2.5, TELL_BLOCKS, "EXTSTS_GIRALDO"},
         {"IMEX43", solveWithExtSTS, 3e-2, 2.5, TELL_BLOCKS, "EXTSTS_IMEX43"}}};
    is_done = agreesWithCantera(mechanism);
    if (!is_done) fputs("The rates are not Cantera's; they need double precision\n", stderr);
    is_done = is_done && holdContest(&contest, settings);
  }
  return is_done;
}

#else

bool contestsOnFlames(const Settings* settings) {
  if (isChosen(settings, "flame-hydrogen")) puts("The flames need EXTSTS_CANTERA_PYTHON in CMake.");
  return true;
}

#endif
