// A grid's kernels, against the same grid on the host.
#include "test/gpu/device.hpp"
#include "test/grid/box.hpp"

namespace backends {
namespace {

// -y, by the vector's own operation.
int decay(Real /*t*/, N_Vector y, N_Vector f, void* /*data*/) { return N_VScale(-1, y, f), 0; }

class GridOnDevice : public OnDevice {
 protected:
  Vector upload(const Values& values) const {
    Vector v = onStream(sunindextype(values.size()));
    std::copy(values.begin(), values.end(), N_VGetArrayPointer(v));
    GPU_VECTOR(N_VCopyToDevice)(v);
    return v;
  }

  // Returns the fast steps that went by levels.
  double evolve(ExtSTSGrid grid, N_Vector y, Real end,
                const std::function<int(ExtSTS, ExtSTSStepper)>& configure) const {
    const Integrator mem = ExtSTS_CreateOnGrid(grid, decay, nullptr, 0, y, ctx);
    ExtSTSStepper stepper = nullptr;
    Real t = 0;
    EXPECT_FALSE(ExtSTS_GetStepper(mem, &stepper) || configure(mem, stepper));
    EXPECT_OK(ExtSTS_Evolve(mem, end, y, &t, ARK_NORMAL));
    return statistic(mem, "Fast steps by levels");
  }
};

TEST_F(GridOnDevice, TakesTheHostsStages) {
  for (unsigned seed = 0; seed < (hasStandIn() ? 30U : 300U); seed++) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Box box = randomBox(dice, hasStandIn() ? 400 : 40000);
    if (seed % 10 == 0) box.species.resize(11, box.species[0]);
    if (seed == 1) box = {{70, 40}, {{{1, 2}}}, {false, true}};
    const Grid grid = box.grid(ctx);
    Real radius = 0;
    ASSERT_OK(ExtSTSGrid_GetSpectralRadius(grid, &radius));
    const Real h = Real(dice.decades(0, 2.3)) / std::max(radius, Real(1000));
    const char* table =
        dice.among<const char*>({"EXTSTS_GIRALDO", "EXTSTS_GIRALDO", "ARKODE_MRI_GARK_ERK33a"});
    const auto configure = [&](ExtSTS mem, ExtSTSStepper stepper) {
      return ExtSTS_SetFixedStep(mem, h) || ExtSTS_SetTableName(mem, table) ||
             ExtSTSStepper_SetMethodName(stepper, "RKC2") ||
             ExtSTSStepper_SetBandwidth(stepper, -1, -1);
    };
    const Vector on_host = serial(box.state(bumpy), ctx), on_device = upload(box.state(bumpy));
    const Vector f = upload(box.state(bumpy)), expected = N_VClone(on_host);
    ASSERT_OK(ExtSTSGrid_Apply(grid, 0, on_device, f));
    ASSERT_OK(ExtSTSGrid_Apply(grid, 0, on_host, expected));
    EXPECT_LE(maxDifference(fetch(f), valuesOf(expected)), 100 * kEps * (radius + 1000));
    evolve(grid, on_host, h, configure);
    evolve(grid, on_device, h, configure);
    EXPECT_LT(maxDifference(fetch(on_device), valuesOf(on_host)), 1e4 * kEps);
  }
}

// Launches are dear, so on a grid this small only a very long step goes by levels.
TEST_F(GridOnDevice, GoesThroughLevels) {
  const std::vector<sunindextype> sizes[] = {{700}, {37, 26}, {13, 8, 9}};
  for (int i = 0; i < 6; i++) {
    SCOPED_TRACE(i);
    Box box = {sizes[i % 3], {{{1e4, 1e4, 1e4}}, {}}, {i < 3, false, true}};
    box.species[0].walls[1][0] = {Wall::kDirichlet, 1};
    const Grid grid = box.grid(ctx);
    const auto configure = [](ExtSTS mem, ExtSTSStepper stepper) {
      return ExtSTS_SetFixedStep(mem, Real(0.1)) || ExtSTSStepper_SetBandwidth(stepper, -1, -1);
    };
    const Vector on_host = serial(box.state(bumpy), ctx), on_device = upload(box.state(bumpy));
    EXPECT_GT(evolve(grid, on_host, Real(0.1), configure), 0);
    EXPECT_GT(evolve(grid, on_device, Real(0.1), configure), 0);
    EXPECT_LT(maxDifference(fetch(on_device), valuesOf(on_host)), 1e7 * kEps);
  }
}

TEST_F(GridOnDevice, MeetsTheToleranceWithTheDefaults) {
  const sunindextype n = hasStandIn() ? 12 : 600;
  for (const bool varies : {false, true}) {
    Box box = {{n, n - 1}, {{{1, 1}}}};
    if (varies) box.species[0].shape = [](Point x) { return 1 + x[0] * x[1]; };
    const Grid grid = box.grid(ctx);
    const Values y0 = box.state([](Point x, int) { return 2 + std::cos(kPi * x[0]); });
    const Vector on_host = serial(y0, ctx), on_device = upload(y0);
    evolve(grid, on_host, Real(0.3),
           [](ExtSTS mem, ExtSTSStepper) { return ExtSTS_SetTolerances(mem, Real(1e-5), 0); });
    evolve(grid, on_device, Real(0.3), [](ExtSTS, ExtSTSStepper) { return 0; });
    EXPECT_LT(tolerancesOff(fetch(on_device), valuesOf(on_host)), 5);
  }
}

}  // namespace
}  // namespace backends
