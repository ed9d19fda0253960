// A callback that disagrees with fD is refused, and one that agrees never is.
#include "test/stages/plate.hpp"

namespace stages {
namespace {

using Mistakes = Plate::Mistakes;

class Callback : public testing::TestWithParam<Form> {
 protected:
  static void expectRefused(const Plate& plate) {
    for (const Mode& mode : {kFixed, kAdaptive}) {
      SCOPED_TRACE(mode.name);
      PlateRun run(plate, GetParam(), mode);
      ASSERT_EQ(run.evolve(), ARK_ILL_INPUT) << run.message();
      EXPECT_TRUE(mentions(run.message(), "fD"));
      EXPECT_EQ(run.evolve(), ARK_ILL_INPUT) << "a second try got through";
      // No step that it spoilt was kept.
      PlateRun plain(plate, Form::kPlain, mode);
      ASSERT_FALSE(run.use(Form::kPlain) || run.evolve() || plain.evolve());
      EXPECT_LE(maxDifference(run.values(), plain.values()),
                mode.step > 0 ? kAgreement : 10 * kRtol);
    }
  }

  static void expectRefused(Real Mistakes::*factor, Real value, Plate plate = {}) {
    plate.mistakes.*factor = value;
    expectRefused(plate);
  }

  static void expectRefusedWith(Stencil used, Stencil right) {
    Plate plate = {24, 4, right};
    plate.mistakes.used = &used;
    expectRefused(plate);
  }

  // A grid so small that each stage takes all its rows in one call comes to no harm.
  static void expectRefusedIfDeclared(Stencil declared, Stencil right) {
    Plate plate = {500, 4, right};
    plate.mistakes.declared = &declared;
    expectRefused(plate);
    Mode mode = kFixed;
    mode.step = kEnd;
    for (plate.rows = 8; plate.rows < 140; plate.rows += 4) {
      PlateRun run(plate, GetParam(), mode);
      PlateRun plain(plate, Form::kPlain, mode);
      if (run.evolve() == ARK_ILL_INPUT) continue;
      ASSERT_OK(plain.evolve());
      EXPECT_LE(maxDifference(run.values(), plain.values()), kAgreement) << plate.rows << " rows";
    }
  }

  static void expectAccepted(const Plate& plate) {
    for (const Mode& mode : {kFixed, kAdaptive}) {
      PlateRun run(plate, GetParam(), mode);
      expectPlainAnswer(run, mode);
    }
  }
};
class WholeStage : public Callback {};
class Rows : public Callback {};

INSTANTIATE_TEST_SUITE_P(, Callback, testing::Values(Form::kStage, Form::kRange, Form::kStageRange),
                         testing::PrintToStringParamName());
INSTANTIATE_TEST_SUITE_P(, WholeStage, testing::Values(Form::kStage, Form::kStageRange),
                         testing::PrintToStringParamName());
INSTANTIATE_TEST_SUITE_P(, Rows, testing::Values(Form::kRange, Form::kStageRange),
                         testing::PrintToStringParamName());

Plate startingAt(Real mean, Real ripple) { return {24, 4, {}, mean, ripple}; }

TEST_P(Callback, WithTheWrongSignIsRefused) { expectRefused(&Mistakes::of_f, -1); }
TEST_P(Callback, ThatIsSlightlyOffIsRefused) {
  expectRefused(&Mistakes::of_f, 1 + byPrecision(1e-3, 0.1));
}
TEST_P(Callback, ThatMissesOneEntryOfManyIsRefused) {
  expectRefused(&Mistakes::of_last_f, 0, {100, 50});
}
TEST_P(Callback, WithAnotherReachThanFdIsRefused) { expectRefusedWith({1, true}, {2, true}); }
TEST_P(Callback, WithOtherEndsThanFdIsRefused) { expectRefusedWith({1, false}, {1, true}); }

// Any diffusivity leaves a constant state alone.
TEST_P(Callback, ThatIsWrongOnlyOnceTheStateVariesIsRefused) {
  expectRefused(&Mistakes::of_f, Real(0.5), startingAt(1, 0));
  expectRefused(&Mistakes::of_f, Real(0.5), startingAt(0, 0));
}

TEST_P(Callback, ThatIsWrongIsRefusedHoweverLongTheStateWasConstant) {
  Plate plate = startingAt(1, 0);
  plate.mistakes.of_f = Real(0.5);
  for (int steps = 40; steps < 80; steps += 4) {
    Mode mode = kFixed;
    mode.step = kEnd / Real(steps);
    PlateRun run(plate, GetParam(), mode);
    EXPECT_EQ(run.evolve(Real(0.6) * kEnd), ARK_ILL_INPUT) << steps;
  }
}

TEST_P(Callback, IsCheckedAgainWhenItIsSetAgain) {
  PlateRun run({}, GetParam(), kAdaptive);
  ASSERT_OK(run.evolve(kEnd / 2));
  run.plate.mistakes.of_f = Real(0.5);
  ASSERT_OK(run.use(GetParam()));
  EXPECT_EQ(run.evolve(), ARK_ILL_INPUT);
}

// At first the plate has no forcing.
TEST_P(WholeStage, ThatForgetsGIsRefused) { expectRefused(&Mistakes::of_g, 0); }
TEST_P(WholeStage, ThatForgetsZIsRefused) { expectRefused(&Mistakes::of_z, 0); }
TEST_P(WholeStage, ThatForgetsYIsRefused) { expectRefused(&Mistakes::of_y, 0); }
TEST_P(WholeStage, ThatForgetsATermIsRefusedFromAStateOfZero) {
  for (const auto factor : {&Mistakes::of_y, &Mistakes::of_z, &Mistakes::of_g}) {
    expectRefused(factor, 0, startingAt(0, 0));
  }
}

TEST_P(Rows, ThatReachFurtherThanDeclaredAreRefused) {
  expectRefusedIfDeclared({1, true}, {2, true});
  expectRefusedIfDeclared({0, false}, {1, false});
}
TEST_P(Rows, ThatWrapRoundUndeclaredAreRefused) { expectRefusedIfDeclared({1, false}, {1, true}); }

TEST_P(Callback, ThatRoundsDifferentlyIsAccepted) {
  Plate plate;
  plate.mistakes = {1 + kEps, 1 - kEps, 1 + 4 * kEps, 1 - kEps};
  expectAccepted(plate);
}

TEST_P(Callback, IsAcceptedFromAStateThatIsZeroOrConstantOrNearlySo) {
  expectAccepted(startingAt(0, 0));
  expectAccepted(startingAt(1, 0));
  expectAccepted(startingAt(byPrecision(1e8, 1e3), Real(0.25)));
}

TEST_P(Callback, IsAcceptedWhereFdNeedsAPositiveState) {
  Plate plate = startingAt(Real(1e-12), Real(0.5e-12));
  plate.fails_unless_positive = true;
  // The source's start would take an adaptive run's stages below zero.
  PlateRun run(plate, GetParam(), kFixed);
  EXPECT_OK(run.evolve(kStep)) << run.message();
}

}  // namespace
}  // namespace stages
