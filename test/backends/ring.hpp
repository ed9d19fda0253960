// Two species react and diffuse on a ring, held in any vector.
#pragma once

#include "test/backends/backend.hpp"

namespace backends {

constexpr Real kRadius = 1000;

inline bool allFinite(const Values& values) {
  return std::all_of(values.begin(), values.end(), [](Real value) { return std::isfinite(value); });
}

// The user data of the callbacks.
struct Ring {
  Backend backend;
  ExtSTSLayout layout;
  // Sees each result, may change it, and gives the callback's flag.
  std::function<int(const std::string& term, Real t, Values& f)> meddle = {};

  size_t index(sunindextype point, int k) const {
    return layout == EXTSTS_LAYOUT_FIELDS ? k * backend.count + point : point * kSpecies + k;
  }

  template <class Formula>
  Values tabulate(Formula formula) const {
    Values f(kSpecies * backend.count);
    for (sunindextype p = 0; p < backend.count; p++) {
      for (int k = 0; k < kSpecies; k++) f[index(p, k)] = formula(p, k);
    }
    return f;
  }

  // No two stretches of the ring are alike, so a misplaced entry shows.
  Values start() const {
    return tabulate([&](sunindextype p, int k) {
      const Real i = Real(backend.first + p);
      const Real turn = 2 * kPi * i / Real(backend.points);
      const sunindextype ripples = 2 + backend.points / 25;
      return Real(1 + k) + std::sin(turn + Real(k)) / 3 + std::cos(Real(ripples) * turn) / 5;
    });
  }

  // It weakens with time, so a stage that is given the wrong time shows.
  Values diffusion(Real t, const Values& y) const {
    Real before[kSpecies] = {};
    Real after[kSpecies] = {};
    for (int k = 0; k < kSpecies && backend.count > 0; k++) {
      before[k] = y[index(0, k)];
      after[k] = y[index(backend.count - 1, k)];
    }
    backend.exchange(before, after);
    return tabulate([&](sunindextype p, int k) {
      const Real left = p > 0 ? y[index(p - 1, k)] : before[k];
      const Real right = p + 1 < backend.count ? y[index(p + 1, k)] : after[k];
      return kRadius / (4 + 4 * t) * ((left - y[index(p, k)]) + (right - y[index(p, k)]));
    });
  }

  Values reaction(const Values& y) const {
    return tabulate([&](sunindextype p, int k) {
      const Real flow = 2 * (y[index(p, 0)] * y[index(p, 0)] - y[index(p, 1)]);
      return k == 0 ? -flow : flow;
    });
  }

  int deliver(const char* term, Real t, Values values, N_Vector f) const {
    const int flag = meddle ? meddle(term, t, values) : 0;
    backend.write(values, f);
    return flag;
  }

  static int fd(Real t, N_Vector y, N_Vector f, void* data) {
    const Ring& ring = *static_cast<Ring*>(data);
    return ring.deliver("fD", t, ring.diffusion(t, ring.backend.read(y)), f);
  }
  static int stage(Real t, N_Vector y, N_Vector g, Real a, Real b, Real c, N_Vector z, void* data) {
    const Ring& ring = *static_cast<Ring*>(data);
    const Values state = ring.backend.read(y);
    const Values forcing = ring.backend.read(g);
    const Values f = ring.diffusion(t, state);
    Values next = ring.backend.read(z);
    EXPECT_TRUE(z != y && z != g);
    EXPECT_TRUE(allFinite(next) || !allFinite(state)) << "z is not finite at t = " << t;
    for (size_t i = 0; i < next.size(); i++) {
      next[i] = a * state[i] + b * next[i] + c * (f[i] + forcing[i]);
    }
    return ring.deliver("stage", t, next, z);
  }
  static int fe(Real t, N_Vector y, N_Vector f, void* data) {
    const Ring& ring = *static_cast<Ring*>(data);
    Values values = ring.backend.read(y);
    for (Real& value : values) value *= 1 + t;
    return ring.deliver("fE", t, values, f);
  }
  static int fi(Real t, N_Vector y, N_Vector f, void* data) {
    const Ring& ring = *static_cast<Ring*>(data);
    return ring.deliver("fI", t, ring.reaction(ring.backend.read(y)), f);
  }
  // The mean starts at 1.5, and only fE changes it.
  static int meanPasses(Real /*t*/, N_Vector y, Real* g, void* data) {
    const Backend& backend = static_cast<Ring*>(data)->backend;
    long double sum = 0;
    for (const Real value : backend.read(y)) sum += value;
    *g = backend.total(Real(sum)) / Real(kSpecies * backend.points) - Real(1.6);
    return 0;
  }

  // This process's part of what a ring on one process holds.
  Values shareOf(const Values& whole) const {
    Ring alone = *this;
    alone.backend.count = backend.points;
    return tabulate(
        [&](sunindextype p, int k) { return whole[alone.index(backend.first + p, k)]; });
  }

  Vector startVector() const {
    Vector y = backend.create();
    backend.write(start(), y);
    return y;
  }
};

}  // namespace backends
