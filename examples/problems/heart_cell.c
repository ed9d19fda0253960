#include "problems/heart_cell.h"

#include <stdbool.h>

#include "problems/exponential.h"

const double cell_at_rest[CELL_VARIABLES] = {
    -85.23, 1.26e-4, 3.64,    3.6e-4,   8.604,    136.89, 0.00172, 0.7444, 0.7045, 0.00621,
    0.4712, 0.0095,  2.42e-8, 0.999998, 3.373e-5, 0.7888, 0.9755,  0.9953, 0.9073};
const double cell_scales[CELL_VARIABLES] = {10,  1e-4, 1,   1e-3, 1,   1,   0.1, 0.1, 0.1, 0.1,
                                            0.1, 0.1,  0.1, 0.1,  0.1, 0.1, 0.1, 0.1, 0.1};

static const double faraday = 96485.3415, thermal_voltage = 8314.472 * 310 / 96485.3415;
static const double k_outside = 5.4, na_outside = 140, ca_outside = 2;

/* One cell's place in the arrays. With dt = 0, out gets the rates. */
typedef struct {
  const sunrealtype *y, *start;
  sunrealtype* out;
  sunindextype stride;
  double dt;
  bool steps;
} Cell;

SIMD_INLINE double square(double x) { return x * x; }
SIMD_INLINE double sigmoid(double x) { return 1 / (1 + exponential(x)); }
SIMD_INLINE double get(Cell c, int variable) { return (double)c.y[variable * c.stride]; }

SIMD_INLINE void setRate(Cell c, int variable, double rate) {
  const sunindextype at = variable * c.stride;
  c.out[at] = (sunrealtype)(c.steps ? (double)c.start[at] + c.dt * rate : rate);
}

/* x' = (steady - x) rate */
SIMD_INLINE void setGate(Cell c, int variable, double steady, double rate) {
  const sunindextype at = variable * c.stride;
  c.out[at] =
      (sunrealtype)(c.steps ? steady + ((double)c.start[at] - steady) * exponential(-c.dt * rate)
                            : (steady - get(c, variable)) * rate);
}

/* In mV / ms, by the ion that carries them. */
typedef struct {
  double sodium, potassium, l_type, other_calcium, exchanger, pump;
} Currents;

SIMD_INLINE Currents currentsOf(Cell c) {
  const double v = get(c, CELL_V), ca = get(c, CELL_CA), na = get(c, CELL_NA), k = get(c, CELL_K);
  const double by_k = v - thermal_voltage * logarithm(k_outside / k);
  const double by_na = v - thermal_voltage * logarithm(na_outside / na);
  const double by_ca = v - thermal_voltage / 2 * logarithm(ca_outside / ca);
  const double by_ks =
      v - thermal_voltage * logarithm((k_outside + 0.03 * na_outside) / (k + 0.03 * na));
  const double opening = 0.1 * sigmoid(0.06 * (by_k - 200));
  const double closing = (3 * exponential(0.0002 * (by_k + 100)) + exponential(0.1 * (by_k - 10))) *
                         sigmoid(-0.5 * by_k);
  const double u = v / thermal_voltage, ghk = exponential(2 * (v - 15) / thermal_voltage);
  const double inwards = exponential(0.35 * u), outwards = exponential(-0.65 * u);
  const double m = get(c, CELL_M);
  const double l_gates = get(c, CELL_D) * get(c, CELL_F) * get(c, CELL_F2) * get(c, CELL_F_CA);
  return (Currents){
      (14.838 * m * m * m * get(c, CELL_H) * get(c, CELL_J) + 0.00029) * by_na,
      (5.405 * opening / (opening + closing) + 0.294 * get(c, CELL_R) * get(c, CELL_S) +
       0.153 * get(c, CELL_XR1) * get(c, CELL_XR2) + 0.0146 * sigmoid((25 - v) / 5.98)) *
              by_k +
          0.392 * square(get(c, CELL_XS)) * by_ks,
      3.98e-5 * l_gates * 4 * (v - 15) * faraday / thermal_voltage *
          (0.25 * get(c, CELL_CA_SS) * ghk - ca_outside) / (ghk - 1),
      0.1238 * ca / (ca + 0.0005) + 0.000592 * by_ca,
      1000 *
          (inwards * na * na * na * ca_outside -
           2.5 * outwards * na_outside * na_outside * na_outside * ca) /
          ((87.5 * 87.5 * 87.5 + na_outside * na_outside * na_outside) * (1.38 + ca_outside) *
           (1 + 0.1 * outwards)),
      2.724 * k_outside / (k_outside + 1) * na /
          ((na + 40) * (1 + 0.1245 * exponential(-0.1 * u) + 0.0353 * outwards / inwards))};
}

