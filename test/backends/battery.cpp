#include "test/backends/battery.hpp"

namespace backends {
namespace {

void useLender(ExtSTSStepper stepper, const Backend& backend) {
  if (backend.lender) {
    EXPECT_OK(ExtSTSStepper_SetLender(stepper, backend.lender));
  }
}

void applyStepperMode(ExtSTSStepper stepper, const Mode& mode) {
  const int codes[] = {
      ExtSTSStepper_SetKernelName(stepper, mode.kernel),
      mode.by_stages ? ExtSTSStepper_SetStageFn(stepper, Ring::stage) : ARK_SUCCESS,
      mode.method ? ExtSTSStepper_SetMethodName(stepper, mode.method) : ARK_SUCCESS,
      mode.radius_given ? ExtSTSStepper_SetSpectralRadius(stepper, kRadius) : ARK_SUCCESS};
  for (const int code : codes) EXPECT_OK(code);
}

SUNNonlinearSolver newBlockSolver(N_Vector y, const Backend& backend, const Mode& mode) {
  return backend.lender
             ? ExtSTSBlockSolver_CreateWithLender(Ring::fi, nullptr, y, kSpecies, mode.layout,
                                                  backend.lender, y->sunctx)
             : ExtSTSBlockSolver_Create(Ring::fi, nullptr, y, kSpecies, mode.layout, y->sunctx);
}

const Answer& serialAnswer(sunindextype points, Mode mode) {
  static std::map<std::string, Answer> known;
  // The integrator's own choice of table depends on whether there is a stage callback.
  mode.by_stages = mode.by_stages && !mode.table;
  const std::string key = testing::PrintToString(std::tuple(
      points, mode.step, mode.radius_given, int(mode.reaction), int(mode.layout),
      std::string(mode.kernel) + (mode.table ? mode.table : "") + (mode.method ? mode.method : ""),
      mode.bare, mode.by_stages));
  if (!known.count(key)) {
    const Context ctx;
    known[key] = answerOn(serialBackend(points, ctx), mode);
  }
  return known[key];
}

void expectGmresRefused(const Backend& backend, const Mode& mode) {
  RingRun run(backend, mode);
  EXPECT_EQ(run.evolveQuietly(kEnd), ARK_ILL_INPUT);
  const std::string message = run.message();
  EXPECT_TRUE(mentions(message, "N_VProd") || mentions(message, "N_VDotProd") ||
              mentions(message, "N_VGetLength"))
      << message;
}

}  // namespace

std::vector<const char*> tableNames(MRISTEP_METHOD_TYPE type) {
  std::vector<const char*> names;
  while (const char* name = ExtSTSCoupling_Name(int(names.size()), type)) names.push_back(name);
  return names;
}

void applyMode(ExtSTS mem, const Mode& mode) {
  ExtSTSStepper stepper = nullptr;
  EXPECT_OK(ExtSTS_GetStepper(mem, &stepper));
  applyStepperMode(stepper, mode);
  EXPECT_OK(mode.table ? ExtSTS_SetTableName(mem, mode.table) : ARK_SUCCESS);
  EXPECT_OK(ExtSTS_SetTolerances(mem, kRtol, kRtol / 100));
  EXPECT_OK(ExtSTS_SetFixedStep(mem, mode.step));
  EXPECT_OK(ExtSTS_SetBlockLayout(mem, mode.layout));
  if (mode.reaction == Reaction::kUndeclared) return;
  EXPECT_OK(ExtSTS_SetBlockSize(mem, mode.reaction == Reaction::kBlocks ? kSpecies : 0));
}

std::string messageOf(ExtSTS mem) {
  const char* text = "";
  ExtSTS_GetErrorMessage(mem, &text);
  return text;
}

RingRun::RingRun(const Backend& backend, const Mode& mode) : ring{backend, mode.layout} {
  const ARKRhsFn fi = mode.reaction == Reaction::kExplicit ? nullptr : Ring::fi;
  mem = ExtSTS_Create(Ring::fd, Ring::fe, fi, 0, y, y->sunctx);
  EXPECT_OK(ExtSTS_GetStepper(mem, &stepper));
  EXPECT_OK(ExtSTS_SetUserData(mem, &ring));
  useLender(stepper, backend);
  applyMode(mem, mode);
}

int RingRun::evolveQuietly(Real tout) {
  int code = 0;
  stderrOf([&] { code = evolve(tout); });
  return code;
}

std::string RingRun::kernel() const {
  const char* name = "";
  ExtSTSStepper_GetKernelName(stepper, &name);
  return name;
}

std::map<std::string, long> RingRun::counters() const {
  std::map<std::string, long> c;
  ExtSTS_GetNumSteps(mem, &c["steps"]);
  ExtSTS_GetNumStepAttempts(mem, &c["attempts"]);
  ExtSTS_GetNumErrTestFails(mem, &c["error fails"]);
  ExtSTS_GetNumStepSolveFails(mem, &c["solve fails"]);
  ExtSTS_GetNumNonlinSolvIters(mem, &c["iterations"]);
  ExtSTS_GetNumRhsEvals(mem, &c["fD"], &c["fE"], &c["fI"]);
  ExtSTSStepper_GetNumRadiusUpdates(stepper, &c["radius updates"]);
  ExtSTSStepper_GetNumRadiusRhsEvals(stepper, &c["radius fD"]);
  return c;
}

BareRingRun::BareRingRun(const Backend& backend, const Mode& mode)
    : ring{backend, mode.layout}, stepper(ExtSTSStepper_Create(Ring::fd, 0, y, y->sunctx)) {
  EXPECT_OK(ExtSTSStepper_SetUserData(stepper, &ring));
  useLender(stepper, backend);
  applyStepperMode(stepper, mode);
  const bool blocks = mode.reaction == Reaction::kBlocks;
  const Coupling table =
      ExtSTSCoupling_LoadByName(mode.table, blocks ? MRISTEP_IMEX : MRISTEP_EXPLICIT);
  MRIStepInnerStepper inner = nullptr;
  EXPECT_OK(ExtSTSStepper_GetInner(stepper, &inner));
  mri = MRIStepCreate(Ring::fe, blocks ? Ring::fi : nullptr, 0, y, inner, y->sunctx);
  solver = blocks ? newBlockSolver(y, ring.backend, mode) : nullptr;
  const int codes[] = {MRIStepSetCoupling(mri, table), ARK(SetUserData)(mri, &ring),
                       ARK(SetFixedStep)(mri, mode.step),
                       blocks ? ARK(SetNonlinearSolver)(mri, solver) : ARK_SUCCESS};
  for (const int code : codes) EXPECT_OK(code);
}

Answer answerOf(RingRun& run) {
  Answer answer;
  EXPECT_OK(ExtSTS_RootInit(run.mem, 1, Ring::meanPasses));
  EXPECT_OK(run.evolve(Real(1e-7)));
  answer.states.push_back(run.values());
  EXPECT_EQ(run.evolve(kEnd), ARK_ROOT_RETURN);
  answer.root_time = run.t;
  EXPECT_OK(run.evolve(kEnd));
  answer.states.push_back(run.values());
  EXPECT_OK(ExtSTS_GetNumSteps(run.mem, &answer.steps));
  return answer;
}

Answer answerOf(BareRingRun& run) {
  Answer answer;
  for (const Real tout : {kEnd / 2, kEnd}) {
    EXPECT_OK(run.evolve(tout));
    answer.states.push_back(run.ring.backend.read(run.y));
  }
  EXPECT_OK(ARK(GetNumSteps)(run.mri, &answer.steps));
  return answer;
}

Answer answerOn(const Backend& backend, const Mode& mode) {
  if (mode.bare) {
    BareRingRun run(backend, mode);
    return answerOf(run);
  }
  RingRun run(backend, mode);
  return answerOf(run);
}

void expectSerialAnswer(const Backend& backend, const Mode& mode, const Answer& answer) {
  const Answer& serial = serialAnswer(backend.points, mode);
  const Ring ring = {backend, mode.layout};
  EXPECT_EQ(answer.steps, serial.steps);
  EXPECT_NEAR(answer.root_time, serial.root_time, kAgreement);
  for (size_t i = 0; i < serial.states.size(); i++) {
    EXPECT_LE(maxDifference(ring.shareOf(serial.states[i]), answer.states[i]), kAgreement) << i;
  }
}

void expectRightEnd(const RingRun& run, const Mode& mode) {
  const Values& serial = serialAnswer(run.ring.backend.points, mode).states.back();
  EXPECT_EQ(run.t, kEnd);
  EXPECT_LE(maxDifference(run.values(), run.ring.shareOf(serial)), 10 * kRtol);
}

void expectBlocksRefused(const Backend& backend, Mode mode, const char* complaint) {
  mode.reaction = Reaction::kGmres;
  const RingRun run(backend, mode);
  const auto refuse = [&] {
    if (mode.bare) {
      EXPECT_FALSE(NonlinearSolver(newBlockSolver(run.y, backend, mode)));
    } else {
      EXPECT_EQ(ExtSTS_SetBlockSize(run.mem, kSpecies), ARK_ILL_INPUT);
    }
  };
  EXPECT_TRUE(mentions(stderrOf(refuse), complaint));
}

void checkBackend(const Backend& backend, const Mode& mode) {
  if (mode.reaction == Reaction::kBlocks && !backend.has_arrays) {
    expectBlocksRefused(backend, mode, "array");
  } else if (mode.reaction == Reaction::kGmres && !backend.has_gmres_operations) {
    expectGmresRefused(backend, mode);
  } else {
    expectSerialAnswer(backend, mode, answerOn(backend, mode));
  }
}

}  // namespace backends
