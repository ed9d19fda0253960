#include "benchmark/log.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { LINE_SIZE = 1024 };

static const char header[] =
    "case,unknowns,solver,threads,rtol,step,atol,end_time,purpose,curve,round,"
    "outcome,seconds,error,tolerances,size,steps,rejections,solve_failures,"
    "fd_evaluations,fe_evaluations,fi_evaluations,iterations,user_share,megabytes\n";

const char* outcomeName(Outcome outcome) {
  static const char* const names[] = {
      [RUN_FINISHED] = "finished", [RUN_FAILED] = "failed", [RUN_CUT_OFF] = "cut off"};
  return names[outcome];
}

FILE* logOpen(const char* path, bool resume) {
  FILE* log = fopen(path, resume ? "a+" : "w+");
  if (!log) {
    fprintf(stderr, "Cannot write '%s': %s\n", path, strerror(errno));
    return NULL;
  }
  char line[LINE_SIZE];
  rewind(log);
  if (!fgets(line, sizeof line, log)) {
    fputs(header, log);
  } else if (strcmp(line, header) != 0) {
    fprintf(stderr, "--resume: '%s' is not a log of this benchmark\n", path);
    fclose(log);
    return NULL;
  }
  return log;
}

static size_t writeKey(const Run* run, Occasion occasion, char key[LINE_SIZE]) {
  static const char* const purposes[] = {"error", "steps", "share", "reference"};
  Case of = run->of;
  const Problem problem = caseProblem(&of);
  return (size_t)snprintf(key, LINE_SIZE, "%s,%ld,%s,%d,%.4g,%.6g,%.4g,%.6g,%s,%s,%d,", of.name,
                          (long)problemLength(&problem), run->solver,
                          of.threads > 1 ? of.threads : 1, run->rtol, run->step, run->atol,
                          of.end_time, purposes[run->purpose], occasion.curve ? occasion.curve : "",
                          occasion.round);
}

/* False if the row is incomplete, as after a crash. */
static bool readResult(char* cells, Result* result) {
  enum { NUMBERS = 13 };
  Outcome outcome = RUN_FINISHED;
  while (outcome < RUN_CUT_OFF && strncmp(cells, outcomeName(outcome), 2) != 0) ++outcome;
  cells += strcspn(cells, ",");
  double v[NUMBERS];
  for (int i = 0; i < NUMBERS; ++i) {
    if (*cells != ',') return false;
    v[i] = strtod(cells + 1, &cells);
  }
  const Counts counts = {(long)v[4], (long)v[5], (long)v[6], (long)v[7],
                         (long)v[8], (long)v[9], (long)v[10]};
  *result = (Result){outcome, v[0], v[1], v[2], v[3], counts, v[11], v[12]};
  return *cells == '\n';
}

bool logFind(FILE* log, const Run* run, Occasion occasion, double time_limit, Result* result) {
  char key[LINE_SIZE], line[LINE_SIZE];
  const size_t length = writeKey(run, occasion, key);
  rewind(log);
  while (fgets(line, sizeof line, log)) {
    if (strncmp(line, key, length) != 0 || !readResult(line + length, result)) continue;
    if (result->outcome != RUN_CUT_OFF || result->seconds >= 0.99 * time_limit) return true;
  }
  return false;
}

void logAdd(FILE* log, const Run* run, Occasion occasion, const Result* result) {
  char key[LINE_SIZE];
  writeKey(run, occasion, key);
  const Counts* counts = &result->counts;
  fseek(log, 0, SEEK_END);
  fprintf(log, "%s%s,%.6g,%.6g,%.4g,%.15g,%ld,%ld,%ld,%ld,%ld,%ld,%ld,%.4g,%.5g\n", key,
          outcomeName(result->outcome), result->seconds, result->error, result->tolerances,
          result->size, counts->steps, counts->rejections, counts->solve_failures, counts->fd,
          counts->fe, counts->fi, counts->iterations, result->user_share, result->megabytes);
  fflush(log);
}
