// Distributed vectors. No assertion in a test of them may return early on one process alone, which
// would leave the others waiting.
#pragma once

#include <mpi.h>
#include <nvector/nvector_parallel.h>

#include "test/backends/battery.hpp"

#ifdef HAVE_NVECMPIMANYVECTOR
#include <nvector/nvector_mpimanyvector.h>
#endif
#ifdef HAVE_NVECMPIPLUSX
#include <nvector/nvector_mpiplusx.h>
#endif

namespace backends {

inline int rank = 0;
inline int ranks = 1;
inline bool isLastRank() { return rank == ranks - 1; }

// This process's calls of MPI_Allreduce, from SUNDIALS and from the library.
inline long reductions = 0;

// The points that each process holds.
using Shares = std::vector<sunindextype>;

// With gaps, every second process has no points; the last always has some.
Shares unevenShares(bool gaps);

// The entries of all processes' parts, of which this one has local.
N_Vector newParallel(sunindextype local, SUNContext ctx);

// create is given this process's number of points.
Backend distributed(const Shares& shares, const std::function<N_Vector(sunindextype)>& create);
Backend parallelBackend(const Shares& shares, SUNContext ctx);

#ifdef HAVE_NVECMPIMANYVECTOR
// An MPIManyVector that owns its parts.
N_Vector joinProcesses(std::vector<N_Vector> parts);
#endif
#ifdef HAVE_NVECMPIPLUSX
// An MPI+X vector that owns local.
N_Vector plusMpi(N_Vector local);
#endif

// The battery's check, with uneven shares and then with gaps.
void checkEachDistribution(const Mode& mode, const std::function<Backend(const Shares&)>& make);

void expectSameEverywhere(double value, const std::string& what);

// Evolves to kEnd. The code, the time and the counters must be the same on all processes.
int evolveTogether(RingRun& run);

}  // namespace backends
