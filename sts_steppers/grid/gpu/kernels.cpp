// A grid's jobs on CUDA or HIP.
#include <math.h>  // not <cmath>: the shared arithmetic uses the global names

#include <algorithm>

#include "sts_steppers/grid/processor.h"
#include "support/vectors/gpu/launch.hpp"

using Number = sunrealtype;
#include "sts_steppers/grid/entry_arithmetic.h"

namespace {

using Index = sunindextype;

template <class Job>
void launch(Processor* processor, void (*kernel)(Job), Job& job, size_t blocks,
            int threads = GPU_BLOCK_SIZE) {
  const char* failure =
      extsts::launch(kernel, job, static_cast<int>(blocks), 0, processor->stream, threads);
  if (!processor->failure) processor->failure = failure;
}

// ---- Lines of an array, shared among the threads ----

// A thread takes this many entries of a line, for which it finds the neighbours once.
constexpr int kEntries = 4;

#define EACH_ENTRY(e) _Pragma("unroll") for (int e = 0; (e) < kEntries; (e)++)

// Short lines share a block, and long ones are cut into segments.
struct Lines {
  Index count, length;
  unsigned lanes, segments;

  size_t blocks() const {
    return (size_t(count) * lanes + GPU_BLOCK_SIZE - 1) / GPU_BLOCK_SIZE * segments;
  }
  __device__ Index line() const {
    return Index(blockIdx.x / segments) * Index(GPU_BLOCK_SIZE / lanes) +
           Index(threadIdx.x / lanes);
  }
  __device__ Index entry(int e) const {
    return (Index(blockIdx.x % segments) * kEntries + e) * Index(lanes) +
           Index(threadIdx.x % lanes);
  }
};

Lines linesOf(Index count, Index length) {
  unsigned lanes = GPU_BLOCK_SIZE;
  while (lanes > 1 && Index(lanes / 2 * kEntries) >= length) lanes /= 2;
  return {count, length, lanes, unsigned((length - 1) / Index(lanes * kEntries) + 1)};
}

// ---- One stage, and the way to and from the fields ----

constexpr int kFields = 8;  // in one launch

struct Pass {
  Stencil stencil;
  Lines lines;
  Factors factors;
  const Number *y, *z;
  ArraySum rest;
  Number* out;
  int first_field;
  Field fields[kFields];
};

Pass passOf(const Stencil* stencil, const Coefficients* coefficients) {
  Pass pass = {};
  pass.stencil = *stencil;
  pass.lines = linesOf(rowsOf(&stencil->box), stencil->box.n[0] * stencil->m);
  pass.factors = factorsOf(coefficients);
  return pass;
}

__device__ __forceinline__ void sumRest(const Pass& pass, Index start, Number (&sums)[kEntries]) {
  EACH_ENTRY(e) sums[e] = 0;
  for (int t = 0; t < pass.rest.count; t++) {
    EACH_ENTRY(e) {
      if (pass.lines.entry(e) < pass.lines.length)
        sums[e] += pass.rest.c[t] * pass.rest.x[t][start + pass.lines.entry(e)];
    }
  }
}

// The field of a row's entry, or -1 if another launch has it. A pointer into the arguments would
// have each thread copy them all.
__device__ __forceinline__ int fieldAt(const Pass& pass, Index line, Index i, Index* cell) {
  const Index x = i / pass.stencil.m, field = i - x * pass.stencil.m - pass.first_field;
  *cell = line * pass.stencil.box.n[0] + x;
  return field >= 0 && field < kFields ? int(field) : -1;
}

template <int kDimensions>
__device__ __forceinline__ void applyStencil(const Pass& pass, Index line,
                                             Number (&values)[kEntries]) {
  const Stencil* stencil = &pass.stencil;
  const Index k = kDimensions > 2 ? line / stencil->box.n[1] : 0, j = line - k * stencil->box.n[1];
  const Row row = rowAt(stencil, kDimensions, pass.y, j, k);
  const Number* z = pass.z + line * pass.lines.length;
  EACH_ENTRY(e) {
    const Index i = pass.lines.entry(e);
    if (i < pass.lines.length)
      values[e] = staged(pass.factors, row.y[i], z[i], values[e],
                         diffusionAnywhere(stencil, kDimensions, &row, i));
  }
#pragma unroll
  for (int wall = 0; wall < 2 * kDimensions; wall++) {
    const Inflow inflow = inflowAt(stencil, wall / 2, wall % 2, j, k);
    if (inflow.end == 0) continue;
    EACH_ENTRY(e) {
      const Index i = pass.lines.entry(e);
      if (i >= inflow.begin && i < inflow.end)
        values[e] += pass.factors.c * inflow.values[i - inflow.begin];
    }
  }
}

template <int kDimensions>
__global__ void __launch_bounds__(GPU_BLOCK_SIZE) stageKernel(const Pass pass) {
  const Index line = pass.lines.line(), start = line * pass.lines.length;
  if (line >= pass.lines.count) return;
  Number values[kEntries];
  sumRest(pass, start, values);
  EACH_ENTRY(e) values[e] *= pass.factors.e;
  if (pass.y) applyStencil<kDimensions>(pass, line, values);
  EACH_ENTRY(e) {
    const Index i = pass.lines.entry(e);
    if (i >= pass.lines.length) continue;
    if (pass.out) {
      pass.out[start + i] = values[e];
      continue;
    }
    Index cell = 0;
    const int field = fieldAt(pass, line, i, &cell);
    if (field >= 0 && pass.fields[field].g)
      static_cast<Number*>(pass.fields[field].g)[cell] = values[e];
  }
}

__global__ void __launch_bounds__(GPU_BLOCK_SIZE) scatterKernel(const Pass pass) {
  const Index line = pass.lines.line(), start = line * pass.lines.length;
  if (line >= pass.lines.count) return;
  Number values[kEntries];
  bool is_ours[kEntries];
  sumRest(pass, start, values);
  EACH_ENTRY(e) {
    const Index i = pass.lines.entry(e);
    Index cell = 0;
    const int index = i < pass.lines.length ? fieldAt(pass, line, i, &cell) : -1;
    is_ours[e] = index >= 0;
    const Field field = pass.fields[is_ours[e] ? index : 0];
    const Number d = is_ours[e] && field.d ? static_cast<const Number*>(field.d)[cell] : 0;
    const Number w = is_ours[e] && field.w ? static_cast<const Number*>(field.w)[cell] : 0;
    const Number y = is_ours[e] && pass.y ? pass.y[start + i] : 0;
    values[e] = y + (field.d ? scattered(&field, d, w) : values[e]);
  }
  EACH_ENTRY(e) {
    if (is_ours[e]) pass.out[start + pass.lines.entry(e)] = values[e];
  }
}

auto stageKernelFor(const Stencil* stencil) {
  const int dimensions = stencil->box.dimensions;
  return dimensions == 1 ? stageKernel<1> : dimensions == 2 ? stageKernel<2> : stageKernel<3>;
}

void launchPass(Processor* processor, const GridPass* given, bool scatters) {
  Pass pass = passOf(given->stencil, &given->coefficients);
  pass.y = given->y ? given->y + given->offset : nullptr;
  pass.z = given->z ? given->z + given->offset : nullptr;
  pass.out = given->out ? given->out + given->offset : nullptr;
  pass.rest = *given->rest;
  for (int t = 0; t < pass.rest.count; t++) pass.rest.x[t] += given->offset;
  const int fields = given->fields ? pass.stencil.m : 0;
  if (scatters && fields <= kFields &&
      std::all_of(given->fields, given->fields + fields, [](const Field& each) { return each.d; }))
    pass.rest.count = 0;
  do {
    if (fields)
      std::copy_n(given->fields + pass.first_field, std::min(kFields, fields - pass.first_field),
                  pass.fields);
    launch(processor, scatters ? scatterKernel : stageKernelFor(given->stencil), pass,
           pass.lines.blocks());
    pass.first_field += kFields;
  } while (pass.first_field < fields);
}

int stage(Processor* processor, const GridPass* pass) {
  launchPass(processor, pass, false);
  return 0;
}

void scatter(Processor* processor, const GridPass* pass) { launchPass(processor, pass, true); }

// ---- Several stages a launch ----

// A block keeps a tile in its registers, a part of a column for each thread. Each stage spoils one
// more cell at its edges, so the tiles overlap. In three dimensions they would be mostly overlap.
constexpr int kWidth = 64, kHeight = 32, kRows = 8, kDepth = 5;
constexpr int kTileThreads = kWidth * kHeight / kRows;

bool hasTiles(const Stencil* stencil) { return stencil->box.dimensions == 2 && !stencil->varies; }

struct Tiles {
  Stencil stencil;
  int depth;
  unsigned across;
  Factors stages[kDepth];
  const Number *y, *z, *g;
  Number* outs[3];  // for y, for z, and for y again; any may be nullptr
};

#define EACH_ROW(r) _Pragma("unroll") for (int r = 0; (r) < kRows; (r)++)

// A thread's cells. Bit r of a mask is for row r.
struct Column {
  Number y[kRows], z[kRows], g[kRows];
  Number along[2],
      across[3];  // conductances; the second are the lower wall's, the inner, the upper's
  unsigned inside, lowest, highest;
};

__device__ __forceinline__ void loadColumn(const Tiles& job, Index x, Index first, Column& column) {
  const Box& box = job.stencil.box;
  const bool is_inside = box.periodic[0] || (x >= 0 && x < box.n[0]);
  x = wrapped(x, box.n[0]);
  for (int side = 0; side < 2; side++)
    column.along[side] = static_cast<const Number*>(job.stencil.faces[0])[x + side];
  for (int i = 0; i < 3; i++)
    column.across[i] = static_cast<const Number*>(job.stencil.faces[1])[i * box.n[0]];
  column.inside = column.lowest = column.highest = 0;
  Index j = wrapped(first, box.n[1]);
  EACH_ROW(r) {
    const bool has = is_inside && (box.periodic[1] || first + r == j);
    const Index cell = j * box.n[0] + x;
    column.y[r] = has ? job.y[cell] : 0;
    column.z[r] = has ? job.z[cell] : 0;
    column.g[r] = has ? job.g[cell] : 0;
    column.inside |= unsigned{has} << r;
    column.lowest |= unsigned{j == 0} << r;
    column.highest |= unsigned{j + 1 == box.n[1]} << r;
    j = j + 1 == box.n[1] ? 0 : j + 1;
  }
}

__global__ void __launch_bounds__(kTileThreads) tileKernel(const Tiles job) {
  constexpr int kPitch = kWidth + 2;  // with a rim, whose values reach only spoiled cells
  __shared__ Number shared[(kHeight + 2) * kPitch];
  const int i = int(threadIdx.x % kWidth), top = int(threadIdx.x / kWidth * kRows),
            depth = job.depth;
  const Index x = Index(blockIdx.x % job.across) * (kWidth - 2 * depth) + i - depth;
  const Index first = Index(blockIdx.x / job.across) * (kHeight - 2 * depth) + top - depth;
  Column column;
  loadColumn(job, x, first, column);
  Number* own = shared + (top + 1) * kPitch + i + 1;
  for (int stage = 0; stage < depth; stage++) {
    const Factors k = job.stages[stage];
    __syncthreads();
    EACH_ROW(r) own[r * kPitch] = column.y[r];
    __syncthreads();
    Number below = own[-kPitch];
    EACH_ROW(r) {
      const Number y = column.y[r],
                   above = r + 1 < kRows ? column.y[(r + 1) % kRows] : own[kRows * kPitch];
      const Number ay =
          exchanged(column.along[0], own[r * kPitch - 1], column.along[1], own[r * kPitch + 1], y) +
          exchanged((column.lowest >> r & 1U) ? column.across[0] : column.across[1], below,
                    (column.highest >> r & 1U) ? column.across[2] : column.across[1], above, y);
      column.y[r] =
          (column.inside >> r & 1U) ? staged(k, y, column.z[r], k.e * column.g[r], ay) : 0;
      column.z[r] = below = y;
    }
  }
  const Box& box = job.stencil.box;
  if (i < depth || i >= kWidth - depth || x >= box.n[0]) return;
  EACH_ROW(r) {
    if (top + r < depth || top + r >= kHeight - depth || first + r >= box.n[1]) continue;
    const Index cell = (first + r) * box.n[0] + x;
    if (job.outs[0]) job.outs[0][cell] = column.y[r], job.outs[1][cell] = column.z[r];
    if (job.outs[2]) job.outs[2][cell] = column.y[r];
  }
}

const Number* latest(const Recurrence* recurrence, int back) {
  const int known = recurrence->known;
  return static_cast<const Number*>(known == 0             ? recurrence->g
                                    : known > back && back ? recurrence->z
                                                           : recurrence->y);
}

void recurInTiles(Processor* processor, const Stencil* stencil, Recurrence* recurrence, int depth,
                  const Coefficients* stages, void* kept) {
  const auto tiles = [&](int axis, int size) {
    return size_t((stencil->box.n[axis] - 1) / (size - 2 * depth) + 1);
  };
  Tiles job = {*stencil,
               depth,
               unsigned(tiles(0, kWidth)),
               {},
               latest(recurrence, 0),
               latest(recurrence, 1),
               static_cast<const Number*>(recurrence->g),
               {nullptr, nullptr, static_cast<Number*>(kept)}};
  std::transform(stages, stages + depth, job.stages,
                 [](const Coefficients& k) { return factorsOf(&k); });
  for (int i = 0; i < 2 && !(kept && recurrence->ends); i++)
    job.outs[i] = static_cast<Number*>(recurrence->spare[i]);
  launch(processor, tileKernel, job, job.across * tiles(1, kHeight), kTileThreads);
  std::swap(recurrence->y, recurrence->spare[0]);
  std::swap(recurrence->z, recurrence->spare[1]);
  recurrence->known = std::min(recurrence->known + depth, 2);
}

void recurOnce(Processor* processor, const Stencil* stencil, Recurrence* recurrence,
               const Coefficients* coefficients, void* kept) {
  Pass pass = passOf(stencil, coefficients);
  pass.y = latest(recurrence, 0);
  pass.z = latest(recurrence, 1);
  pass.rest = {1, {1}, {static_cast<const Number*>(recurrence->g)}};
  for (void* out : {kept, kept && recurrence->ends ? nullptr : recurrence->z}) {
    pass.out = static_cast<Number*>(out);
    if (out) launch(processor, stageKernelFor(stencil), pass, pass.lines.blocks());
  }
  extstsRotate(recurrence);
}

void recur(Processor* processor, const Stencil* stencil, Recurrence* recurrence, int count,
           const Coefficients* stages, void* kept) {
  const bool in_tiles = hasTiles(stencil) && recurrence->spare[0];
  for (int launches = in_tiles ? (count - 1) / kDepth + 1 : count; launches > 0; launches--) {
    const int depth = count / launches;
    void* last = launches == 1 ? kept : nullptr;
    if (in_tiles) {
      recurInTiles(processor, stencil, recurrence, depth, stages, last);
    } else {
      recurOnce(processor, stencil, recurrence, stages, last);
    }
    stages += depth, count -= depth;
  }
}

// ---- Between levels ----

struct Move {
  Transfer transfer;
  Lines lines;
  const Number* in;
  Number *out, *minus;
};

template <bool kRestricts, bool kAlongX>
__global__ void __launch_bounds__(GPU_BLOCK_SIZE) transferKernel(const Move job) {
  const Transfer& along = job.transfer;
  const Index line = job.lines.line(), outer = kAlongX ? line : line / along.to;
  if (line >= job.lines.count) return;
  const Number* in = job.in + outer * along.from * along.inner;
  constexpr int kTaps = kRestricts ? int{RESTRICTION_TAPS} : int{PROLONGATION_TAPS};
  Number sums[kEntries] = {}, rest[kEntries];
  Index places[kEntries], sources[kEntries], offsets[kEntries];
  EACH_ENTRY(e) {
    const Index i = job.lines.entry(e) < job.lines.length ? job.lines.entry(e) : 0;
    places[e] = kAlongX ? i : line - outer * along.to;
    sources[e] =
        kAlongX || e == 0 ? wrapped(firstTap(kRestricts, places[e]), along.from) : sources[0];
    offsets[e] = i;
  }
  // Without a branch, so that all the loads are under way at once.
#pragma unroll
  for (int t = 0; t < kTaps; t++) {
    EACH_ENTRY(e) {
      sums[e] += static_cast<const Number*>(along.weights)[t * along.to + places[e]] *
                 in[kAlongX ? sources[e] : sources[e] * along.inner + offsets[e]];
      sources[e] = sources[e] + 1 == along.from ? 0 : sources[e] + 1;
    }
  }
  EACH_ENTRY(e) {
    const Index place = line * job.lines.length + offsets[e];
    rest[e] = job.minus ? job.minus[place] : 0;
  }
  EACH_ENTRY(e) {
    if (job.lines.entry(e) >= job.lines.length) continue;
    const Index place = line * job.lines.length + job.lines.entry(e);
    job.out[place] = sums[e];
    if (job.minus) job.minus[place] = rest[e] - sums[e];
  }
}

void transfer(Processor* processor, const Transfer* along, const void* in, void* out, void* minus) {
  void (*const kernels[2][2])(Move) = {{transferKernel<false, false>, transferKernel<false, true>},
                                       {transferKernel<true, false>, transferKernel<true, true>}};
  const bool along_x = along->inner == 1;
  Move job = {
      *along,
      along_x ? linesOf(along->outer, along->to) : linesOf(along->outer * along->to, along->inner),
      static_cast<const Number*>(in), static_cast<Number*>(out), static_cast<Number*>(minus)};
  launch(processor, kernels[along->restricts][along_x], job, job.lines.blocks());
}

double transferCost(const Stencil* stencil) {
  return hasTiles(stencil) ? 20 : 3 * stencil->box.dimensions;
}

}  // namespace

const Backend* extstsGpuBackend(void) {
  static const Backend backend = {stage, scatter, recur, transfer, transferCost, 3e5, false};
  return &backend;
}
