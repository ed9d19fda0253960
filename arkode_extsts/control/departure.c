#include "arkode_extsts/control/departure.h"

#include <tgmath.h>

/* With three times this, a Turing pattern beside a stiff species ends 20% off. */
static const sunrealtype SHARE_OF_DISTANCE = SUN_RCONST(1.0) / 300;

/* Of the user's tolerance, for a start that is steady or as good as that. */
static const sunrealtype LEAST_SHARE = SUN_RCONST(1e-4);

/* What an instability has grown to is then off by about this many times rtol. */
static const sunrealtype GROWTH_ALLOWANCE = 5;

/* Beyond this, a step spans so much of the solution's own time that the estimates may fail. */
static const sunrealtype LOOSEST_RTOL = SUN_RCONST(3e-3);

/* In close succession they tell of noise in a term, or of a jump. */
enum { MOST_REJECTIONS = 20, STEPS_TO_FORGET_ONE = 20 };

sunrealtype extstsTightening(const Departure* departure) {
  if (departure->has_relented) return 1;
  return fmax(departure->is_noisy ? departure->for_looseness : departure->tightening,
              (sunrealtype)1);
}

sunrealtype extstsFirstMove(const Departure* departure) {
  return departure->has_relented || departure->is_noisy ? 1 : SHARE_OF_DISTANCE;
}

/* Were the share fixed, runs at two tolerances would make the same error, and seem to have
 * converged. */
static void tighten(Departure* departure, sunrealtype resolution, sunrealtype rtol) {
  const sunrealtype share =
      rtol > 0 ? fmin(SHARE_OF_DISTANCE, 2 * GROWTH_ALLOWANCE * rtol) : SHARE_OF_DISTANCE;
  /* Estimates must stay well above rounding, which many stages magnify. */
  const sunrealtype finest = fmax(sqrt(SUN_UNIT_ROUNDOFF) / 100, 3000 * SUN_UNIT_ROUNDOFF);
  const sunrealtype least = fmax(LEAST_SHARE, fmax(finest, 100 * departure->roundoff) * resolution);
  const sunrealtype wanted =
      fmax(1 / (share * fmax(departure->distance, departure->outlook)), departure->for_growth);
  departure->for_looseness = rtol / LOOSEST_RTOL;
  departure->tightening = fmax(fmin(wanted, 1 / least), departure->for_looseness);
}

/* Under growth like t^p, as from rest or past a turning point, 1 / rate gains 1 / p of the time.
 * Noise makes the rate jump about. */
static bool isExponential(sunrealtype rate_before, sunrealtype rate, sunrealtype elapsed) {
  enum { LEAST_POWER = 4 };
  return rate_before > 0 && rate > 0 && rate < 2 * rate_before &&
         LEAST_POWER * (1 / rate - 1 / rate_before) < elapsed;
}

void extstsNoteMove(Departure* departure, Move move, sunrealtype curvature, sunrealtype rtol) {
  const sunrealtype speed = move.change / move.h, elapsed = (departure->h + move.h) / 2;
  const bool has_rate = isnormal(speed) && isnormal(departure->speed);
  const sunrealtype rate = has_rate ? log(speed / departure->speed) / elapsed : 0;
  const sunrealtype relative = rtol > 0 ? rtol : 1 / fmax(move.resolution, (sunrealtype)1);
  const bool was_exponential = departure->is_exponential;
  departure->is_exponential = isExponential(departure->rate, rate, elapsed);
  departure->for_growth = was_exponential && departure->is_exponential
                              ? rate / (speed * GROWTH_ALLOWANCE * relative)
                              : fmin(departure->for_growth, departure->tightening) / 2;
  departure->h = move.h;
  departure->speed = speed;
  departure->rate = rate;
  departure->distance += move.change;
  /* y'^2 / y'' is the amplitude of a mode that grows or decays, long before y has gone that far. */
  const sunrealtype amplitude = fmin(move.change * move.change / curvature, move.resolution);
  departure->outlook = exp2(floor(log2(amplitude))); /* so that rounding does not sway the steps */
  departure->rejections =
      fmax(departure->rejections - SUN_RCONST(1.0) / STEPS_TO_FORGET_ONE, (sunrealtype)0);
  tighten(departure, move.resolution, rtol);
}

/* Operator splitting makes a jump before every step, about as large as the step's own change; and
 * a dose leaves y moving as briskly as before. */
bool extstsNoteJump(Departure* departure, Jump jump, sunrealtype rtol) {
  enum { FAR_MORE = 10 };
  const sunrealtype change = departure->h * departure->speed;
  const bool stays_brisk = change > 1 && FAR_MORE * jump.speed > departure->speed;
  departure->speed = 0;
  if (!(jump.size > FAR_MORE * change) || stays_brisk) return false;
  const bool is_another_state = FAR_MORE * jump.size > jump.resolution;
  *departure = (Departure){.distance = is_another_state ? 0 : fmin(departure->distance, jump.size)};
  if (!is_another_state) tighten(departure, jump.resolution, rtol);
  return is_another_state;
}

bool extstsRelent(Departure* departure, bool is_last_chance) {
  const sunrealtype before = extstsTightening(departure);
  if (before == 1) return false;
  /* The bound on rtol outlasts noise: a hard problem rejects many steps too, and needs it most. */
  departure->is_noisy |= ++departure->rejections >= MOST_REJECTIONS;
  departure->has_relented = is_last_chance;
  return extstsTightening(departure) < before;
}
