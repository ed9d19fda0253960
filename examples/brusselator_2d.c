/* The paper's 2D Brusselator on one process, with threads and cache-blocked stages. */
#include "common/grid_2d.h"
#include "common/integration.h"
#include "common/progress.h"
#include "problems/releases.h"

static bool solve(const Brusselator2D* model, double end_time, const Choices* choices, Csv* csv,
                  SUNContext ctx) {
  Problem problem = brusselator2dProblem(model);
  problem.end_time = (sunrealtype)end_time;
  N_Vector y = problemNewThreadedState(&problem, model->threads, ctx);
  if (!y) {
    fprintf(stderr, "No vector for this --grid and --threads; threads need NVector_OpenMP\n");
    return false;
  }
  char name[64];
  brusselator2dName(model, name, sizeof name);
  printf("%s: %d x %d nodes, to t = %g\n", name, model->n, model->n, end_time);

  const double start = wallSeconds();
  Integration integration;
  const bool ok = integrationCreate(&integration, &problem, choices, y, ctx) &&
                  integrationRun(&integration, problem.end_time, y, name);
  if (ok) {
    integrationPrintWork(&integration, wallSeconds() - start);
    gridReport(model, N_VGetArrayPointer(y), csv);
  }
  integrationFree(&integration);
  N_VDestroy(y);
  return ok;
}

static bool solveAll(Brusselator2D model, double end_time, const Choices* choices, SUNContext ctx) {
  bool ok = true;
  for (int index = 0; ok && index < BRUSSELATOR_2D_SETUPS; ++index) {
    const Brusselator2D setup = brusselator2dSetup(index, model.n);
    model.periodic = setup.periodic;
    model.d = setup.d;
    model.b = setup.b;
    ok = solve(&model, end_time, choices, &(Csv){0}, ctx);
    putchar('\n');
    fflush(stdout);
  }
  return ok;
}

int main(int argc, char** argv) {
  GridSettings grid;
  Choices choices = {.callback = CALLBACK_STAGE_ROWS};
  int threads = 1;
  bool no_range = false, all = false;
  const GridOptions grid_options = gridOptions(&grid);
  const ChoiceOptions method_options = choiceOptions(&choices);
  const Option options[] = {
      {"threads", "OpenMP threads", .integer = &threads, .min = 1, .max = 1024},
      {"callback", "What a stage calls: fD or the whole stage, on the grid or by rows in the cache",
       .choice = &choices.callback, .choices = "plain|range|stage|stage-rows"},
      {"no-range", "The same as --callback plain", .flag = &no_range},
      {"all", "Run the paper's twelve set-ups in place of --ends, --d and --b", .flag = &all},
      {0}};
  const Option* tables[] = {grid_options.rows, options, method_options.rows, NULL};
  const int status = parseOptions("Solves the 2D Brusselator.", tables, argc, argv, stdout, stderr);
  if (status != OPTIONS_ACCEPTED) return status;
  if (all && grid.csv_path) {
    fprintf(stderr, "--csv holds one set-up, so it cannot go with --all\n");
    return EXIT_BAD_OPTION;
  }
  Brusselator2D model = gridModel(&grid);
  model.threads = threads;
  if (no_range) choices.callback = CALLBACK_PLAIN;

  SUNContext ctx;
  if (SUNContext_Create(NO_COMMUNICATOR, &ctx)) return 1;
  Csv csv;
  bool ok = gridOpenCsv(&csv, &grid) && (all ? solveAll(model, grid.end_time, &choices, ctx)
                                             : solve(&model, grid.end_time, &choices, &csv, ctx));
  ok = csvClose(&csv) && ok;
  SUNContext_Free(&ctx);
  return !ok;
}
