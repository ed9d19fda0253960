! The integrator, the stepper and the tables of arkode_extsts, in the style of the Fortran modules
! of SUNDIALS. FExtSTS_X is ExtSTS_X of the C headers, which describe it.
#include <sundials/sundials_config.h>
#define RELEASE (SUNDIALS_VERSION_MAJOR * 100 + SUNDIALS_VERSION_MINOR)
#ifndef SUNDIALS_DOUBLE_PRECISION
#error "SUNDIALS has Fortran modules in double precision only"
#endif

module farkode_extsts_mod
  use, intrinsic :: iso_c_binding
#if RELEASE >= 700
  use fsundials_core_mod, only: N_Vector, SUNAdaptController, SUNLinearSolver, SUNMatrix, &
                                SUNNonlinearSolver
#else
  use fsundials_nvector_mod, only: N_Vector
  use fsundials_linearsolver_mod, only: SUNLinearSolver
  use fsundials_matrix_mod, only: SUNMatrix
  use fsundials_nonlinearsolver_mod, only: SUNNonlinearSolver
#if RELEASE >= 607
  use fsundials_adaptcontroller_mod, only: SUNAdaptController
#endif
#endif
  implicit none
  private :: index_kind, c_string, fortran_string

#ifdef SUNDIALS_INT32_T
  integer, parameter :: index_kind = c_int32_t
#else
  integer, parameter :: index_kind = c_int64_t
#endif

  enum, bind(C)
    enumerator :: EXTSTS_LAYOUT_INTERLEAVED, EXTSTS_LAYOUT_FIELDS
  end enum

  enum, bind(C)
    enumerator :: EXTSTS_ALL_AXES = -1
  end enum

  enum, bind(C)
    enumerator :: EXTSTS_ACCESS_READ, EXTSTS_ACCESS_WRITE, EXTSTS_ACCESS_READ_WRITE
  end enum

  type, bind(C) :: ExtSTSArray
    type(c_ptr) :: data
    integer(index_kind) :: length
    integer(c_int) :: threads, on_device
    type(c_ptr) :: stream
  end type

  type, bind(C) :: ExtSTSLender
    type(c_funptr) :: count = c_null_funptr, lend = c_null_funptr, take_back = c_null_funptr
    integer(c_int) :: plain_norms = 0
    type(c_ptr) :: data = c_null_ptr
  end type

  ! Each has a body of its own: given procedure(shape), gfortran 12 drops the value attributes
  ! after the first call. An optional argument is NULL if it is left out, or is a null pointer.
  interface

    ! ---- The integrator ----

    type(c_ptr) function FExtSTS_Create(fd, fe, fi, t0, y0, ctx) bind(C, name="ExtSTS_Create")
      import
      type(c_funptr), value :: fd, fe, fi
      real(c_double), value :: t0
      type(N_Vector) :: y0
      type(c_ptr), value :: ctx
    end function

    subroutine FExtSTS_Free(mem) bind(C, name="ExtSTS_Free")
      import
      type(c_ptr), intent(inout) :: mem
    end subroutine

    integer(c_int) function FExtSTS_Reset(mem, t, y) bind(C, name="ExtSTS_Reset")
      import
      type(c_ptr), value :: mem
      real(c_double), value :: t
      type(N_Vector) :: y
    end function

    integer(c_int) function FExtSTS_Resize(mem, t, y) bind(C, name="ExtSTS_Resize")
      import
      type(c_ptr), value :: mem
      real(c_double), value :: t
      type(N_Vector) :: y
    end function

#if RELEASE >= 702
    integer(c_int) function FExtSTS_CreateSUNStepper(mem, stepper) &
        bind(C, name="ExtSTS_CreateSUNStepper")
      import
      type(c_ptr), value :: mem
      type(c_ptr), intent(inout) :: stepper
    end function
