/* The ExtSTS integrator: adaptive or fixed steps, with the same results on every SUNDIALS.
 * Every option may be changed between calls of ExtSTS_Evolve and holds from the next step. */
#ifndef EXTSTS_INTEGRATOR_H
#define EXTSTS_INTEGRATOR_H

#include <arkode_extsts/block_solver.h>
#include <arkode_extsts/stepper.h>

#if EXTSTS_SUNDIALS_AT_LEAST(6, 7)
#include <sunadaptcontroller/sunadaptcontroller_imexgus.h>
#include <sunadaptcontroller/sunadaptcontroller_soderlind.h>
#define EXTSTS_HAS_ADAPT_CONTROLLER 1
#endif
#if EXTSTS_SUNDIALS_AT_LEAST(7, 2)
#include <sundials/sundials_stepper.h>
#define EXTSTS_HAS_SUNSTEPPER 1
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ExtSTSMem* ExtSTS;

/* ---- Life cycle ---- */

/* fd is diffusion, fe is not stiff, and fi may be; fe, fi or both may be NULL.
 * y0 is copied. */
EXTSTS_EXPORT ExtSTS ExtSTS_Create(ARKRhsFn fd, ARKRhsFn fe, ARKRhsFn fi, sunrealtype t0,
                                   N_Vector y0, SUNContext ctx);

/* Frees the integrator and its stepper, and sets the pointer to NULL. */
EXTSTS_EXPORT void ExtSTS_Free(ExtSTS* mem);

/* Starts again from (t, y), in either direction. Options and counters stay, the stop time is
 * cleared and the spectral radius is renewed. If t is in the last step, the run goes on with its
 * step size; otherwise that is found anew. */
EXTSTS_EXPORT int ExtSTS_Reset(ExtSTS mem, sunrealtype t, N_Vector y);

/* ExtSTS_Reset for a y of another length. What was sized for the old mesh must be set again:
 * ExtSTS_Evolve refuses to run until vector tolerances, attached solvers, constraints and range
 * callbacks have been. */
EXTSTS_EXPORT int ExtSTS_Resize(ExtSTS mem, sunrealtype t, N_Vector y);

#ifdef EXTSTS_HAS_SUNSTEPPER
/* The integrator as a part of SplittingStep or ForcingStep, or as the fast method of an MRIStep.
 * Free it with SUNStepper_Destroy, which leaves the integrator. */
EXTSTS_EXPORT int ExtSTS_CreateSUNStepper(ExtSTS mem, SUNStepper* stepper);
#endif

/* ---- Stepping ---- */

/* ARK_NORMAL steps past tout and interpolates; ARK_ONE_STEP takes one step towards it. Returns
 * ARK_SUCCESS, ARK_TSTOP_RETURN or ARK_ROOT_RETURN with the solution at *tret in yout, whose old
 * content is ignored. After a failed step the code is negative, (*tret, yout) is the last good
 * state, and the integrator can go on from there. */
EXTSTS_EXPORT int ExtSTS_Evolve(ExtSTS mem, sunrealtype tout, N_Vector yout, sunrealtype* tret,
                                int itask);

/* Derivative k = 0, 1 or 2 of the quadratic dense output, for t in the last step.
 * Returns ARK_BAD_T, ARK_BAD_K or ARK_BAD_DKY for a bad t, k or dky. */
EXTSTS_EXPORT int ExtSTS_GetDky(ExtSTS mem, sunrealtype t, int k, N_Vector dky);

/* ---- Problem and method ---- */

/* Passed to every callback, the stepper's too. */
EXTSTS_EXPORT int ExtSTS_SetUserData(ExtSTS mem, void* user_data);

/* The stepper, for the STS options and counters. It is borrowed: do not free it. */
EXTSTS_EXPORT int ExtSTS_GetStepper(ExtSTS mem, ExtSTSStepper* stepper);

/* Any name that ExtSTSCoupling_Name lists. By default, adaptive steps choose the table, the STS
 * method and the place of each term as they go. Once a table or a method is named, a solver is
 * attached or steps are fixed, fE is explicit, fI is implicit and the default is "EXTSTS_GIRALDO".
 */
EXTSTS_EXPORT int ExtSTS_SetTableName(ExtSTS mem, const char* name);

/* What a call of each term costs, in any one unit; those of absent terms are ignored. The defaults
 * choose by it. All 0 restores the default: equal costs, but for an fI with large blocks. */
EXTSTS_EXPORT int ExtSTS_SetTermCosts(ExtSTS mem, sunrealtype fd, sunrealtype fe, sunrealtype fi);

