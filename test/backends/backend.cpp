#include "test/backends/backend.hpp"

#ifdef HAVE_NVECMANYVECTOR
#include <nvector/nvector_manyvector.h>
#endif
#ifdef HAVE_NVECOPENMP
#include <nvector/nvector_openmp.h>
#endif
#ifdef HAVE_NVECPTHREADS
#include <nvector/nvector_pthreads.h>
#endif

namespace backends {

// NOLINTNEXTLINE(misc-no-recursion): containers nest
std::vector<N_Vector> leavesOf(N_Vector v) {
  if (isCustom(v)) return {wrapped(v)};
#ifdef HAVE_NVECMANYVECTOR
  if (v->ops->nvgetvectorid && N_VGetVectorID(v) == SUNDIALS_NVEC_MANYVECTOR) {
    std::vector<N_Vector> leaves;
    for (sunindextype i = 0; i < N_VGetNumSubvectors_ManyVector(v); i++) {
      for (N_Vector leaf : leavesOf(N_VGetSubvector_ManyVector(v, i))) leaves.push_back(leaf);
    }
    return leaves;
  }
#endif
  return {v};
}

Values Backend::read(N_Vector v) const {
  Values values;
  for (N_Vector leaf : leaves(v)) {
    fetch(leaf);
    const Real* data = N_VGetArrayPointer(leaf);
    values.insert(values.end(), data, data + localLength(leaf));
  }
  return values;
}

void Backend::write(const Values& values, N_Vector v) const {
  const Real* next = values.data();
  for (N_Vector leaf : leaves(v)) {
    std::copy_n(next, localLength(leaf), N_VGetArrayPointer(leaf));
    store(leaf);
    next += localLength(leaf);
  }
}

Backend altered(Backend backend, const std::function<N_Vector(N_Vector)>& change) {
  backend.create = [create = backend.create, change] { return change(create()); };
  return backend;
}

Backend serialBackend(sunindextype points, SUNContext ctx) {
  return {points, [=] { return N_VNew_Serial(kSpecies * points, ctx); }};
}

#ifdef HAVE_NVECOPENMP
Backend openMpBackend(sunindextype points, int threads, SUNContext ctx) {
  return {points, [=] { return N_VNew_OpenMP(kSpecies * points, threads, ctx); }};
}
#endif

#ifdef HAVE_NVECPTHREADS
Backend pthreadsBackend(sunindextype points, int threads, SUNContext ctx) {
  return {points, [=] { return N_VNew_Pthreads(kSpecies * points, threads, ctx); }};
}
#endif

#ifdef HAVE_NVECMANYVECTOR
N_Vector join(std::vector<N_Vector> parts) {
  N_Vector v = N_VNew_ManyVector(sunindextype(parts.size()), parts.data(), parts[0]->sunctx);
  static_cast<N_VectorContent_ManyVector>(v->content)->own_data = SUNTRUE;
  return v;
}
#endif

Backend customBackend(const Backend& backend, unsigned extras) {
  Backend custom = altered(backend, [=](N_Vector inner) { return newCustom(inner, extras); });
  custom.has_arrays = false;
  custom.has_gmres_operations = (extras & kGmres) == kGmres;
  return custom;
}

}  // namespace backends
