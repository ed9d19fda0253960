/* The inner stepper: one super-time-stepping (STS) step of y' = fD(t, y) + forcing(t) for each
 * fast stage of MRIStep. Every option may be changed between steps. */
#ifndef EXTSTS_STEPPER_H
#define EXTSTS_STEPPER_H

#include <arkode_extsts/lender.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ExtSTSStepperMem* ExtSTSStepper;

/* Gives the eigenvalue of fD's Jacobian that is largest in size; fn holds fD(t, y). The same type
 * as ARKODE's ARKDomEigFn. Like every callback it returns 0, a positive value for a failure that a
 * smaller step may cure, or a negative value to stop. */
typedef int (*ExtSTSDomEigFn)(sunrealtype t, N_Vector y, N_Vector fn, sunrealtype* lambdaR,
                              sunrealtype* lambdaI, void* user_data, N_Vector temp1, N_Vector temp2,
                              N_Vector temp3);

/* Evaluates fD on the rows first_row <= r < end_row. y is the whole array, of which only rows
 * within the declared reach are valid; f[0] is the first entry of first_row. With a threaded
 * vector, several threads call it at once. */
typedef int (*ExtSTSRangeFn)(sunrealtype t, const sunrealtype* y, sunrealtype* f,
                             sunindextype first_row, sunindextype end_row, void* user_data);

/* z = a y + b z + c (fD(t, y) + g). z is finite on entry, and is neither y nor g. */
typedef int (*ExtSTSStageFn)(sunrealtype t, N_Vector y, N_Vector g, sunrealtype a, sunrealtype b,
                             sunrealtype c, N_Vector z, void* user_data);

/* An ExtSTSStageFn on the rows first_row <= r < end_row. As for an ExtSTSRangeFn, y is the whole
 * array, while g[0] and z[0] are the first entries of first_row. */
typedef int (*ExtSTSStageRangeFn)(sunrealtype t, const sunrealtype* y, const sunrealtype* g,
                                  sunrealtype a, sunrealtype b, sunrealtype c, sunrealtype* z,
                                  sunindextype first_row, sunindextype end_row, void* user_data);

/* (t0, y0) must be the state given to MRIStepCreate; y0 is copied. */
EXTSTS_EXPORT ExtSTSStepper ExtSTSStepper_Create(ARKRhsFn fd, sunrealtype t0, N_Vector y0,
                                                 SUNContext ctx);

/* Frees the stepper and sets the pointer to NULL. Free the MRIStep that uses it first. */
EXTSTS_EXPORT void ExtSTSStepper_Free(ExtSTSStepper* stepper);

/* The object to pass to MRIStepCreate. The stepper owns it. */
EXTSTS_EXPORT int ExtSTSStepper_GetInner(ExtSTSStepper stepper, MRIStepInnerStepper* inner);

/* Puts this MRIStep under the integrator's error test and guards. An adaptive one needs it. It sets
 * ARKodeSetNonlinConvCoef and SetLSetupFrequency, and for adaptive steps the controller,
 * SetSafetyFactor, SetFixedStepBounds, SetMaxConvFails and SetMaxCFailGrowth. To have your own, set
 * them afterwards. */
EXTSTS_EXPORT int ExtSTSStepper_Attach(ExtSTSStepper stepper, void* arkode_mem);

/* Tells the stepper that the solution is now (t, y), and has the spectral radius renewed. y may
 * have a new length or layout. Unless it is attached, call this with MRIStepReInit and in a hook
 * that changes y: MRIStep does not always report these. */
EXTSTS_EXPORT int ExtSTSStepper_Reset(ExtSTSStepper stepper, sunrealtype t, N_Vector y);

/* Passed to fD and to the eigenvalue, stage and range callbacks. */
EXTSTS_EXPORT int ExtSTSStepper_SetUserData(ExtSTSStepper stepper, void* user_data);

