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
  private

#ifdef SUNDIALS_INT32_T
  integer, parameter :: index_kind = c_int32_t
#else
  integer, parameter :: index_kind = c_int64_t
#endif

  enum, bind(C)
    enumerator :: EXTSTS_LAYOUT_INTERLEAVED, EXTSTS_LAYOUT_FIELDS
  end enum
  public :: EXTSTS_LAYOUT_INTERLEAVED, EXTSTS_LAYOUT_FIELDS

  enum, bind(C)
    enumerator :: EXTSTS_ACCESS_READ, EXTSTS_ACCESS_WRITE, EXTSTS_ACCESS_READ_WRITE
  end enum
  public :: EXTSTS_ACCESS_READ, EXTSTS_ACCESS_WRITE, EXTSTS_ACCESS_READ_WRITE

  type, bind(C), public :: ExtSTSArray
    type(c_ptr) :: data
    integer(index_kind) :: length
    integer(c_int) :: threads, on_device
    type(c_ptr) :: stream
  end type

  type, bind(C), public :: ExtSTSLender
    type(c_funptr) :: count = c_null_funptr, lend = c_null_funptr, take_back = c_null_funptr
    integer(c_int) :: plain_norms = 0
    type(c_ptr) :: data = c_null_ptr
  end type

  ! The argument lists that several functions share. mem is the integrator or the stepper.
  abstract interface
    integer(c_int) function set_real(mem, x) bind(C)
      import
      type(c_ptr), value :: mem
      real(c_double), value :: x
    end function

    integer(c_int) function set_int(mem, i) bind(C)
      import
      type(c_ptr), value :: mem
      integer(c_int), value :: i
    end function

    integer(c_int) function set_long(mem, i) bind(C)
      import
      type(c_ptr), value :: mem
      integer(c_long), value :: i
    end function

    integer(c_int) function set_pointer(mem, object) bind(C)
      import
      type(c_ptr), value :: mem
      type(c_ptr), value :: object
    end function

    integer(c_int) function set_callback(mem, callback) bind(C)
      import
      type(c_ptr), value :: mem
      type(c_funptr), value :: callback
    end function

    integer(c_int) function set_callbacks(mem, setup, apply) bind(C)
      import
      type(c_ptr), value :: mem
      type(c_funptr), value :: setup, apply
    end function

    integer(c_int) function set_state(mem, x, v) bind(C)
      import
      type(c_ptr), value :: mem
      real(c_double), value :: x
      type(N_Vector) :: v
    end function

    integer(c_int) function set_rows(mem, callback, row_length, reach, periodic) bind(C)
      import
      type(c_ptr), value :: mem
      type(c_funptr), value :: callback
      integer(index_kind), value :: row_length
      integer(c_int), value :: reach, periodic
    end function

    integer(c_int) function set_name(mem, name) bind(C)
      import
      type(c_ptr), value :: mem
      character(kind=c_char), intent(in) :: name(*)
    end function

    integer(c_int) function get_real(mem, x) bind(C)
      import
      type(c_ptr), value :: mem
      real(c_double), intent(inout) :: x(*)
    end function

    integer(c_int) function get_int(mem, i) bind(C)
      import
      type(c_ptr), value :: mem
      integer(c_int), intent(inout) :: i(*)
    end function

    integer(c_int) function get_long(mem, i) bind(C)
      import
      type(c_ptr), value :: mem
      integer(c_long), intent(inout) :: i(*)
    end function

    integer(c_int) function get_pointer(mem, object) bind(C)
      import
      type(c_ptr), value :: mem
      type(c_ptr), intent(inout) :: object
    end function

    integer(c_int) function get_vector(mem, v) bind(C)
      import
      type(c_ptr), value :: mem
      type(N_Vector) :: v
    end function

    integer(c_int) function print_to(mem, file, format) bind(C)
      import
      type(c_ptr), value :: mem
      type(c_ptr), value :: file
      integer(c_int), value :: format
    end function

    subroutine free_object(mem) bind(C)
      import
      type(c_ptr), intent(inout) :: mem
    end subroutine
  end interface

  ! ---- The integrator ----

  procedure(free_object), bind(C, name="ExtSTS_Free"), public :: FExtSTS_Free
  procedure(set_state), bind(C, name="ExtSTS_Reset"), public :: FExtSTS_Reset
  procedure(set_state), bind(C, name="ExtSTS_Resize"), public :: FExtSTS_Resize
  procedure(set_state), bind(C, name="ExtSTS_SetVectorTolerances"), &
    public :: FExtSTS_SetVectorTolerances
  procedure(set_pointer), bind(C, name="ExtSTS_SetUserData"), public :: FExtSTS_SetUserData
  procedure(set_pointer), bind(C, name="ExtSTS_SetCoupling"), public :: FExtSTS_SetCoupling
  procedure(set_real), bind(C, name="ExtSTS_SetFixedStep"), public :: FExtSTS_SetFixedStep
  procedure(set_real), bind(C, name="ExtSTS_SetInitStep"), public :: FExtSTS_SetInitStep
  procedure(set_real), bind(C, name="ExtSTS_SetMinStep"), public :: FExtSTS_SetMinStep
  procedure(set_real), bind(C, name="ExtSTS_SetMaxStep"), public :: FExtSTS_SetMaxStep
  procedure(set_real), bind(C, name="ExtSTS_SetCFLFraction"), public :: FExtSTS_SetCFLFraction
  procedure(set_real), bind(C, name="ExtSTS_SetStopTime"), public :: FExtSTS_SetStopTime
  procedure(set_int), bind(C, name="ExtSTS_SetBlockSize"), public :: FExtSTS_SetBlockSize
  procedure(set_int), bind(C, name="ExtSTS_SetBlockLayout"), public :: FExtSTS_SetBlockLayout
  procedure(set_int), bind(C, name="ExtSTS_SetMaxNonlinIters"), public :: FExtSTS_SetMaxNonlinIters
  procedure(set_int), bind(C, name="ExtSTS_SetLinear"), public :: FExtSTS_SetLinear
  procedure(set_long), bind(C, name="ExtSTS_SetDomEigFrequency"), &
    public :: FExtSTS_SetDomEigFrequency
  procedure(set_long), bind(C, name="ExtSTS_SetMaxNumSteps"), public :: FExtSTS_SetMaxNumSteps
  procedure(set_callback), bind(C, name="ExtSTS_SetWeightFn"), public :: FExtSTS_SetWeightFn
  procedure(set_callback), bind(C, name="ExtSTS_SetPreRhsFn"), public :: FExtSTS_SetPreRhsFn
  procedure(set_callback), bind(C, name="ExtSTS_SetPostprocessStageFn"), &
    public :: FExtSTS_SetPostprocessStageFn
  procedure(set_callback), bind(C, name="ExtSTS_SetPostprocessStepFn"), &
    public :: FExtSTS_SetPostprocessStepFn
  procedure(set_callback), bind(C, name="ExtSTS_SetPreStepFn"), public :: FExtSTS_SetPreStepFn
  procedure(set_callback), bind(C, name="ExtSTS_SetPostStepFn"), public :: FExtSTS_SetPostStepFn
  procedure(set_callback), bind(C, name="ExtSTS_SetBlockJacFn"), public :: FExtSTS_SetBlockJacFn
  procedure(set_callback), bind(C, name="ExtSTS_SetJacFn"), public :: FExtSTS_SetJacFn
  procedure(set_callback), bind(C, name="ExtSTS_SetLinSysFn"), public :: FExtSTS_SetLinSysFn
  procedure(set_callbacks), bind(C, name="ExtSTS_SetJacTimes"), public :: FExtSTS_SetJacTimes
  procedure(set_callbacks), bind(C, name="ExtSTS_SetPreconditioner"), &
    public :: FExtSTS_SetPreconditioner

  procedure(get_pointer), bind(C, name="ExtSTS_GetStepper"), public :: FExtSTS_GetStepper
