/* The options for M y' = fD + fE + fI. */
#include "arkode_extsts/integrator/present.h"

/* y' is another function of y from now on. */
static Mass* changeMass(ExtSTS mem) {
  Diffusion* diffusion = &mem->stepper.fast.diffusion;
  extstsUnprepare(mem);
  extstsBreakHere(mem);
  extstsDropUpkeep(&diffusion->solves);
  if (diffusion->radius.source == RADIUS_PROVEN) diffusion->radius.source = RADIUS_ESTIMATED;
  extstsRadiusForget(&diffusion->radius, extstsPoolOf(&mem->work));
  mem->rough.exist = false;
  mem->work.mass = NULL;
  mem->mass.is_set_up = false;
  return &mem->mass;
}

int ExtSTS_SetMassMatrix(ExtSTS mem, SUNMatrix matrix) {
  REQUIRE_OBJECT(mem);
  Message why;
  const int code = extstsSetMassMatrix(&mem->mass, mem->work.space, matrix, &why);
  if (code != ARK_SUCCESS) return extstsReport(reporterOf(mem), code, __func__, "%s", why.text);
  changeMass(mem);
  return ARK_SUCCESS;
}

int ExtSTS_SetMassLinearSolver(ExtSTS mem, SUNLinearSolver solver, SUNMatrix matrix) {
  REQUIRE_OBJECT(mem);
  const Attached attached = {solver, matrix};
  Message why;
  REQUIRE(reporterOf(mem), !extstsCheckAttached(attached, mem->work.space, &why), "%s", why.text);
  extstsDropMass(changeMass(mem));
  mem->mass.attached = attached;
  return ARK_SUCCESS;
}

int ExtSTS_SetMassTimes(ExtSTS mem, ARKLsMassTimesSetupFn setup, ARKLsMassTimesVecFn times,
                        void* data) {
  REQUIRE_OBJECT(mem);
  REQUIRE(reporterOf(mem), times || !setup, "there is a setup function, but times is NULL");
  MassCallbacks* callbacks = &changeMass(mem)->callbacks;
  callbacks->times_setup = setup;
  callbacks->times = times;
  callbacks->times_data = data;
  return ARK_SUCCESS;
}

int ExtSTS_SetMassPreconditioner(ExtSTS mem, ARKLsMassPrecSetupFn setup,
                                 ARKLsMassPrecSolveFn solve) {
  REQUIRE_OBJECT(mem);
  REQUIRE(reporterOf(mem), solve || !setup, "there is a setup function, but solve is NULL");
  MassCallbacks* callbacks = &changeMass(mem)->callbacks;
  callbacks->precondition_setup = setup;
  callbacks->precondition = solve;
  return ARK_SUCCESS;
}

int ExtSTS_SetNodalTerms(ExtSTS mem, sunbooleantype fe, sunbooleantype fi) {
  REQUIRE_OBJECT(mem);
  Workspace* work = &mem->work;
  changeMass(mem);
  work->terms[extstsAsGiven(work, EXPLICIT)].is_nodal = fe;
  work->terms[extstsAsGiven(work, IMPLICIT)].is_nodal = fi;
  return ARK_SUCCESS;
}
