/* Maps a joint stability region of a table and an STS method. plot_stability.py draws the maps. */
#include <arkode_extsts/coupling.h>
#include <arkode_extsts/stability.h>
#include <stdlib.h>

#include "common/csv.h"
#include "common/options.h"

enum { TERMS_ALL, TERMS_ADVECTION, TERMS_REACTION };

typedef struct {
  const char *table, *method, *csv_path;
  int terms, points;
  double rho, theta, left, right, top;
} Settings;

static int readSettings(int argc, char** argv, Settings* s) {
  *s = (Settings){.table = "EXTSTS_GIRALDO",
                  .method = "RKL2",
                  .points = 61,
                  .rho = 1e6,
                  .left = -3,
                  .right = 1,
                  .top = 3};
  const Option options[] = {
      {"table", "coupling table", .text = &s->table},
      {"method", "STS method", .text = &s->method},
      {"terms", "terms beside diffusion; the map is over etaR for reaction, else over etaA",
       .choice = &s->terms, .choices = "all|advection|reaction"},
      {"rho", "etaD runs from -rho to 0", .real = &s->rho, .min = 0, .max = 1e9},
      {"theta", "with all terms, etaR lies within this many degrees of the negative axis",
       .real = &s->theta, .min = 0, .max = 90},
      {"left", "least real part", .real = &s->left, .min = -1e9, .max = 0},
      {"right", "greatest real part", .real = &s->right, .min = 0, .max = 1e9},
      {"top", "greatest imaginary part; the lower half is the mirror image", .real = &s->top,
       .min = 0, .max = 1e9},
      {"points", "points along each side", .integer = &s->points, .min = 2, .max = 2000},
      {"csv", "file for the map: re, im, growth", .text = &s->csv_path},
      {0}};
  const Option* const tables[] = {options, NULL};
  return parseOptions("Maps the largest |R| of an ExtSTS method over a rectangle.", tables, argc,
                      argv, stdout, stderr);
}

static ExtSTSStability createStability(const Settings* s) {
  const MRISTEP_METHOD_TYPE types[] = {MRISTEP_IMEX, MRISTEP_EXPLICIT, MRISTEP_IMPLICIT};
  MRIStepCoupling coupling = ExtSTSCoupling_LoadByName(s->table, types[s->terms]);
  if (!coupling) return NULL;
  ExtSTSStability stability = ExtSTSStability_Create(coupling, s->method);
  MRIStepCoupling_Free(coupling);
  return stability;
}

static bool mapRegion(ExtSTSStability stability, const Settings* s, ExtSTSComplex* eta,
                      sunrealtype* growth, Csv* csv) {
  const int count = s->points * s->points;
  for (int n = 0; n < count; n++) {
    const int row = n / s->points;
    eta[n].re = (sunrealtype)(s->left + (s->right - s->left) * (n % s->points) / (s->points - 1));
    eta[n].im = (sunrealtype)(s->top * row / (s->points - 1));
  }
  const sunrealtype rho = (sunrealtype)s->rho;
  const sunrealtype theta = (sunrealtype)s->theta;
  const int code = s->terms == TERMS_REACTION
                       ? ExtSTSStability_ReactiveGrowth(stability, rho, count, eta, growth)
                       : ExtSTSStability_AdvectiveGrowth(stability, rho, theta, count, eta, growth);
  if (code != ARK_SUCCESS) return false;
  int stable = 0;
  for (int n = 0; n < count; n++) {
    stable += growth[n] <= 1;
    csvRow(csv, "%.9g,%.9g,%.9g", (double)eta[n].re, (double)eta[n].im, (double)growth[n]);
  }
  printf("%d of %d points are stable\n", stable, count);
  return true;
}

int main(int argc, char** argv) {
  Settings settings;
  const int status = readSettings(argc, argv, &settings);
  if (status != OPTIONS_ACCEPTED) return status;
  ExtSTSStability stability = createStability(&settings);
  if (!stability) return EXIT_BAD_OPTION;

  const size_t count = (size_t)settings.points * (size_t)settings.points;
  ExtSTSComplex* eta = malloc(count * sizeof *eta);
  sunrealtype* growth = malloc(count * sizeof *growth);
  Csv csv;
  bool ok = eta && growth && csvOpen(&csv, settings.csv_path, "re,im,growth");
  if (ok) {
    ok = mapRegion(stability, &settings, eta, growth, &csv);
    ok = csvClose(&csv) && ok;
  }
  free(eta);
  free(growth);
  ExtSTSStability_Free(&stability);
  return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
