! Passes each kind of argument and callback, on y' = -rate y with y(0) = 1.
module decay
  use, intrinsic :: iso_c_binding
  use farkode_extsts_mod
  use farkode_mod
#ifdef SUNDIALS_6
  use fsundials_context_mod
  use fsundials_futils_mod
  use fsundials_nvector_mod
  use fsundials_types_mod
#else
  use fsundials_core_mod
#endif
  implicit none
#ifdef SUNDIALS_6
  type(c_ptr), parameter :: SUN_COMM_NULL = c_null_ptr
#endif
  integer(c_int64_t), parameter :: n = 4
  real(c_double), target :: rate = 2, u(n)
  type(c_ptr) :: ctx
  type(N_Vector), pointer :: y
  integer :: loans = 0, stages = 0

contains

  subroutine expect(condition, what)
    logical, intent(in) :: condition
    character(*), intent(in) :: what
    if (.not. condition) error stop "Not so: "//what
  end subroutine

  subroutine ok(code)
    integer(c_int), intent(in) :: code
    call expect(code == ARK_SUCCESS, "the call succeeds")
  end subroutine

  ! At rtol 1e-6, the errors of a second-order method's steps add up to some tens of that.
  logical function near(value, exact)
    real(c_double), intent(in) :: value, exact
    near = abs(value - exact) <= 1d-4*abs(exact)
  end function

  integer(c_int) function term(t, v, vdot, data) bind(C)
    real(c_double), value :: t
    type(N_Vector) :: v, vdot
    real(c_double), intent(in) :: data
    call FN_VScale(-data, v, vdot)
    term = 0
  end function

  integer(c_int) function half_way(t, v, g, data) bind(C)
    real(c_double), value :: t
    type(N_Vector) :: v
    real(c_double) :: g(1), data
    g(1) = FN_VMaxNorm(v) - 0.5d0
    half_way = 0
  end function

  integer(c_int) function stage_rows(t, v, g, a, b, c, z, first, last, data) bind(C)
    real(c_double), value :: t, a, b, c
    integer(c_int64_t), value :: first, last
    real(c_double), intent(in) :: v(*), g(2*(last - first)), data
    real(c_double), intent(inout) :: z(2*(last - first))
    z = (a - c*data)*v(2*first + 1:2*last) + b*z + c*g
    stages = stages + 1
    stage_rows = 0
  end function

  integer(c_int) function count_arrays(v, data) bind(C)
    type(N_Vector) :: v
    type(c_ptr), value :: data
    count_arrays = merge(1, -1, c_associated(data, c_loc(rate)))
  end function

  integer(c_int) function lend(v, index, access, array, data) bind(C)
    type(N_Vector) :: v
    integer(c_int), value :: index, access
    type(ExtSTSArray) :: array
    type(c_ptr), value :: data
    real(c_double), pointer :: entries(:)
    entries => FN_VGetArrayPointer(v)
    array%data = c_loc(entries(1))
    array%length = n
    if (access /= EXTSTS_ACCESS_READ) loans = loans + 1
    lend = 0
  end function

  subroutine start(mem, stepper, fi)
    type(c_ptr), intent(out) :: mem, stepper
    type(c_funptr), value :: fi
    u = 1
    mem = FExtSTS_Create(c_funloc(term), c_null_funptr, fi, 0d0, y, ctx)
    call ok(FExtSTS_SetUserData(mem, c_loc(rate)))
    call ok(FExtSTS_SetTolerances(mem, 1d-6, 1d-12))
    call ok(FExtSTS_GetStepper(mem, stepper))
  end subroutine

  subroutine finish(mem, exponent)
    type(c_ptr), intent(inout) :: mem
    real(c_double), intent(in) :: exponent
    real(c_double) :: t(1)
    call ok(FExtSTS_Evolve(mem, 1d0, y, t, ARK_NORMAL))
    call expect(near(t(1), 1d0) .and. near(u(n), exp(exponent)), "the solution is right")
    call FExtSTS_Free(mem)
    call expect(.not. c_associated(mem), "Free clears the pointer")
  end subroutine

  subroutine numbers_and_roots()
    type(c_ptr) :: mem, stepper
    real(c_double) :: t(1), x(1)
    integer(c_long) :: steps(1), fd(1), fe(1), fi(1)
    integer(c_int) :: found(1)
    call start(mem, stepper, c_null_funptr)
    call ok(FExtSTSStepper_SetSpectralRadius(stepper, 7.5d0))
    call ok(FExtSTS_SetFixedStep(mem, 1d-3))
    call ok(FExtSTS_SetMaxNumSteps(mem, 5_c_long))
    call expect(FExtSTS_Evolve(mem, 1d0, y, t, ARK_NORMAL) == ARK_TOO_MUCH_WORK, "5 steps at most")
    call ok(FExtSTS_GetNumSteps(mem, steps))
    call ok(FExtSTS_GetNumRhsEvals(mem, fd, fe, fi))
    call expect(steps(1) == 5 .and. fd(1) >= 10 .and. fe(1) + fi(1) == 0, "the counts")
    call ok(FExtSTSStepper_GetSpectralRadius(stepper, x))
    call expect(near(x(1), 7.5d0) .and. near(t(1), 5d-3), "the radius and the step are used")

    call ok(FExtSTS_SetMaxNumSteps(mem, -1_c_long))
    call ok(FExtSTS_RootInit(mem, 1, c_funloc(half_way)))
    call ok(FExtSTS_SetRootDirection(mem, [-1]))
    call expect(FExtSTS_Evolve(mem, 1d0, y, t, ARK_NORMAL) == ARK_ROOT_RETURN, "a root is found")
    call ok(FExtSTS_GetRootInfo(mem, found))
    call expect(found(1) == -1 .and. near(t(1), log(2d0)/rate), "the root is right")
    call ok(FExtSTS_GetDky(mem, t(1), 1, y))
    call expect(near(u(1), -rate/2), "the slope is right")
    u = 0.25d0
    call ok(FExtSTS_Reset(mem, 0.5d0, y))
    call finish(mem, log(0.25d0) - rate/2)
  end subroutine

  subroutine strings()
    use farkode_mristep_mod, only: FMRIStepCoupling_Free, MRISTEP_IMPLICIT
    type(c_ptr) :: mem, stepper, table
    character(:), allocatable :: text
    character(40), parameter :: padded = "EXTSTS_GIRALDO"
    integer(c_int) :: i
    call start(mem, stepper, c_funloc(term))
    call ok(FExtSTS_GetErrorMessage(mem, text))
    call expect(len(text) == 0, "there is no message at first")
    call expect(FExtSTS_SetTableName(mem, "Euler") == ARK_ILL_INPUT, "a wrong name is refused")
    call ok(FExtSTS_GetErrorMessage(mem, text))
    call expect(index(text, "Euler") > 0 .and. index(text, c_null_char) == 0, "the message")
    call ok(FExtSTS_SetTableName(mem, padded))
    call ok(FExtSTSStepper_SetKernelName(stepper, "nvector"))
    call ok(FExtSTSStepper_GetKernelName(stepper, text))
    call expect(text == "nvector", "the kernel's name comes back")
    do i = 0, 3
      call ok(FExtSTSStepper_SetMethodName(stepper, FExtSTSStepper_MethodName(3 - i)))
    end do
    call expect(len(FExtSTSStepper_MethodName(1000)) == 0, "the methods end")
    call expect(len(FExtSTSCoupling_Name(1000, MRISTEP_IMPLICIT)) == 0, "the tables end")
    table = FExtSTSCoupling_LoadByName(FExtSTSCoupling_Name(0, MRISTEP_IMPLICIT), MRISTEP_IMPLICIT)
    call ok(FExtSTS_SetCoupling(mem, table))
    call FMRIStepCoupling_Free(table)
    call ok(FExtSTS_SetFixedStep(mem, 1d-3))
    call finish(mem, -2*rate)
  end subroutine

  subroutine optional_objects_and_files()
    type(c_ptr) :: mem, stepper, file
    type(N_Vector), pointer :: none => null()
    real(c_double) :: t(1)
    character(2000) :: line
    integer :: unit
    call start(mem, stepper, c_funloc(term))
    call ok(FExtSTS_SetConstraints(mem, y))
    call ok(FExtSTS_SetConstraints(mem, none))
    call ok(FExtSTS_SetLinearSolver(mem))
    call ok(FExtSTS_SetBlockSize(mem, 2))
    call ok(FExtSTS_SetBlockLayout(mem, EXTSTS_LAYOUT_FIELDS))