#if RELEASE >= 702
  procedure(get_pointer), bind(C, name="ExtSTS_CreateSUNStepper"), &
    public :: FExtSTS_CreateSUNStepper
#endif
  procedure(get_int), bind(C, name="ExtSTS_GetRootInfo"), public :: FExtSTS_GetRootInfo
  procedure(get_long), bind(C, name="ExtSTS_GetNumSteps"), public :: FExtSTS_GetNumSteps
  procedure(get_long), bind(C, name="ExtSTS_GetNumStepAttempts"), &
    public :: FExtSTS_GetNumStepAttempts
  procedure(get_long), bind(C, name="ExtSTS_GetNumErrTestFails"), &
    public :: FExtSTS_GetNumErrTestFails
  procedure(get_long), bind(C, name="ExtSTS_GetNumStepSolveFails"), &
    public :: FExtSTS_GetNumStepSolveFails
  procedure(get_long), bind(C, name="ExtSTS_GetNumExpSteps"), public :: FExtSTS_GetNumExpSteps
  procedure(get_long), bind(C, name="ExtSTS_GetNumNonlinSolvIters"), &
    public :: FExtSTS_GetNumNonlinSolvIters
  procedure(get_long), bind(C, name="ExtSTS_GetNumLinSolvSetups"), &
    public :: FExtSTS_GetNumLinSolvSetups
  procedure(get_long), bind(C, name="ExtSTS_GetNumJacEvals"), public :: FExtSTS_GetNumJacEvals
  procedure(get_long), bind(C, name="ExtSTS_GetNumLinRhsEvals"), public :: FExtSTS_GetNumLinRhsEvals
  procedure(get_long), bind(C, name="ExtSTS_GetNumLinIters"), public :: FExtSTS_GetNumLinIters
  procedure(get_long), bind(C, name="ExtSTS_GetNumLinConvFails"), &
    public :: FExtSTS_GetNumLinConvFails
  procedure(get_long), bind(C, name="ExtSTS_GetNumPrecEvals"), public :: FExtSTS_GetNumPrecEvals
  procedure(get_long), bind(C, name="ExtSTS_GetNumPrecSolves"), public :: FExtSTS_GetNumPrecSolves
  procedure(get_long), bind(C, name="ExtSTS_GetNumJTSetupEvals"), &
    public :: FExtSTS_GetNumJTSetupEvals
  procedure(get_long), bind(C, name="ExtSTS_GetNumJtimesEvals"), public :: FExtSTS_GetNumJtimesEvals
  procedure(get_vector), bind(C, name="ExtSTS_GetErrWeights"), public :: FExtSTS_GetErrWeights
  procedure(get_vector), bind(C, name="ExtSTS_GetEstLocalErrors"), &
    public :: FExtSTS_GetEstLocalErrors
  procedure(get_real), bind(C, name="ExtSTS_GetCurrentTime"), public :: FExtSTS_GetCurrentTime
  procedure(get_real), bind(C, name="ExtSTS_GetLastStep"), public :: FExtSTS_GetLastStep
  procedure(get_real), bind(C, name="ExtSTS_GetCurrentStep"), public :: FExtSTS_GetCurrentStep
  procedure(print_to), bind(C, name="ExtSTS_PrintAllStats"), public :: FExtSTS_PrintAllStats

  ! An optional argument is NULL when it is left out, or is a pointer that is not associated.
  interface
    type(c_ptr) function FExtSTS_Create(fd, fe, fi, t0, y0, ctx) bind(C, name="ExtSTS_Create")
      import
      type(c_funptr), value :: fd, fe, fi
      real(c_double), value :: t0
      type(N_Vector) :: y0
      type(c_ptr), value :: ctx
    end function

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

    integer(c_int) function FExtSTS_SetConstraints(mem, constraints) &
        bind(C, name="ExtSTS_SetConstraints")
      import
      type(c_ptr), value :: mem
      type(N_Vector), optional :: constraints
    end function

    integer(c_int) function FExtSTS_SetStabilityFn(mem, limit, data) &
        bind(C, name="ExtSTS_SetStabilityFn")
      import
      type(c_ptr), value :: mem
      type(c_funptr), value :: limit
      type(c_ptr), value :: data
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

    integer(c_int) function FExtSTS_GetNumRhsEvals(mem, fd_evals, fe_evals, fi_evals) &
        bind(C, name="ExtSTS_GetNumRhsEvals")
      import
      type(c_ptr), value :: mem
      integer(c_long), intent(inout) :: fd_evals(*), fe_evals(*), fi_evals(*)
    end function
  end interface
  public :: FExtSTS_Create, FExtSTS_Evolve, FExtSTS_GetDky, FExtSTS_SetButcherTables
  public :: FExtSTS_SetTolerances, FExtSTS_SetConstraints, FExtSTS_SetStabilityFn
  public :: FExtSTS_ClearStopTime, FExtSTS_SetLinearSolver, FExtSTS_SetNonlinearSolver
  public :: FExtSTS_RootInit, FExtSTS_SetRootDirection, FExtSTS_GetNumRhsEvals
