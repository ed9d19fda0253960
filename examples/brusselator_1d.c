/* The paper's 1D Brusselator, with every choice on the command line. */
#include "problems/brusselator_1d.h"

#include "common/csv.h"
#include "common/integration.h"
#include "common/progress.h"
#include "problems/reference.h"
#include "problems/releases.h"

static bool printError(Problem* problem, N_Vector y, SUNContext ctx) {
  progressShow("Computing the ARKStep reference");
  N_Vector reference = problemReference(problem, ctx);
  progressClear();
  if (!reference) {
    fprintf(stderr, "The ARKStep reference could not be computed; try --no-reference\n");
    return false;
  }
  printf("Relative RMS error: %.3e (against fourth-order ARKStep)\n",
         relativeRmsError(y, reference));
  printf("Absolute RMS error: %.3e\n", rmsError(y, reference));
  N_VDestroy(reference);
  return true;
}

static void writeState(Csv* csv, const Brusselator1D* model, const sunrealtype* y) {
  const double spacing = 1.0 / (model->periodic ? model->nodes : model->nodes - 1);
  for (int i = 0; i < model->nodes; ++i, y += 3) {
    csvRow(csv, "%.9g,%.17g,%.17g,%.17g", i * spacing, (double)y[0], (double)y[1], (double)y[2]);
  }
}

static bool solve(const Brusselator1D* model, const Choices* choices, bool compare, Csv* csv,
                  SUNContext ctx) {
  Problem problem = brusselator1dProblem(model);
  N_Vector y = problemNewState(&problem, ctx);
  if (!y) return false;
  printf("1D Brusselator: %d nodes, %s ends, c = %g, d = %g, r = %g, eps = %g\n", model->nodes,
         model->periodic ? "periodic" : "stationary", model->c, model->d, model->r, model->eps);

  const double start = wallSeconds();
  Integration integration;
  bool ok = integrationCreate(&integration, &problem, choices, y, ctx) &&
            integrationRun(&integration, problem.end_time, y, "Integrating");
  if (ok) {
    integrationPrintWork(&integration, wallSeconds() - start);
    writeState(csv, model, N_VGetArrayPointer(y));
    ok = !compare || printError(&problem, y, ctx);
  }
  integrationFree(&integration);
  N_VDestroy(y);
  return ok;
}

int main(int argc, char** argv) {
  Brusselator1D model = brusselator_1d_setups[2].model;
  Choices choices = {0};
  int ends = 0;
  bool no_reference = false;
  const char* csv_path = NULL;
  const Option options[] = {
      {"nodes", "Grid nodes", .integer = &model.nodes, .min = 3, .max = 1e7},
      {"ends", "Boundary conditions", .choice = &ends, .choices = "periodic|stationary"},
      {"c", "Advection speed; 0 for no fE", .real = &model.c, .min = -1e3, .max = 1e3},
      {"d", "Diffusion coefficient", .real = &model.d, .min = 0, .max = 1e3},
      {"r", "Reaction strength; 0 for no fI", .real = &model.r, .min = 0, .max = 1e3},
      {"eps", "Time scale of the stiff reaction", .real = &model.eps, .min = 1e-15, .max = 1e3},
      {"csv", "File for the final state", .text = &csv_path},
      {"no-reference", "Do not compute the error", .flag = &no_reference},
      {0}};
  const ChoiceOptions method_options = choiceOptions(&choices);
  const int status = parseOptions(
      "Solves the 1D Brusselator to t = 3, and prints the work and the error.",
      (const Option*[]){options, method_options.rows, NULL}, argc, argv, stdout, stderr);
  if (status != OPTIONS_ACCEPTED) return status;
  model.periodic = ends == 0;

  SUNContext ctx;
  if (SUNContext_Create(NO_COMMUNICATOR, &ctx)) return 1;
  Csv csv;
  bool ok = csvOpen(&csv, csv_path, "x,u,v,w") && solve(&model, &choices, !no_reference, &csv, ctx);
  ok = csvClose(&csv) && ok;
  SUNContext_Free(&ctx);
  return !ok;
}