/* "RKL2", "RKC2", "RKG2", "ROCK2", the third-order "RKC3" and "ROCK3", or ARKODE's
 * "ARKODE_LSRK_RKL_2" and the like. "RKL2_LEAN", "RKC2_LEAN" and "RKG2_LEAN" have the same
 * stability polynomials as the first three, and stages that read four vectors in place of six.
 * Default: "RKL2" at fixed steps. Adaptive ones take "RKL2_LEAN", unless the integrator chooses the
 * table too. */
EXTSTS_EXPORT int ExtSTSStepper_SetMethodName(ExtSTSStepper stepper, const char* name);

/* The name of STS method number index = 0, 1, ...; NULL past the last. */
EXTSTS_EXPORT const char* ExtSTSStepper_MethodName(int index);

/* A constant bound rho >= 0 on the spectral radius of fD's Jacobian. By default a power iteration
 * estimates the radius; it also takes over when a given radius proves too small. */
EXTSTS_EXPORT int ExtSTSStepper_SetSpectralRadius(ExtSTSStepper stepper, sunrealtype rho);

/* Takes the radius from a callback, called before every step. NULL restores the default. */
EXTSTS_EXPORT int ExtSTSStepper_SetDomEigFn(ExtSTSStepper stepper, ExtSTSDomEigFn dom_eig);

/* Multiplies the radius; >= 1. Default: 1.01 for a given radius, 1.1 for an estimated one. */
EXTSTS_EXPORT int ExtSTSStepper_SetSafetyFactor(ExtSTSStepper stepper, sunrealtype safety);

/* The most stages in one STS step, 2 to 100000. Default: 2000, and 200 for ROCK2 and ROCK3, whose
 * rounding errors grow faster; in single precision, 100 and 10. */
EXTSTS_EXPORT int ExtSTSStepper_SetMaxStages(ExtSTSStepper stepper, int max_stages);

/* Whether adaptive steps control the STS error (default), or only the embedding's as in the
 * paper, which can miss the tolerance by any factor. */
EXTSTS_EXPORT int ExtSTSStepper_SetErrorControl(ExtSTSStepper stepper, sunbooleantype on);

/* The stage update: "auto" (default), "nvector" (the vector's own operations), "fused" (the best
 * for this vector and processor), or one of "portable", "avx2", "avx512" and "gpu". A kernel that
 * cannot run here is refused. */
EXTSTS_EXPORT int ExtSTSStepper_SetKernelName(ExtSTSStepper stepper, const char* name);

/* For a vector type of one's own; lender is copied, and checked against the vector's operations.
 * All processes call it together. NULL turns it off. */
EXTSTS_EXPORT int ExtSTSStepper_SetLender(ExtSTSStepper stepper, const ExtSTSLender* lender);

/* Does each stage in one loop, on any vector. fD is still called. At its first use, stage is
 * checked against fD, and the step fails with ARK_ILL_INPUT if they disagree. NULL turns it off. */
EXTSTS_EXPORT int ExtSTSStepper_SetStageFn(ExtSTSStepper stepper, ExtSTSStageFn stage);

/* Lets several stages run while their rows are in the cache. The vector is a grid of rows of
 * row_length entries, and fD on a row reads only rows at most reach away, wrapping round if
 * periodic. For serial, OpenMP and Pthreads vectors. fD is still called, and fd_range is checked
 * against it as a stage callback is. NULL turns it off. */
EXTSTS_EXPORT int ExtSTSStepper_SetRangeFn(ExtSTSStepper stepper, ExtSTSRangeFn fd_range,
                                           sunindextype row_length, int reach,
                                           sunbooleantype periodic);

/* Both at once: whole stages, by rows. It goes before the other two callbacks. */
EXTSTS_EXPORT int ExtSTSStepper_SetStageRangeFn(ExtSTSStepper stepper,
                                                ExtSTSStageRangeFn stage_range,
                                                sunindextype row_length, int reach,
                                                sunbooleantype periodic);

