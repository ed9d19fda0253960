#include "sts_steppers/grid/walls.h"

#include <stdlib.h>
#include <tgmath.h>

#include "support/workspace.h"

static const Boundary* wallOf(const WallInflow* wall, int species) {
  return &wall->media[species].walls[wall->axis][wall->side];
}

static sunrealtype* hostInflow(const WallInflow* wall) {
  return wall->gains + wall->cells * wall->m;
}

static sunrealtype gainOf(const WallInflow* wall, int species, sunindextype cell) {
  const Medium* medium = &wall->media[species];
  if (!wallOf(wall, species)->holds) return 1 / medium->spacing[wall->axis];
  const int first = wall->axis == 0, second = wall->axis == 2 ? 1 : 2;
  sunindextype at[AXES];
  at[wall->axis] = wall->side * medium->box.n[wall->axis];
  at[first] = cell % medium->box.n[first];
  at[second] = cell / medium->box.n[first];
  return extstsConductance(medium, wall->axis, at);
}

void extstsMakeInflow(WallInflow* wall, Processor* processor) {
  bool has_values = false;
  for (int s = 0; s < wall->m; s++) {
    has_values = has_values || wallOf(wall, s)->value != 0 || wallOf(wall, s)->values;
    wall->moves = wall->moves || wallOf(wall, s)->fn;
  }
  if (!has_values && !wall->moves) return;
  wall->cells = (size_t)(cellsOf(&wall->media->box) / wall->media->box.n[wall->axis]);
  const size_t count = wall->cells * wall->m;
  wall->gains = calloc(2 * count + wall->cells, sizeof *wall->gains);
  wall->inflow = extstsNewArray(processor, count);
  processor->ran_out |= !wall->gains;
  if (!wall->gains || !wall->inflow) return;
  for (size_t i = 0; i < count; i++) {
    const size_t cell = i / wall->m;
    const Boundary* given = wallOf(wall, (int)(i % wall->m));
    wall->gains[i] = gainOf(wall, (int)(i % wall->m), (sunindextype)cell);
    hostInflow(wall)[i] = wall->gains[i] * (given->values ? given->values[cell] : given->value);
  }
  extstsFillArray(processor, wall->inflow, hostInflow(wall), count);
}

int extstsMoveWall(const WallInflow* wall, Processor* processor, sunrealtype t) {
  if (!wall->moves) return 0;
  const size_t count = wall->cells * wall->m;
  sunrealtype *inflow = hostInflow(wall), *values = inflow + count;
  for (int s = 0; s < wall->m; s++) {
    const Boundary* given = wallOf(wall, s);
    if (!given->fn) continue;
    const int flag = given->fn(t, values, given->user_data);
    if (flag) return flag;
    for (size_t cell = 0, i = s; cell < wall->cells; cell++, i += wall->m) {
      if (!isfinite(values[cell])) return FLAG_NOT_FINITE;
      inflow[i] = wall->gains[i] * values[cell];
    }
  }
  extstsFillArray(processor, wall->inflow, inflow, count);
  return 0;
}