#endif

    integer(c_int) function FExtSTS_Evolve(mem, tout, yout, tret, itask) &
        bind(C, name="ExtSTS_Evolve")
      import
      type(c_ptr), value :: mem
      real(c_double), value :: tout
      type(N_Vector) :: yout
      real(c_double), intent(inout) :: tret(*)
      integer(c_int), value :: itask
    end function

    integer(c_int) function FExtSTS_GetDky(mem, t, k, dky) bind(C, name="ExtSTS_GetDky")
      import
      type(c_ptr), value :: mem
      real(c_double), value :: t
      integer(c_int), value :: k
      type(N_Vector) :: dky
    end function

    integer(c_int) function FExtSTS_SetUserData(mem, user_data) bind(C, name="ExtSTS_SetUserData")
      import
      type(c_ptr), value :: mem, user_data
    end function

    integer(c_int) function FExtSTS_GetStepper(mem, stepper) bind(C, name="ExtSTS_GetStepper")
      import
      type(c_ptr), value :: mem
      type(c_ptr), intent(inout) :: stepper
    end function

    integer(c_int) function FExtSTS_SetCoupling(mem, coupling) bind(C, name="ExtSTS_SetCoupling")
      import
      type(c_ptr), value :: mem, coupling
    end function

    integer(c_int) function FExtSTS_SetButcherTables(mem, explicit_table, implicit_table) &
        bind(C, name="ExtSTS_SetButcherTables")
      import
      type(c_ptr), value :: mem, explicit_table, implicit_table
    end function

    integer(c_int) function FExtSTS_SetTolerances(mem, rtol, atol) &
        bind(C, name="ExtSTS_SetTolerances")
      import
      type(c_ptr), value :: mem
      real(c_double), value :: rtol, atol
    end function

    integer(c_int) function FExtSTS_SetVectorTolerances(mem, rtol, atol) &
        bind(C, name="ExtSTS_SetVectorTolerances")
      import
      type(c_ptr), value :: mem
      real(c_double), value :: rtol
      type(N_Vector) :: atol
    end function

    integer(c_int) function FExtSTS_SetWeightFn(mem, weights) bind(C, name="ExtSTS_SetWeightFn")
      import
      type(c_ptr), value :: mem
      type(c_funptr), value :: weights
    end function

    integer(c_int) function FExtSTS_SetConstraints(mem, constraints) &
        bind(C, name="ExtSTS_SetConstraints")
      import
      type(c_ptr), value :: mem
      type(N_Vector), optional :: constraints
    end function

    integer(c_int) function FExtSTS_SetPreRhsFn(mem, hook) bind(C, name="ExtSTS_SetPreRhsFn")
      import
      type(c_ptr), value :: mem
      type(c_funptr), value :: hook
    end function

    integer(c_int) function FExtSTS_SetPostprocessStageFn(mem, hook) &
        bind(C, name="ExtSTS_SetPostprocessStageFn")
      import
      type(c_ptr), value :: mem
      type(c_funptr), value :: hook
    end function

    integer(c_int) function FExtSTS_SetPostprocessStepFn(mem, hook) &
        bind(C, name="ExtSTS_SetPostprocessStepFn")
      import
      type(c_ptr), value :: mem
      type(c_funptr), value :: hook
    end function

    integer(c_int) function FExtSTS_SetPreStepFn(mem, hook) bind(C, name="ExtSTS_SetPreStepFn")
      import
      type(c_ptr), value :: mem
      type(c_funptr), value :: hook
    end function

    integer(c_int) function FExtSTS_SetPostStepFn(mem, hook) bind(C, name="ExtSTS_SetPostStepFn")
      import
      type(c_ptr), value :: mem
      type(c_funptr), value :: hook
    end function

    integer(c_int) function FExtSTS_SetFixedStep(mem, h) bind(C, name="ExtSTS_SetFixedStep")
      import
      type(c_ptr), value :: mem
      real(c_double), value :: h
    end function

    integer(c_int) function FExtSTS_SetInitStep(mem, h) bind(C, name="ExtSTS_SetInitStep")
      import
      type(c_ptr), value :: mem
      real(c_double), value :: h
    end function

    integer(c_int) function FExtSTS_SetMinStep(mem, hmin) bind(C, name="ExtSTS_SetMinStep")
      import
      type(c_ptr), value :: mem
      real(c_double), value :: hmin
    end function

    integer(c_int) function FExtSTS_SetMaxStep(mem, hmax) bind(C, name="ExtSTS_SetMaxStep")
      import
      type(c_ptr), value :: mem
      real(c_double), value :: hmax
    end function

    integer(c_int) function FExtSTS_SetStabilityFn(mem, limit, data) &
        bind(C, name="ExtSTS_SetStabilityFn")
      import
      type(c_ptr), value :: mem
      type(c_funptr), value :: limit
      type(c_ptr), value :: data
    end function

    integer(c_int) function FExtSTS_SetTermCosts(mem, fd, fe, fi) &
        bind(C, name="ExtSTS_SetTermCosts")
      import
      type(c_ptr), value :: mem
      real(c_double), value :: fd, fe, fi
    end function

    integer(c_int) function FExtSTS_SetCFLFraction(mem, fraction) &
        bind(C, name="ExtSTS_SetCFLFraction")
      import
      type(c_ptr), value :: mem
      real(c_double), value :: fraction
    end function

    integer(c_int) function FExtSTS_SetDomEigFrequency(mem, steps) &
        bind(C, name="ExtSTS_SetDomEigFrequency")
      import
      type(c_ptr), value :: mem
      integer(c_long), value :: steps
    end function

    integer(c_int) function FExtSTS_SetMaxNumSteps(mem, max_steps) &
        bind(C, name="ExtSTS_SetMaxNumSteps")
      import
      type(c_ptr), value :: mem
      integer(c_long), value :: max_steps
    end function

    integer(c_int) function FExtSTS_SetStopTime(mem, t) bind(C, name="ExtSTS_SetStopTime")
      import
      type(c_ptr), value :: mem
      real(c_double), value :: t
    end function

    integer(c_int) function FExtSTS_ClearStopTime(mem) bind(C, name="ExtSTS_ClearStopTime")
      import
      type(c_ptr), value :: mem
    end function