/* For terms that are worked out in a lower precision than y: its unit roundoff, such as
 * FLT_EPSILON. Difference quotients are sized by it. A callback may call this. 0 restores
 * sunrealtype's. */
EXTSTS_EXPORT int ExtSTS_SetTermRoundoff(ExtSTS mem, sunrealtype roundoff);

/* A table of one's own, copied. ARK_INVALID_TABLE if it is unsound or does not fit the callbacks.
 * Before SUNDIALS 7.2 only Butcher tables can bring an embedding. */
EXTSTS_EXPORT int ExtSTS_SetCoupling(ExtSTS mem, MRIStepCoupling coupling);
EXTSTS_EXPORT int ExtSTS_SetButcherTables(ExtSTS mem, ARKodeButcherTable explicit_table,
                                          ARKodeButcherTable implicit_table);

/* ---- A constant mass matrix: M y' = fD + fE + fI. Stages then do without their callbacks. ---- */

/* A sparse, band or dense matrix, which is copied and factored; a singular one is refused. For a
 * vector that is one host array. NULL (default) for none. */
EXTSTS_EXPORT int ExtSTS_SetMassMatrix(ExtSTS mem, SUNMatrix matrix);

/* In its place, on any vector, as ARKODE's functions of these names. The solver is borrowed, and so
 * is its matrix, which holds M already; without one it needs the product. */
EXTSTS_EXPORT int ExtSTS_SetMassLinearSolver(ExtSTS mem, SUNLinearSolver solver, SUNMatrix matrix);
EXTSTS_EXPORT int ExtSTS_SetMassTimes(ExtSTS mem, ARKLsMassTimesSetupFn setup,
                                      ARKLsMassTimesVecFn times, void* data);
EXTSTS_EXPORT int ExtSTS_SetMassPreconditioner(ExtSTS mem, ARKLsMassPrecSetupFn setup,
                                               ARKLsMassPrecSolveFn solve);

/* A nodal term is a part of y' as it is: M (y' - fI) = fD + fE, say. It needs no solve with M, and
 * only a nodal fI has blocks or a Jacobian callback. Default: neither. */
EXTSTS_EXPORT int ExtSTS_SetNodalTerms(ExtSTS mem, sunbooleantype fe, sunbooleantype fi);

/* ---- Tolerances ---- */

/* Default: rtol 1e-4, atol 1e-9. At fixed steps they only bound the implicit solves. */
EXTSTS_EXPORT int ExtSTS_SetTolerances(ExtSTS mem, sunrealtype rtol, sunrealtype atol);

/* One absolute tolerance for each unknown; atol is copied. */
EXTSTS_EXPORT int ExtSTS_SetVectorTolerances(ExtSTS mem, sunrealtype rtol, N_Vector atol);

/* Positive error weights from a callback, in place of 1 / (rtol |y| + atol). */
EXTSTS_EXPORT int ExtSTS_SetWeightFn(ExtSTS mem, ARKEwtFn weights);

/* For each unknown: 1 for y >= 0, 2 for y > 0, -1 for y <= 0, -2 for y < 0, or 0. A step that
 * breaks one is taken again, shorter, and output between steps keeps them too. constraints is
 * copied; NULL (default) for none. */
EXTSTS_EXPORT int ExtSTS_SetConstraints(ExtSTS mem, N_Vector constraints);

/* ---- Hooks. Each gets the user data, may change y, and returns a flag like any other callback.
 * NULL (default) turns one off. The types are those of ARKODE 7.7. ---- */

typedef int (*ExtSTSPreRhsFn)(sunrealtype t, N_Vector y, void* user_data);
typedef int (*ExtSTSPreStepFn)(sunrealtype t, N_Vector y, long step, int attempt, void* user_data);
typedef int (*ExtSTSPostStepFn)(sunrealtype t, N_Vector y, long step, void* user_data);

/* Before every call of fD, fE, fI or the stage callback. Stages then do without cache blocking. */
EXTSTS_EXPORT int ExtSTS_SetPreRhsFn(ExtSTS mem, ExtSTSPreRhsFn hook);

/* After each stage of the table and of the STS steps, which then do without cache blocking. As in
 * ARKODE 7.7, the step's result is not a stage: it goes to the next hook. */
EXTSTS_EXPORT int ExtSTS_SetPostprocessStageFn(ExtSTS mem, ARKPostProcessFn hook);

/* On the result of each attempt at a step, before its error test. */
EXTSTS_EXPORT int ExtSTS_SetPostprocessStepFn(ExtSTS mem, ARKPostProcessFn hook);

