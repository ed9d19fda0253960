/* The options that let solves replace the stages. */
#include <sunmatrix/sunmatrix_sparse.h>

#include "arkode_extsts/stepper/stepper.h"

#define REQUIRE_ONE_ARRAY(stepper)                                                       \
  REQUIRE(                                                                               \
      &(stepper)->work->reporter, extstsIsOneHostArray(&(stepper)->work->space->survey), \
      "this needs a vector that is one host array; for others see ExtSTSStepper_SetLinearSolver")

static Couplings* changeCouplings(ExtSTSStepper stepper) {
  extstsDropUpkeep(&stepper->fast.diffusion.solves);
  stepper->changes++;
  return &stepper->fast.diffusion.solves.system.given;
}

static Couplings* clearPattern(ExtSTSStepper stepper) {
  Couplings* given = changeCouplings(stepper);
  extstsFreeSparse(&given->pattern);
  given->has_band = given->is_lost = false;
  return given;
}

int ExtSTSStepper_SetBandwidth(ExtSTSStepper stepper, sunindextype upper, sunindextype lower) {
  REQUIRE_OBJECT(stepper);
  const bool is_off = upper == -1 && lower == -1;
  REQUIRE(&stepper->work->reporter, is_off || (upper >= 0 && lower >= 0),
          "the bandwidths are %lld and %lld; they must not be negative, unless both are -1",
          (long long)upper, (long long)lower);
  if (!is_off) REQUIRE_ONE_ARRAY(stepper);
  const sunindextype most = stepper->work->space->survey.length - 1;
  Couplings* given = clearPattern(stepper);
  given->has_band = !is_off;
  given->widths = (Widths){upper < most ? upper : most, lower < most ? lower : most};
  return ARK_SUCCESS;
}

int ExtSTSStepper_SetSparsity(ExtSTSStepper stepper, SUNMatrix pattern) {
  REQUIRE_OBJECT(stepper);
  if (!pattern) return ExtSTSStepper_SetBandwidth(stepper, -1, -1);
  Reporter* reporter = &stepper->work->reporter;
  const sunindextype n = stepper->work->space->survey.length;
  Message why;
  REQUIRE_ONE_ARRAY(stepper);
  REQUIRE(reporter, SUNMatGetID(pattern) == SUNMATRIX_SPARSE,
          "the pattern must be a SUNSparseMatrix");
  REQUIRE(reporter, !extstsCheckMatrix(pattern, n, &why), "%s", why.text);
  Sparse copy;
  if (!extstsSparseOfMatrix(&copy, pattern, n))
    return extstsReport(reporter, ARK_MEM_FAIL, __func__, "out of memory, or over 2^31 entries");
  Couplings* given = clearPattern(stepper);
  given->pattern = copy;
  given->is_stencil = extstsIsStencil(&copy);
  given->pattern_format = SM_SPARSETYPE_S(pattern);
  return ARK_SUCCESS;
}

int ExtSTSStepper_SetLinearSolver(ExtSTSStepper stepper, SUNLinearSolver solver, SUNMatrix matrix) {
  REQUIRE_OBJECT(stepper);
  const Attached attached = {solver, matrix};
  Message why;
  REQUIRE(&stepper->work->reporter, !extstsCheckAttached(attached, stepper->work->space, &why),
          "%s", why.text);
  Couplings* given = changeCouplings(stepper);
  given->attached = attached;
  given->is_lost = false;
  return ARK_SUCCESS;
}

int ExtSTSStepper_SetJacFn(ExtSTSStepper stepper, ARKLsJacFn jac) {
  REQUIRE_OBJECT(stepper);
  changeCouplings(stepper)->jac = jac;
  return ARK_SUCCESS;
}

int ExtSTSStepper_SetJacTimes(ExtSTSStepper stepper, ARKLsJacTimesSetupFn setup,
                              ARKLsJacTimesVecFn times) {
  REQUIRE_OBJECT(stepper);
  REQUIRE(&stepper->work->reporter, times || !setup,
          "there is a setup function, but times is NULL");
  Couplings* given = changeCouplings(stepper);
  given->times_setup = setup;
  given->times = times;
  return ARK_SUCCESS;
}

int ExtSTSStepper_SetPreconditioner(ExtSTSStepper stepper, ARKLsPrecSetupFn setup,
                                    ARKLsPrecSolveFn solve) {
  REQUIRE_OBJECT(stepper);
  REQUIRE(&stepper->work->reporter, solve || !setup,
          "there is a setup function, but solve is NULL");
  Couplings* given = changeCouplings(stepper);
  given->precondition_setup = setup;
  given->precondition = solve;
  return ARK_SUCCESS;
}