#if RELEASE >= 607
    integer(c_int) function FExtSTS_SetAdaptController(mem, controller) &
        bind(C, name="ExtSTS_SetAdaptController")
      import
      type(c_ptr), value :: mem
      type(SUNAdaptController), optional, target :: controller
    end function
#endif

    integer(c_int) function FExtSTS_SetBlockSize(mem, m) bind(C, name="ExtSTS_SetBlockSize")
      import
      type(c_ptr), value :: mem
      integer(c_int), value :: m
    end function

    integer(c_int) function FExtSTS_SetBlockLayout(mem, layout) &
        bind(C, name="ExtSTS_SetBlockLayout")
      import
      type(c_ptr), value :: mem
      integer(c_int), value :: layout
    end function

    integer(c_int) function FExtSTS_SetBlockJacFn(mem, jac) bind(C, name="ExtSTS_SetBlockJacFn")
      import
      type(c_ptr), value :: mem
      type(c_funptr), value :: jac
    end function

    integer(c_int) function FExtSTS_SetLinearSolver(mem, solver, matrix) &
        bind(C, name="ExtSTS_SetLinearSolver")
      import
      type(c_ptr), value :: mem
      type(SUNLinearSolver), optional, target :: solver
      type(SUNMatrix), optional, target :: matrix
    end function

    integer(c_int) function FExtSTS_SetNonlinearSolver(mem, solver) &
        bind(C, name="ExtSTS_SetNonlinearSolver")
      import
      type(c_ptr), value :: mem
      type(SUNNonlinearSolver), optional, target :: solver
    end function

    integer(c_int) function FExtSTS_SetJacFn(mem, jac) bind(C, name="ExtSTS_SetJacFn")
      import
      type(c_ptr), value :: mem
      type(c_funptr), value :: jac
    end function

    integer(c_int) function FExtSTS_SetJacTimes(mem, setup, times) &
        bind(C, name="ExtSTS_SetJacTimes")
      import
      type(c_ptr), value :: mem
      type(c_funptr), value :: setup, times
    end function

    integer(c_int) function FExtSTS_SetPreconditioner(mem, setup, solve) &
        bind(C, name="ExtSTS_SetPreconditioner")
      import
      type(c_ptr), value :: mem
      type(c_funptr), value :: setup, solve
    end function

    integer(c_int) function FExtSTS_SetLinSysFn(mem, linear_system) &
        bind(C, name="ExtSTS_SetLinSysFn")
      import
      type(c_ptr), value :: mem
      type(c_funptr), value :: linear_system
    end function

    integer(c_int) function FExtSTS_SetMaxNonlinIters(mem, iterations) &
        bind(C, name="ExtSTS_SetMaxNonlinIters")
      import
      type(c_ptr), value :: mem
      integer(c_int), value :: iterations
    end function

    integer(c_int) function FExtSTS_SetLinear(mem, time_dependent) bind(C, name="ExtSTS_SetLinear")
      import
      type(c_ptr), value :: mem
      integer(c_int), value :: time_dependent
    end function

    integer(c_int) function FExtSTS_RootInit(mem, count, g) bind(C, name="ExtSTS_RootInit")
      import
      type(c_ptr), value :: mem
      integer(c_int), value :: count
      type(c_funptr), value :: g
    end function

    integer(c_int) function FExtSTS_SetRootDirection(mem, directions) &
        bind(C, name="ExtSTS_SetRootDirection")
      import
      type(c_ptr), value :: mem
      integer(c_int), intent(in) :: directions(*)
    end function

    integer(c_int) function FExtSTS_GetRootInfo(mem, found) bind(C, name="ExtSTS_GetRootInfo")
      import
      type(c_ptr), value :: mem
      integer(c_int), intent(inout) :: found(*)
    end function

    integer(c_int) function FExtSTS_GetNumSteps(mem, steps) bind(C, name="ExtSTS_GetNumSteps")
      import
      type(c_ptr), value :: mem
      integer(c_long), intent(inout) :: steps(*)
    end function

    integer(c_int) function FExtSTS_GetNumStepAttempts(mem, attempts) &
        bind(C, name="ExtSTS_GetNumStepAttempts")
      import
      type(c_ptr), value :: mem
      integer(c_long), intent(inout) :: attempts(*)
    end function

    integer(c_int) function FExtSTS_GetNumErrTestFails(mem, fails) &
        bind(C, name="ExtSTS_GetNumErrTestFails")
      import
      type(c_ptr), value :: mem
      integer(c_long), intent(inout) :: fails(*)
    end function

    integer(c_int) function FExtSTS_GetNumStepSolveFails(mem, fails) &
        bind(C, name="ExtSTS_GetNumStepSolveFails")
      import
      type(c_ptr), value :: mem
      integer(c_long), intent(inout) :: fails(*)
    end function

    integer(c_int) function FExtSTS_GetNumExpSteps(mem, steps) bind(C, name="ExtSTS_GetNumExpSteps")
      import
      type(c_ptr), value :: mem
      integer(c_long), intent(inout) :: steps(*)
    end function

    integer(c_int) function FExtSTS_GetNumRhsEvals(mem, fd_evals, fe_evals, fi_evals) &
        bind(C, name="ExtSTS_GetNumRhsEvals")
      import
      type(c_ptr), value :: mem
      integer(c_long), intent(inout) :: fd_evals(*), fe_evals(*), fi_evals(*)
    end function

    integer(c_int) function FExtSTS_GetNumNonlinSolvIters(mem, iterations) &
        bind(C, name="ExtSTS_GetNumNonlinSolvIters")
      import
      type(c_ptr), value :: mem
      integer(c_long), intent(inout) :: iterations(*)
    end function

    integer(c_int) function FExtSTS_GetNumLinSolvSetups(mem, setups) &
        bind(C, name="ExtSTS_GetNumLinSolvSetups")
      import
      type(c_ptr), value :: mem
      integer(c_long), intent(inout) :: setups(*)
    end function

    integer(c_int) function FExtSTS_GetNumJacEvals(mem, evals) bind(C, name="ExtSTS_GetNumJacEvals")
      import
      type(c_ptr), value :: mem
      integer(c_long), intent(inout) :: evals(*)
    end function

    integer(c_int) function FExtSTS_GetNumLinRhsEvals(mem, evals) &
        bind(C, name="ExtSTS_GetNumLinRhsEvals")
      import
      type(c_ptr), value :: mem
      integer(c_long), intent(inout) :: evals(*)
    end function

    integer(c_int) function FExtSTS_GetNumLinIters(mem, iterations) &
        bind(C, name="ExtSTS_GetNumLinIters")
      import
      type(c_ptr), value :: mem
      integer(c_long), intent(inout) :: iterations(*)
    end function

    integer(c_int) function FExtSTS_GetNumLinConvFails(mem, fails) &
        bind(C, name="ExtSTS_GetNumLinConvFails")
      import
      type(c_ptr), value :: mem
      integer(c_long), intent(inout) :: fails(*)
    end function

    integer(c_int) function FExtSTS_GetNumPrecEvals(mem, evals) &
        bind(C, name="ExtSTS_GetNumPrecEvals")
      import
      type(c_ptr), value :: mem
      integer(c_long), intent(inout) :: evals(*)
    end function

    integer(c_int) function FExtSTS_GetNumPrecSolves(mem, solves) &
        bind(C, name="ExtSTS_GetNumPrecSolves")
      import
      type(c_ptr), value :: mem
      integer(c_long), intent(inout) :: solves(*)
    end function

    integer(c_int) function FExtSTS_GetNumJTSetupEvals(mem, evals) &
        bind(C, name="ExtSTS_GetNumJTSetupEvals")
      import
      type(c_ptr), value :: mem
      integer(c_long), intent(inout) :: evals(*)
    end function

    integer(c_int) function FExtSTS_GetNumJtimesEvals(mem, evals) &
        bind(C, name="ExtSTS_GetNumJtimesEvals")
      import
      type(c_ptr), value :: mem
      integer(c_long), intent(inout) :: evals(*)
    end function

    integer(c_int) function FExtSTS_GetErrWeights(mem, weights) bind(C, name="ExtSTS_GetErrWeights")
      import
      type(c_ptr), value :: mem
      type(N_Vector) :: weights
    end function

    integer(c_int) function FExtSTS_GetEstLocalErrors(mem, errors) &
        bind(C, name="ExtSTS_GetEstLocalErrors")
      import
      type(c_ptr), value :: mem
      type(N_Vector) :: errors
    end function

    integer(c_int) function FExtSTS_GetCurrentTime(mem, t) bind(C, name="ExtSTS_GetCurrentTime")
      import
      type(c_ptr), value :: mem
      real(c_double), intent(inout) :: t(*)
    end function

    integer(c_int) function FExtSTS_GetLastStep(mem, h) bind(C, name="ExtSTS_GetLastStep")
      import
      type(c_ptr), value :: mem
      real(c_double), intent(inout) :: h(*)
    end function

    integer(c_int) function FExtSTS_GetCurrentStep(mem, h) bind(C, name="ExtSTS_GetCurrentStep")
      import
      type(c_ptr), value :: mem
      real(c_double), intent(inout) :: h(*)
    end function

    integer(c_int) function FExtSTS_PrintAllStats(mem, file, format) &
        bind(C, name="ExtSTS_PrintAllStats")
      import
      type(c_ptr), value :: mem, file
      integer(c_int), value :: format
    end function

    integer(c_int) function FExtSTS_SetTermRoundoff(mem, roundoff) &
        bind(C, name="ExtSTS_SetTermRoundoff")
      import
      type(c_ptr), value :: mem
      real(c_double), value :: roundoff
    end function

    ! ---- The stepper ----

    type(c_ptr) function FExtSTSStepper_Create(fd, t0, y0, ctx) bind(C, name="ExtSTSStepper_Create")
      import
      type(c_funptr), value :: fd
      real(c_double), value :: t0
      type(N_Vector) :: y0
      type(c_ptr), value :: ctx
    end function

    subroutine FExtSTSStepper_Free(stepper) bind(C, name="ExtSTSStepper_Free")
      import
      type(c_ptr), intent(inout) :: stepper
    end subroutine

    integer(c_int) function FExtSTSStepper_GetInner(stepper, inner) &
        bind(C, name="ExtSTSStepper_GetInner")
      import
      type(c_ptr), value :: stepper
      type(c_ptr), intent(inout) :: inner
    end function

    integer(c_int) function FExtSTSStepper_Attach(stepper, arkode_mem) &
        bind(C, name="ExtSTSStepper_Attach")
      import
      type(c_ptr), value :: stepper, arkode_mem
    end function

    integer(c_int) function FExtSTSStepper_Reset(stepper, t, y) bind(C, name="ExtSTSStepper_Reset")
      import
      type(c_ptr), value :: stepper
      real(c_double), value :: t
      type(N_Vector) :: y
    end function

    integer(c_int) function FExtSTSStepper_SetUserData(stepper, user_data) &
        bind(C, name="ExtSTSStepper_SetUserData")
      import
      type(c_ptr), value :: stepper, user_data
    end function

    integer(c_int) function FExtSTSStepper_SetSpectralRadius(stepper, rho) &
        bind(C, name="ExtSTSStepper_SetSpectralRadius")
      import
      type(c_ptr), value :: stepper
      real(c_double), value :: rho
    end function

    integer(c_int) function FExtSTSStepper_SetDomEigFn(stepper, dom_eig) &
        bind(C, name="ExtSTSStepper_SetDomEigFn")
      import
      type(c_ptr), value :: stepper
      type(c_funptr), value :: dom_eig
    end function

    integer(c_int) function FExtSTS_SetMassMatrix(mem, matrix) bind(C, name="ExtSTS_SetMassMatrix")
      import
      type(c_ptr), value :: mem
      type(SUNMatrix), optional, target :: matrix
    end function

    integer(c_int) function FExtSTS_SetMassLinearSolver(mem, solver, matrix) &
        bind(C, name="ExtSTS_SetMassLinearSolver")
      import
      type(c_ptr), value :: mem
      type(SUNLinearSolver), optional, target :: solver
      type(SUNMatrix), optional, target :: matrix
    end function

    integer(c_int) function FExtSTS_SetMassTimes(mem, setup, times, data) &
        bind(C, name="ExtSTS_SetMassTimes")
      import
      type(c_ptr), value :: mem
      type(c_funptr), value :: setup, times
      type(c_ptr), value :: data
    end function

    integer(c_int) function FExtSTS_SetMassPreconditioner(mem, setup, solve) &
        bind(C, name="ExtSTS_SetMassPreconditioner")
      import
      type(c_ptr), value :: mem
      type(c_funptr), value :: setup, solve
    end function

    integer(c_int) function FExtSTS_SetNodalTerms(mem, fe, fi) bind(C, name="ExtSTS_SetNodalTerms")
      import
      type(c_ptr), value :: mem
      integer(c_int), value :: fe, fi
    end function

    integer(c_int) function FExtSTSStepper_SetBandwidth(stepper, upper, lower) &
        bind(C, name="ExtSTSStepper_SetBandwidth")
      import
      type(c_ptr), value :: stepper
      integer(index_kind), value :: upper, lower
    end function

    integer(c_int) function FExtSTSStepper_SetSparsity(stepper, pattern) &
        bind(C, name="ExtSTSStepper_SetSparsity")
      import
      type(c_ptr), value :: stepper
      type(SUNMatrix), optional, target :: pattern
    end function

    integer(c_int) function FExtSTSStepper_SetLinearSolver(stepper, solver, matrix) &
        bind(C, name="ExtSTSStepper_SetLinearSolver")
      import
      type(c_ptr), value :: stepper
      type(SUNLinearSolver), optional, target :: solver
      type(SUNMatrix), optional, target :: matrix
    end function

    integer(c_int) function FExtSTSStepper_SetJacFn(stepper, jac) &
        bind(C, name="ExtSTSStepper_SetJacFn")
      import
      type(c_ptr), value :: stepper
      type(c_funptr), value :: jac
    end function

    integer(c_int) function FExtSTSStepper_SetJacTimes(stepper, setup, times) &
        bind(C, name="ExtSTSStepper_SetJacTimes")
      import
      type(c_ptr), value :: stepper
      type(c_funptr), value :: setup, times
    end function

    integer(c_int) function FExtSTSStepper_SetPreconditioner(stepper, setup, solve) &
        bind(C, name="ExtSTSStepper_SetPreconditioner")
      import
      type(c_ptr), value :: stepper
      type(c_funptr), value :: setup, solve
    end function

    integer(c_int) function FExtSTSStepper_GetNumSolvedSteps(stepper, steps) &
        bind(C, name="ExtSTSStepper_GetNumSolvedSteps")
      import
      type(c_ptr), value :: stepper
      integer(c_long), intent(inout) :: steps(*)
    end function

    integer(c_int) function FExtSTSStepper_GetNumJacEvals(stepper, evals) &
        bind(C, name="ExtSTSStepper_GetNumJacEvals")
      import
      type(c_ptr), value :: stepper
      integer(c_long), intent(inout) :: evals(*)
    end function

    integer(c_int) function FExtSTSStepper_GetNumLinSolvSetups(stepper, setups) &
        bind(C, name="ExtSTSStepper_GetNumLinSolvSetups")
      import
      type(c_ptr), value :: stepper
      integer(c_long), intent(inout) :: setups(*)
    end function

    integer(c_int) function FExtSTSStepper_SetSafetyFactor(stepper, safety) &
        bind(C, name="ExtSTSStepper_SetSafetyFactor")
      import
      type(c_ptr), value :: stepper
      real(c_double), value :: safety
    end function

    integer(c_int) function FExtSTSStepper_SetMaxStages(stepper, max_stages) &
        bind(C, name="ExtSTSStepper_SetMaxStages")
      import
      type(c_ptr), value :: stepper
      integer(c_int), value :: max_stages
    end function

    integer(c_int) function FExtSTSStepper_SetErrorControl(stepper, on) &
        bind(C, name="ExtSTSStepper_SetErrorControl")
      import
      type(c_ptr), value :: stepper
      integer(c_int), value :: on
    end function

    integer(c_int) function FExtSTSStepper_SetLender(stepper, lender) &
        bind(C, name="ExtSTSStepper_SetLender")
      import
      type(c_ptr), value :: stepper
      type(ExtSTSLender), optional, intent(in) :: lender
    end function

    integer(c_int) function FExtSTSStepper_SetStageFn(stepper, stage) &
        bind(C, name="ExtSTSStepper_SetStageFn")
      import
      type(c_ptr), value :: stepper
      type(c_funptr), value :: stage
    end function

    integer(c_int) function FExtSTSStepper_SetRangeFn(stepper, fd_range, row_length, reach, &
        periodic) bind(C, name="ExtSTSStepper_SetRangeFn")
      import
      type(c_ptr), value :: stepper
      type(c_funptr), value :: fd_range
      integer(index_kind), value :: row_length
      integer(c_int), value :: reach, periodic
    end function

    integer(c_int) function FExtSTSStepper_SetStageRangeFn(stepper, stage_range, row_length, &
        reach, periodic) bind(C, name="ExtSTSStepper_SetStageRangeFn")
      import
      type(c_ptr), value :: stepper
      type(c_funptr), value :: stage_range
      integer(index_kind), value :: row_length
      integer(c_int), value :: reach, periodic
    end function

    integer(c_int) function FExtSTSStepper_GetSpectralRadius(stepper, rho) &
        bind(C, name="ExtSTSStepper_GetSpectralRadius")
      import
      type(c_ptr), value :: stepper
      real(c_double), intent(inout) :: rho(*)
    end function

    integer(c_int) function FExtSTSStepper_GetNumSteps(stepper, steps) &
        bind(C, name="ExtSTSStepper_GetNumSteps")
      import
      type(c_ptr), value :: stepper
      integer(c_long), intent(inout) :: steps(*)
    end function

    integer(c_int) function FExtSTSStepper_GetMaxNumStages(stepper, stages) &
        bind(C, name="ExtSTSStepper_GetMaxNumStages")
      import
      type(c_ptr), value :: stepper
      integer(c_int), intent(inout) :: stages(*)
    end function

    integer(c_int) function FExtSTSStepper_GetNumRhsEvals(stepper, evals) &
        bind(C, name="ExtSTSStepper_GetNumRhsEvals")
      import
      type(c_ptr), value :: stepper
      integer(c_long), intent(inout) :: evals(*)
    end function

    integer(c_int) function FExtSTSStepper_GetNumRadiusRhsEvals(stepper, evals) &
        bind(C, name="ExtSTSStepper_GetNumRadiusRhsEvals")
      import
      type(c_ptr), value :: stepper
      integer(c_long), intent(inout) :: evals(*)
    end function

    integer(c_int) function FExtSTSStepper_GetNumRadiusUpdates(stepper, updates) &
        bind(C, name="ExtSTSStepper_GetNumRadiusUpdates")
      import
      type(c_ptr), value :: stepper
      integer(c_long), intent(inout) :: updates(*)
    end function

    integer(c_int) function FExtSTSStepper_PrintAllStats(stepper, file, format) &
        bind(C, name="ExtSTSStepper_PrintAllStats")
      import
      type(c_ptr), value :: stepper, file
      integer(c_int), value :: format
    end function

    ! ---- Grids. Species, axes, sides and cells count from 0. ----

    type(c_ptr) function FExtSTSGrid_Create(dimensions, cells, spacing, species, ctx) &
        bind(C, name="ExtSTSGrid_Create")
      import
      integer(c_int), value :: dimensions
      integer(index_kind), intent(in) :: cells(*)
      real(c_double), intent(in) :: spacing(*)
      integer(c_int), value :: species
      type(c_ptr), value :: ctx
    end function

    subroutine FExtSTSGrid_Free(grid) bind(C, name="ExtSTSGrid_Free")
      import
      type(c_ptr), intent(inout) :: grid
    end subroutine

    type(c_ptr) function FExtSTS_CreateOnGrid(grid, fe, fi, t0, y0, ctx) &
        bind(C, name="ExtSTS_CreateOnGrid")
      import
      type(c_ptr), value :: grid
      type(c_funptr), value :: fe, fi
      real(c_double), value :: t0
      type(N_Vector) :: y0
      type(c_ptr), value :: ctx
    end function

    type(c_ptr) function FExtSTSStepper_CreateOnGrid(grid, t0, y0, ctx) &
        bind(C, name="ExtSTSStepper_CreateOnGrid")
      import
      type(c_ptr), value :: grid
      real(c_double), value :: t0
      type(N_Vector) :: y0
      type(c_ptr), value :: ctx
    end function

    integer(c_int) function FExtSTSGrid_Apply(grid, t, y, f) bind(C, name="ExtSTSGrid_Apply")
      import
      type(c_ptr), value :: grid
      real(c_double), value :: t
      type(N_Vector) :: y, f
    end function

    integer(c_int) function FExtSTSGrid_GetSpectralRadius(grid, rho) &
        bind(C, name="ExtSTSGrid_GetSpectralRadius")
      import
      type(c_ptr), value :: grid
      real(c_double), intent(inout) :: rho(*)
    end function

    integer(c_int) function FExtSTSGrid_SetLayout(grid, layout) &
        bind(C, name="ExtSTSGrid_SetLayout")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: layout
    end function

    integer(c_int) function FExtSTSGrid_SetReaction(grid, reaction) &
        bind(C, name="ExtSTSGrid_SetReaction")
      import
      type(c_ptr), value :: grid
      type(c_funptr), value :: reaction
    end function

    integer(c_int) function FExtSTSGrid_SetDiffusivity(grid, species, d) &
        bind(C, name="ExtSTSGrid_SetDiffusivity")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: species
      real(c_double), value :: d
    end function

    integer(c_int) function FExtSTSGrid_SetAxisDiffusivity(grid, species, axis, d) &
        bind(C, name="ExtSTSGrid_SetAxisDiffusivity")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: species, axis
      real(c_double), value :: d
    end function

    integer(c_int) function FExtSTSGrid_SetCellDiffusivity(grid, species, axis, d) &
        bind(C, name="ExtSTSGrid_SetCellDiffusivity")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: species, axis
      real(c_double), intent(in) :: d(*)
    end function

    integer(c_int) function FExtSTSGrid_SetPeriodic(grid, axis) &
        bind(C, name="ExtSTSGrid_SetPeriodic")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: axis
    end function

    integer(c_int) function FExtSTSGrid_SetDirichlet(grid, species, axis, side, value) &
        bind(C, name="ExtSTSGrid_SetDirichlet")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: species, axis, side
      real(c_double), value :: value
    end function

    integer(c_int) function FExtSTSGrid_SetFlux(grid, species, axis, side, value) &
        bind(C, name="ExtSTSGrid_SetFlux")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: species, axis, side
      real(c_double), value :: value
    end function

    integer(c_int) function FExtSTSGrid_SetRobin(grid, species, axis, side, transfer, value) &
        bind(C, name="ExtSTSGrid_SetRobin")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: species, axis, side
      real(c_double), value :: transfer, value
    end function

    integer(c_int) function FExtSTSGrid_SetWallValues(grid, species, axis, side, values) &
        bind(C, name="ExtSTSGrid_SetWallValues")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: species, axis, side
      real(c_double), intent(in) :: values(*)
    end function

    integer(c_int) function FExtSTSGrid_SetWallFn(grid, species, axis, side, values, user_data) &
        bind(C, name="ExtSTSGrid_SetWallFn")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: species, axis, side
      type(c_funptr), value :: values
      type(c_ptr), value :: user_data
    end function

    ! ---- Tables ----

    type(c_ptr) function FExtSTSCoupling_FromButcher(explicit_table, implicit_table) &
        bind(C, name="ExtSTSCoupling_FromButcher")
      import
      type(c_ptr), value :: explicit_table, implicit_table
    end function
  end interface

