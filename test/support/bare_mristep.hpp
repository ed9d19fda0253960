// A user's own MRIStep around our inner stepper, on a serial vector.
#pragma once

#include "test/support/fixtures.hpp"

namespace support {

struct BareMRIStep {
  Context ctx;
  Terms terms;
  Vector y;
  Real t = 0;
  Stepper stepper;
  Owned<void*, ARK(Free)> mri;

  BareMRIStep(Terms problem, const Values& y0, const std::string& table)
      : terms(std::move(problem)),
        y(serial(y0, ctx)),
        stepper(ExtSTSStepper_Create(Terms::call<&Terms::fd>, 0, y, ctx)) {
    cloneAsZeros(y);
    MRIStepInnerStepper inner = nullptr;
    EXPECT_OK(ExtSTSStepper_GetInner(stepper, &inner));
    EXPECT_OK(ExtSTSStepper_SetUserData(stepper, &terms));
    mri =
        MRIStepCreate(terms.callback<&Terms::fe>(), terms.callback<&Terms::fi>(), 0, y, inner, ctx);
    const MRISTEP_METHOD_TYPE with_fi = terms.fe ? MRISTEP_IMEX : MRISTEP_IMPLICIT;
    const Coupling coupling =
        ExtSTSCoupling_LoadByName(table.c_str(), terms.fi ? with_fi : MRISTEP_EXPLICIT);
    EXPECT_OK(MRIStepSetCoupling(mri, coupling));
    EXPECT_OK(ARK(SetUserData)(mri, &terms));
    EXPECT_OK(ARK(SetMaxNumSteps)(mri, 100000));
  }

  int evolve(Real tout) { return ARK(Evolve)(mri, tout, y, &t, ARK_NORMAL); }
  Values values() const { return valuesOf(y); }
};

}  // namespace support
