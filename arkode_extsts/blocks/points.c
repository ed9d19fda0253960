#include "arkode_extsts/blocks/points.h"

#include <stdlib.h>
#include <string.h>

#include "support/vectors/isa.h"
#include "support/vectors/local_data.h"
#include "support/vectors/threads.h"

enum { MAX_BLOCK_SIZE = 1000 };

/* A run of points is one part of the vector, or all parts if each holds whole fields. */
struct Points {
  int m;
  bool fields, on_gpu;
  int runs;
  size_t count;
  sunrealtype *tiles, *blocks, *gpu_verdict;
  sunrealtype** species; /* m pointers for each array, if the fields are in several parts */
};

static sunindextype localLength(N_Vector y) {
  sunindextype length = 0;
  for (int i = 0; i < extstsPartCount(y); i++) length += extstsPartLength(extstsPart(y, i));
  return length;
}

static int checkLocally(N_Vector y, int m, ExtSTSLayout layout, Message* why) {
  const Storage storage = extstsStorage(y);
  if (storage == STORAGE_OPAQUE) {
    return extstsExplain(why, ARK_ILL_INPUT,
                         "blocks need the vector's array, which this kind of vector does not give; "
                         "the default Newton-GMRES works on any vector");
  }
  const bool fields = layout == EXTSTS_LAYOUT_FIELDS;
  if (fields && storage == STORAGE_GPU && extstsPartCount(y) > 1) {
    return extstsExplain(why, ARK_ILL_INPUT, "on a GPU, all fields must be in one vector");
  }
  const sunindextype length = localLength(y);
  if (length % m != 0) {
    return extstsExplain(why, ARK_ILL_INPUT,
                         "the block size %d does not divide the local length %lld", m,
                         (long long)length);
  }
  for (int i = 0; i < extstsPartCount(y) && length > 0; i++) {
    if (extstsPartLength(extstsPart(y, i)) % (fields ? length / m : m) == 0) continue;
    return extstsExplain(why, ARK_ILL_INPUT,
                         "with block size %d, part %d of the vector does not hold whole %s", m, i,
                         fields ? "fields" : "points");
  }
  return ARK_SUCCESS;
}

int extstsCheckPoints(N_Vector y, int m, ExtSTSLayout layout, Message* why) {
  if (m < 1 || m > MAX_BLOCK_SIZE) {
    return extstsExplain(why, ARK_ILL_INPUT, "the block size is %d; it must be from 1 to %d", m,
                         MAX_BLOCK_SIZE);
  }
  if (layout != EXTSTS_LAYOUT_INTERLEAVED && layout != EXTSTS_LAYOUT_FIELDS) {
    return extstsExplain(why, ARK_ILL_INPUT, "unknown layout %d", (int)layout);
  }
  extstsExplain(why, ARK_ILL_INPUT, "the block size %d does not fit another process's entries", m);
  sunrealtype misfits = checkLocally(y, m, layout, why) == ARK_SUCCESS ? 0 : 1;
  extstsSumOverProcesses(y, 1, &misfits);
  return misfits > 0 ? ARK_ILL_INPUT : ARK_SUCCESS;
}

static sunindextype runPoints(const Points* points, N_Vector y, int run) {
  return (points->fields ? localLength(y) : extstsPartLength(extstsPart(y, run))) / points->m;
}

static sunindextype tileCount(const Points* points, sunindextype count) {
  const int tile = points->on_gpu ? GPU_TILE : HOST_TILE;
  return (count + tile - 1) / tile;
}

static size_t runReals(const Points* points, sunindextype count) {
  return (size_t)tileCount(points, count) * (points->on_gpu ? GPU_TILE : HOST_TILE) *
         realsPerPoint(points->m);
}

static size_t blockReals(const Points* points) { return points->count * points->m * points->m; }

/* Zeroed, and never of size 0, so that NULL means failure on an empty process too. */
static sunrealtype* allocate(const Points* points, size_t reals, N_Vector y) {
  if (!points->on_gpu) {
    sunrealtype* memory = extstsAlignedAlloc(reals * sizeof(sunrealtype));
    return memory ? memset(memory, 0, reals * sizeof(sunrealtype)) : NULL;
  }
  sunrealtype* memory = extstsGpuAllocate(reals + 1);
  if (memory) extstsGpuZero(memory, reals, extstsPart(y, 0));
  return memory;
}

