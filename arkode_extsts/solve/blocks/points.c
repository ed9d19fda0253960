#include "arkode_extsts/solve/blocks/points.h"

#include <stdlib.h>
#include <string.h>

#include "support/vectors/gpu/gpu.h"
#include "support/vectors/host/cache.h"
#include "support/vectors/host/isa.h"
#include "support/vectors/host/threads.h"
#include "support/vectors/loans.h"

enum { MAX_BLOCK_SIZE = 1000 };

/* A run of points is one of the vector's arrays, or all of them if each holds whole fields. */
struct Points {
  Space* space;
  int m;
  bool fields, on_gpu;
  int pieces, runs;
  sunindextype count;
  sunrealtype *tiles, *blocks;
  Verdict* gpu_verdicts;
  size_t uncleared;      /* reals of the tiles, which a run that never solves need not touch */
  sunrealtype** species; /* m pointers for each array, if the fields are in several pieces */
  Loans* loans;          /* for the pieces of a run */
};

sunindextype extstsLocalEntries(const Survey* survey) {
  sunindextype length = 0;
  for (int i = 0; i < survey->piece_count; i++) length += survey->pieces[i].length;
  return length;
}

static int checkLocally(const Survey* survey, int m, ExtSTSLayout layout, Message* why) {
  if (!survey->has_arrays) {
    return extstsExplain(why, ARK_ILL_INPUT,
                         "blocks need the vector's array, which this kind of vector does not give "
                         "without a lender; the default Newton-GMRES works on any vector");
  }
  const bool fields = layout == EXTSTS_LAYOUT_FIELDS;
  if (fields && survey->on_device && survey->piece_count > 1) {
    return extstsExplain(why, ARK_ILL_INPUT, "on a GPU, all fields must be in one vector");
  }
  const sunindextype length = extstsLocalEntries(survey);
  if (length % m != 0) {
    return extstsExplain(why, ARK_ILL_INPUT,
                         "the block size %d does not divide the local length %lld", m,
                         (long long)length);
  }
  for (int i = 0; i < survey->piece_count && length > 0; i++) {
    if (survey->pieces[i].length % (fields ? length / m : m) == 0) continue;
    return extstsExplain(why, ARK_ILL_INPUT,
                         "with block size %d, part %d of the vector does not hold whole %s", m, i,
                         fields ? "fields" : "points");
  }
  return ARK_SUCCESS;
}

int extstsCheckPoints(const Space* space, int m, ExtSTSLayout layout, Message* why) {
  if (m < 1 || m > MAX_BLOCK_SIZE) {
    return extstsExplain(why, ARK_ILL_INPUT, "the block size is %d; it must be from 1 to %d", m,
                         MAX_BLOCK_SIZE);
  }
  if (layout != EXTSTS_LAYOUT_INTERLEAVED && layout != EXTSTS_LAYOUT_FIELDS) {
    return extstsExplain(why, ARK_ILL_INPUT, "unknown layout %d", (int)layout);
  }
  extstsExplain(why, ARK_ILL_INPUT, "the block size %d does not fit another process's entries", m);
  const bool fits = checkLocally(&space->survey, m, layout, why) == ARK_SUCCESS;
  return extstsHoldsEverywhere(space, fits) ? ARK_SUCCESS : ARK_ILL_INPUT;
}

static sunindextype runPoints(const Points* points, int run) {
  return points->fields ? points->count : points->space->survey.pieces[run].length / points->m;
}

static sunindextype tileCount(const Points* points, sunindextype count) {
  const int tile = points->on_gpu ? GPU_TILE : HOST_TILE;
  return (count + tile - 1) / tile;
}

static size_t runReals(const Points* points, sunindextype count) {
  return (size_t)tileCount(points, count) * (points->on_gpu ? GPU_TILE : HOST_TILE) *
         realsPerPoint(points->m);
}

static size_t blockReals(const Points* points) {
  return (size_t)points->count * points->m * points->m;
}

static void* streamOf(const Points* points, int piece) {
  return points->space->survey.pieces[piece].stream;
}

/* With a stream for each piece, none may start before the memory is clear. */
static void zero(const Points* points, sunrealtype* memory, size_t reals) {
  const size_t bytes = reals * sizeof(sunrealtype);
  if (!points->on_gpu) {
    memset(memory, 0, bytes);
  } else if (bytes > 0) {
    extstsNoteGpuFailure(points->space, extstsGpuZero(memory, bytes, streamOf(points, 0)));
    if (points->pieces > 1) extstsNoteGpuFailure(points->space, extstsGpuWait(streamOf(points, 0)));
  }
}

/* Never of size 0, so that NULL means failure on an empty process too. */
static sunrealtype* allocate(const Points* points, size_t reals) {
  return points->on_gpu ? extstsGpuAllocate(DEVICE_MEMORY, (reals + 1) * sizeof(sunrealtype))
                        : extstsAlignedAlloc(reals * sizeof(sunrealtype));
}

