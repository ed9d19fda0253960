/* The 2D Brusselator on NVector_Parallel. Each rank owns a slab of rows, which may be empty, and
 * trades one row with each neighbour before every stencil. ExtSTS needs to be told nothing. */
#include <mpi.h>
#include <nvector/nvector_parallel.h>
#include <stdlib.h>

#include "common/grid_2d.h"
#include "common/integration.h"
#include "problems/releases.h"

typedef struct {
  int rank, ranks, n;
  int below, above; /* the nearest ranks that own rows */
} Layout;

/* The first n % ranks ranks have one row more, so empty ranks come last. */
static int firstRowOf(const Layout* layout, int rank) {
  const int spare = layout->n % layout->ranks;
  return rank * (layout->n / layout->ranks) + (rank < spare ? rank : spare);
}

static int rowsOf(const Layout* layout, int rank) {
  return firstRowOf(layout, rank + 1) - firstRowOf(layout, rank);
}

static void findNeighbours(Layout* layout, bool periodic) {
  const int last = (layout->ranks < layout->n ? layout->ranks : layout->n) - 1;
  layout->below = layout->rank > 0 ? layout->rank - 1 : periodic ? last : MPI_PROC_NULL;
  layout->above = layout->rank < last ? layout->rank + 1 : periodic ? 0 : MPI_PROC_NULL;
}

static int exchangeRows(const Slab* slab, const sunrealtype* y) {
  if (slab->rows == 0) return 0;
  const Layout* layout = slab->data;
  const int length = 2 * layout->n;
  const sunrealtype* top = y + (size_t)(slab->rows - 1) * length;
  enum { UP, DOWN };
  MPI_Request requests[4];
  MPI_Status statuses[4];
  MPI_Irecv(slab->below, length, MPI_SUNREALTYPE, layout->below, UP, MPI_COMM_WORLD, &requests[0]);
  MPI_Irecv(slab->above, length, MPI_SUNREALTYPE, layout->above, DOWN, MPI_COMM_WORLD,
            &requests[1]);
  MPI_Isend(top, length, MPI_SUNREALTYPE, layout->above, UP, MPI_COMM_WORLD, &requests[2]);
  MPI_Isend(y, length, MPI_SUNREALTYPE, layout->below, DOWN, MPI_COMM_WORLD, &requests[3]);
  return MPI_Waitall(4, requests, statuses);
}

/* A rank cannot leave on its own, as the others would wait for it. */
static void* required(void* memory) {
  if (memory) return memory;
  fprintf(stderr, "Out of memory\n");
  MPI_Abort(MPI_COMM_WORLD, 1);
  exit(1);
}

static void gatherAndReport(const Brusselator2D* model, const Layout* layout, N_Vector y,
                            Csv* csv) {
  const int length = 2 * layout->n;
  int* counts = required(calloc(layout->ranks, sizeof *counts));
  int* offsets = required(calloc(layout->ranks, sizeof *offsets));
  for (int rank = 0; rank < layout->ranks; ++rank) {
    counts[rank] = length * rowsOf(layout, rank);
    offsets[rank] = length * firstRowOf(layout, rank);
  }
  sunrealtype* whole = NULL;
  if (layout->rank == 0) whole = required(calloc((size_t)length * layout->n, sizeof *whole));
  MPI_Gatherv(N_VGetArrayPointer(y), counts[layout->rank], MPI_SUNREALTYPE, whole, counts, offsets,
              MPI_SUNREALTYPE, 0, MPI_COMM_WORLD);
  if (whole) gridReport(model, whole, csv);
  free(whole);
  free(offsets);
  free(counts);
}

static bool solve(const GridSettings* grid, Layout* layout, const Choices* choices, Csv* csv,
                  SUNContext ctx) {
  Brusselator2D model = gridModel(grid);
  const int length = 2 * model.n;
  sunrealtype* ghosts = required(calloc(2 * (size_t)length, sizeof *ghosts));
  findNeighbours(layout, model.periodic);
  const Slab slab = {.first_row = firstRowOf(layout, layout->rank),
                     .rows = rowsOf(layout, layout->rank),
                     .exchange = exchangeRows,
                     .below = ghosts,
                     .above = ghosts + length,
                     .data = layout};
  model.slab = &slab;
  Problem problem = brusselator2dProblem(&model);
  problem.end_time = (sunrealtype)grid->end_time;
  N_Vector y = required(N_VNew_Parallel(MPI_COMM_WORLD, problemLength(&problem),
                                        (sunindextype)length * model.n, ctx));
  problemInitialise(&problem, y);

  const bool speaks = layout->rank == 0;
  if (speaks) printf("2D Brusselator: %d x %d nodes, %d ranks\n", model.n, model.n, layout->ranks);
  const double start = MPI_Wtime();
  Integration integration;
  const bool ok = integrationCreate(&integration, &problem, choices, y, ctx) &&
                  integrationRun(&integration, problem.end_time, y, speaks ? "Integrating" : NULL);
  if (ok && speaks) integrationPrintWork(&integration, MPI_Wtime() - start);
  if (ok) gatherAndReport(&model, layout, y, csv);
  integrationFree(&integration);
  N_VDestroy(y);
  free(ghosts);
  return ok;
}

static int run(int argc, char** argv) {
  Layout layout;
  MPI_Comm_rank(MPI_COMM_WORLD, &layout.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &layout.ranks);
  const bool speaks = layout.rank == 0;

  GridSettings grid;
  Choices choices = {0};
  int fused = 1;
  const Option options[] = {{"callback", "What a stage calls: fD, or one loop for the whole stage",
                             .choice = &fused, .choices = "plain|stage"},
                            {0}};
  const GridOptions grid_options = gridOptions(&grid);
  const ChoiceOptions method_options = choiceOptions(&choices);
  const int status =
      parseOptions("Solves the 2D Brusselator; start it with mpiexec.",
                   (const Option*[]){grid_options.rows, options, method_options.rows, NULL}, argc,
                   argv, speaks ? stdout : NULL, speaks ? stderr : NULL);
  if (status != OPTIONS_ACCEPTED) return status;
  layout.n = grid.n;
  choices.callback = fused ? CALLBACK_STAGE : CALLBACK_PLAIN;

  Csv csv = {0};
  int ok = !speaks || gridOpenCsv(&csv, &grid);
  MPI_Bcast(&ok, 1, MPI_INT, 0, MPI_COMM_WORLD);
  SUNContext ctx = NULL; /* its communicator serves only logging and profiling */
  SUNContext_Create(NO_COMMUNICATOR, &ctx);
  ok = ok && solve(&grid, &layout, &choices, &csv, required(ctx));
  ok = csvClose(&csv) && ok;
  SUNContext_Free(&ctx);
  return !ok;
}

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  const int status = run(argc, argv);
  MPI_Finalize();
  return status;
}
