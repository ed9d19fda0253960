/* The pointwise Newton passes on the host, a SIMD register of points at a time. Compiled for each
 * instruction set. */
#include <tgmath.h>

#include "arkode_extsts/solve/blocks/point_job.h"
#include "support/vectors/host/isa.h"

#if defined(__AVX512F__)
#define REGISTER_BYTES 64
#elif defined(__AVX2__)
#define REGISTER_BYTES 32
#else
#define REGISTER_BYTES 16
#endif

#if defined(__GNUC__) && defined(SUNDIALS_DOUBLE_PRECISION)
#define LANES (REGISTER_BYTES / 8)
#elif defined(__GNUC__) && defined(SUNDIALS_SINGLE_PRECISION)
#define LANES (REGISTER_BYTES / 4)
#else
#define LANES 1
#endif

/* A process keeps to one instruction set, which may therefore cut HOST_TILE into its own tiles. */
#define TILE LANES
#define BATCH 16
#define POINT_FN ALWAYS_INLINE
#include "arkode_extsts/solve/blocks/point_arithmetic.h"

_Static_assert(HOST_TILE % TILE == 0, "a thread's share must be whole tiles");

/* The points from begin to end, p.count in each register. */
ALWAYS_INLINE Verdict runLanes(const PointJob* job, Lanes p, sunindextype begin, sunindextype end,
                               Verdict verdict) {
  const PointJob local = *job;                              /* which no store can alias */
  const int batch = p.m <= FEW_SPECIES ? BATCH : BATCH / 2; /* to stay in the nearest caches */
  for (p.first_point = begin; p.first_point < end; p.first_point += batch * LANES) {
    const sunindextype left = (end - p.first_point + LANES - 1) / LANES;
    p.store = local.tiles + (size_t)p.first_point * realsPerPoint(p.m);
    runPointTask(&local, p, left < batch ? (int)left : batch, &verdict);
  }
  return verdict;
}

/* With m and the stride constant, the loops unroll and the gathers become shuffles. */
ALWAYS_INLINE Verdict runFew(const PointJob* job, const int m, sunindextype begin,
                             sunindextype end) {
  const Verdict none = {POINT_CONVERGED, -1};
  const Lanes fields = {.m = m, .count = LANES, .point_stride = 1, .undivided = m == 1};
  const Lanes interleaved = {.m = m, .count = LANES, .point_stride = m, .paired = true};
  if (m == 1 || job->point_stride == 1) return runLanes(job, fields, begin, end, none);
  return runLanes(job, interleaved, begin, end, none);
}

static Verdict runFullRegisters(const PointJob* job, sunindextype begin, sunindextype end) {
  _Static_assert(FEW_SPECIES == 4, "each of the few has a case here");
  if (job->m == 1 && !job->arrays[Z].species) return runFew(job, 1, begin, end);
  if (job->m == 2) return runFew(job, 2, begin, end);
  if (job->m == 3) return runFew(job, 3, begin, end);
  if (job->m == 4) return runFew(job, 4, begin, end);
  const Verdict none = {POINT_CONVERGED, -1};
  const Lanes fields = {.m = job->m, .count = LANES, .point_stride = 1};
  const Lanes interleaved = {.m = job->m, .count = LANES, .point_stride = job->m};
  if (job->point_stride == 1) return runLanes(job, fields, begin, end, none);
  return runLanes(job, interleaved, begin, end, none);
}

Verdict ISA_NAME(extstsHostPoints)(const PointJob* job, sunindextype begin, sunindextype end) {
  const sunindextype first = begin * HOST_TILE;
  const sunindextype stop = end * HOST_TILE < job->points ? end * HOST_TILE : job->points;
  if (first >= stop) return (Verdict){POINT_CONVERGED, -1};
  const Lanes rest = {.m = job->m, .count = (int)(stop % LANES), .point_stride = job->point_stride};
  const sunindextype full = stop - rest.count;
  return runLanes(job, rest, full, stop, runFullRegisters(job, first, full));
}
