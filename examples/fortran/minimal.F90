! u_t = 0.01 u_xx - 0.5 u_x + 4 u (1 - u) on a ring of n points, as in ../minimal.c.
! Define SUNDIALS_6 for a release before 7.
module ring
  use, intrinsic :: iso_c_binding
#ifdef SUNDIALS_6
  use fsundials_context_mod
  use fsundials_nvector_mod
#else
  use fsundials_core_mod
#endif
  implicit none
  integer, parameter :: n = 200
#ifdef SUNDIALS_6
  type(c_ptr), parameter :: SUN_COMM_NULL = c_null_ptr
#endif

contains

  integer(c_int) function diffusion(t, y, ydot, data) bind(C)
    real(c_double), value :: t
    type(N_Vector) :: y, ydot
    type(c_ptr), value :: data
    real(c_double), pointer :: u(:), f(:)
    u(1:n) => FN_VGetArrayPointer(y)
    f(1:n) => FN_VGetArrayPointer(ydot)
    f = (cshift(u, -1) - 2*u + cshift(u, 1))*n*n/100
    diffusion = 0
  end function

  integer(c_int) function advection(t, y, ydot, data) bind(C)
    real(c_double), value :: t
    type(N_Vector) :: y, ydot
    type(c_ptr), value :: data
    real(c_double), pointer :: u(:), f(:)
    u(1:n) => FN_VGetArrayPointer(y)
    f(1:n) => FN_VGetArrayPointer(ydot)
    f = (cshift(u, -1) - cshift(u, 1))*n/4
    advection = 0
  end function

  integer(c_int) function reaction(t, y, ydot, data) bind(C)
    real(c_double), value :: t
    type(N_Vector) :: y, ydot
    type(c_ptr), value :: data
    real(c_double), pointer :: u(:), f(:)
    u(1:n) => FN_VGetArrayPointer(y)
    f(1:n) => FN_VGetArrayPointer(ydot)
    f = 4*u*(1 - u)
    reaction = 0
  end function

end module

program minimal
  use farkode_extsts_mod
  use farkode_mod, only: ARK_NORMAL
  use fnvector_serial_mod, only: FN_VMake_Serial
  use ring
  implicit none
  type(c_ptr) :: ctx, mem
  type(N_Vector), pointer :: y
  real(c_double), target :: u(n)
  real(c_double) :: t(1)

  if (FSUNContext_Create(SUN_COMM_NULL, ctx) /= 0) error stop
  u = 0.01d0
  u(:n/10) = 0.5d0
  y => FN_VMake_Serial(int(n, c_int64_t), u, ctx)

  mem = FExtSTS_Create(c_funloc(diffusion), c_funloc(advection), c_funloc(reaction), 0d0, y, ctx)
  if (FExtSTS_SetTolerances(mem, 1d-5, 1d-9) /= 0) error stop
  if (FExtSTS_SetBlockSize(mem, 1) /= 0) error stop ! the reaction at a point involves one unknown
  if (FExtSTS_Evolve(mem, 1d0, y, t, ARK_NORMAL) /= 0) error stop
  print "(a, f8.6)", "u(0.5, 1) = ", u(n/2 + 1)

  call FExtSTS_Free(mem)
  call FN_VDestroy(y)
  if (FSUNContext_Free(ctx) /= 0) error stop
end program
