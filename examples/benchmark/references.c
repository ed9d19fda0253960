#include "benchmark/references.h"

#include <inttypes.h>
#include <string.h>

#include "benchmark/richardson.h"
#include "common/progress.h"
#include "problems/reference.h"

enum { LARGEST_ARKSTEP_GRID = 48, KEY_SIZE = 256, PATH_SIZE = 4096 };

/* A file holds the key, the solution and the solution's hash. */

static uint64_t fnv1a(const void* data, size_t size) {
  uint64_t hash = 14695981039346656037U;
  for (size_t i = 0; i < size; ++i)
    hash = (hash ^ ((const unsigned char*)data)[i]) * 1099511628211U;
  return hash;
}

static size_t bytesOf(N_Vector y) { return (size_t)N_VGetLength(y) * sizeof(sunrealtype); }

static bool load(const char* path, const char key[KEY_SIZE], N_Vector y) {
  FILE* file = fopen(path, "rb");
  if (!file) return false;
  char stored_key[KEY_SIZE];
  uint64_t hash;
  const bool sound =
      fread(stored_key, KEY_SIZE, 1, file) == 1 && memcmp(stored_key, key, KEY_SIZE) == 0 &&
      fread(N_VGetArrayPointer(y), bytesOf(y), 1, file) == 1 &&
      fread(&hash, sizeof hash, 1, file) == 1 && hash == fnv1a(N_VGetArrayPointer(y), bytesOf(y));
  fclose(file);
  return sound;
}

static bool store(const char* path, const char key[KEY_SIZE], N_Vector y) {
  FILE* file = fopen(path, "wb");
  if (!file) return false;
  const uint64_t hash = fnv1a(N_VGetArrayPointer(y), bytesOf(y));
  const bool written = fwrite(key, KEY_SIZE, 1, file) == 1 &&
                       fwrite(N_VGetArrayPointer(y), bytesOf(y), 1, file) == 1 &&
                       fwrite(&hash, sizeof hash, 1, file) == 1;
  return fclose(file) == 0 && written;
}

N_Vector cachedReference(const Case* of, const char* folder, SUNContext ctx) {
  const bool large = of->dimensions == 2 && of->plane.n > LARGEST_ARKSTEP_GRID;
  char parameters[KEY_SIZE - 64], key[KEY_SIZE] = {0}, path[PATH_SIZE];
  caseKey(of, parameters, sizeof parameters);
  snprintf(key, sizeof key, "%s real=%zu %s %g\n", parameters, sizeof(sunrealtype),
           large ? "Richardson" : "ARKStep", large ? richardsonTolerance() : 0);
  snprintf(path, sizeof path, "%s/reference-%s-%016" PRIx64 ".bin", folder, of->name,
           fnv1a(key, KEY_SIZE));

  Problem problem = caseProblem(of);
  N_Vector y = problemNewState(&problem, ctx);
  if (!y || load(path, key, y)) return y;
  N_VDestroy(y);
  progressShow("Reference solution of %s", of->name);
  y = large ? richardsonReference(&problem, ctx) : problemReference(&problem, ctx);
  progressClear();
  if (!y) fprintf(stderr, "The reference solution of %s could not be computed\n", of->name);
  if (y && !store(path, key, y)) fprintf(stderr, "Cannot write '%s'; going on without\n", path);
  return y;
}