/* Before each attempt at a step, and after each accepted step. */
EXTSTS_EXPORT int ExtSTS_SetPreStepFn(ExtSTS mem, ExtSTSPreStepFn hook);
EXTSTS_EXPORT int ExtSTS_SetPostStepFn(ExtSTS mem, ExtSTSPostStepFn hook);

/* ---- Step sizes: signs are ignored, since tout gives the direction ---- */

/* Fixed steps without error control; 0 (default) for adaptive steps. */
EXTSTS_EXPORT int ExtSTS_SetFixedStep(ExtSTS mem, sunrealtype h);

/* The next adaptive step to try, and the first after each reset; 0 (default) to have it chosen. */
EXTSTS_EXPORT int ExtSTS_SetInitStep(ExtSTS mem, sunrealtype h);

/* Bounds on adaptive steps, not negative; 0 (default) for none. */
EXTSTS_EXPORT int ExtSTS_SetMinStep(ExtSTS mem, sunrealtype hmin);
EXTSTS_EXPORT int ExtSTS_SetMaxStep(ExtSTS mem, sunrealtype hmax);

/* No adaptive step is longer than the CFL fraction of what limit gives at its start; a limit <= 0
 * means none. limit gets data, and NULL (default) turns it off. A fraction <= 0 restores 0.5. */
EXTSTS_EXPORT int ExtSTS_SetStabilityFn(ExtSTS mem, ARKExpStabFn limit, void* data);
EXTSTS_EXPORT int ExtSTS_SetCFLFraction(ExtSTS mem, sunrealtype fraction);

/* Renews the spectral radius after this many steps; 0 if it is constant. A rejection or a reset
 * renews it too. Default (steps < 0): every step from a callback, else after 25 steps or fewer. */
EXTSTS_EXPORT int ExtSTS_SetDomEigFrequency(ExtSTS mem, long steps);

/* The most steps in one call of ExtSTS_Evolve; 0 for the default of 100000, < 0 for no limit. */
EXTSTS_EXPORT int ExtSTS_SetMaxNumSteps(ExtSTS mem, long max_steps);

/* A time that no step passes, nor any callback unless the table has an abscissa above 1. It is
 * cleared once it is returned. */
EXTSTS_EXPORT int ExtSTS_SetStopTime(ExtSTS mem, sunrealtype t);
EXTSTS_EXPORT int ExtSTS_ClearStopTime(ExtSTS mem);

#ifdef EXTSTS_HAS_ADAPT_CONTROLLER
/* Any single-rate controller, borrowed; NULL for the built-in one. */
EXTSTS_EXPORT int ExtSTS_SetAdaptController(ExtSTS mem, SUNAdaptController controller);
#endif

/* ---- Implicit solves. Default: Newton with GMRES. Blocks and attached solvers replace each
 * other, the later call winning. Each uses only its own callbacks. Attached solvers are
 * borrowed. ---- */

/* fi couples only the m species of each point, 1 <= m <= 1000. 0 turns blocks off, those that
 * the defaults would find too. */
EXTSTS_EXPORT int ExtSTS_SetBlockSize(ExtSTS mem, int m);

/* Default: EXTSTS_LAYOUT_INTERLEAVED. */
EXTSTS_EXPORT int ExtSTS_SetBlockLayout(ExtSTS mem, ExtSTSLayout layout);

/* Default: NULL, for difference quotients. */
EXTSTS_EXPORT int ExtSTS_SetBlockJacFn(ExtSTS mem, ExtSTSBlockJacFn jac);

/* As ARKODE's functions of the same names. NULL restores the default. */
EXTSTS_EXPORT int ExtSTS_SetLinearSolver(ExtSTS mem, SUNLinearSolver solver, SUNMatrix matrix);
EXTSTS_EXPORT int ExtSTS_SetNonlinearSolver(ExtSTS mem, SUNNonlinearSolver solver);
EXTSTS_EXPORT int ExtSTS_SetJacFn(ExtSTS mem, ARKLsJacFn jac);
EXTSTS_EXPORT int ExtSTS_SetJacTimes(ExtSTS mem, ARKLsJacTimesSetupFn setup,
                                     ARKLsJacTimesVecFn times);
EXTSTS_EXPORT int ExtSTS_SetPreconditioner(ExtSTS mem, ARKLsPrecSetupFn setup,
                                           ARKLsPrecSolveFn solve);
EXTSTS_EXPORT int ExtSTS_SetLinSysFn(ExtSTS mem, ARKLsLinSysFn linear_system);

/* The most iterations in a stage, for blocks too; <= 0 restores the default. */
EXTSTS_EXPORT int ExtSTS_SetMaxNonlinIters(ExtSTS mem, int iterations);