Points* extstsPointsCreate(Space* space, int m, ExtSTSLayout layout, bool with_blocks) {
  Points* points = calloc(1, sizeof *points);
  if (!points) return NULL;
  points->space = space;
  points->m = m;
  points->fields = layout == EXTSTS_LAYOUT_FIELDS;
  points->on_gpu = space->survey.on_device;
  points->pieces = space->survey.piece_count;
  points->runs = points->fields ? 1 : points->pieces;
  points->count = extstsLocalEntries(&space->survey) / m;
  for (int run = 0; run < points->runs; run++)
    points->uncleared += runReals(points, runPoints(points, run));

  points->tiles = allocate(points, points->uncleared);
  points->blocks = allocate(points, with_blocks ? blockReals(points) : 0);
  if (points->on_gpu)
    points->gpu_verdicts = extstsGpuAllocate(PINNED_MEMORY, GPU_MOST_RESULTS * sizeof(Verdict));
  points->species = calloc((size_t)m * POINT_ARRAYS, sizeof(sunrealtype*));
  points->loans = calloc(points->fields ? (size_t)points->pieces + 1 : 1, sizeof(Loans));
  if (points->tiles && points->blocks && points->species && points->loans &&
      (points->gpu_verdicts || !points->on_gpu)) {
    return points;
  }
  extstsPointsFree(points);
  return NULL;
}

void extstsPointsFree(Points* points) {
  if (!points) return;
  if (points->on_gpu) {
    extstsGpuFree(DEVICE_MEMORY, points->tiles);
    extstsGpuFree(DEVICE_MEMORY, points->blocks);
    extstsGpuFree(PINNED_MEMORY, points->gpu_verdicts);
  } else {
    free(points->tiles);
    free(points->blocks);
  }
  free((void*)points->species);
  free(points->loans);
  free(points);
}

sunrealtype* extstsZeroedBlocks(Points* points) {
  zero(points, points->blocks, blockReals(points));
  return points->blocks;
}

/* The callback may have filled one piece's blocks on another's stream. */
void extstsAwaitBlocks(Points* points) {
  for (int i = 0; points->on_gpu && points->pieces > 1 && i < points->pieces; i++) {
    extstsNoteGpuFailure(points->space, extstsGpuWait(streamOf(points, i)));
  }
}

/* The run's loans are open. */
static PointArray locate(Points* points, int pieces, N_Vector v, Access access, int array) {
  if (pieces == 1) return (PointArray){extstsBorrow(points->loans, v, access), NULL};
  sunrealtype** species = points->species + (size_t)array * points->m;
  int k = 0;
  for (Loans* loans = points->loans; loans < points->loans + pieces; loans++) {
    sunrealtype* data = loans->piece->length > 0 ? extstsBorrow(loans, v, access) : NULL;
    for (sunindextype at = 0; data && at < loans->piece->length; at += points->count) {
      species[k++] = data + at;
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

static Verdict runLent(const Points* points, const PointJob* job) {
  Verdict verdict = {POINT_CONVERGED, -1};
  if (points->on_gpu) {
    void* stream = points->loans->piece->stream;
    extstsNoteGpuFailure(points->space,
                         extstsGpuPoints(job, stream, points->gpu_verdicts, &verdict));
    return verdict;
  }
  HostPass pass; /* not cleared: this runs several times a step */
  pass.job = job;
  const int threads = points->loans->piece->threads;
  extstsShareOut(threads, tileCount(points, job->points), runShare, &pass);
  for (int i = 0; i < threads; i++) verdict = worse(verdict, pass.verdicts[i]);
  return verdict;
}

static Verdict runOne(Points* points, int run, PointJob* job, const N_Vector vectors[]) {
  const int pieces = points->fields ? points->pieces : 1;
  for (int i = 0; i < pieces; i++) extstsOpenLoans(&points->loans[i], points->space, run + i);
  for (int a = 0; a < POINT_ARRAYS; a++) {
    const Access access = a == Z ? ACCESS_READ_WRITE : ACCESS_READ;
    job->arrays[a] =
        pointTaskReads(job, a) ? locate(points, pieces, vectors[a], access, a) : job->arrays[0];
  }
  const Verdict verdict =
      points->space->trouble ? (Verdict){POINT_BROKEN, 0} : runLent(points, job);
  for (int i = 0; i < pieces; i++) extstsCloseLoans(&points->loans[i]);
  return verdict;
}

Verdict extstsRunPoints(Points* points, PointJob job, const N_Vector vectors[POINT_ARRAYS]) {
  Verdict verdict = {POINT_CONVERGED, -1};
  sunindextype points_before = 0;
  if (points->uncleared > 0) zero(points, points->tiles, points->uncleared);
  points->uncleared = 0;
  job.m = points->m;
  job.tiles = points->tiles;
  job.point_stride = points->fields ? 1 : points->m;
  for (int run = 0; run < points->runs; run++) {
    job.points = runPoints(points, run);
    if (job.points == 0) continue;
    job.species_stride = points->fields ? job.points : 1;
    if (job.matrix == MATRIX_FROM_BLOCKS) {
      job.blocks = points->blocks + (size_t)points_before * job.m * job.m;
    }
    Verdict of_run = runOne(points, run, &job, vectors);
    of_run.point += points_before;
    verdict = worse(verdict, of_run);
    job.tiles += runReals(points, job.points);
    points_before += job.points;
  }
  return verdict;
}