/* ---- Solves for fD. Once it is known what fD couples, each fast step is STS stages or four linear
 * solves, whichever is less work. A pattern that lacks a coupling only costs time. ---- */

/* Entry (i, j) of fD's Jacobian is 0 unless -lower <= j - i <= upper. For a vector that is one host
 * array. It replaces a pattern; -1 and -1 turn both off. */
EXTSTS_EXPORT int ExtSTSStepper_SetBandwidth(ExtSTSStepper stepper, sunindextype upper,
                                             sunindextype lower);

/* The same by a SUNSparseMatrix of either format, which is copied, and whose values are ignored. */
EXTSTS_EXPORT int ExtSTSStepper_SetSparsity(ExtSTSStepper stepper, SUNMatrix pattern);

/* A solver of one's own for M - gamma J, on any vector. Both are borrowed; matrix is NULL for a
 * matrix-free one. Without a Jacobian callback a matrix must be band or dense, or sparse with a
 * pattern given. */
EXTSTS_EXPORT int ExtSTSStepper_SetLinearSolver(ExtSTSStepper stepper, SUNLinearSolver solver,
                                                SUNMatrix matrix);

/* As ARKODE's, for fD, in place of differences. jac fills a matrix of the kind of the solver's, or
 * else of the band or the pattern. NULL restores the default. */
EXTSTS_EXPORT int ExtSTSStepper_SetJacFn(ExtSTSStepper stepper, ARKLsJacFn jac);
EXTSTS_EXPORT int ExtSTSStepper_SetJacTimes(ExtSTSStepper stepper, ARKLsJacTimesSetupFn setup,
                                            ARKLsJacTimesVecFn times);
EXTSTS_EXPORT int ExtSTSStepper_SetPreconditioner(ExtSTSStepper stepper, ARKLsPrecSetupFn setup,
                                                  ARKLsPrecSolveFn solve);

/* ---- Statistics ---- */

/* Fast steps by solves, the Jacobians for them, and the factorisations or setups. */
EXTSTS_EXPORT int ExtSTSStepper_GetNumSolvedSteps(ExtSTSStepper stepper, long* steps);
EXTSTS_EXPORT int ExtSTSStepper_GetNumJacEvals(ExtSTSStepper stepper, long* evals);
EXTSTS_EXPORT int ExtSTSStepper_GetNumLinSolvSetups(ExtSTSStepper stepper, long* setups);

/* The kernel in use: never "auto" or "fused". */
EXTSTS_EXPORT int ExtSTSStepper_GetKernelName(ExtSTSStepper stepper, const char** name);

/* The radius in use, without the safety factor. */
EXTSTS_EXPORT int ExtSTSStepper_GetSpectralRadius(ExtSTSStepper stepper, sunrealtype* rho);

/* STS steps taken, and the most stages that any of them had. */
EXTSTS_EXPORT int ExtSTSStepper_GetNumSteps(ExtSTSStepper stepper, long* steps);
EXTSTS_EXPORT int ExtSTSStepper_GetMaxNumStages(ExtSTSStepper stepper, int* stages);

/* All evaluations of fD, and those among them that the power iteration made. */
EXTSTS_EXPORT int ExtSTSStepper_GetNumRhsEvals(ExtSTSStepper stepper, long* evals);
EXTSTS_EXPORT int ExtSTSStepper_GetNumRadiusRhsEvals(ExtSTSStepper stepper, long* evals);

/* Runs of the power iteration plus calls of the eigenvalue callback. */
EXTSTS_EXPORT int ExtSTSStepper_GetNumRadiusUpdates(ExtSTSStepper stepper, long* updates);

/* format is SUN_OUTPUTFORMAT_TABLE, or SUN_OUTPUTFORMAT_CSV for one line of name,value pairs. */
EXTSTS_EXPORT int ExtSTSStepper_PrintAllStats(ExtSTSStepper stepper, FILE* file,
                                              SUNOutputFormat format);

#ifdef __cplusplus
}
#endif

#endif
