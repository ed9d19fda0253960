#include "applications/mechanism.h"

#include <math.h>

static const double gas_constant = 8314.46261815324, pressure = 101325;

typedef struct {
  double t, log_t, total;
  double concentration[MOST_SPECIES];
  double equilibrium[MOST_SPECIES]; /* the concentration at which a chemical potential is 0 */
  double production[MOST_SPECIES];
} Gas;

static double rateAt(const Arrhenius* rate, const Gas* gas) {
  if (rate->b == 0 && rate->temperature == 0) return rate->a;
  return rate->a * exp(rate->b * gas->log_t - rate->temperature / gas->t);
}

static double broadening(const double troe[4], double t, double reduced_pressure) {
  const double centre = log10((1 - troe[0]) * exp(-t / troe[1]) + troe[0] * exp(-t / troe[2]) +
                              (troe[3] != 0 ? exp(-troe[3] / t) : 0));
  const double x = log10(fmax(reduced_pressure, 1e-300)) - 0.4 - 0.67 * centre;
  const double spread = x / (0.75 - 1.27 * centre - 0.14 * x);
  return pow(10, centre / (1 + spread * spread));
}

static double rateConstant(const Reaction* reaction, const Gas* gas) {
  const double k = rateAt(&reaction->rate, gas);
  if (reaction->kind == ELEMENTARY) return k;
  double colliders = reaction->usual_efficiency * gas->total;
  for (int i = 0; i < reaction->collider_count; i++)
    colliders += reaction->extra_efficiency[i] * gas->concentration[reaction->colliders[i]];
  if (reaction->kind == THREE_BODY) return k * colliders;
  const double reduced = rateAt(&reaction->at_low_pressure, gas) * colliders / k;
  return k * reduced / (1 + reduced) *
         (reaction->kind == TROE ? broadening(reaction->troe, gas->t, reduced) : 1);
}

static void react(const Reaction* reaction, Gas* gas) {
  const int *reactants = reaction->sides[0], *products = reaction->sides[1];
  double forward = 1, backward = reaction->is_reversible ? 1 : 0, at_equilibrium = 1;
  for (int i = 0; i < reaction->counts[0]; i++) {
    forward *= gas->concentration[reactants[i]];
    backward *= gas->equilibrium[reactants[i]];
  }
  for (int i = 0; i < reaction->counts[1]; i++) {
    backward *= gas->concentration[products[i]];
    at_equilibrium *= gas->equilibrium[products[i]];
  }
  const double progress = rateConstant(reaction, gas) * (forward - backward / at_equilibrium);
  for (int i = 0; i < reaction->counts[0]; i++) gas->production[reactants[i]] -= progress;
  for (int i = 0; i < reaction->counts[1]; i++) gas->production[products[i]] += progress;
}

void reactionRates(const Mechanism* mechanism, const sunrealtype* state, sunrealtype* rates) {
  const int count = mechanism->species_count;
  const double t = (double)state[0];
  Gas gas = {t, log(t), .total = pressure / (gas_constant * t)};
  double enthalpy[MOST_SPECIES], moles = 0, heat_capacity = 0; /* over the gas constant */
  for (int k = 0; k < count; k++) {
    const Species* species = &mechanism->species[k];
    const double* a = species->nasa[t > species->t_middle];
    const double entropy =
        a[0] * gas.log_t + t * (a[1] + t * (a[2] / 2 + t * (a[3] / 3 + t * a[4] / 4))) + a[6];
    enthalpy[k] =
        a[5] + t * (a[0] + t * (a[1] / 2 + t * (a[2] / 3 + t * (a[3] / 4 + t * a[4] / 5))));
    gas.equilibrium[k] = gas.total * exp(entropy - enthalpy[k] / t);
    gas.concentration[k] = (double)state[k + 1] / species->weight;
    moles += gas.concentration[k];
    heat_capacity +=
        gas.concentration[k] * (a[0] + t * (a[1] + t * (a[2] + t * (a[3] + t * a[4]))));
  }
  const double density = gas.total / moles;
  for (int k = 0; k < count; k++) gas.concentration[k] *= density;
  for (int r = 0; r < mechanism->reaction_count; r++) react(&mechanism->reactions[r], &gas);
  double heat = 0;
  for (int k = 0; k < count; k++) {
    rates[k + 1] = (sunrealtype)(gas.production[k] * mechanism->species[k].weight / density);
    heat -= enthalpy[k] * gas.production[k];
  }
  rates[0] = (sunrealtype)(heat / (density * heat_capacity));
}

bool agreesWithCantera(const Mechanism* mechanism) {
  sunrealtype state[MOST_SPECIES + 1] = {0}, rates[MOST_SPECIES + 1];
  for (int k = 0; k <= mechanism->species_count; k++) state[k] = (sunrealtype)mechanism->sample[k];
  reactionRates(mechanism, state, rates);
  for (int k = 0; k <= mechanism->species_count; k++) {
    const double expected = mechanism->sample_rates[k];
    if (!(fabs((double)rates[k] - expected) <= 1e-8 * fabs(expected))) return false;
  }
  return true;
}
