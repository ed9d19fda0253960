// Times the defaults on the 2D Brusselator, beside CVODE at the same error and beside the card's
// bandwidth.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <memory>
#include <vector>

#include "benchmark/curve.h"
#include "common/options.h"
#include "common/progress.h"
#include "gpu/solvers.hpp"
#include "problems/releases.h"

namespace gpu {
namespace {

using Vector = std::unique_ptr<_generic_N_Vector, decltype(&N_VDestroy)>;

struct Settings {
  int grid = 0, repeats = 5;
  double rtol = 1e-4, end_time = Brusselator::kEndTime, seconds = 360;
};

// The bytes a second of the fastest of some copies between two vectors.
double measureBandwidth(const Brusselator& model, SUNContext ctx) {
  constexpr int kTries = 5, kCopies = 10;
  const Vector from(model.newState(ctx), N_VDestroy), to(model.newState(ctx), N_VDestroy);
  if (!from || !to) return NAN;
  const size_t bytes = sizeof(Real) * N_VGetLength(from.get());
  double best = INFINITY;
  for (int i = 0; i < kTries; i++) {
    const double start = wallSeconds();
    for (int copy = 0; copy < kCopies; copy++) {
      static_cast<void>(GPU(MemcpyAsync)(N_VGetDeviceArrayPointer(to.get()),
                                         N_VGetDeviceArrayPointer(from.get()), bytes,
                                         GPU(MemcpyDeviceToDevice), model.stream));
    }
    if (GPU(StreamSynchronize)(model.stream) != GPU(Success)) return NAN;
    best = std::min(best, wallSeconds() - start);
  }
  return 2.0 * kCopies * static_cast<double>(bytes) / best;
}

struct Entrant {
  const char* name;
  Result (*solve)(Task);
  double rtol;
  Result result = {};
  std::vector<double> times = {}, errors = {};
};

// The runs on one grid.
class Contest {
 public:
  Contest(const Brusselator& model, const Settings& settings, SUNContext ctx)
      : model_(model), settings_(settings), ctx_(ctx) {}

  // Repeats the runs in turn for as long as that ends before the deadline. False if one fails.
  bool measure(double deadline) {
    Entrant reference = {"reference", solveWithCvode,
                         std::max(settings_.rtol / 1e4, 100.0 * SUN_UNIT_ROUNDOFF)};
    reference_ = run(reference);
    const double start = wallSeconds();
    for (Entrant& ours : entrants_) {
      if (!reference_ || !run(ours)) return false;
    }
    if (!addRivals()) return false;
    const double round = wallSeconds() - start;
    for (int i = 1; i < settings_.repeats && wallSeconds() + round < deadline; i++) {
      for (Entrant& entrant : entrants_) {
        if (!run(entrant)) return false;
      }
    }
    return addRivals();  // CVODE's sums on a GPU do not repeat, so neither do its errors
  }

  void print(double bandwidth) const {
    std::vector<Result> rivals;
    for (size_t i = kOurs; i < entrants_.size(); i++) rivals.push_back(entrants_[i].result);
    for (size_t i = 0; i < entrants_.size(); i++) {
      const Entrant& entrant = entrants_[i];
      const Result& run = entrant.result;
      std::printf("%5d  %-14s %8.1e %8.1e %6ld %8ld %4zu %9.3f", model_.n, entrant.name,
                  entrant.rtol, run.error, run.counts.steps,
                  i < kOurs ? run.counts.fd : run.counts.iterations, entrant.times.size(),
                  run.seconds);
      if (i < kOurs) {
        const Bracket bracket =
            findBracket(rivals.data(), static_cast<int>(rivals.size()), run.error);
        const double stage_bytes = 4.0 * sizeof(Real) * Brusselator::kSpecies * model_.n * model_.n;
        std::printf(" %8.2f", timeAtError(rivals.data(), bracket, run.error) / run.seconds);
        if (entrant.solve != solveOnGrid)
          std::printf(" %8.0f%%", 100 * stage_bytes * static_cast<double>(run.counts.fd) /
                                      run.seconds / bandwidth);
      }
      std::printf("\n");
    }
    std::fflush(stdout);
  }

 private:
  static constexpr size_t kOurs = 3;

  // CVODE's runs reach from a looser error than ours to a tighter one.
  bool addRivals() {
    constexpr size_t kMostRivals = 11;
    double tightest = INFINITY;
    for (size_t i = 0; i < kOurs; i++) tightest = std::min(tightest, entrants_[i].result.error);
    for (size_t rung = entrants_.size() - kOurs; rung < kMostRivals; rung++) {
      if (rung > 0 && entrants_.back().result.error <= tightest) break;
      const double rtol = settings_.rtol * std::pow(10, (3 - static_cast<double>(rung)) / 2);
      if (!run(entrants_.emplace_back(Entrant{"CVODE", solveWithCvode, rtol}))) return false;
    }
    return true;
  }

