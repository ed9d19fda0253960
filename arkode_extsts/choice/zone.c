#include "arkode_extsts/choice/zone.h"

#include <tgmath.h>

/* This bounds what a false alarm costs. */
static const sunrealtype MOST_MAGNIFICATION = 200;

/* Noise in fI, or a livelier process elsewhere, hides a zone from some samples. So what was seen
 * fades slowly: sixteenfold while the run's work doubles. */
static sunrealtype fadingOf(const Zone* zone, sunrealtype work) {
  const sunrealtype share = work > 0 ? zone->sampled_at / work : 0;
  return share * share * share * share;
}

/* The estimates see h^2 y''. The bias of a step is h sharpness times that, and adds up for as long
 * as y keeps its course, whatever the size of the steps. */
void extstsNoteZone(Zone* zone, const ZoneSample* sample, sunrealtype base_step, sunrealtype work) {
  const sunrealtype course = sample->speed * base_step * base_step / 8; /* |y'| / |y''| */
  const sunrealtype fading = fadingOf(zone, work);
  zone->sharpness = fmax(fading * zone->sharpness, sample->sharpness);
  const sunrealtype seen = sample->drive * sample->sharpness * course;
  zone->magnification = fmin(fmax(fading * zone->magnification, seen), MOST_MAGNIFICATION);
  zone->sampled_at = work;
}

bool extstsIsThin(const Zone* zone, sunrealtype h) { return h * zone->sharpness > 5; }

sunrealtype extstsZoneTightening(const Zone* zone) {
  return fmax(zone->magnification / 2, (sunrealtype)1);
}
