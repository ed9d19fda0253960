#include "benchmark/references.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "benchmark/run.h"

enum { KEY_SIZE = 256, PATH_SIZE = 4096 };

/* A file holds this, and then the solution. */
typedef struct {
  char key[KEY_SIZE];
  double error;
  uint64_t hash; /* of the solution */
} Header;

static uint64_t fnv1a(const void* data, size_t size) {
  uint64_t hash = 14695981039346656037U;
  for (size_t i = 0; i < size; ++i)
    hash = (hash ^ ((const unsigned char*)data)[i]) * 1099511628211U;
  return hash;
}

static size_t bytesOf(N_Vector y) { return (size_t)N_VGetLength(y) * sizeof(sunrealtype); }

static double rtolFor(const Problem* problem) {
  return fmax(problemLength(problem) > 200000 ? 1e-9 : 1e-10, 10 * SUN_UNIT_ROUNDOFF);
}

/* The sizes of the initial state and its slope stand for the problem's parameters. y is left with
 * the slope. */
static bool identify(Case of, const char* folder, N_Vector y, char key[KEY_SIZE],
                     char path[PATH_SIZE]) {
  Problem problem = caseProblem(&of);
  N_Vector start = problemNewState(&problem, y->sunctx);
  if (!start) return false;
  problemFullRhs(0, start, y, &problem);
  memset(key, 0, KEY_SIZE);
  snprintf(key, KEY_SIZE, "%s n=%d t=%g real=%zu rtol=%g y=%.3e f=%.3e\n", of.name, of.size,
           of.end_time, sizeof(sunrealtype), rtolFor(&problem), (double)N_VL1Norm(start),
           (double)N_VL1Norm(y));
  snprintf(path, PATH_SIZE, "%s/reference-%s-%d-%08" PRIx32 ".bin", folder, of.name, of.size,
           (uint32_t)fnv1a(key, KEY_SIZE));
  N_VDestroy(start);
  return true;
}

Reference loadReference(Case of, const char* folder, SUNContext ctx) {
  const Problem problem = caseProblem(&of);
  N_Vector y = problemNewState(&problem, ctx);
  char key[KEY_SIZE], path[PATH_SIZE];
  FILE* file = y && identify(of, folder, y, key, path) ? fopen(path, "rb") : NULL;
  Header header;
  const bool sound = file && fread(&header, sizeof header, 1, file) == 1 &&
                     memcmp(header.key, key, KEY_SIZE) == 0 &&
                     fread(N_VGetArrayPointer(y), bytesOf(y), 1, file) == 1 &&
                     header.hash == fnv1a(N_VGetArrayPointer(y), bytesOf(y));
  if (file) fclose(file);
  if (sound) return (Reference){y, header.error};
  N_VDestroy(y);
  return (Reference){NULL, NAN};
}

/* The file appears whole, since several benchmarks may share the folder. */
static bool store(const char* path, const Header* header, N_Vector y) {
  char draft[PATH_SIZE + 16];
  snprintf(draft, sizeof draft, "%s.%d", path, (int)getpid());
  FILE* file = fopen(draft, "wb");
  const bool written = file && fwrite(header, sizeof *header, 1, file) == 1 &&
                       fwrite(N_VGetArrayPointer(y), bytesOf(y), 1, file) == 1;
  if (file && fclose(file) == 0 && written && rename(draft, path) == 0) return true;
  fprintf(stderr, "Cannot write '%s'\n", path);
  return false;
}

const char* referenceSolver(Case of) {
  const char* names =
      "cvode-band,cvode-multigrid-jacobi,cvode-jacobi,ark4-band,ark4-multigrid-jacobi,ark4-jacobi";
  static char name[NAME_SIZE];
  while (nextItem(&names, name) && !solverFits(name, of, false)) continue;
  return name;
}

static bool solveAt(Case of, double rtol, N_Vector y) {
  const Problem problem = caseProblem(&of);
  Run run = {of, .rtol = rtol, .atol = fmin(problemAtol(&problem, rtol), rtol / 100)};
  runSetSolver(&run, referenceSolver(of));
  return runOnce(&run, y, NULL).outcome == RUN_FINISHED;
}

Reference makeReference(Case of, const char* folder, SUNContext ctx) {
  const Problem problem = caseProblem(&of);
  N_Vector y = problemNewState(&problem, ctx), check = problemNewState(&problem, ctx);
  Header header = {.error = NAN};
  char path[PATH_SIZE];
  bool ok = y && check && identify(of, folder, y, header.key, path) &&
            solveAt(of, 10 * rtolFor(&problem), check) && solveAt(of, rtolFor(&problem), y);
  if (ok) {
    header.error = relativeRmsError(check, y);
    header.hash = fnv1a(N_VGetArrayPointer(y), bytesOf(y));
    ok = store(path, &header, y);
  }
  N_VDestroy(check);
  if (!ok) N_VDestroy(y);
  return (Reference){ok ? y : NULL, header.error};
}
