// No table turns an rtol into a much larger error than Giraldo's does. --gtest_output=xml records
// the ratios.
#include "test/support/brusselator.hpp"
#include "test/support/line.hpp"

namespace {

using namespace support;

class Calibration : public NeedsDouble {
 protected:
  static constexpr Real kRtol = 1e-5;

  // The geometric mean of error / rtol; NaN for a table without an embedding.
  static Real meanError(const char* table, const std::vector<Brusselator1D>& models) {
    Real logs = 0;
    for (const Brusselator1D& model : models) {
      const BrusselatorRun run(model);
      run.useBlocks();
      EXPECT_OK(ExtSTS_SetTableName(run.mem, table));
      EXPECT_OK(ExtSTS_SetTolerances(run.mem, kRtol, kRtol / 100));
      Real t = 0;
      const std::string refusal =
          stderrOf([&] { ExtSTS_Evolve(run.mem, run.problem.end_time, run.y, &t, ARK_ONE_STEP); });
      if (mentions(refusal, "no embedding")) return NAN;
      logs += std::log(relativeRms(run.solve(), referenceFor(model)) / kRtol);
    }
    return std::exp(logs / Real(models.size()));
  }

  static void expectAlike(MRISTEP_METHOD_TYPE type, const std::vector<Brusselator1D>& models) {
    const Real usual = meanError("EXTSTS_GIRALDO", models);
    int adaptive = 0;
    for (int i = 0; const char* table = ExtSTSCoupling_Name(i, type); i++) {
      const Real ratio = meanError(table, models) / usual;
      if (std::isnan(ratio)) continue;
      adaptive++;
      RecordProperty(table, testing::PrintToString(double(ratio)));
      EXPECT_LT(ratio, 4) << table;
    }
    EXPECT_GE(adaptive, 3);
  }
};

TEST_F(Calibration, OfExplicitTables) {
  expectAlike(
      MRISTEP_EXPLICIT,
      {{32, true, 0.5, 0.01, 0, 1}, {32, false, 0.5, 0.1, 0, 1}, {32, true, 0.1, 0.03, 0, 1}});
}

TEST_F(Calibration, OfImplicitTables) {
  expectAlike(
      MRISTEP_IMPLICIT,
      {{32, true, 0, 0.1, 1, 1e-2}, {32, false, 0, 0.01, 1, 1e-4}, {32, true, 0, 0.01, 1, 1}});
}

TEST_F(Calibration, OfImExTables) {
  expectAlike(MRISTEP_IMEX, {{32, true, 0.5, 0.01, 1, 1e-4},
                             {32, false, 0.5, 0.1, 1, 1e-2},
                             {32, true, 0.1, 0.03, 1, 1}});
}

}  // namespace
