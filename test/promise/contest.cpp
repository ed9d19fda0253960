#include "test/promise/contest.hpp"

#include <sunlinsol/sunlinsol_band.h>

#include "test/support/fixtures.hpp"

#ifdef HAVE_CVODES
#include <cvodes/cvodes.h>
#else
#include <cvode/cvode.h>
#endif

namespace promise {

using namespace support;

namespace {

// One run's vectors, and the user data of its callbacks.
struct Job {
  const Medium& medium;
  long most_calls;
  double tightening = 1;
  long calls[Medium::kAll + 1] = {};
  Context ctx = {};
  Vector y = vectorOf(medium.initialState());
  Vector atol = vectorOf(absoluteTolerances());
  Vector signs = vectorOf(Numbers(medium.length(), 1));

  Vector vectorOf(const Numbers& numbers) const { return serial(numbers, ctx); }
  Numbers absoluteTolerances() const {
    Numbers each(medium.length());
    for (int i = 0; i < medium.length(); i++) each[i] = medium.atol * medium.unitOf(i) / tightening;
    return each;
  }

  template <int parts>
  static int call(double t, N_Vector y, N_Vector f, void* data) {
    Job* job = static_cast<Job*>(data);
    job->medium.evaluate(parts, t, N_VGetArrayPointer(y), N_VGetArrayPointer(f));
    return ++job->calls[parts] > job->most_calls ? -1 : 0;
  }
  ARKRhsFn fe() const { return medium.hasFe() ? call<Medium::kExplicit> : nullptr; }
  ARKRhsFn fi() const { return medium.in_fi ? call<Medium::kImplicit> : nullptr; }
  double end() const { return medium.end * medium.time_unit; }