Points* extstsPointsCreate(N_Vector y, int m, ExtSTSLayout layout, bool with_blocks) {
  Points* points = calloc(1, sizeof *points);
  if (!points) return NULL;
  points->m = m;
  points->fields = layout == EXTSTS_LAYOUT_FIELDS;
  points->on_gpu = extstsStorage(y) == STORAGE_GPU;
  points->runs = points->fields ? 1 : extstsPartCount(y);
  points->count = (size_t)(localLength(y) / m);
  size_t reals = 0;
  for (int run = 0; run < points->runs; run++) reals += runReals(points, runPoints(points, y, run));

  points->tiles = allocate(points, reals, y);
  points->blocks = allocate(points, with_blocks ? blockReals(points) : 0, y);
  points->gpu_verdict = allocate(points, GPU_VERDICT_REALS, y);
  points->species = calloc((size_t)m * POINT_ARRAYS, sizeof(sunrealtype*));
  if (points->tiles && points->blocks && points->gpu_verdict && points->species) return points;
  extstsPointsFree(points);
  return NULL;
}

void extstsPointsFree(Points* points) {
  if (!points) return;
  sunrealtype* arrays[] = {points->tiles, points->blocks, points->gpu_verdict};
  for (size_t i = 0; i < sizeof arrays / sizeof arrays[0]; i++) {
    if (!points->on_gpu) {
      free(arrays[i]);
    } else if (arrays[i]) {
      extstsGpuFree(arrays[i]);
    }
  }
  free((void*)points->species);
  free(points);
}

sunrealtype* extstsZeroedBlocks(Points* points, N_Vector y) {
  if (points->on_gpu) {
    extstsGpuZero(points->blocks, blockReals(points), extstsPart(y, 0));
  } else {
    memset(points->blocks, 0, blockReals(points) * sizeof(sunrealtype));
  }
  return points->blocks;
}

static PointArray locate(Points* points, N_Vector v, int run, int array) {
  N_Vector part = extstsPart(v, run);
  if (points->on_gpu) return (PointArray){N_VGetDeviceArrayPointer(part), NULL};
  if (!points->fields || extstsPartCount(v) == 1)
    return (PointArray){N_VGetArrayPointer(part), NULL};
  sunrealtype** species = points->species + (size_t)array * points->m;
  int k = 0;
  for (int i = 0; i < extstsPartCount(v); i++) {
    part = extstsPart(v, i);
    for (sunindextype at = 0; at < extstsPartLength(part); at += (sunindextype)points->count) {
      species[k++] = N_VGetArrayPointer(part) + at;
    }
  }
  return (PointArray){NULL, species};
}

typedef struct {
  const PointJob* job;
  Verdict verdicts[MAX_THREADS];
} HostPass;

static void runShare(void* data, Share tiles) {
  static HostPoints* const variants[] = {ISA_VARIANTS(extstsHostPoints)};
  HostPass* pass = data;
  pass->verdicts[tiles.index] = variants[bestIsa()](pass->job, tiles.begin, tiles.end);
}

static Verdict worse(Verdict a, Verdict b) { return b.state > a.state ? b : a; }

static Verdict runOnHost(const Points* points, const PointJob* job, N_Vector part) {
  HostPass pass; /* not cleared: this runs several times a step */
  pass.job = job;
  const int threads = extstsPartThreads(part);
  extstsShareOut(threads, tileCount(points, job->points), runShare, &pass);
  Verdict verdict = {POINT_CONVERGED, -1};
  for (int i = 0; i < threads; i++) verdict = worse(verdict, pass.verdicts[i]);
  return verdict;
}

Verdict extstsRunPoints(Points* points, PointJob job, const N_Vector vectors[POINT_ARRAYS]) {
  Verdict verdict = {POINT_CONVERGED, -1};
  sunindextype points_before = 0;
  job.m = points->m;
  job.tiles = points->tiles;
  job.point_stride = points->fields ? 1 : points->m;
  for (int run = 0; run < points->runs; run++) {
    job.points = runPoints(points, vectors[Z], run);
    if (job.points == 0) continue;
    job.species_stride = points->fields ? job.points : 1;
    if (job.matrix == MATRIX_FROM_BLOCKS)
      job.blocks = points->blocks + (size_t)points_before * job.m * job.m;
    for (int a = 0; a < POINT_ARRAYS; a++) job.arrays[a] = locate(points, vectors[a], run, a);
    N_Vector part = extstsPart(vectors[Z], run);
    Verdict of_run = points->on_gpu ? extstsGpuPoints(&job, part, points->gpu_verdict)
                                    : runOnHost(points, &job, part);
    of_run.point += points_before;
    verdict = worse(verdict, of_run);
    job.tiles += runReals(points, job.points);
    points_before += job.points;
  }
  return verdict;
}
