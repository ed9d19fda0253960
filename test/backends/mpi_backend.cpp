#include "test/backends/mpi_backend.hpp"

#include <numeric>

// MPI's profiling interface puts this in the place of its own.
extern "C" int MPI_Allreduce(const void* in, void* out, int count, MPI_Datatype type, MPI_Op op,
                             MPI_Comm comm) {
  backends::reductions++;
  return PMPI_Allreduce(in, out, count, type, op, comm);
}

namespace backends {
namespace {

// The nearest process in this direction that has points.
int neighbour(const Shares& shares, int direction) {
  if (shares[rank] == 0) return MPI_PROC_NULL;
  int other = rank;
  do other = (other + direction + ranks) % ranks;
  while (shares[other] == 0);
  return other;
}

#ifdef HAVE_NVECMPIMANYVECTOR
N_Vector owning(N_Vector v) {
  static_cast<N_VectorContent_MPIManyVector>(v->content)->own_data = SUNTRUE;
  return v;
}

std::vector<N_Vector> leavesOfAnyContainer(N_Vector v) {
  if (v->ops->nvdestroy != N_VDestroy_MPIManyVector) return leavesOf(v);
  std::vector<N_Vector> leaves;
  for (sunindextype i = 0; i < N_VGetNumSubvectors_MPIManyVector(v); i++) {
    for (N_Vector leaf : leavesOf(N_VGetSubvector_MPIManyVector(v, i))) leaves.push_back(leaf);
  }
  return leaves;
}
#endif

}  // namespace

Shares unevenShares(bool gaps) {
  const int holders = gaps ? (ranks + 1) / 2 : ranks;
  const auto border = [&](int i) { return kFewPoints * i * i / (holders * holders); };
  Shares shares(ranks);
  for (int r = 0, place = 0; r < ranks; r++) {
    if (gaps && (ranks - r) % 2 == 0) continue;
    shares[r] = border(place + 1) - border(place);
    place++;
  }
  return shares;
}

N_Vector newParallel(sunindextype local, SUNContext ctx) {
  sunindextype global = 0;
  PMPI_Allreduce(&local, &global, 1, MPI_SUNINDEXTYPE, MPI_SUM, MPI_COMM_WORLD);
  return N_VNew_Parallel(MPI_COMM_WORLD, local, global, ctx);
}

Backend distributed(const Shares& shares, const std::function<N_Vector(sunindextype)>& create) {
  const auto pointsBefore = [&](int r) {
    return std::accumulate(shares.begin(), shares.begin() + r, sunindextype{0});
  };
  const sunindextype count = shares[rank];
  Backend backend = {pointsBefore(ranks), [=] { return create(count); }, pointsBefore(rank), count};
#ifdef HAVE_NVECMPIMANYVECTOR
  backend.leaves = leavesOfAnyContainer;
#endif
  const int left = neighbour(shares, -1);
  const int right = neighbour(shares, 1);
  backend.exchange = [=](Real* first, Real* last) {
    MPI_Sendrecv_replace(first, kSpecies, MPI_SUNREALTYPE, left, 0, right, 0, MPI_COMM_WORLD,
                         MPI_STATUS_IGNORE);
    MPI_Sendrecv_replace(last, kSpecies, MPI_SUNREALTYPE, right, 1, left, 1, MPI_COMM_WORLD,
                         MPI_STATUS_IGNORE);
    std::swap_ranges(first, first + kSpecies, last);
  };
  backend.total = [](Real sum) {
    PMPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_SUNREALTYPE, MPI_SUM, MPI_COMM_WORLD);
    return sum;
  };
  return backend;
}

Backend parallelBackend(const Shares& shares, SUNContext ctx) {
  return distributed(shares,
                     [=](sunindextype count) { return newParallel(kSpecies * count, ctx); });
}

#ifdef HAVE_NVECMPIMANYVECTOR
N_Vector joinProcesses(std::vector<N_Vector> parts) {
  return owning(N_VMake_MPIManyVector(MPI_COMM_WORLD, sunindextype(parts.size()), parts.data(),
                                      parts[0]->sunctx));
}
#endif

#ifdef HAVE_NVECMPIPLUSX
N_Vector plusMpi(N_Vector local) {
  return owning(N_VMake_MPIPlusX(MPI_COMM_WORLD, local, local->sunctx));
}
#endif

void checkEachDistribution(const Mode& mode, const std::function<Backend(const Shares&)>& make) {
  for (const bool gaps : {false, true}) {
    SCOPED_TRACE(gaps ? "with empty processes" : "uneven");
    if (!gaps || ranks > 1) checkBackend(make(unevenShares(gaps)), mode);
  }
}

void expectSameEverywhere(double value, const std::string& what) {
  double first = value;
  MPI_Bcast(&first, 1, MPI_DOUBLE, 0, MPI_COMM_WORLD);
  EXPECT_EQ(value, first) << what << " on process " << rank;
}

int evolveTogether(RingRun& run) {
  const int code = run.evolveQuietly(kEnd);
  expectSameEverywhere(code, "the return code");
  expectSameEverywhere(double(run.t), "the time");
  for (const auto& [name, count] : run.counters()) expectSameEverywhere(double(count), name);
  return code;
}

}  // namespace backends
