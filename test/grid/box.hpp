// Diffusion on a box, as an ExtSTSGrid and as a plain loop over the cells.
#pragma once

#include <array>

#include "test/support/dice.hpp"
#include "test/support/line.hpp"

namespace support {

using Grid = Owned<ExtSTSGrid, ExtSTSGrid_Free>;
using Point = std::array<Real, 3>;

struct Wall {
  enum Kind { kFlux, kDirichlet, kRobin } kind = kFlux;
  Real value = 0, transfer = 0;
  Real slope = 0;  // of the value, from cell to cell
  Real pace = 0;   // at which it swings in time
  int cells = 0;

  Real at(Real t, int cell) const { return value * std::cos(pace * t) + slope * Real(cell); }
  static int fill(Real t, Real* values, void* data) {
    const Wall* wall = static_cast<Wall*>(data);
    for (int i = 0; i < wall->cells; i++) values[i] = wall->at(t, i);
    return 0;
  }
};

struct Species {
  Point d = {};
  std::function<Real(Point x)> shape = {};  // a factor on d
  Wall walls[3][2] = {};
};

// Its sides have length 1.
struct Box {
  std::vector<sunindextype> n;
  std::vector<Species> species;
  std::array<bool, 3> periodic = {};
  bool in_fields = false;

  int dimensions() const { return int(n.size()); }
  int m() const { return int(species.size()); }
  int stride(int axis) const {
    int product = 1;
    for (int faster = 0; faster < axis; faster++) product *= int(n[faster]);
    return product;
  }
  int cells() const { return stride(dimensions()); }
  int entry(int cell, int s) const { return in_fields ? s * cells() + cell : cell * m() + s; }
  int along(int cell, int axis) const { return int(cell / stride(axis) % n[axis]); }
  Point centre(int cell) const {
    Point x = {};
    for (int axis = 0; axis < dimensions(); axis++)
      x[axis] = (along(cell, axis) + Real(0.5)) / Real(n[axis]);
    return x;
  }
  Real diffusivity(int cell, int s, int axis) const {
    return species[s].d[axis] * (species[s].shape ? species[s].shape(centre(cell)) : 1);
  }

  Values state(const std::function<Real(Point x, int s)>& value) const {
    Values y(size_t(cells()) * m());
    for (int cell = 0; cell < cells(); cell++) {
      for (int s = 0; s < m(); s++) y[entry(cell, s)] = value(centre(cell), s);
    }
    return y;
  }

  // The flux into the cell through one face is gain y[other] - loss y[own] + factor wall(t).
  struct Face {
    int own, other;
    Real gain, loss, factor = 0;
    Wall wall = {};
    int place = 0;
  };
  Face face(int cell, int s, int axis, int side) const {
    const int last = int(n[axis]) - 1, p = along(cell, axis), own = entry(cell, s);
    const Real over_dx = Real(n[axis]), d = diffusivity(cell, s, axis);
    if (periodic[axis] || p != side * last) {
      const int other = cell + stride(axis) * ((p + (side ? 1 : last)) % (last + 1) - p);
      const Real k = 2 * over_dx * over_dx / (1 / d + 1 / diffusivity(other, s, axis));
      return {own, entry(other, s), k, k};
    }
    const Wall& wall = species[s].walls[axis][side];
    const int place = cell % stride(axis) + cell / stride(axis + 1) * stride(axis);
    if (wall.kind == Wall::kFlux) return {own, own, 0, 0, over_dx, wall, place};
    const Real k =
        over_dx / (1 / (2 * d * over_dx) + (wall.kind == Wall::kRobin ? 1 / wall.transfer : 0));
    return {own, own, 0, k, k, wall, place};
  }

  Term term() const {
    struct Link {
      int own, other;
      Real k;
    };
    std::vector<Link> links;
    std::vector<Face> walls;
    for (int i = 0; i < cells() * m() * dimensions() * 2; i++) {
      const int place = i / 2 / dimensions();
      const Face each = face(place / m(), place % m(), i / 2 % dimensions(), i % 2);
      if (each.factor != 0) walls.push_back(each);
      if (each.gain != 0) links.push_back({each.own, each.other, each.gain});
    }
    return [links, walls](Real t, const Real* y, Real* f, sunindextype length) {
      std::fill_n(f, length, 0);
      for (const Link& link : links) f[link.own] += link.k * (y[link.other] - y[link.own]);
      for (const Face& each : walls)
        f[each.own] += each.factor * each.wall.at(t, each.place) - each.loss * y[each.own];
      return 0;
    };
  }

  void describeWall(ExtSTSGrid grid, int s, int axis, int side) {
    Wall& wall = species[s].walls[axis][side];
    wall.cells = cells() / int(n[axis]);
    EXPECT_OK(wall.kind == Wall::kFlux ? ExtSTSGrid_SetFlux(grid, s, axis, side, wall.value)
              : wall.kind == Wall::kDirichlet
                  ? ExtSTSGrid_SetDirichlet(grid, s, axis, side, wall.value)
                  : ExtSTSGrid_SetRobin(grid, s, axis, side, wall.transfer, wall.value));
    Values values(wall.cells);
    Wall::fill(0, values.data(), &wall);
    if (wall.pace != 0) {
      EXPECT_OK(ExtSTSGrid_SetWallFn(grid, s, axis, side, Wall::fill, &wall));
    } else if (wall.slope != 0) {
      EXPECT_OK(ExtSTSGrid_SetWallValues(grid, s, axis, side, values.data()));
    }
  }