  Run through(const std::function<int(double tout, double* t)>& evolve) {
    Run run;
    double t = 0;
    run.message = stderrOf([&] {
      for (int i = 1; i <= medium.outputs; i++) {
        if (evolve(i == medium.outputs ? end() : end() * i / medium.outputs, &t) < 0) break;
        run.states.push_back(valuesOf(y));
      }
    });
    run.finished = int(run.states.size()) == medium.outputs;
    run.calls = *std::max_element(std::begin(calls), std::end(calls));
    return run;
  }
};

int reachOf(const Medium& medium) {
  return medium.more_flux ? 2 * medium.species() - 1 : medium.species();
}

int setUpStepper(ExtSTSStepper stepper, const Medium& medium, const SetUp& set_up) {
  return (!set_up.method.empty() && ExtSTSStepper_SetMethodName(stepper, set_up.method.c_str())) ||
         (set_up.solves && (ExtSTSStepper_SetBandwidth(stepper, reachOf(medium), reachOf(medium)) ||
                            ExtSTSStepper_SetMaxStages(stepper, 4)));
}

Run byCvode(const Medium& medium, double tightening) {
  Job job = {medium, tightening > 1 ? 300000 : 100000, tightening};
  const int reach = reachOf(medium);
  const Matrix matrix = SUNBandMatrix(medium.length(), reach, reach, job.ctx);
  const LinearSolver solver = SUNLinSol_Band(job.y, matrix, job.ctx);
  const Owned<void*, CVodeFree> mem = CVodeCreate(CV_BDF, job.ctx);
  if (CVodeInit(mem, Job::call<Medium::kAll>, 0, job.y) || CVodeSetUserData(mem, &job) ||
      CVodeSVtolerances(mem, medium.rtol / tightening, job.atol) ||
      CVodeSetLinearSolver(mem, solver, matrix) || CVodeSetMaxNumSteps(mem, -1) ||
      CVodeSetMaxHnilWarns(mem, -1) || CVodeSetStopTime(mem, job.end()) ||
      (medium.stays_positive && tightening == 1 && CVodeSetConstraints(mem, job.signs)))
    return {};
  return job.through([&](double tout, double* t) { return CVode(mem, tout, job.y, t, CV_NORMAL); });
}

Run byIntegrator(Job& job, const SetUp& set_up) {
  const Medium& medium = job.medium;
  const Integrator mem =
      ExtSTS_Create(Job::call<Medium::kDiffusion>, job.fe(), job.fi(), 0, job.y, job.ctx);
  ExtSTSStepper stepper = nullptr;
  if (ExtSTS_SetUserData(mem, &job) || ExtSTS_SetVectorTolerances(mem, medium.rtol, job.atol) ||
      ExtSTS_SetStopTime(mem, job.end()) || ExtSTS_GetStepper(mem, &stepper) ||
      (job.fi() && set_up.declares_blocks && ExtSTS_SetBlockSize(mem, medium.species())) ||
      (medium.stays_positive && ExtSTS_SetConstraints(mem, job.signs)) ||
      (!set_up.table.empty() && ExtSTS_SetTableName(mem, set_up.table.c_str())) ||
      setUpStepper(stepper, medium, set_up))
    return {};
  Run run = job.through(
      [&](double tout, double* t) { return ExtSTS_Evolve(mem, tout, job.y, t, ARK_NORMAL); });
  if (set_up.prints_statistics) ExtSTS_PrintAllStats(mem, stdout, SUN_OUTPUTFORMAT_TABLE);
  return run;
}

// Its dense output is linear, so each output is a stop time.
Run byMRIStep(Job& job, const SetUp& set_up) {
  const Medium& medium = job.medium;
  cloneAsZeros(job.y);
  const Stepper stepper = ExtSTSStepper_Create(Job::call<Medium::kDiffusion>, 0, job.y, job.ctx);
  const ARKRhsFn fi = job.fi(), fe = fi ? job.fe() : Job::call<Medium::kExplicit>;
  const Coupling table = ExtSTSCoupling_LoadByName(set_up.table.c_str(), !fi  ? MRISTEP_EXPLICIT
                                                                         : fe ? MRISTEP_IMEX
                                                                              : MRISTEP_IMPLICIT);
  const NonlinearSolver blocks = fi ? ExtSTSBlockSolver_Create(fi, nullptr, job.y, medium.species(),
                                                               EXTSTS_LAYOUT_INTERLEAVED, job.ctx)
                                    : nullptr;
  MRIStepInnerStepper inner = nullptr;
  if (ExtSTSStepper_GetInner(stepper, &inner) || ExtSTSStepper_SetUserData(stepper, &job))
    return {};
  const Owned<void*, ARK(Free)> mri = MRIStepCreate(fe, fi, 0, job.y, inner, job.ctx);
  if (MRIStepSetCoupling(mri, table) || ARK(SetUserData)(mri, &job) ||
      ARK(SVtolerances)(mri, medium.rtol, job.atol) || ARK(SetMaxNumSteps)(mri, 100000) ||
      (fi && ARK(SetNonlinearSolver)(mri, blocks)) || ExtSTSStepper_Attach(stepper, mri) ||
      setUpStepper(stepper, medium, set_up))
    return {};
  return job.through([&](double tout, double* t) {
    return ARK(SetStopTime)(mri, tout) ? -1 : ARK(Evolve)(mri, tout, job.y, t, ARK_NORMAL);
  });
}

}  // namespace

// A second run, ten times looser than the reference, shows how good that is.
Contest::Contest(Medium medium) : medium_(std::move(medium)) {
  const double tightening = std::min(std::max(1e4, medium_.rtol / 1e-9), medium_.rtol / 1e-12);
  reference_ = byCvode(medium_, tightening);
  has_reference_ = reference_.finished && errorOf(byCvode(medium_, tightening / 10)) < 2;
  peer_ = byCvode(medium_, 1);
  peer_.error = errorOf(peer_);
}

double Contest::errorOf(const Run& run) const {
  if (!run.finished || !reference_.finished) return INFINITY;
  double worst = 0;
  for (size_t k = 0; k < run.states.size(); k++) {
    double squares = 0;
    for (int i = 0; i < medium_.length(); i++) {
      const double exact = reference_.states[k][i];
      const double tolerance = medium_.rtol * std::abs(exact) + medium_.atol * medium_.unitOf(i);
      squares += std::pow((run.states[k][i] - exact) / tolerance, 2);
    }
    worst = std::isnan(squares) ? INFINITY : std::max(worst, std::sqrt(squares / medium_.length()));
  }
  return worst;
}

Run Contest::ours(const SetUp& set_up, long most_calls) const {
  Job job = {medium_, most_calls};
  Run run = set_up.under_mristep ? byMRIStep(job, set_up) : byIntegrator(job, set_up);
  run.error = errorOf(run);
  return run;
}

Run Contest::alone(const Medium& medium, long most_calls) {
  Job job = {medium, most_calls};
  return byIntegrator(job, {});
}

bool Contest::keepsPromise(const Run& run, const SetUp& set_up) const {
  if (!run.finished) return !set_up.isDefault() && !run.message.empty();
  return run.error <= std::max(20.0, peerIsRight() ? 3 * peer_.error : 0);
}

}  // namespace promise
