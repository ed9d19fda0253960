// A run with the defaults, and its work.
#pragma once

#include "test/support/line.hpp"

namespace support {

struct Choosing : Simulation {
  Choosing(const Terms& problem, const Values& y0) : Simulation(problem, y0) {
    EXPECT_OK(ExtSTS_SetTolerances(mem, kDefaultRtol, 1e-6));
    if (problem.fi) {
      EXPECT_OK(ExtSTS_SetBlockSize(mem, 1));
    }
  }

  long statistic(const std::string& name) const {
    const std::string csv =
        stderrOf([&] { EXPECT_OK(ExtSTS_PrintAllStats(mem, stderr, SUN_OUTPUTFORMAT_CSV)); });
    return std::stol(csv.substr(csv.find(name + ",") + name.size() + 1));
  }
  long solves() const { return get(ExtSTS_GetNumNonlinSolvIters); }
  long steps() const { return get(ExtSTS_GetNumSteps); }
  long calls() const {
    return statistic("fD evals") + statistic("fE evals") + statistic("fI evals");
  }
  void expectRight(const Values& y0) const {
    EXPECT_LE(tolerancesOff(values(), reference(terms, y0, {0, t}, 1e-8), kDefaultRtol, 1e-6), 10);
  }
};

// Interleaved species, each with a term of its own.
inline Term bySpecies(const std::vector<Term>& terms) {
  return [terms](Real t, const Real* y, Real* f, sunindextype n) {
    const auto m = sunindextype(terms.size());
    Values u(n / m), rate(n / m);
    for (sunindextype k = 0; k < m; k++) {
      for (sunindextype i = 0; i < n / m; i++) u[i] = y[m * i + k];
      if (const int flag = terms[k](t, u.data(), rate.data(), n / m)) return flag;
      for (sunindextype i = 0; i < n / m; i++) f[m * i + k] = rate[i];
    }
    return 0;
  };
}

inline Term firstOfTwo(const Term& term) { return bySpecies({term, linear(0)}); }

inline Term pairwise(const std::function<std::pair<Real, Real>(Real t, Real u, Real v)>& rates) {
  return [rates](Real t, const Real* y, Real* f, sunindextype n) {
    for (sunindextype i = 0; i < n; i += 2) std::tie(f[i], f[i + 1]) = rates(t, y[i], y[i + 1]);
    return 0;
  };
}

inline Values pairs(Real u, Real v, int points) {
  Values y;
  for (int i = 0; i < points; i++) y.insert(y.end(), {u, v});
  return y;
}

inline Term advection(Real speed) {
  return [speed](Real /*t*/, const Real* y, Real* f, sunindextype n) {
    for (sunindextype i = 0; i < n; i++)
      f[i] = speed * Real(n) * (y[(i + n - 1) % n] - y[(i + 1) % n]) / 2;
    return 0;
  };
}

}  // namespace support