  // It borrows the walls that move.
  Grid grid(SUNContext ctx) {
    Point spacing = {};
    for (int axis = 0; axis < dimensions(); axis++) spacing[axis] = 1 / Real(n[axis]);
    Grid made = ExtSTSGrid_Create(dimensions(), n.data(), spacing.data(), m(), ctx);
    EXPECT_OK(
        ExtSTSGrid_SetLayout(made, in_fields ? EXTSTS_LAYOUT_FIELDS : EXTSTS_LAYOUT_INTERLEAVED));
    for (int i = 0; i < m() * dimensions(); i++) {
      const int s = i % m(), axis = i / m();
      Values d(species[s].shape ? cells() : 1);
      for (size_t cell = 0; cell < d.size(); cell++) d[cell] = diffusivity(int(cell), s, axis);
      EXPECT_OK(species[s].shape ? ExtSTSGrid_SetCellDiffusivity(made, s, axis, d.data())
                                 : ExtSTSGrid_SetAxisDiffusivity(made, s, axis, d[0]));
      if (periodic[axis]) ExtSTSGrid_SetPeriodic(made, axis);
      for (int side = 0; side < 2 && !periodic[axis]; side++) describeWall(made, s, axis, side);
    }
    return made;
  }
};

inline Wall randomWall(Dice& dice, bool may_move) {
  if (dice.below(3) == 0) return {};
  return {Wall::Kind(dice.below(3)), Real(dice.between(0.2, 1)), Real(dice.decades(-1, 2)),
          Real(dice.below(2) * 1e-3), Real(may_move ? dice.below(2) * 30 : 0)};
}

// With up to about this many cells.
inline Box randomBox(Dice& dice, int cells) {
  Box box;
  const int dimensions = 1 + dice.below(3);
  const int longest =
      int(std::pow(cells, 1 / (0.5 + 0.8 * dimensions)) * (dimensions > 1 ? 1.4 : 1));
  for (int axis = 0; axis < dimensions; axis++) {
    box.n.push_back(1 + dice.below(dice.below(6) ? longest : 3));
    box.periodic[axis] = dice.below(3) == 0;
  }
  box.in_fields = dice.below(3) == 0;
  const bool may_move = dice.below(4) == 0;
  box.species.resize(dice.among<int>({1, 1, 2, 2, 3, 4, 6}));
  for (Species& each : box.species) {
    const double d = dice.below(5) ? dice.decades(-2, 0) : 0;
    const bool is_isotropic = dice.below(2);
    for (int axis = 0; axis < dimensions; axis++) {
      each.d[axis] = Real(d * (is_isotropic ? 1 : dice.decades(-2, 0)));
      for (Wall& wall : each.walls[axis])
        wall = d > 0 || may_move ? randomWall(dice, may_move) : Wall();
    }
    const Real edge = Real(dice.between(0.2, 0.8)),
               contrast = Real(dice.among<double>({0, 0.01, 0.5}));
    const int kind = dice.below(4);
    if (kind == 0)
      each.shape = [](Point x) { return 1 + std::sin(5 * x[0] + 3 * x[1] + x[2]) / 2; };
    if (kind == 1) each.shape = [=](Point x) { return x[0] + x[1] / 3 < edge ? 1 : contrast; };
  }
  return box;
}

inline Real bumpy(Point x, int s) {
  return 1 + std::sin(7 * x[0] + Real(s)) * std::cos(5 * x[1] - 2 * x[2]) / 2 +
         (x[0] < Real(0.3) ? Real(0.3) : 0);
}

// A Simulation whose fD is the box's grid.
struct GridSimulation : Simulation {
  Box box;
  Grid grid;

  GridSimulation(Box described, const Values& y0, const Term& fe = {}, const Term& fi = {})
      : Simulation({linear(0), fe, fi}, y0), box(std::move(described)), grid(box.grid(ctx)) {
    start();
  }

  // Anew, from y.
  void start(bool has_fi = true) {
    mem = ExtSTS_CreateOnGrid(grid, terms.callback<&Terms::fe>(),
                              has_fi ? terms.callback<&Terms::fi>() : nullptr, 0, y, ctx);
    EXPECT_OK(ExtSTS_SetUserData(mem, &terms));
    EXPECT_OK(ExtSTS_GetStepper(mem, &stepper));
  }

  // fI, which must act on each unknown alone, becomes the grid's reaction.
  void startWithLocalReaction() {
    mem = nullptr;
    terms.fd = [fi = terms.fi, m = box.m()](Real time, const Real* u, Real* f, sunindextype cells) {
      return fi(time, u, f, cells * m);
    };
    EXPECT_OK(ExtSTSGrid_SetReaction(
        grid, [](Real time, const Real* u, Real* f, sunindextype, sunindextype cells, void* data) {
          return static_cast<Terms*>(data)->fd(time, u, f, cells);
        }));
    start(false);
  }
};

// One of the figures that ExtSTS_PrintAllStats prints.
inline double statistic(ExtSTS mem, const std::string& name) {
  testing::internal::CaptureStdout();
  ExtSTS_PrintAllStats(mem, stdout, SUN_OUTPUTFORMAT_CSV);
  const std::string text = testing::internal::GetCapturedStdout();
  return std::stod(text.substr(text.find(name + ",") + name.size() + 1));
}

}  // namespace support
