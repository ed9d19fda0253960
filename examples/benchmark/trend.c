#include "benchmark/trend.h"

#include <math.h>

/* log value = middle + slope (log rtol - centre) */
typedef struct {
  double centre, middle, slope;
} Line;

static double errorOf(const Result* run) { return run->error; }
static double secondsOf(const Result* run) { return run->seconds; }

static Line fit(const Ladder* ladder, double (*value)(const Result*)) {
  double count = 0, x = 0, y = 0, xx = 0, xy = 0;
  for (int i = 0; i < ladder->count; ++i) {
    if (ladder->runs[i].outcome != RUN_FINISHED) continue;
    const double log_rtol = log(ladder->rtol[i]), log_value = log(value(&ladder->runs[i]));
    count += 1;
    x += log_rtol;
    y += log_value;
    xx += log_rtol * log_rtol;
    xy += log_rtol * log_value;
  }
  if (count < 2) return (Line){NAN, NAN, NAN};
  return (Line){x / count, y / count, (count * xy - x * y) / (count * xx - x * x)};
}

static double valueAt(Line line, double rtol) {
  return exp(line.middle + line.slope * (log(rtol) - line.centre));
}

double trendError(const Ladder* ladder, double rtol) { return valueAt(fit(ladder, errorOf), rtol); }

double trendSeconds(const Ladder* ladder, double error) {
  const Line errors = fit(ladder, errorOf);
  const double rtol = exp(errors.centre + (log(error) - errors.middle) / errors.slope);
  bool looser = false, tighter = false;
  for (int i = 0; i < ladder->count; ++i) {
    if (ladder->runs[i].outcome != RUN_FINISHED) continue;
    looser |= ladder->rtol[i] >= rtol;
    tighter |= ladder->rtol[i] <= rtol;
  }
  return looser && tighter ? valueAt(fit(ladder, secondsOf), rtol) : NAN;
}
