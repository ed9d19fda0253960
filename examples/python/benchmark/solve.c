/* A whole run as a C program would make it, with the terms that Python is given. */
#include <arkode_extsts/arkode_extsts.h>
#include <nvector/nvector_serial.h>
#include <sys/types.h>

#if SUNDIALS_VERSION_MAJOR < 7
#define SUN_COMM_NULL NULL
#endif

typedef int (*Term)(double t, const double* y, double* f, ssize_t n, const double* args);

typedef struct {
  const Term* terms;
  const double* args;
} Model;

static int evaluate(const Model* model, int term, double t, N_Vector y, N_Vector f) {
  return model->terms[term](t, NV_DATA_S(y), NV_DATA_S(f), NV_LENGTH_S(y), model->args);
}

static int fd(double t, N_Vector y, N_Vector f, void* model) { return evaluate(model, 0, t, y, f); }
static int fe(double t, N_Vector y, N_Vector f, void* model) { return evaluate(model, 1, t, y, f); }
static int fi(double t, N_Vector y, N_Vector f, void* model) { return evaluate(model, 2, t, y, f); }

/* Advances state from 0 to end, and returns whether it failed. An fI is of one species. */
int solve(const Term terms[3], const double* args, double* state, int n, double end, double rtol,
          double atol) {
  SUNContext ctx = NULL;
  if (SUNContext_Create(SUN_COMM_NULL, &ctx)) return 1;
  SUNContext_SetProfiler(ctx, NULL); /* as the Python module does */
  N_Vector y = N_VMake_Serial(n, state, ctx);
  ExtSTS mem = ExtSTS_Create(fd, terms[1] ? fe : NULL, terms[2] ? fi : NULL, 0, y, ctx);
  Model model = {terms, args};
  const int failed = ExtSTS_SetUserData(mem, &model) || ExtSTS_SetTolerances(mem, rtol, atol) ||
                     (terms[2] && ExtSTS_SetBlockSize(mem, 1)) || ExtSTS_SetStopTime(mem, end) ||
                     ExtSTS_Evolve(mem, end, y, &end, ARK_NORMAL) < 0;
  ExtSTS_Free(&mem);
  N_VDestroy(y);
  SUNContext_Free(&ctx);
  return failed;
}
