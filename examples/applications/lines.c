/* Reaction and diffusion on [0, 1] by finite volumes, with no flux at the ends. */
#include <math.h>
#include <stdlib.h>

#include "applications/contest.h"

typedef enum {
  BRUSSELATOR, /* that of the paper, with eps = 0.01 */
  FRONT,       /* Fisher's */
  LAYER,       /* heat from a swinging source; a fifth of the line conducts 10,000 times as well */
  REST         /* a source and a quadratic sink, long after they have come to balance */
} Kind;

typedef struct {
  Model model;
  Kind kind;
  int cells;
  sunrealtype *x, *to_left, *to_right; /* the last two for each unknown */
} Line;

static int diffusion(sunrealtype t, N_Vector y, N_Vector slope, void* data) {
  (void)t;
  const Line* line = data;
  const sunindextype m = line->model.block_size, n = line->model.length;
  const sunrealtype *u = N_VGetArrayPointer(y), *left = line->to_left, *right = line->to_right;
  sunrealtype* f = N_VGetArrayPointer(slope);
  for (sunindextype i = m; i < n - m; i++)
    f[i] = left[i] * (u[i - m] - u[i]) + right[i] * (u[i + m] - u[i]);
  for (sunindextype i = 0, j = n - m; i < m; i++, j++) {
    f[i] = right[i] * (u[i + m] - u[i]);
    f[j] = left[j] * (u[j - m] - u[j]);
  }
  return 0;
}

static inline void react(const Line* line, sunrealtype t, const sunrealtype* u, bool adds,
                         sunrealtype* f) {
  const int n = line->cells;
  const sunrealtype swing = (sunrealtype)sin(6 * (double)t), *x = line->x;
  for (int i = 0; line->kind == BRUSSELATOR && i < 3 * n; i += 3) {
    const sunrealtype to_v = u[i] * (u[i + 2] - u[i + 1] * u[i]);
    f[i] = (adds ? f[i] : 0) + 1 - u[i] - to_v;
    f[i + 1] = (adds ? f[i + 1] : 0) + to_v;
    f[i + 2] = (adds ? f[i + 2] : 0) + 100 * (3 - u[i + 2]) - u[i + 2] * u[i];
  }
  for (int i = 0; line->kind == FRONT && i < n; i++)
    f[i] = (adds ? f[i] : 0) + 10 * u[i] * (1 - u[i]);
  for (int i = 0; line->kind == LAYER && i < n; i++)
    f[i] = (adds ? f[i] : 0) + swing * x[i] - u[i] / 2;
  for (int i = 0; line->kind == REST && i < n; i++)
    f[i] = (adds ? f[i] : 0) + 1 + x[i] - u[i] * u[i];
}

static int reaction(sunrealtype t, N_Vector y, N_Vector f, void* line) {
  react(line, t, N_VGetArrayPointer(y), false, N_VGetArrayPointer(f));
  return 0;
}

static int both(sunrealtype t, N_Vector y, N_Vector f, void* line) {
  diffusion(t, y, f, line);
  react(line, t, N_VGetArrayPointer(y), true, N_VGetArrayPointer(f));
  return 0;
}

static void initialise(Model* model, N_Vector y, N_Vector scales) {
  const Line* line = (const Line*)model;
  for (sunindextype i = 0; i < model->length; i++) {
    const double x = (double)line->x[i / model->block_size], wave = cos(6.283185307179586 * x);
    const double base = i % model->block_size ? 3 : 1;
    N_VGetArrayPointer(y)[i] =
        (sunrealtype)(line->kind == FRONT ? exp(-x * x / 0.01) : base + 0.3 * wave);
  }
  N_VConst(SUN_RCONST(1e-3), scales);
}

/* The cells grow by the factor grading from left to right. */
static void discretise(Line* line, double diffusivity, double grading) {
  const int n = line->cells, m = line->model.block_size;
  const double growth = pow(grading, 1.0 / n);
  double width = grading > 1 ? (growth - 1) / (grading - 1) : 1.0 / n, edge = 0;
  for (int i = 0; i < n; i++) {
    line->x[i] = (sunrealtype)(edge + width / 2);
    edge += width;
    const double d = diffusivity * (line->kind == LAYER && fabs(edge - 0.5) < 0.1 ? 1e4 : 1);
    const double conductance = 2 * d / (width * (1 + growth));
    for (int k = i * m; i + 1 < n && k < (i + 1) * m; k++) {
      line->to_right[k] = (sunrealtype)(conductance / width);
      line->to_left[k + m] = (sunrealtype)(conductance / (width * growth));
    }
    width *= growth;
  }
}

bool contestsOnLines(const Settings* settings) {
  static const struct {
    const char* name;
    Kind kind;
    int cells;
    double diffusivity, grading, end_time;
  } cases[] = {{"line-brusselator", BRUSSELATOR, 512, 0.01, 1, 3},
               {"line-brusselator", BRUSSELATOR, 2048, 0.01, 1, 3},
               {"line-brusselator", BRUSSELATOR, 8192, 0.01, 1, 3},
               {"line-brusselator-graded", BRUSSELATOR, 512, 0.01, 30, 3},
               {"line-front", FRONT, 512, 0.005, 1, 1.5},
               {"line-front", FRONT, 8192, 0.005, 1, 1.5},
               {"line-front-graded", FRONT, 2048, 0.005, 30, 1.5},
               {"line-layer", LAYER, 1000, 0.01, 1, 3},
               {"line-rest", REST, 1000, 0.1, 1, 1e6}};
  bool is_done = true;
  for (size_t i = 0; i < sizeof cases / sizeof *cases && is_done; i++) {
    if (!isChosen(settings, cases[i].name)) continue;
    const int m = cases[i].kind == BRUSSELATOR ? 3 : 1,
              cells = 1 + (int)ceil(settings->scale * (cases[i].cells - 1));
    const sunindextype n = (sunindextype)m * cells;
    Line line = {{"", n, (sunrealtype)cases[i].end_time, 0, diffusion, reaction, both, m,
                  .bandwidth = m, .initialise = initialise, .error = largestError},
                 cases[i].kind,
                 cells,
                 .x = calloc(3 * (size_t)n, sizeof(sunrealtype))};
    if (!line.x) return false;
    line.to_left = line.x + n;
    line.to_right = line.to_left + n;
    discretise(&line, cases[i].diffusivity, cases[i].grading);
    snprintf(line.model.name, sizeof line.model.name, "%s-%d", cases[i].name, cells);
    const Contest contest = {
        &line.model,
        {"reference", solveWithCvode, .loosest = 1e-11},
        {1e-3, 1e-5},
        {{"defaults", solveWithExtSTS, 1e-2, 2.5, .told = TELL_BLOCKS | TELL_COUPLINGS},
         {"CVODE", solveWithCvode, 1e-2, .ratio = 2.5}}};
    is_done = holdContest(&contest, settings);
    free(line.x);
  }
  return is_done;
}
