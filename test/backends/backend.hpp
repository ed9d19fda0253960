// How the tests, but not the library, make and reach each kind of vector.
#pragma once

#include "test/backends/custom_vector.hpp"

namespace backends {

using namespace support;

constexpr int kSpecies = 2;
constexpr sunindextype kFewPoints = 103;
// Enough for three threads, with no round share for any of them.
constexpr sunindextype kManyPoints = 3203;

// The vectors that hold v's local entries: the parts of a container, or what a custom vector wraps.
std::vector<N_Vector> leavesOf(N_Vector v);

struct Backend {
  sunindextype points;  // on all processes
  std::function<N_Vector()> create;
  sunindextype first = 0, count = points;  // this process's points

  const ExtSTSLender* lender = nullptr;
  bool has_arrays = true;  // or blocks must be refused
  bool has_gmres_operations = true;

  std::function<std::vector<N_Vector>(N_Vector)> leaves = leavesOf;
  // Before a leaf's host array is read, and after it is written.
  std::function<void(N_Vector)> fetch = [](N_Vector /*leaf*/) {}, store = fetch;
  // Turns this process's first and last point into the points before and after them.
  std::function<void(Real* first_point, Real* last_point)> exchange = [](Real* a, Real* b) {
    std::swap_ranges(a, a + kSpecies, b);
  };
  std::function<Real(Real)> total = [](Real local) { return local; };  // over the processes

  Values read(N_Vector v) const;  // the local entries
  void write(const Values& values, N_Vector v) const;
};

// The same vectors, passed through change, which may alter or wrap them.
Backend altered(Backend backend, const std::function<N_Vector(N_Vector)>& change);

// The vectors of backend, each inside a custom one.
Backend customBackend(const Backend& backend, unsigned extras);

Backend serialBackend(sunindextype points, SUNContext ctx);

#ifdef HAVE_NVECOPENMP
Backend openMpBackend(sunindextype points, int threads, SUNContext ctx);
#endif
#ifdef HAVE_NVECPTHREADS
Backend pthreadsBackend(sunindextype points, int threads, SUNContext ctx);
#endif
#ifdef HAVE_NVECMANYVECTOR
// A ManyVector that owns its parts.
N_Vector join(std::vector<N_Vector> parts);
#endif

// The length of the first of two parts, such that each holds whole points, or one field.
inline sunindextype firstPart(sunindextype points, ExtSTSLayout layout) {
  return layout == EXTSTS_LAYOUT_FIELDS ? points : kSpecies * (points / 3);
}

}  // namespace backends