#ifdef SUNDIALS_6
    file = FSUNDIALSFileOpen("statistics.csv", "w")
    call ok(FExtSTS_PrintAllStats(mem, file, SUN_OUTPUTFORMAT_CSV))
    call FSUNDIALSFileClose(file)
#else
    call ok(FSUNDIALSFileOpen("statistics.csv", "w", file))
    call ok(FExtSTS_PrintAllStats(mem, file, SUN_OUTPUTFORMAT_CSV))
    call ok(FSUNDIALSFileClose(file))
#endif
    open (newunit=unit, file="statistics.csv")
    read (unit, "(a)") line
    close (unit, status="delete")
    call expect(index(line, "Steps,0") > 0, "the statistics are printed")
    u = -1 ! which the constraints, now dropped, would forbid
    call ok(FExtSTS_Reset(mem, 0d0, y))
    call ok(FExtSTS_Evolve(mem, 0.1d0, y, t, ARK_NORMAL))
    u = 1
    call ok(FExtSTS_Reset(mem, 0d0, y))
    call finish(mem, -2*rate)
  end subroutine

  subroutine lenders_and_rows()
    type(c_ptr) :: mem, stepper
    type(ExtSTSLender) :: lender
    call start(mem, stepper, c_null_funptr)
    lender = ExtSTSLender(count=c_funloc(count_arrays), lend=c_funloc(lend), data=c_loc(rate))
    call ok(FExtSTSStepper_SetLender(stepper, lender))
    loans = 0
    call finish(mem, -rate)
    call expect(loans > 0, "the lender is used")

    call start(mem, stepper, c_null_funptr)
    call ok(FExtSTSStepper_SetStageRangeFn(stepper, c_funloc(stage_rows), 2_c_int64_t, 0, 0))
    call finish(mem, -rate)
    call expect(stages > 1, "the stage callback is used")
  end subroutine

  ! Two cells of width 1 between walls at 0 lose their value at twice the diffusivity.
  subroutine on_a_grid()
    type(c_ptr) :: grid, mem
    real(c_double) :: t(1)
    character(:), allocatable :: message
    integer(c_int) :: species, side
    grid = FExtSTSGrid_Create(1, [2_c_int64_t], [1d0], 2, ctx)
    do species = 0, 1
      call ok(FExtSTSGrid_SetCellDiffusivity(grid, species, EXTSTS_ALL_AXES, [0.5d0, 0.5d0]))
      do side = 0, 1
        call ok(FExtSTSGrid_SetDirichlet(grid, species, 0, side, 0d0))
      end do
    end do
    call ok(FExtSTSGrid_GetErrorMessage(grid, message))
    call expect(message == "", "the grid has had no error")
    u = 1
    mem = FExtSTS_CreateOnGrid(grid, c_null_funptr, c_null_funptr, 0d0, y, ctx)
    call FExtSTSGrid_Free(grid)
    call ok(FExtSTS_SetTolerances(mem, 1d-6, 1d-10))
    call ok(FExtSTS_Evolve(mem, 1d0, y, t, ARK_NORMAL))
    call expect(near(u(1), exp(-1d0)), "the grid's solution is right")
    call FExtSTS_Free(mem)
  end subroutine

  subroutine under_mristep()
    use farkode_mristep_mod
    type(c_ptr) :: mem, stepper, inner, table
    real(c_double) :: t(1)
    u = 1
    stepper = FExtSTSStepper_Create(c_funloc(term), 0d0, y, ctx)
    call ok(FExtSTSStepper_SetUserData(stepper, c_loc(rate)))
    call ok(FExtSTSStepper_GetInner(stepper, inner))
    mem = FMRIStepCreate(c_funloc(term), c_null_funptr, 0d0, y, inner, ctx)
    table = FExtSTSCoupling_LoadByName("EXTSTS_GIRALDO", MRISTEP_EXPLICIT)
    call ok(FMRIStepSetCoupling(mem, table))
    call ok(FMRIStepSetUserData(mem, c_loc(rate)))
    call ok(FMRIStepSetFixedStep(mem, 2.5d-3))
    call ok(FMRIStepEvolve(mem, 1d0, y, t, ARK_NORMAL))
    call expect(near(u(1), exp(-2*rate)), "MRIStep's solution is right")
    call FMRIStepFree(mem)
    call FMRIStepCoupling_Free(table)
    call FExtSTSStepper_Free(stepper)
  end subroutine

end module

program calls_test
  use decay
  use fnvector_serial_mod, only: FN_VMake_Serial
  implicit none
  call ok(FSUNContext_Create(SUN_COMM_NULL, ctx))
  y => FN_VMake_Serial(n, u, ctx)
  call numbers_and_roots()
  call strings()
  call optional_objects_and_files()
  call lenders_and_rows()
  call on_a_grid()
  call under_mristep()
  call FN_VDestroy(y)
  call ok(FSUNContext_Free(ctx))
end program