/* fi is linear in y, so a stage takes one Newton iteration. Unless time_dependent, its matrix or
 * preconditioner is renewed only when the step size changes. Blocks still check that each point has
 * converged. */
EXTSTS_EXPORT int ExtSTS_SetLinear(ExtSTS mem, int time_dependent);

/* ---- Roots ---- */

/* Stops where any of the count functions g changes sign; count 0 turns it off. */
EXTSTS_EXPORT int ExtSTS_RootInit(ExtSTS mem, int count, ARKRootFn g);

/* For each function: 1 for rising crossings only, -1 for falling, 0 (default) for both. */
EXTSTS_EXPORT int ExtSTS_SetRootDirection(ExtSTS mem, const int* directions);

/* After ARK_ROOT_RETURN, for each function: 1 if it rose through zero, -1 if it fell, else 0. */
EXTSTS_EXPORT int ExtSTS_GetRootInfo(ExtSTS mem, int* found);

/* ---- Statistics; the stepper has those of fD ---- */

EXTSTS_EXPORT int ExtSTS_GetNumSteps(ExtSTS mem, long* steps);
EXTSTS_EXPORT int ExtSTS_GetNumStepAttempts(ExtSTS mem, long* attempts);
EXTSTS_EXPORT int ExtSTS_GetNumErrTestFails(ExtSTS mem, long* fails);

/* Attempts that an implicit solve or a callback ended. */
EXTSTS_EXPORT int ExtSTS_GetNumStepSolveFails(ExtSTS mem, long* fails);

/* Steps whose size the stability function set. */
EXTSTS_EXPORT int ExtSTS_GetNumExpSteps(ExtSTS mem, long* steps);

/* Every call, those for difference quotients included. An output may be NULL. */
EXTSTS_EXPORT int ExtSTS_GetNumRhsEvals(ExtSTS mem, long* fd_evals, long* fe_evals, long* fi_evals);
EXTSTS_EXPORT int ExtSTS_GetNumNonlinSolvIters(ExtSTS mem, long* iterations);

/* Times that the Newton matrix, the blocks or the preconditioner were renewed. */
EXTSTS_EXPORT int ExtSTS_GetNumLinSolvSetups(ExtSTS mem, long* setups);

/* As ARKODE's. With blocks, only GetNumJacEvals and GetNumLinRhsEvals count anything. */
EXTSTS_EXPORT int ExtSTS_GetNumJacEvals(ExtSTS mem, long* evals);
EXTSTS_EXPORT int ExtSTS_GetNumLinRhsEvals(ExtSTS mem, long* evals);
EXTSTS_EXPORT int ExtSTS_GetNumLinIters(ExtSTS mem, long* iterations);
EXTSTS_EXPORT int ExtSTS_GetNumLinConvFails(ExtSTS mem, long* fails);
EXTSTS_EXPORT int ExtSTS_GetNumPrecEvals(ExtSTS mem, long* evals);
EXTSTS_EXPORT int ExtSTS_GetNumPrecSolves(ExtSTS mem, long* solves);
EXTSTS_EXPORT int ExtSTS_GetNumJTSetupEvals(ExtSTS mem, long* evals);
EXTSTS_EXPORT int ExtSTS_GetNumJtimesEvals(ExtSTS mem, long* evals);

/* The weights of the step under way, if a callback asks; otherwise those of the newest state. */
EXTSTS_EXPORT int ExtSTS_GetErrWeights(ExtSTS mem, N_Vector weights);

/* The estimated error of the last step, which must have been adaptive: the table's or the STS
 * steps', whichever was the larger. */
EXTSTS_EXPORT int ExtSTS_GetEstLocalErrors(ExtSTS mem, N_Vector errors);

/* The end of the last step, that step, and the next one to be tried (0 until it is chosen). */
EXTSTS_EXPORT int ExtSTS_GetCurrentTime(ExtSTS mem, sunrealtype* t);
EXTSTS_EXPORT int ExtSTS_GetLastStep(ExtSTS mem, sunrealtype* h);
EXTSTS_EXPORT int ExtSTS_GetCurrentStep(ExtSTS mem, sunrealtype* h);

/* The message of the latest error of the integrator or its stepper; "" if there was none. The
 * integrator owns it. */
EXTSTS_EXPORT int ExtSTS_GetErrorMessage(ExtSTS mem, const char** message);

/* The stepper's too. format is SUN_OUTPUTFORMAT_TABLE, or SUN_OUTPUTFORMAT_CSV for one line of
 * name,value pairs. */
EXTSTS_EXPORT int ExtSTS_PrintAllStats(ExtSTS mem, FILE* file, SUNOutputFormat format);

#ifdef __cplusplus
}
#endif

#endif