  // Returns the answer; none on failure.
  Vector run(Entrant& entrant) const {
    progressShow("%d x %d: %s at rtol %.1e", model_.n, model_.n, entrant.name, entrant.rtol);
    Vector y(model_.newState(ctx_), N_VDestroy);
    const Task task = {model_, static_cast<Real>(settings_.end_time),
                       static_cast<Real>(entrant.rtol), y.get()};
    if (y) entrant.result = entrant.solve(task);
    progressClear();
    if (!y || entrant.result.outcome != RUN_FINISHED) return {nullptr, N_VDestroy};
    entrant.times.push_back(entrant.result.seconds);
    entrant.result.seconds = median(entrant.times.data(), static_cast<int>(entrant.times.size()));
    GPU_VECTOR(N_VCopyFromDevice)(y.get());
    if (!reference_) return y;
    entrant.errors.push_back(relativeRmsError(y.get(), reference_.get()));
    entrant.result.error = median(entrant.errors.data(), static_cast<int>(entrant.errors.size()));
    return y;
  }

  Brusselator model_;
  Settings settings_;
  SUNContext ctx_;
  Vector reference_ = {nullptr, N_VDestroy};
  std::vector<Entrant> entrants_ = {{"plain callback", solveWithPlainCallback, settings_.rtol},
                                    {"stage callback", solveWithStageCallback, settings_.rtol},
                                    {"grid", solveOnGrid, settings_.rtol}};
};

bool runAll(const Settings& settings, SUNContext ctx) {
  const std::vector<int> grids =
      settings.grid ? std::vector{settings.grid} : std::vector{512, 2048, 4096};
  const double deadline = wallSeconds() + settings.seconds;
  const Stream stream;
  const double bandwidth = measureBandwidth({grids.back(), stream}, ctx);
  std::printf(
      "A copy of %d x %d nodes moves %.0f GB/s.\n"
      "error: relative RMS. work: calls of fD, or GMRES's iterations. Each is a median over the "
      "runs.\n"
      "lead: CVODE's time at the same error over ours.\n"
      "bandwidth: four vectors for each call of fD, over the whole run's time, as a share of the "
      "copy's.\n\n"
      " grid  solver             rtol    error  steps     work runs   seconds     lead bandwidth\n",
      grids.back(), grids.back(), bandwidth / 1e9);
  for (size_t i = 0; i < grids.size(); i++) {
    if (wallSeconds() > deadline) return std::printf("No time is left for larger grids.\n") > 0;
    Contest contest({grids[i], stream}, settings, ctx);
    // Most of the time is kept for the largest grid.
    const double share = i + 1 < grids.size() ? 0.2 : 1;
    if (!contest.measure(wallSeconds() + share * (deadline - wallSeconds()))) {
      std::fprintf(stderr, "A run on %d x %d nodes failed, or ran out of memory\n", grids[i],
                   grids[i]);
      return false;
    }
    contest.print(bandwidth);
  }
  return true;
}

}  // namespace
}  // namespace gpu

int main(int argc, char** argv) {
  gpu::Settings settings;
  const Option options[] = {
      {.name = "grid",
       .help = "Nodes on a side, best a power of 2, in place of 512, 2048 and 4096",
       .integer = &settings.grid,
       .min = 4,
       .max = 16384},
      {.name = "repeats",
       .help = "The most runs of each solver",
       .integer = &settings.repeats,
       .min = 1,
       .max = MAX_REPEATS},
      {.name = "rtol",
       .help = "Our relative tolerance",
       .real = &settings.rtol,
       .min = 1e-8,
       .max = 1e-2},
      {.name = "end-time",
       .help = "Where to stop",
       .real = &settings.end_time,
       .min = 1e-9,
       .max = 1e6},
      {.name = "seconds",
       .help = "After this long, no repeat or grid is begun",
       .real = &settings.seconds,
       .min = 1,
       .max = 1e6},
      {}};
  const Option* tables[] = {options, nullptr};
  const int status =
      parseOptions("Times the 2D Brusselator on a GPU.", tables, argc, argv, stdout, stderr);
  if (status != OPTIONS_ACCEPTED) return status;
  if (!gpu::haveDevice()) {
    std::fputs("extsts_gpu_benchmark: no GPU was found\n", stderr);
    return 1;
  }
  SUNContext ctx = nullptr;
  const bool ok = SUNContext_Create(NO_COMMUNICATOR, &ctx) == 0 && gpu::runAll(settings, ctx);
  SUNContext_Free(&ctx);
  return ok ? 0 : 1;
}
