#include "applications/contest.h"

#include <fnmatch.h>
#include <math.h>
#include <nvector/nvector_serial.h>

#include "benchmark/curve.h"
#include "common/progress.h"

enum { MOST_RUNGS = 16 };

/* An entrant's runs, from loose to tight. */
typedef struct {
  const Entrant* entrant;
  int rungs;
  Result runs[MOST_RUNGS];
  double times[MOST_RUNGS][MAX_REPEATS];
  bool is_needed[MOST_RUNGS];
} Ladder;

typedef struct {
  const Contest* contest;
  const Settings* settings;
  N_Vector y, atol, reference;
} Arena;

bool isChosen(const Settings* settings, const char* name) {
  return fnmatch(settings->cases, name, 0) == 0;
}

double largestError(const Model* model, const sunrealtype* y, const sunrealtype* reference) {
  double largest = 0;
  for (sunindextype i = 0; i < model->length && !isnan(largest); i++) {
    const double error = fabs((double)(y[i] - reference[i]));
    if (!(error <= largest)) largest = error;
  }
  return largest;
}

static Result runAt(const Arena* arena, const Entrant* entrant, double knob, N_Vector y) {
  Model* model = arena->contest->model;
  const bool is_judged = y != arena->reference;
  progressShow("%s: %s at %.2g", model->name, entrant->name, knob);
  model->initialise(model, y, arena->atol);
  N_VScale((sunrealtype)knob, arena->atol, arena->atol);
  Task task = {model, knob, y, arena->atol,
               .prints_statistics = is_judged && arena->settings->knob > 0};
  const double start = cpuSeconds();
  const bool solved = entrant->solve(entrant, &task);
  Result result = {RUN_FAILED, cpuSeconds() - start, NAN, .counts = task.counts};
  progressClear();
  if (solved && model->finish) model->finish(model, y);
  if (solved)
    result.error = model->error(model, N_VGetArrayPointer(y), N_VGetArrayPointer(arena->reference));
  if (solved && (isfinite(result.error) || !is_judged)) result.outcome = RUN_FINISHED;
  return result;
}

static bool provideReference(const Arena* arena) {
  const Contest* contest = arena->contest;
  sunrealtype* values = N_VGetArrayPointer(arena->reference);
  const size_t count = (size_t)contest->model->length;
  char path[4096];
  snprintf(path, sizeof path, "%s/%s.reference",
           arena->settings->folder ? arena->settings->folder : "", contest->model->name);
  FILE* file = arena->settings->folder ? fopen(path, "rb") : NULL;
  const bool was_kept = file && fread(values, sizeof *values, count, file) == count;
  if (file) fclose(file);
  if (was_kept) return true;
  N_VConst(0, arena->reference);
  if (runAt(arena, &contest->reference, contest->reference.loosest, arena->reference).outcome !=
      RUN_FINISHED)
    return false;
  file = arena->settings->folder ? fopen(path, "wb") : NULL;
  if (file) fwrite(values, sizeof *values, count, file), fclose(file);
  return true;
}

static double knobAt(const Entrant* entrant, int rung) {
  return entrant->loosest / pow(entrant->ratio, rung);
}

static Result showRun(const Arena* arena, const Entrant* entrant, double knob) {
  const Result run = runAt(arena, entrant, knob, arena->y);
  if (arena->settings->shows_runs || arena->settings->knob > 0) {
    printf("    %-18s %-8.2g error %-8.2g %8.4f s %6ld steps %5ld rejected %8ld fD %7ld fI\n",
           entrant->name, knob, run.error, run.seconds, run.counts.steps, run.counts.rejections,
           run.counts.fd, run.counts.fi);
    fflush(stdout);
  }
  return run;
}

static void climb(const Arena* arena, int errors, Ladder* ladder) {
  const double* wanted = arena->contest->errors;
  for (bool is_done = false; !is_done && ladder->rungs < MOST_RUNGS; ladder->rungs++) {
    Result* run = &ladder->runs[ladder->rungs];
    *run = showRun(arena, ladder->entrant, knobAt(ladder->entrant, ladder->rungs));
    ladder->times[ladder->rungs][0] = run->seconds;
    is_done = run->error <= wanted[errors - 1];
  }
  for (int e = 0; e < errors; e++) {
    const Bracket bracket = findBracket(ladder->runs, ladder->rungs, wanted[e]);
    if (bracket.fine >= 0) ladder->is_needed[bracket.fine] = true;
    if (bracket.coarse >= 0) ladder->is_needed[bracket.coarse] = true;
  }
}

static void repeat(const Arena* arena, int round, Ladder* ladder) {
  for (int rung = 0; rung < ladder->rungs; rung++) {
    if (!ladder->is_needed[rung]) continue;
    const Result run = runAt(arena, ladder->entrant, knobAt(ladder->entrant, rung), arena->y);
    ladder->times[rung][round] = run.seconds;
    ladder->runs[rung].seconds = median(ladder->times[rung], round + 1);
  }
}

static void printRow(const Contest* contest, const Ladder* ladders, int count, double error) {
  double first = NAN;
  printf("| %s | %.0e |", contest->model->name, error);
  for (int i = 0; i < count; i++) {
    const Bracket bracket = findBracket(ladders[i].runs, ladders[i].rungs, error);
    const double seconds = timeAtError(ladders[i].runs, bracket, error);
    if (i == 0) first = seconds;
    printf(i ? " %s %.2f" : " %s %.3g s", ladders[i].entrant->name, i ? seconds / first : first);
    printf(" (%ld fD) |", bracket.fine < 0 ? 0 : ladders[i].runs[bracket.fine].counts.fd);
  }
  printf("\n");
  fflush(stdout);
}

static void compete(const Arena* arena) {
  const Contest* contest = arena->contest;
  const Settings* settings = arena->settings;
  Ladder ladders[MOST_ENTRANTS] = {{0}};
  int count = 0, errors = 0;
  while (errors < MOST_ERRORS && contest->errors[errors] > 0) errors++;
  for (int i = 0; i < MOST_ENTRANTS && contest->entrants[i].name; i++) {
    const Entrant* entrant = &contest->entrants[i];
    if (fnmatch(settings->solvers, entrant->name, 0) != 0) continue;
    if (settings->knob > 0) {
      showRun(arena, entrant, settings->knob);
    } else {
      ladders[count].entrant = entrant;
      climb(arena, errors, &ladders[count++]);
    }
  }
  for (int round = 1; round < settings->repeats; round++) {
    for (int i = 0; i < count; i++) repeat(arena, round, &ladders[i]);
  }
  for (int e = 0; e < errors && count > 0; e++)
    printRow(contest, ladders, count, contest->errors[e]);
}

bool holdContest(const Contest* contest, const Settings* settings) {
  N_Vector vectors[3];
  for (int i = 0; i < 3; i++) vectors[i] = N_VNew_Serial(contest->model->length, settings->ctx);
  const Arena arena = {contest, settings, vectors[0], vectors[1], vectors[2]};
  const bool is_held = arena.y && arena.atol && arena.reference && provideReference(&arena);
  if (is_held) compete(&arena);
  if (!is_held) fprintf(stderr, "The reference for %s has failed\n", contest->model->name);
  for (int i = 0; i < 3; i++) N_VDestroy(vectors[i]);
  return is_held;
}
