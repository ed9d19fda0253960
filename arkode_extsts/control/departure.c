#include "arkode_extsts/control/departure.h"

#include <tgmath.h>

/* With three times this, a Turing pattern beside a stiff species ends 20% off. */
static const sunrealtype SHARE_OF_DISTANCE = SUN_RCONST(1.0) / 300;

/* Of the user's tolerance, for a start that is steady or as good as that. */
static const sunrealtype LEAST_SHARE = SUN_RCONST(1e-4);

/* More than a start needs. They tell of noise in a term, or of a jump. */
enum { MOST_REJECTIONS = 20 };

sunrealtype extstsTightening(const Departure* departure) {
  return departure->is_over ? 1 : fmax(departure->tightening, (sunrealtype)1);
}

sunrealtype extstsFirstMove(const Departure* departure) {
  return departure->is_over ? 1 : SHARE_OF_DISTANCE;
}

/* Were it fixed, runs at two tolerances would make the same error here, and seem to have converged.
 */
static sunrealtype shareOfDistance(sunrealtype rtol) {
  return rtol > 0 ? fmin(SHARE_OF_DISTANCE, sqrt(rtol) / 3) : SHARE_OF_DISTANCE;
}

void extstsNoteMove(Departure* departure, sunrealtype change, sunrealtype resolution,
                    sunrealtype rtol) {
  const sunrealtype least = fmax(LEAST_SHARE, sqrt(SUN_UNIT_ROUNDOFF) * resolution);
  departure->distance += change;
  const sunrealtype tolerance = fmax(shareOfDistance(rtol) * departure->distance, least);
  departure->tightening = 1 / tolerance;
  departure->is_over = tolerance >= 1;
}

bool extstsRelent(Departure* departure, bool is_last_chance) {
  if (extstsTightening(departure) == 1) return false;
  departure->is_over = ++departure->rejections >= MOST_REJECTIONS || is_last_chance;
  return departure->is_over;
}
