/* A gas-phase reaction mechanism, in Cantera's units: kmol, m, s, K and J. */
#ifndef APPLICATIONS_MECHANISM_H
#define APPLICATIONS_MECHANISM_H

#include <stdbool.h>
#include <sundials/sundials_types.h>

enum { MOST_SPECIES = 64, MOST_PARTNERS = 4, MOST_COLLIDERS = 12 };

typedef struct {
  double weight, lewis_number;
  double t_middle, nasa[2][7]; /* the polynomials below and above */
} Species;

/* a T^b exp(-temperature / T) */
typedef struct {
  double a, b, temperature;
} Arrhenius;

typedef enum { ELEMENTARY, THREE_BODY, LINDEMANN, TROE } ReactionKind;

typedef struct {
  ReactionKind kind;
  bool is_reversible;
  int counts[2], sides[2][MOST_PARTNERS]; /* the reactants and the products, a molecule each */
  Arrhenius rate, at_low_pressure;
  double troe[4];
  double usual_efficiency;
  int collider_count, colliders[MOST_COLLIDERS];
  double extra_efficiency[MOST_COLLIDERS];
} Reaction;

/* A state is the temperature, then the mass fractions, at one atmosphere. */
typedef struct {
  int species_count, reaction_count;
  const Species* species;
  const Reaction* reactions;
  const double *fresh, *burnt;         /* a stoichiometric mixture with air */
  const double *sample, *sample_rates; /* Cantera's own, for a check */
} Mechanism;

/* generate_mechanisms.py writes these. */
extern const Mechanism h2o2, gri30;

void reactionRates(const Mechanism* mechanism, const sunrealtype* state, sunrealtype* rates);

/* Whether the rates are Cantera's at its sample. */
bool agreesWithCantera(const Mechanism* mechanism);

#endif
