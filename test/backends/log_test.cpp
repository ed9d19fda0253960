// The log and the error handlers of the user's context, which SUNDIALS has from release 7.
#include <fstream>
#include <sstream>

#include "test/support/fixtures.hpp"

#if EXTSTS_SUNDIALS_AT_LEAST(7, 0)

namespace {

using namespace support;

// fE returns the flag once, in the first step that passes t = 0.5.
Terms failingOnce(int flag) {
  const Term fe = [flag](Real t, const Real* y, Real* f, sunindextype n) mutable {
    linear(-1)(t, y, f, n);
    return t > Real(0.5) ? std::exchange(flag, 0) : 0;
  };
  return {linear(-1), fe, linear(-1)};
}

TEST(TheUsersLog, KeepsEveryMessage) {
  const std::string path = "log_test_errors.txt";
  setenv("SUNLOGGER_ERROR_FILENAME", path.c_str(), 1);
  const std::string on_stderr = stderrOf([] {
    Simulation run(failingOnce(-1), {1});
    EXPECT_EQ(ExtSTS_SetTableName(run.mem, "FIRST_MISTAKE"), ARK_ILL_INPUT);
    EXPECT_OK(run.evolve(Real(0.1)));
    EXPECT_OK(ExtSTS_SetTableName(run.mem, "EXTSTS_IMEX43"));
    EXPECT_EQ(run.evolve(1), ARK_RHSFUNC_FAIL);
    EXPECT_OK(ExtSTS_Resize(run.mem, run.t, run.y));
    EXPECT_OK(run.evolve(1));
    EXPECT_EQ(ExtSTS_SetTableName(run.mem, "LAST_MISTAKE"), ARK_ILL_INPUT);
  });
  unsetenv("SUNLOGGER_ERROR_FILENAME");
  std::ostringstream log;
  log << std::ifstream(path).rdbuf();
  std::remove(path.c_str());
  const std::string text = SUNDIALS_LOGGING_LEVEL > 0 ? log.str() : on_stderr;
  for (const char* part : {"FIRST_MISTAKE", "fE", "LAST_MISTAKE"})
    EXPECT_TRUE(mentions(text, part));
  EXPECT_EQ(text.find('\0'), std::string::npos) << "the file was emptied under its writer";
}

struct Watched : Simulation {
  int alerts = 0;

  explicit Watched(int flag) : Simulation(failingOnce(flag), {1}) {
    const SUNErrHandlerFn count = [](int, const char*, const char*, const char*, SUNErrCode,
                                     void* self,
                                     SUNContext) { static_cast<Watched*>(self)->alerts++; };
    EXPECT_OK(SUNContext_PushErrHandler(ctx, count, this));
  }
};

TEST(TheUsersHandler, IsCalledOnceForEachOfOurErrors) {
  Watched run(-1);
  const std::pair<std::function<int()>, const char*> mistakes[] = {
      {[&] { return ExtSTS_SetTableName(run.mem, "NO_TABLE"); }, "NO_TABLE"},
      {[&] { return ExtSTSStepper_SetMethodName(run.stepper, "NO_METHOD"); }, "NO_METHOD"},
      {[&] { return run.evolve(1); }, "fE"}};
  for (const auto& mistake : mistakes) {
    run.alerts = 0;
    const std::string printed = stderrOf([&] { EXPECT_LT(mistake.first(), 0); });
    EXPECT_TRUE(mentions(printed, mistake.second));
    EXPECT_EQ(printed.find("ERROR"), printed.rfind("ERROR")) << printed;
    EXPECT_EQ(run.alerts, 1) << mistake.second;
  }
}

TEST(TheUsersHandler, IsNotCalledForARejectedStep) {
  Watched run(1);
  ASSERT_OK(ExtSTS_SetInitStep(run.mem, Real(0.4)));
  EXPECT_EQ(stderrOf([&] { EXPECT_OK(run.evolve(1)); }), "");
  EXPECT_GT(run.get(ExtSTS_GetNumErrTestFails), 0);
  EXPECT_GT(run.get(ExtSTS_GetNumStepSolveFails), 0);
  EXPECT_EQ(run.alerts, 0);
}

TEST(TheUsersHandler, IsStillTheLastOnePushedAfterARun) {
  Watched run(1);
  ASSERT_OK(run.evolve(1));
  ASSERT_OK(SUNContext_PopErrHandler(run.ctx));
  EXPECT_TRUE(mentions(stderrOf([&] { ExtSTS_SetTableName(run.mem, "NO_TABLE"); }), "NO_TABLE"));
  EXPECT_EQ(run.alerts, 0);
}

}  // namespace

#endif
