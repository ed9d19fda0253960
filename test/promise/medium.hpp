// Species that diffuse, drift and react on cell centres in (0, 1).
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace promise {

using Numbers = std::vector<double>;
constexpr int kMostSpecies = 6;

// Of the m species u at a point. f arrives as zeros.
using Rates = std::function<void(double t, double x, const double* u, double* f)>;

struct Medium {
  std::string name;
  int cells = 40;
  Numbers diffusivities;  // one for each species
  // Adds to the diffusive flux through the face at x, given the cells on its two sides.
  std::function<void(double x, const double* left, const double* right, double dx, double* flux)>
      more_flux = {};
  Numbers speeds = {};  // to the right, by upwind differences in fE
  // Sets values in the ghost cell at the left, which arrives as a copy of the first cell.
  std::function<void(double t, double* ghost)> inflow = {};
  Rates in_fd = {}, in_fe = {}, in_fi = {};
  std::function<void(double x, double* u)> start = {};

  double end = 1;
  int outputs = 1;
  double rtol = 1e-4, atol = 1e-9;
  bool stays_positive = false;  // is given as a constraint

  // The solvers see each species times its unit, and likewise the time.
  Numbers units = {};
  double time_unit = 1;

  int species() const { return int(diffusivities.size()); }
  int length() const { return cells * species(); }
  double unitOf(int i) const { return units.empty() ? 1 : units[i % species()]; }
  bool hasFe() const { return in_fe || !speeds.empty(); }
  Numbers initialState() const;

  enum Part { kDiffusion = 1, kExplicit = 2, kImplicit = 4, kAll = 7 };
  void evaluate(int parts, double t, const double* y, double* f) const;
};

}  // namespace promise
