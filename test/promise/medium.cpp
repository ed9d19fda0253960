#include "test/promise/medium.hpp"

#include <algorithm>

namespace promise {

Numbers Medium::initialState() const {
  Numbers y(length());
  for (int i = 0; start && i < cells; i++) start((i + 0.5) / cells, &y[size_t(i) * species()]);
  for (int i = 0; i < length(); i++) y[i] *= unitOf(i);
  return y;
}

namespace {

// u has a ghost cell at its left, and none at its right, where only the drift leaves.
void addTransport(const Medium& medium, int parts, const double* u, double* f) {
  const int m = medium.species(), n = medium.cells;
  for (int face = 0; face <= n; face++, u += m, f += m) {
    double flux[kMostSpecies] = {};
    if (parts & Medium::kDiffusion && face < n) {
      for (int k = 0; k < m; k++) flux[k] = medium.diffusivities[k] * (u[k - m] - u[k]) * n;
      if (medium.more_flux && (face > 0 || medium.inflow))
        medium.more_flux(double(face) / n, u - m, u, 1.0 / n, flux);
    }
    for (int k = 0; k < m; k++) {
      if (parts & Medium::kExplicit && !medium.speeds.empty())
        flux[k] += medium.speeds[k] * u[k - m];
      if (face > 0) f[k - m] -= flux[k] * n;
      if (face < n) f[k] += flux[k] * n;
    }
  }
}

void addRates(const Medium& medium, const Rates& rates, double t, const double* u, double* f) {
  const int m = medium.species();
  for (int i = 0; rates && i < medium.cells; i++, u += m, f += m) {
    double at_point[kMostSpecies] = {};
    rates(t, (i + 0.5) / medium.cells, u, at_point);
    for (int k = 0; k < m; k++) f[k] += at_point[k];
  }
}

}  // namespace

void Medium::evaluate(int parts, double t, const double* y, double* f) const {
  const int m = species();
  thread_local Numbers padded;
  padded.resize(length() + m);
  double* u = padded.data() + m;
  for (int k = 0; k < m; k++) {
    const double unit = unitOf(k);
    for (int i = k; i < length(); i += m) u[i] = y[i] / unit;
  }
  std::copy_n(u, m, u - m);
  t /= time_unit;
  if (inflow) inflow(t, u - m);
  std::fill_n(f, length(), 0.0);
  if (parts != kImplicit) addTransport(*this, parts, u, f);
  if (parts & kDiffusion) addRates(*this, in_fd, t, u, f);
  if (parts & kExplicit) addRates(*this, in_fe, t, u, f);
  if (parts & kImplicit) addRates(*this, in_fi, t, u, f);
  for (int k = 0; k < m; k++) {
    const double unit = unitOf(k) / time_unit;
    for (int i = k; i < length(); i += m) f[i] *= unit;
  }
}

}  // namespace promise