#if RELEASE >= 607
  public :: FExtSTS_SetAdaptController
#endif

  ! ---- The stepper ----

  procedure(free_object), bind(C, name="ExtSTSStepper_Free"), public :: FExtSTSStepper_Free
  procedure(set_state), bind(C, name="ExtSTSStepper_Reset"), public :: FExtSTSStepper_Reset
  procedure(set_pointer), bind(C, name="ExtSTSStepper_Attach"), public :: FExtSTSStepper_Attach
  procedure(set_pointer), bind(C, name="ExtSTSStepper_SetUserData"), &
    public :: FExtSTSStepper_SetUserData
  procedure(set_real), bind(C, name="ExtSTSStepper_SetSpectralRadius"), &
    public :: FExtSTSStepper_SetSpectralRadius
  procedure(set_real), bind(C, name="ExtSTSStepper_SetSafetyFactor"), &
    public :: FExtSTSStepper_SetSafetyFactor
  procedure(set_int), bind(C, name="ExtSTSStepper_SetMaxStages"), &
    public :: FExtSTSStepper_SetMaxStages
  procedure(set_int), bind(C, name="ExtSTSStepper_SetErrorControl"), &
    public :: FExtSTSStepper_SetErrorControl
  procedure(set_callback), bind(C, name="ExtSTSStepper_SetDomEigFn"), &
    public :: FExtSTSStepper_SetDomEigFn
  procedure(set_callback), bind(C, name="ExtSTSStepper_SetStageFn"), &
    public :: FExtSTSStepper_SetStageFn
  procedure(set_rows), bind(C, name="ExtSTSStepper_SetRangeFn"), public :: FExtSTSStepper_SetRangeFn
  procedure(set_rows), bind(C, name="ExtSTSStepper_SetStageRangeFn"), &
    public :: FExtSTSStepper_SetStageRangeFn

  procedure(get_pointer), bind(C, name="ExtSTSStepper_GetInner"), public :: FExtSTSStepper_GetInner
  procedure(get_real), bind(C, name="ExtSTSStepper_GetSpectralRadius"), &
    public :: FExtSTSStepper_GetSpectralRadius
  procedure(get_int), bind(C, name="ExtSTSStepper_GetMaxNumStages"), &
    public :: FExtSTSStepper_GetMaxNumStages
  procedure(get_long), bind(C, name="ExtSTSStepper_GetNumSteps"), &
    public :: FExtSTSStepper_GetNumSteps
  procedure(get_long), bind(C, name="ExtSTSStepper_GetNumRhsEvals"), &
    public :: FExtSTSStepper_GetNumRhsEvals
  procedure(get_long), bind(C, name="ExtSTSStepper_GetNumRadiusRhsEvals"), &
    public :: FExtSTSStepper_GetNumRadiusRhsEvals
  procedure(get_long), bind(C, name="ExtSTSStepper_GetNumRadiusUpdates"), &
    public :: FExtSTSStepper_GetNumRadiusUpdates
  procedure(print_to), bind(C, name="ExtSTSStepper_PrintAllStats"), &
    public :: FExtSTSStepper_PrintAllStats

  interface
    type(c_ptr) function FExtSTSStepper_Create(fd, t0, y0, ctx) bind(C, name="ExtSTSStepper_Create")
      import
      type(c_funptr), value :: fd
      real(c_double), value :: t0
      type(N_Vector) :: y0
      type(c_ptr), value :: ctx
    end function

    integer(c_int) function FExtSTSStepper_SetLender(mem, lender) &
        bind(C, name="ExtSTSStepper_SetLender")
      import
      type(c_ptr), value :: mem
      type(ExtSTSLender), optional, intent(in) :: lender
    end function
  end interface
  public :: FExtSTSStepper_Create, FExtSTSStepper_SetLender

  ! ---- Tables ----

  interface
    type(c_ptr) function FExtSTSCoupling_FromButcher(explicit_table, implicit_table) &
        bind(C, name="ExtSTSCoupling_FromButcher")
      import
      type(c_ptr), value :: explicit_table, implicit_table
    end function
  end interface
  public :: FExtSTSCoupling_FromButcher

  ! ---- What takes or gives a C string, for the functions below to wrap ----

  procedure(set_name), bind(C, name="ExtSTS_SetTableName") :: set_table_name
  procedure(set_name), bind(C, name="ExtSTSStepper_SetMethodName") :: set_method_name
  procedure(set_name), bind(C, name="ExtSTSStepper_SetKernelName") :: set_kernel_name
  procedure(get_pointer), bind(C, name="ExtSTS_GetErrorMessage") :: get_error_message
  procedure(get_pointer), bind(C, name="ExtSTSStepper_GetKernelName") :: get_kernel_name

  interface
    type(c_ptr) function method_name(index) bind(C, name="ExtSTSStepper_MethodName")
      import
      integer(c_int), value :: index
    end function

    type(c_ptr) function coupling_name(index, method_type) bind(C, name="ExtSTSCoupling_Name")
      import
      integer(c_int), value :: index, method_type
    end function

    type(c_ptr) function load_by_name(name, method_type) bind(C, name="ExtSTSCoupling_LoadByName")
      import
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int), value :: method_type
    end function

    integer(c_size_t) function strlen(text) bind(C, name="strlen")
      import
      type(c_ptr), value :: text
    end function
  end interface
  public :: FExtSTS_SetTableName, FExtSTSStepper_SetMethodName, FExtSTSStepper_SetKernelName
  public :: FExtSTS_GetErrorMessage, FExtSTSStepper_GetKernelName, FExtSTSStepper_MethodName
  public :: FExtSTSCoupling_Name, FExtSTSCoupling_LoadByName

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
    text = ""
    if (.not. c_associated(address)) return
    call c_f_pointer(address, letters, [strlen(address)])
    text = transfer(letters, repeat(" ", size(letters)))
  end subroutine

  integer(c_int) function FExtSTS_SetTableName(mem, name) result(code)
    type(c_ptr), intent(in) :: mem
    character(*), intent(in) :: name
    code = set_table_name(mem, c_string(name))
  end function

  integer(c_int) function FExtSTSStepper_SetMethodName(mem, name) result(code)
    type(c_ptr), intent(in) :: mem
    character(*), intent(in) :: name
    code = set_method_name(mem, c_string(name))
  end function

  integer(c_int) function FExtSTSStepper_SetKernelName(mem, name) result(code)
    type(c_ptr), intent(in) :: mem
    character(*), intent(in) :: name
    code = set_kernel_name(mem, c_string(name))
  end function

  integer(c_int) function FExtSTS_GetErrorMessage(mem, message) result(code)
    type(c_ptr), intent(in) :: mem
    character(:), allocatable, intent(out) :: message
    type(c_ptr) :: address
    address = c_null_ptr
    code = get_error_message(mem, address)
    call fortran_string(address, message)
  end function

  integer(c_int) function FExtSTSStepper_GetKernelName(mem, name) result(code)
    type(c_ptr), intent(in) :: mem
    character(:), allocatable, intent(out) :: name
    type(c_ptr) :: address
    address = c_null_ptr
    code = get_kernel_name(mem, address)
    call fortran_string(address, name)
  end function

  ! index counts from 0, and the name past the last is empty. The same holds for the tables.
  function FExtSTSStepper_MethodName(index) result(name)
    integer(c_int), intent(in) :: index
    character(:), allocatable :: name
    call fortran_string(method_name(index), name)
  end function

  function FExtSTSCoupling_Name(index, method_type) result(name)
    integer(c_int), intent(in) :: index, method_type
    character(:), allocatable :: name
    call fortran_string(coupling_name(index, method_type), name)
  end function

  type(c_ptr) function FExtSTSCoupling_LoadByName(name, method_type) result(coupling)
    character(*), intent(in) :: name
    integer(c_int), intent(in) :: method_type
    coupling = load_by_name(c_string(name), method_type)
  end function

end module
