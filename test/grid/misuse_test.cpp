// Bad input to a grid is refused by name, and changes nothing.
#include <limits>

#include "test/grid/box.hpp"

namespace {

using namespace support;

template <class Call>
void expectRefusal(const char* part, Call call) {
  EXPECT_TRUE(mentions(stderrOf([&] { EXPECT_TRUE(call()) << part; }), part));
}

#define EXPECT_ILL(call, part) expectRefusal(part, [&] { return (call) == ARK_ILL_INPUT; })
#define EXPECT_NULL(call, part) expectRefusal(part, [&] { return (call) == nullptr; })

TEST(BadGrid, IsNotCreated) {
  const Context ctx;
  const sunindextype cells[] = {4, 4, 4}, none[] = {4, 0};
  const sunindextype most = std::numeric_limits<sunindextype>::max(), huge[] = {most, most, most};
  const Real spacing[] = {1, 1, 1}, negative[] = {1, -1}, unknown[] = {NAN};
  EXPECT_NULL(ExtSTSGrid_Create(4, cells, spacing, 1, ctx), "dimensions");
  EXPECT_NULL(ExtSTSGrid_Create(2, nullptr, spacing, 1, ctx), "cells is NULL");
  EXPECT_NULL(ExtSTSGrid_Create(2, none, spacing, 1, ctx), "cells[1]");
  EXPECT_NULL(ExtSTSGrid_Create(2, cells, negative, 1, ctx), "spacing[1]");
  EXPECT_NULL(ExtSTSGrid_Create(1, cells, unknown, 1, ctx), "spacing[0]");
  EXPECT_NULL(ExtSTSGrid_Create(2, cells, spacing, 0, ctx), "species");
  EXPECT_NULL(ExtSTSGrid_Create(3, huge, spacing, 1, ctx), "overflows");
  EXPECT_NULL(ExtSTSGrid_Create(2, cells, spacing, 1, nullptr), "ctx");
}

int noReaction(Real, const Real*, Real*, sunindextype, sunindextype, void*) { return -7; }

class BadUse : public testing::Test {
 protected:
  void TearDown() override {
    GridSimulation untouched(box, y0);
    ASSERT_OK(untouched.evolve(Real(0.1)));
    ASSERT_OK(run.evolve(Real(0.1)));
    EXPECT_EQ(run.values(), untouched.values());
  }

  Box box = {{6, 5}, {{{1, 1}}, {{1, 2}}}, {true, false}};
  const Values y0 = box.state(bumpy);
  GridSimulation run = {box, y0};
  ExtSTSGrid grid = run.grid;
};

TEST_F(BadUse, OfTheOptions) {
  Values d(30, 1);
  d[17] = -1;
  EXPECT_ILL(ExtSTSGrid_SetDiffusivity(grid, 2, 1), "species is 2");
  EXPECT_ILL(ExtSTSGrid_SetDiffusivity(grid, 0, NAN), "diffusivity is nan");
  EXPECT_ILL(ExtSTSGrid_SetDiffusivity(grid, 0, SUN_BIG_REAL), "finite");
  EXPECT_ILL(ExtSTSGrid_SetAxisDiffusivity(grid, 0, 2, 1), "axis is 2");
  EXPECT_ILL(ExtSTSGrid_SetCellDiffusivity(grid, 0, EXTSTS_ALL_AXES, d.data()), "cell 17");
  EXPECT_ILL(ExtSTSGrid_SetDirichlet(grid, 0, 0, 0, 1), "periodic");
  EXPECT_ILL(ExtSTSGrid_SetDirichlet(grid, 0, 1, 2, 1), "side is 2");
  EXPECT_ILL(ExtSTSGrid_SetFlux(grid, 0, 1, 0, INFINITY), "not finite");
  EXPECT_ILL(ExtSTSGrid_SetRobin(grid, 0, 1, 0, -1, 0), "transfer");
  d[3] = NAN;
  EXPECT_ILL(ExtSTSGrid_SetWallValues(grid, 0, 1, 0, d.data()), "values[3]");
  EXPECT_ILL(ExtSTSGrid_SetLayout(grid, EXTSTS_LAYOUT_FIELDS), "already uses");
  EXPECT_ILL(ExtSTSGrid_SetReaction(grid, noReaction), "already uses");
  const char* message = "";
  ASSERT_OK(ExtSTSGrid_GetErrorMessage(grid, &message));
  EXPECT_TRUE(mentions(message, "already uses"));
}

TEST_F(BadUse, OfVectors) {
  const Vector shorter = serial(Values(59, 1), run.ctx);
  EXPECT_NULL(ExtSTS_CreateOnGrid(grid, nullptr, nullptr, 0, shorter, run.ctx), "60 unknowns");
  EXPECT_NULL(ExtSTSStepper_CreateOnGrid(grid, 0, shorter, run.ctx), "60 unknowns");
  EXPECT_NULL(ExtSTS_CreateOnGrid(nullptr, nullptr, nullptr, 0, run.y, run.ctx), "grid is NULL");
  EXPECT_ILL(ExtSTSGrid_Apply(grid, 0, shorter, run.y), "60 unknowns");
  EXPECT_ILL(ExtSTSGrid_Apply(grid, 0, run.y, shorter), "another length");
  EXPECT_ILL(ExtSTSGrid_Apply(grid, 0, run.y, run.y), "two vectors");
  EXPECT_ILL(ExtSTS_Resize(run.mem, 0, shorter), "cannot be resized");
}

TEST_F(BadUse, OfCallbacks) {
  GridSimulation other(box, y0);
  Wall broken = {Wall::kDirichlet, NAN, 0, 0, 0, 6};
  ASSERT_OK(ExtSTSGrid_SetWallFn(other.grid, 0, 1, 0, Wall::fill, &broken));
  EXPECT_ILL(ExtSTSGrid_SetPeriodic(other.grid, 1), "has a wall");
  expectRefusal("wall's callback", [&] { return other.evolve(1) < 0; });
  expectRefusal("wall's callback",
                [&] { return ExtSTSGrid_Apply(other.grid, 0, other.y, run.y) < 0; });

  other.mem = nullptr;
  other.grid = box.grid(other.ctx);
  ASSERT_OK(ExtSTSGrid_SetReaction(other.grid, noReaction));
  EXPECT_NULL(ExtSTS_CreateOnGrid(other.grid, nullptr, Terms::call<&Terms::fd>, 0, run.y, run.ctx),
              "fi must be NULL");
  EXPECT_NULL(ExtSTSStepper_CreateOnGrid(other.grid, 0, run.y, run.ctx), "has a reaction");
  other.start();
  expectRefusal("the grid's reaction returned -7", [&] { return other.evolve(1) < 0; });
}

}  // namespace