SIMD_INLINE void setBalances(Cell c, double stimulus) {
  const double cytoplasm = 0.016404, reticulum = 0.001094, subspace = 5.468e-5;
  const double charge = 0.185 / faraday;
  const Currents i = currentsOf(c);
  const double ca = get(c, CELL_CA), sr = get(c, CELL_CA_SR), ss = get(c, CELL_CA_SS);
  const double load = 2.5 - 1.5 / (1 + square(1.5 / sr)), opens = 0.15 / load * ss * ss;
  const double release = 0.102 * opens / (0.06 + opens) * get(c, CELL_RELEASE) * (sr - ss);
  const double uptake = 0.006375 / (1 + square(0.00025 / ca)) - 0.00036 * (sr - ca);
  const double transfer = 0.0038 * (ss - ca), recovery = 0.005 + 0.045 * load * ss;
  setRate(c, CELL_V,
          stimulus - (i.sodium + i.potassium + i.l_type + i.other_calcium + i.exchanger + i.pump));
  /* The divisors are the rapid buffers. */
  setRate(
      c, CELL_CA,
      (transfer - (uptake * reticulum + (i.other_calcium / 2 - i.exchanger) * charge) / cytoplasm) /
          (1 + 2e-4 / square(ca + 1e-3)));
  setRate(c, CELL_CA_SR, (uptake - release) / (1 + 3 / square(sr + 0.3)));
  setRate(c, CELL_CA_SS,
          (release * reticulum - transfer * cytoplasm - i.l_type * charge / 2) / subspace /
              (1 + 1e-4 / square(ss + 0.00025)));
  setRate(c, CELL_NA, -(i.sodium + 3 * (i.pump + i.exchanger)) * charge / cytoplasm);
  setRate(c, CELL_K, (stimulus + 2 * i.pump - i.potassium) * charge / cytoplasm);
  setGate(c, CELL_RELEASE, 0.005 / recovery, recovery);
  const double unblocked = 1 / (1 + square(ss / 0.05));
  setGate(c, CELL_F_CA, 0.6 * unblocked + 0.4, 1 / (80 * unblocked + 2));
}

SIMD_INLINE void setSodiumGates(Cell c, double v) {
  const double available = square(sigmoid((v + 71.55) / 7.43));
  const double h_below = 0.057 * exponential(-(v + 80) / 6.8) + 2.7 * exponential(0.079 * v) +
                         3.1e5 * exponential(0.3485 * v);
  const double h_above = 0.77 / 0.13 * sigmoid(-(v + 10.66) / 11.1);
  const double j_below = -(25428 * exponential(0.2444 * v) + 6.948e-6 * exponential(-0.04391 * v)) *
                             (v + 37.78) * sigmoid(0.311 * (v + 79.23)) +
                         0.02424 * exponential(-0.01052 * v) * sigmoid(-0.1378 * (v + 40.14));
  const double j_above = 0.6 * exponential(0.057 * v) * sigmoid(-0.1 * (v + 32));
  setGate(c, CELL_M, square(sigmoid((-56.86 - v) / 9.03)),
          10 / (sigmoid((-60 - v) / 5) * (sigmoid((v + 35) / 5) + sigmoid((v - 50) / 200))));
  setGate(c, CELL_H, available, v < -40 ? h_below : h_above);
  setGate(c, CELL_J, available, v < -40 ? j_below : j_above);
}

SIMD_INLINE void setOtherGates(Cell c, double v) {
  const double late = sigmoid((v + 30) / 10);
  setGate(c, CELL_XR1, sigmoid((-26 - v) / 7),
          1 / (2700 * sigmoid((-45 - v) / 10) * sigmoid((v + 30) / 11.5)));
  setGate(c, CELL_XR2, sigmoid((v + 88) / 24),
          1 / (3.36 * sigmoid((-60 - v) / 20) * sigmoid((v - 60) / 20)));
  setGate(c, CELL_XS, sigmoid((-5 - v) / 14),
          1 / (1400 * sqrt(sigmoid((5 - v) / 6)) * sigmoid((v - 35) / 15) + 80));
  setGate(c, CELL_R, sigmoid((20 - v) / 6), 1 / (9.5 * exponential(-square(v + 40) / 1800) + 0.8));
  setGate(c, CELL_S, sigmoid((v + 20) / 5),
          1 / (85 * exponential(-square(v + 45) / 320) + 5 * sigmoid((v - 20) / 5) + 3));
  setGate(c, CELL_D, sigmoid((-8 - v) / 7.5),
          1 / ((1.4 * sigmoid((-35 - v) / 13) + 0.25) * 1.4 * sigmoid((v + 5) / 5) +
               sigmoid((50 - v) / 20)));
  setGate(c, CELL_F, sigmoid((v + 20) / 7),
          1 / (1102.5 * exponential(-square(v + 27) / 225) + 200 * sigmoid((13 - v) / 10) +
               180 * late + 20));
  setGate(c, CELL_F2, 0.67 * sigmoid((v + 35) / 7) + 0.33,
          1 / (562 * exponential(-square(v + 27) / 240) + 31 * sigmoid((25 - v) / 10) + 80 * late));
}

SIMD_INLINE void evaluate(Cells cells, Cell first) {
#pragma omp simd
  for (sunindextype i = 0; i < cells.cells; i++) {
    const Cell c = {first.y + i, first.start + i, first.out + i,
                    cells.cells, first.dt,        first.steps};
    const double v = get(c, CELL_V);
    setBalances(c, (double)(cells.strength * cells.stimulus[i]));
    setSodiumGates(c, v);
    setOtherGates(c, v);
  }
}

SIMD_AVX2_CLONES static void heartRates(Cells cells, const sunrealtype* y, sunrealtype* rates) {
  evaluate(cells, (Cell){y, y, rates, .steps = false});
}

SIMD_AVX2_CLONES static void heartStep(Cells cells, const sunrealtype* y, const sunrealtype* start,
                                       double dt, sunrealtype* end) {
  evaluate(cells, (Cell){y, start, end, .dt = dt, .steps = true});
}

void cellRates(Cells cells, const sunrealtype* y, sunrealtype* rates) {
  heartRates(cells, y, rates);
}

void cellStep(Cells cells, const sunrealtype* y, const sunrealtype* start, double dt,
              sunrealtype* end) {
  heartStep(cells, y, start, dt, end);
}
