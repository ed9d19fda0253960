#include "test/promise/generator.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "test/support/dice.hpp"

namespace promise {

namespace {

using support::Dice;
using Profile = std::function<double(double x)>;

// Between 0 and 1: a bump, a step or a wave.
Profile shape(Dice& dice) {
  const double centre = dice.between(0, 0.7), width = dice.decades(-1.4, -0.5);
  const double waves = 1 + dice.below(4);
  switch (dice.below(3)) {
    case 0: return [=](double x) { return std::exp(-std::pow((x - centre) / width, 2)); };
    case 1: return [=](double x) { return 1 / (1 + std::exp(4 * (x - centre) / width)); };
    default: return [=](double x) { return (1 + std::cos(M_PI * waves * x)) / 2; };
  }
}

// About 1, and perhaps swinging.
Profile signal(Dice& dice, double end) {
  const double depth = dice.below(3) ? dice.between(0, 0.9) : 0, pace = dice.between(2, 30) / end;
  return [=](double t) { return 1 + depth * std::sin(pace * t); };
}

void feedFirstSpecies(Dice& dice, double level, Medium& medium) {
  medium.inflow = [level, swing = signal(dice, medium.end)](double t, double* ghost) {
    ghost[0] = level * swing(t);
  };
}

// A + B -> C + D, where species -1 is nothing.
struct Reaction {
  std::array<int, 4> species;
  double rate;
};

// The species weigh 1, 1, 2, 2, 3 and 3, and every reaction keeps the mass, so all stay bounded.
std::vector<Reaction> balancedReactions(Dice& dice, int m) {
  const auto mass = [](int k) { return k < 0 ? 0 : k / 2 + 1; };
  std::vector<Reaction> reactions;
  for (int wanted = m - 1 + dice.below(3); wanted > 0;) {
    const std::array<int, 4> s = {dice.below(m), dice.below(m + 1) - 1, dice.below(m),
                                  dice.below(m + 1) - 1};
    const bool is_idle = std::minmax(s[0], s[1]) == std::minmax(s[2], s[3]);
    if (is_idle || mass(s[0]) + mass(s[1]) != mass(s[2]) + mass(s[3])) continue;
    const double rate = dice.decades(-1, 7);
    reactions.push_back({s, rate});
    if (dice.below(2)) reactions.push_back({{s[2], s[3], s[0], s[1]}, rate * dice.decades(-3, 1)});
    wanted--;
  }
  return reactions;
}

void network(Dice& dice, Medium& medium) {
  const int m = 3 + dice.below(4);
  medium.in_fi = [reactions = balancedReactions(dice, m)](double, double, const double* u,
                                                          double* f) {
    for (const auto& [s, rate] : reactions) {
      const double flow = rate * u[s[0]] * (s[1] < 0 ? 1 : u[s[1]]);
      for (int k = 0; k < 4; k++) {
        if (s[k] >= 0) f[s[k]] += k < 2 ? -flow : flow;
      }
    }
  };
  std::vector<std::pair<double, Profile>> amounts;
  for (int k = 0; k < m; k++) {
    medium.diffusivities.push_back(dice.below(6) ? dice.decades(-3, -0.5) : 0);
    const double amount = k < 2 || dice.below(2) ? dice.decades(-1.5, 0) : 0;
    amounts.emplace_back(amount, shape(dice));
  }
  medium.start = [=](double x, double* u) {
    for (const auto& [amount, profile] : amounts) *u++ = amount * (0.02 + profile(x));
  };
  medium.end = dice.decades(-0.5, 0.7);
  if (dice.below(3) == 0) feedFirstSpecies(dice, 1, medium);
  if (dice.below(3) == 0) medium.speeds = Numbers(m, dice.decades(-1, 0));
}

// Barkley's medium, or FitzHugh and Nagumo's.
void excitable(Dice& dice, Medium& medium) {
  const double rate = dice.decades(1, 2.5), threshold = dice.between(0.02, 0.2);
  const bool is_barkley = dice.below(2);
  medium.diffusivities = {rate * dice.decades(-3.5, -2.7),
                          dice.below(2) ? 0 : dice.decades(-3, -2)};
  medium.in_fi = [=](double, double, const double* u, double* f) {
    f[0] = rate * (is_barkley ? u[0] * (1 - u[0]) * (u[0] - (u[1] + threshold) / 0.75)
                              : u[0] * (1 - u[0]) * (u[0] - threshold) - u[1] / 4);
    f[1] = u[0] - u[1];
  };
  medium.start = [pulse = shape(dice)](double x, double* u) { u[0] = pulse(x); };
  medium.end = dice.between(0.5, 4);
  medium.atol = medium.rtol * dice.decades(-3, -1);  // the species rest at zero
}

// Schnakenberg's kinetics, from a seed that may be below the tolerance.
void turing(Dice& dice, Medium& medium) {
  const double a = dice.between(0.05, 0.2), b = dice.between(0.8, 1.3),
               d = dice.decades(-3.2, -2.5);
  const double seed = dice.decades(-4, -1), waves = 3 + dice.below(6);
  medium.diffusivities = {d, d * dice.between(20, 80)};
  (dice.below(4) ? medium.in_fi : medium.in_fe) = [=](double, double, const double* u, double* f) {
    f[0] = a - u[0] + u[0] * u[0] * u[1];
    f[1] = b - u[0] * u[0] * u[1];
  };
  medium.start = [=](double x, double* u) {
    u[0] = (a + b) * (1 + seed * (std::cos(M_PI * waves * x) + std::sin(40 * x * x) / 2));
    u[1] = b / (a + b) / (a + b);
  };
  medium.end = dice.between(10, 60);
}

// A temperature, and the fuel that it burns at Arrhenius' rate.
void ignition(Dice& dice, Medium& medium) {
  const double energy = dice.between(5, 20), heat = dice.between(0.5, 1.2),
               warm = dice.between(0, 0.3);
  const double d = dice.decades(-2, 0);
  medium.diffusivities = {d, d * dice.decades(-0.5, 0.5)};
  medium.in_fi = [=](double, double, const double* u, double* f) {
    f[1] = -5 / energy * u[1] * std::exp(energy * (1 - 1 / u[0]));
    f[0] = -heat * f[1];
  };
  medium.start = [warm, spot = shape(dice)](double x, double* u) {
    u[0] = 1 + warm * spot(x);
    u[1] = 1;
  };
  medium.end = dice.between(0.2, 1.5);
  if (dice.below(2)) medium.inflow = [](double, double* ghost) { ghost[0] = ghost[1] = 1; };
}

// The porous medium equation, with logistic growth.
void degenerate(Dice& dice, Medium& medium) {
  const double d = dice.decades(-2, 0), power = 1 + dice.below(3), growth = dice.decades(-1, 1.3);
  medium.diffusivities = {0};
  medium.more_flux = [=](double, const double* left, const double* right, double dx, double* flux) {
    flux[0] += d * std::pow(std::abs(left[0] + right[0]) / 2, power) * (left[0] - right[0]) / dx;
  };
  (dice.below(2) ? medium.in_fi : medium.in_fe) = [=](double, double, const double* u, double* f) {
    f[0] = growth * u[0] * (1 - u[0]);
  };
  medium.start = [mound = shape(dice)](double x, double* u) {
    u[0] = std::max(mound(x) - 0.2, 0.0);
  };
  medium.atol = medium.rtol * dice.decades(-3, -1);
  if (dice.below(3) == 0) feedFirstSpecies(dice, 1, medium);
}

// Cells that climb the gradient of what they secrete, as far as there is room.
void chemotaxis(Dice& dice, Medium& medium) {
  const double d = dice.decades(-2, -1.2), pull = dice.between(3, 18), rate = dice.decades(0, 2.5);
  medium.diffusivities = {d, d * dice.between(1, 8)};
  medium.more_flux = [=](double, const double* left, const double* right, double dx, double* flux) {
    const double u = (left[0] + right[0]) / 2;
    flux[0] += d * pull * u * (1 - u) * (right[1] - left[1]) / dx;
  };
  (dice.below(2) ? medium.in_fi : medium.in_fe) = [=](double, double, const double* u, double* f) {
    f[1] = rate * (u[0] - u[1]);
  };
  medium.start = [cells = shape(dice), scent = shape(dice)](double x, double* u) {
    u[0] = 0.2 + 0.6 * cells(x);
    u[1] = 0.2 + 0.6 * scent(x);
  };
  medium.end = dice.between(1, 5);
  medium.atol = medium.rtol * dice.decades(-3, -1);
}

// Langmuir's kinetics in a layered column, with a saturating decay.
void sorption(Dice& dice, Medium& medium) {
  const double d = dice.decades(-2.5, -0.3), contrast = dice.decades(0, 1.3),
               layers = dice.between(3, 12);
  const double rate = dice.decades(1, 6), release = dice.decades(-1, 0.7);
  const double decay = dice.between(0, 2), half = dice.decades(-2, 0);
  medium.diffusivities = {d, 0};
  medium.more_flux = [=](double x, const double* left, const double* right, double dx,
                         double* flux) {
    if (std::sin(layers * x) < 0) flux[0] += d * contrast * (left[0] - right[0]) / dx;
  };
  medium.speeds = {dice.decades(-0.7, 0.4), 0};
  medium.in_fi = [=](double, double, const double* u, double* f) {
    f[1] = rate * (u[0] * (1 - u[1]) - release * u[1]);
    f[0] = -f[1] - decay * u[0] / (half + std::abs(u[0]));
  };
  medium.end = dice.between(0.5, 2);
  feedFirstSpecies(dice, 1, medium);
}

// Michaelis and Menten's uptake, which switches off in a narrow band and has a pole beyond it.
void saturating(Dice& dice, Medium& medium) {
  const double half = dice.decades(-6, -1), uptake = dice.decades(-0.5, 1),
               supply = dice.between(0.01, 0.5);
  medium.diffusivities = {dice.decades(-2.5, 0)};
  medium.in_fi = [=](double, double, const double* u, double* f) {
    f[0] = uptake * (supply - u[0] / (u[0] + half));
  };
  medium.start = [pool = shape(dice)](double x, double* u) { u[0] = 0.01 + pool(x); };
  medium.end = dice.between(0.5, 3) / uptake;
  medium.atol = std::min(medium.atol, half / 100);
  if (dice.below(3) == 0) feedFirstSpecies(dice, 0.5, medium);
}

// A rate of fractional order, which uses its species up in a finite time and leaves a dead core.
void fractional(Dice& dice, Medium& medium) {
  const double order = dice.between(0.5, 1.5), rate = dice.decades(0, 1.5);
  medium.diffusivities = {dice.decades(-2, -0.5), dice.decades(-2, -0.5)};
  (dice.below(3) ? medium.in_fi : medium.in_fe) = [=](double, double, const double* u, double* f) {
    f[1] = rate * std::pow(std::max(u[0], 0.0), order);
    f[0] = -f[1];
  };
  medium.start = [pool = shape(dice)](double x, double* u) { u[0] = 0.1 + pool(x); };
  medium.stays_positive = dice.below(2);
  medium.atol = medium.rtol * dice.decades(-4, -1);
  feedFirstSpecies(dice, 1, medium);
}

// A decay and a damped rotation, each of any stiffness, towards a state that moves.
void oscillator(Dice& dice, Medium& medium) {
  const double decay = dice.decades(0, 6), spin = dice.decades(0.5, 4);
  const double damping = std::max(spin * dice.decades(-3, 0), 1.0), pace = dice.between(1, 5);
  const auto level = [=](double t, double x) { return 1 + std::sin(pace * t + 2 * x) / 2; };
  medium.diffusivities = Numbers(3, dice.decades(-2.5, -0.5));
  medium.in_fi = [=](double t, double x, const double* u, double* f) {
    const double q = level(t, x);
    f[0] = decay * (q - u[0]);
    f[1] = -damping * (u[1] - q) + spin * (u[2] - 1);
    f[2] = -spin * (u[1] - q) - damping * (u[2] - 1);
  };
  medium.start = [=](double x, double* u) { u[0] = u[1] = level(0, x), u[2] = 1; };
  medium.end = dice.between(1, 3);
}

}  // namespace

Medium randomMedium(unsigned seed) {
  static const std::vector<std::pair<const char*, void (*)(Dice&, Medium&)>> kinds = {
      {"network", network},       {"network", network},      {"excitable", excitable},
      {"turing", turing},         {"ignition", ignition},    {"degenerate", degenerate},
      {"chemotaxis", chemotaxis}, {"sorption", sorption},    {"saturating", saturating},
      {"fractional", fractional}, {"oscillator", oscillator}};
  Dice dice(seed);
  const auto [name, describe] = dice.among(kinds);
  Medium medium = {name, 16 + dice.below(40), {}};
  medium.rtol = std::pow(10, -2 - dice.below(6));
  medium.atol = medium.rtol * dice.decades(-6, -2);
  medium.outputs = dice.below(2) ? 1 : 10;
  describe(dice, medium);
  if (dice.below(2)) {
    for (int k = 0; k < medium.species(); k++) medium.units.push_back(dice.decades(-9, 9));
    medium.time_unit = dice.decades(-6, 6);
  }
  return medium;
}

}  // namespace promise
