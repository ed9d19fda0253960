#include "test/promise/hard_cases.hpp"

#include <cmath>

namespace promise {

namespace {

double bump(double x, double centre, double sharpness) {
  return std::exp(-sharpness * (x - centre) * (x - centre));
}

Medium oscillationBelowTheStiffestMode() {
  Medium medium = {"OscillationBelowTheStiffestMode", 8, {0.1, 0.1, 0.1}};
  const auto level = [](double t, double x) { return 1 + std::sin(3 * t + 2 * x) / 2; };
  medium.in_fi = [=](double t, double x, const double* u, double* f) {
    const double q = level(t, x);
    f[0] = -1e4 * (u[0] - q);
    f[1] = -3 * (u[1] - q) + 3000 * (u[2] - 1);
    f[2] = -3000 * (u[1] - q) - 3 * (u[2] - 1);
  };
  medium.start = [=](double x, double* u) { u[0] = u[1] = level(0, x), u[2] = 1; };
  medium.end = 3;
  medium.rtol = 1e-2;
  return medium;
}

void schnakenberg(double /*t*/, double /*x*/, const double* u, double* f) {
  f[0] = 0.1 - u[0] + u[0] * u[0] * u[1];
  f[1] = 0.9 - u[0] * u[0] * u[1];
}

Medium seed() {
  Medium medium = {"Seed", 40, {1e-3, 4e-2}};
  medium.in_fi = schnakenberg;
  medium.start = [](double x, double* u) { u[0] = 1 + 1e-4 * std::cos(6 * M_PI * x), u[1] = 0.9; };
  medium.end = 100;
  return medium;
}

Medium magnifiedErrors(const char* name, double rtol) {
  Medium medium = {name, 64, {1.8e-3, 0.145}};
  medium.in_fi = schnakenberg;
  medium.start = [](double x, double* u) {
    u[0] = 1 + 1.5e-3 * std::sin(1e4 * x * x);
    u[1] = 0.9 * (1 + 1.5e-3 * std::cos(2e4 * x * x));
  };
  medium.end = 11;
  medium.rtol = rtol;
  return medium;
}

Medium narrowSwitch() {
  Medium medium = {"NarrowSwitch", 50, {0.3}};
  medium.in_fi = [](double, double, const double* c, double* f) {
    f[0] = 1e-3 * (0.05 - c[0] / (c[0] + 1e-7));
  };
  medium.start = [](double x, double* c) { c[0] = 1e-4 + 0.01 * bump(x, 0.5, 100); };
  medium.end = 200;
  return medium;
}

Medium exchangeInFe() {
  Medium medium = {"ExchangeInFe", 40, {0.014, 0.068}};
  medium.more_flux = [](double, const double* left, const double* right, double dx, double* flux) {
    const double u = (left[0] + right[0]) / 2;
    flux[0] += 0.014 * 17 * u * (1 - u) * (right[1] - left[1]) / dx;
  };
  medium.in_fe = [](double, double, const double* u, double* f) { f[1] = 20 * (u[0] - u[1]); };
  medium.start = [](double x, double* u) {
    u[0] = 0.5 + 0.3 * std::cos(M_PI * x);
    u[1] = 0.2 + 0.6 * bump(x, 0.3, 1 / 0.0225);
  };
  medium.end = 5;
  medium.outputs = 10;
  return medium;
}

Medium looseSorption() {
  Medium medium = {"LooseSorption", 24, {0.3, 0}};
  medium.more_flux = [](double x, const double* left, const double* right, double dx,
                        double* flux) {
    if (std::sin(5.16 * x) < 0) flux[0] += 6.03 * (left[0] - right[0]) / dx;
  };
  medium.speeds = {2.02, 0};
  medium.inflow = [](double t, double* ghost) { ghost[0] = 1 - std::cos(31.9 * t); };
  medium.in_fi = [](double, double, const double* u, double* f) {
    f[1] = 1.07e4 * (u[0] * (1 - u[1]) - 2.98 * u[1]);
    f[0] = -f[1] - 1.93 * u[0] / (0.0574 + std::abs(u[0]));
  };
  medium.end = 1.118;
  medium.outputs = 10;
  medium.rtol = 1e-2;
  return medium;
}

Medium neutralisation() {
  Medium medium = {"Neutralisation", 50, {9.3e-3, 5.3e-3}};
  medium.in_fi = [](double, double, const double* u, double* f) {
    f[0] = f[1] = 1.4e11 * (1e-14 - u[0] * u[1]);
  };
  medium.start = [](double x, double* u) { u[x > 0.5] = 1e-2, u[x < 0.5] = 1e-12; };
  medium.atol = 1e-14;
  return medium;
}

Medium consumedInflow(const char* name, double rate) {
  Medium medium = {name, 40, {0.2, 0.1}};
  medium.inflow = [](double t, double* ghost) { ghost[0] = 1 + std::sin(2 * t) / 2; };
  medium.in_fi = [=](double, double, const double* u, double* f) {
    f[1] = rate * u[0], f[0] = -f[1];
  };
  medium.start = [](double, double* u) { u[1] = 1; };
  return medium;
}

Medium farUnit() {
  Medium medium = {"FarUnit", 24, {0.01, 0.01, 0.01}};
  medium.in_fi = [](double, double, const double* u, double* f) {
    f[0] = -1e6 * u[0];
    f[1] = 1e6 * u[0] - u[1] + u[2];
    f[2] = u[1] - 3 * u[2];
  };
  medium.start = [](double x, double* u) { u[0] = u[1] = u[2] = 1 + std::cos(M_PI * x) / 2; };
  medium.atol = 1e-7;
  medium.units = {1, 1, 1e18};
  return medium;
}

Medium deadCore(const char* name, Rates Medium::*term) {
  Medium medium = {name, 40, {0.1}};
  medium.inflow = [](double, double* ghost) { ghost[0] = 1; };
  medium.*term = [](double, double, const double* u, double* f) {
    f[0] = -20 * std::sqrt(std::max(u[0], 0.0));
  };
  medium.start = [](double, double* u) { u[0] = 1; };
  medium.end = 0.5;
  medium.stays_positive = true;
  return medium;
}

}  // namespace

// Ice melts down onto a sloping bed, which holds it up by a penalty.
Medium iceOnABed() {
  Medium medium = {"IceOnABed", 60, {1e-3}};
  const auto bed = [](double x) { return 500 - 100 * x; };
  medium.more_flux = [](double, const double*, const double*, double, double* flux) {
    flux[0] -= 0.1;
  };
  medium.in_fd = [](double, double, const double*, double* f) { f[0] = -1; };
  medium.in_fi = [=](double, double x, const double* u, double* f) {
    f[0] = 1e9 * std::max(bed(x) - u[0], 0.0);
  };
  medium.start = [=](double x, double* u) { u[0] = bed(x) + 5 * bump(x, 0.5, 30); };
  medium.end = 2;
  return medium;
}

Medium freundlichColumn() {
  Medium medium = {"FreundlichColumn", 50, {2e-3, 0}};
  medium.speeds = {1, 0};
  medium.inflow = [](double, double* ghost) { ghost[0] = 1; };
  medium.in_fi = [](double, double, const double* u, double* f) {
    f[1] = 1000 * (2 * std::sqrt(std::max(u[0], 0.0)) - u[1]);
    f[0] = -f[1];
  };
  medium.stays_positive = true;
  return medium;
}

std::vector<Medium> hardCases() {
  return {oscillationBelowTheStiffestMode(),
          seed(),
          magnifiedErrors("MagnifiedErrorsLoose", 1e-2),
          magnifiedErrors("MagnifiedErrors", 1e-4),
          narrowSwitch(),
          exchangeInFe(),
          looseSorption(),
          neutralisation(),
          consumedInflow("ConsumedInflow", 1e8),
          consumedInflow("ConsumedInflowFasterStill", 1e12),
          farUnit(),
          deadCore("DeadCoreInFe", &Medium::in_fe),
          deadCore("DeadCoreInFi", &Medium::in_fi)};
}

}  // namespace promise
