// Nonlinear diffusion on a grid of rows, with each form of the diffusion callback and with mistakes
// that can be turned on in all of them but fD.
#pragma once

#include <mutex>
#include <set>
#include <thread>

#include "test/stages/schemes.hpp"

namespace stages {

enum class Form { kPlain, kStage, kRange, kStageRange };
void PrintTo(Form form, std::ostream* out);

// How far the rows are coupled, and whether round the ends.
struct Stencil {
  int reach = 1;
  bool periodic = true;
};

struct Plate {
  sunindextype rows = 24, columns = 4;
  Stencil stencil = {};
  Real mean = 1, ripple = Real(0.25);  // of the state at t = 0
  bool fails_unless_positive = false;

  // The callbacks are right while these factors are 1, and the stencils are unset.
  struct Mistakes {
    Real of_y = 1, of_z = 1, of_f = 1, of_g = 1;
    Real of_last_f = 1;
    const Stencil* used = nullptr;
    const Stencil* declared = nullptr;
  } mistakes = {};
};

struct PlateRun {
  Context ctx;
  Plate plate;
  Vector y;
  Real t = 0;
  Integrator mem;
  ExtSTSStepper stepper = nullptr;

  // The rows that each form was asked for, and the threads that asked.
  std::map<Form, long> rows_done;
  std::set<std::thread::id> callers;
  // Gives the flag of each call but those of fD, one at a time. Any but 0 leaves a NaN behind.
  std::function<int(Real t, sunindextype first_row, sunindextype end_row)> flag = {};
  std::mutex lock;

  using MakeBackend = std::function<Backend(sunindextype points, SUNContext ctx)>;
  PlateRun(const Plate& problem, Form form, const Mode& mode,
           const MakeBackend& make = serialBackend);

  int use(Form form);
  int evolve(Real tout = kEnd);  // prints no error
  Values values() const { return valuesOf(y); }
  std::string message() const { return messageOf(mem); }
  long count(int (*getter)(ExtSTS, long*)) const;
};

// The run goes to kEnd, in the steps and to the values of one with the plain callback.
void expectPlainAnswer(PlateRun& run, const Mode& mode);

}  // namespace stages