contains

  function c_string(text)
    character(*), intent(in) :: text
    character(len_trim(text) + 1, c_char) :: c_string
    c_string = trim(text)//c_null_char
  end function

  ! Empty for NULL.
  subroutine fortran_string(address, text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable, intent(out) :: text
    character(kind=c_char), pointer :: letters(:)
    interface
      integer(c_size_t) function strlen(text) bind(C, name="strlen")
        import
        type(c_ptr), value :: text
      end function
    end interface
    text = ""
    if (.not. c_associated(address)) return
    call c_f_pointer(address, letters, [strlen(address)])
    text = transfer(letters, repeat(" ", size(letters)))
  end subroutine

  ! ---- The functions that take or give a string ----

  integer(c_int) function FExtSTS_SetTableName(mem, name) result(code)
    type(c_ptr), intent(in) :: mem
    character(*), intent(in) :: name
    interface
      integer(c_int) function in_c(mem, name) bind(C, name="ExtSTS_SetTableName")
        import
        type(c_ptr), value :: mem
        character(kind=c_char), intent(in) :: name(*)
      end function
    end interface
    code = in_c(mem, c_string(name))
  end function

  integer(c_int) function FExtSTS_GetErrorMessage(mem, message) result(code)
    type(c_ptr), intent(in) :: mem
    character(:), allocatable, intent(out) :: message
    type(c_ptr) :: address
    interface
      integer(c_int) function in_c(mem, message) bind(C, name="ExtSTS_GetErrorMessage")
        import
        type(c_ptr), value :: mem
        type(c_ptr), intent(inout) :: message
      end function
    end interface
    address = c_null_ptr
    code = in_c(mem, address)
    call fortran_string(address, message)
  end function

  integer(c_int) function FExtSTSGrid_GetErrorMessage(grid, message) result(code)
    type(c_ptr), intent(in) :: grid
    character(:), allocatable, intent(out) :: message
    type(c_ptr) :: address
    interface
      integer(c_int) function in_c(grid, message) bind(C, name="ExtSTSGrid_GetErrorMessage")
        import
        type(c_ptr), value :: grid
        type(c_ptr), intent(inout) :: message
      end function
    end interface
    address = c_null_ptr
    code = in_c(grid, address)
    call fortran_string(address, message)
  end function

  integer(c_int) function FExtSTSStepper_SetMethodName(stepper, name) result(code)
    type(c_ptr), intent(in) :: stepper
    character(*), intent(in) :: name
    interface
      integer(c_int) function in_c(stepper, name) bind(C, name="ExtSTSStepper_SetMethodName")
        import
        type(c_ptr), value :: stepper
        character(kind=c_char), intent(in) :: name(*)
      end function
    end interface
    code = in_c(stepper, c_string(name))
  end function

  function FExtSTSStepper_MethodName(index) result(name)
    integer(c_int), intent(in) :: index
    character(:), allocatable :: name
    interface
      type(c_ptr) function in_c(index) bind(C, name="ExtSTSStepper_MethodName")
        import
        integer(c_int), value :: index
      end function
    end interface
    call fortran_string(in_c(index), name)
  end function

  integer(c_int) function FExtSTSStepper_SetKernelName(stepper, name) result(code)
    type(c_ptr), intent(in) :: stepper
    character(*), intent(in) :: name
    interface
      integer(c_int) function in_c(stepper, name) bind(C, name="ExtSTSStepper_SetKernelName")
        import
        type(c_ptr), value :: stepper
        character(kind=c_char), intent(in) :: name(*)
      end function
    end interface
    code = in_c(stepper, c_string(name))
  end function

  integer(c_int) function FExtSTSStepper_GetKernelName(stepper, name) result(code)
    type(c_ptr), intent(in) :: stepper
    character(:), allocatable, intent(out) :: name
    type(c_ptr) :: address
    interface
      integer(c_int) function in_c(stepper, name) bind(C, name="ExtSTSStepper_GetKernelName")
        import
        type(c_ptr), value :: stepper
        type(c_ptr), intent(inout) :: name
      end function
    end interface
    address = c_null_ptr
    code = in_c(stepper, address)
    call fortran_string(address, name)
  end function

  type(c_ptr) function FExtSTSCoupling_LoadByName(name, type) result(coupling)
    character(*), intent(in) :: name
    integer(c_int), intent(in) :: type
    interface
      type(c_ptr) function in_c(name, type) bind(C, name="ExtSTSCoupling_LoadByName")
        import
        character(kind=c_char), intent(in) :: name(*)
        integer(c_int), value :: type
      end function
    end interface
    coupling = in_c(c_string(name), type)
  end function

  function FExtSTSCoupling_Name(index, type) result(name)
    integer(c_int), intent(in) :: index, type
    character(:), allocatable :: name
    interface
      type(c_ptr) function in_c(index, type) bind(C, name="ExtSTSCoupling_Name")
        import
        integer(c_int), value :: index, type
      end function
    end interface
    call fortran_string(in_c(index, type), name)
  end function

end module
