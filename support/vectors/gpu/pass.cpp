// Any pass over memory as one kernel. A thread takes its entries through all the formulas, so what
// one writes and the next reads stays in the cache.
#include <algorithm>

#include "support/vectors/gpu/launch.hpp"

namespace {

// A thread loads this many entries of a term at once, which keeps the memory busy.
constexpr int kEntries = 4;
constexpr size_t kPerBlock = size_t{kEntries} * GPU_BLOCK_SIZE;

// A launch takes longer the more arguments it has, so a lone formula has a kernel of its own.
template <int kCapacity>
struct Pass {
  ArrayFormula formulas[kCapacity];
  int count, measures;
  unsigned maxima;  // bit s: measure s of the pass is a LARGEST
  size_t length;
  sunrealtype* partials;
};
static_assert(sizeof(Pass<MAX_FORMULAS>) <= 4096, "a kernel's arguments are limited");
static_assert(MAX_FORMULAS * MEASURES <= 32, "maxima has a bit for each");

#define EACH_ENTRY(e) _Pragma("unroll") for (int e = 0; (e) < kEntries; (e)++)

// A thread's entries are a block apart, so that neighbouring threads read neighbouring entries.
struct Entries {
  size_t first, length;

  __device__ size_t index(int e) const { return first + size_t{GPU_BLOCK_SIZE} * e; }
  __device__ bool has(int e) const { return index(e) < length; }
  __device__ sunrealtype of(const sunrealtype* x, int e) const { return has(e) ? x[index(e)] : 0; }
};

__device__ __forceinline__ void evaluate(const ArrayFormula& formula, Entries at,
                                         sunrealtype (&values)[kEntries]) {
  const ArraySum& sum = formula.sum;
  if (formula.map == MAP_OVER_LARGER) {
    EACH_ENTRY(e) {
      values[e] = overLarger(sum.c[0] * at.of(sum.x[0], e), sum.c[1] * at.of(sum.x[1], e),
                             formula.constant);
    }
    return;
  }
  EACH_ENTRY(e) values[e] = 0;
#pragma unroll 2
  for (int k = 0; k < sum.count; k++) {
    EACH_ENTRY(e) values[e] += sum.c[k] * at.of(sum.x[k], e);
  }
  EACH_ENTRY(e) values[e] = mapped(formula.map, values[e] + formula.constant);
  if (!formula.factor) return;
  EACH_ENTRY(e) values[e] *= at.of(formula.factor, e);
}

// Returns the thread's partial result for the next formula's first measure.
__device__ __forceinline__ sunrealtype* measure(const ArrayFormula& formula, Entries at,
                                                const sunrealtype (&values)[kEntries],
                                                sunrealtype* partial) {
  sunrealtype weighted[kEntries];
  EACH_ENTRY(e) weighted[e] = formula.weights ? values[e] * at.of(formula.weights, e) : values[e];
#pragma unroll
  for (int m = 0; m < MEASURES; m++) {
    if (!formula.wants[m]) continue;
    sunrealtype so_far = *partial;
    EACH_ENTRY(e) {
      if (at.has(e)) so_far = fold(m, so_far, termOf(m, m == SIZES ? values[e] : weighted[e]));
    }
    *partial = so_far;
    partial += GPU_BLOCK_SIZE;
  }
  return partial;
}

template <int kCapacity>
__global__ void __launch_bounds__(GPU_BLOCK_SIZE) passKernel(const Pass<kCapacity> pass) {
  extern __shared__ sunrealtype partials[];  // a row of threads for each measure
  for (int s = 0; s < pass.measures; s++) partials[s * GPU_BLOCK_SIZE + threadIdx.x] = 0;
  for (Entries at = {blockIdx.x * kPerBlock + threadIdx.x, pass.length}; at.has(0);
       at.first += gridDim.x * kPerBlock) {
    sunrealtype* partial = partials + threadIdx.x;
    for (int f = 0; f < (kCapacity == 1 ? 1 : pass.count); f++) {
      const ArrayFormula& formula = pass.formulas[f];
      sunrealtype values[kEntries];
      evaluate(formula, at, values);
      if (pass.measures > 0) partial = measure(formula, at, values, partial);
      EACH_ENTRY(e) {
        if (formula.out && at.has(e)) formula.out[at.index(e)] = values[e];
      }
    }
  }
  if (pass.measures == 0) return;
  extsts::foldBlock([measures = pass.measures, maxima = pass.maxima](unsigned a, unsigned b) {
    for (int s = 0; s < measures; s++) {
      sunrealtype* row = partials + s * GPU_BLOCK_SIZE;
      row[a] = fold((maxima >> s & 1U) ? LARGEST : SIZES, row[a], row[b]);
    }
  });
  for (int s = 0; threadIdx.x == 0 && s < pass.measures; s++) {
    pass.partials[s * gridDim.x + blockIdx.x] = partials[s * GPU_BLOCK_SIZE];
  }
}

template <int kCapacity>
const char* launchPass(int count, const ArrayFormula* formulas, size_t length, void* stream,
                       sunrealtype* partials, int* blocks) {
  Pass<kCapacity> pass = {{}, count, 0, 0, length, partials};
  std::copy_n(formulas, count, pass.formulas);
  for (int f = 0; f < count; f++) {
    for (int m = 0; m < MEASURES; m++) {
      if (formulas[f].wants[m]) pass.maxima |= unsigned{m == LARGEST} << pass.measures++;
    }
  }
  *blocks = extsts::blocksFor(length, kPerBlock, pass.measures > 0);
  const size_t shared_bytes = sizeof(sunrealtype) * GPU_BLOCK_SIZE * pass.measures;
  return extsts::launch(passKernel<kCapacity>, pass, *blocks, shared_bytes, stream);
}

}  // namespace

const char* extstsGpuEvaluate(int count, const ArrayFormula* formulas, sunindextype length,
                              void* stream, sunrealtype* partials, int* blocks) {
  const auto launch = count == 1 ? launchPass<1> : launchPass<MAX_FORMULAS>;
  return launch(count, formulas, static_cast<size_t>(length), stream, partials, blocks);
}
