! The Fortran twin of bar.c: the same bar, solver, arguments and CSV columns.
! Units are N, m, Pa and K. The one call to the material is in evaluate.
module bar_solver
  use, intrinsic :: iso_c_binding, only: c_double, c_ptr
  use, intrinsic :: iso_fortran_env, only: error_unit
  use sma
  implicit none
  private
  public :: dp, expansion, t0, load_t, solver_t, run

  integer, parameter :: dp = c_double
  integer, parameter :: elements = 10, max_solves = 25, max_cutbacks = 8
  real(dp), parameter :: length = 1.0_dp / elements, area = 0.1_dp
  real(dp), parameter :: expansion = 22e-6_dp, t0 = 300
  real(dp), parameter :: force_tolerance = 1e-3_dp

  type :: load_t
    real(dp) :: temperature, force
  end type

  type :: solver_t
    type(c_ptr) :: material
    logical :: parallel_projection
  end type

  ! An element's one integration point. All zeros is unloaded austenite.
  type :: point_t
    real(dp) :: strain(1) = 0, stress(1) = 0, tangent(1, 1) = 0
    real(dp) :: statev(SMA_NSTATV) = 0
  end type

  ! The bar at one instant.
  type :: bar_t
    type(load_t) :: load = load_t(t0, 0)
    real(dp) :: displacement(0:elements) = 0
    type(point_t) :: point(elements)
    integer :: solves = 0
  end type

contains

  ! Brings every point of `bar` from its state in `start` to the displacement of
  ! `bar`. Returns SMA_OK, SMA_ITERATING while any point still is, or an error.
  integer function evaluate(solver, start, bar, iterate) result(worst)
    type(solver_t), intent(in) :: solver
    type(bar_t), intent(in) :: start
    type(bar_t), intent(inout) :: bar
    real(dp), intent(inout), target :: iterate(SMA_NITERATE, elements)
    real(dp), pointer, contiguous :: memory(:)
    type(sma_report) :: report
    integer :: e, status

    ! A null pointer counts as an absent argument, which selects return mapping.
    memory => null()
    worst = SMA_OK
    do e = 1, elements
      associate (old => start%point(e), point => bar%point(e))
        ! Each call starts from the last converged state, never from a trial one.
        point = old
        point%strain = (bar%displacement(e) - bar%displacement(e - 1)) / length
        if (solver%parallel_projection) memory => iterate(:, e)

        status = sma_update(point%stress, point%statev, point%tangent, old%strain, point%strain - old%strain, &
                            start%load%temperature, bar%load%temperature - start%load%temperature, &
                            solver%material, ndi=1, nshr=0, iterate=memory, report=report)
      end associate

      if (status /= SMA_OK) worst = status
      if (status < 0) then
        write (error_unit, '(a, i0, 2a)') 'bar: element ', e, ': ', sma_report_message(report)
        return
      end if
    end do
  end function

  ! Solves K du = residual and adds du to the displacement. K is tridiagonal.
  subroutine solve(bar, residual)
    type(bar_t), intent(inout) :: bar
    real(dp), intent(inout) :: residual(elements)
    real(dp) :: spring(elements + 1), pivot(elements), factor, du
    integer :: n

    spring = [bar%point%tangent(1, 1) * area / length, 0.0_dp]
    pivot = spring(:elements) + spring(2:)
    do n = 2, elements
      factor = spring(n) / pivot(n - 1)
      pivot(n) = pivot(n) - factor * spring(n)
      residual(n) = residual(n) + factor * residual(n - 1)
    end do
    du = 0
    do n = elements, 1, -1
      du = (residual(n) + spring(n + 1) * du) / pivot(n)
      bar%displacement(n) = bar%displacement(n) + du
    end do
    bar%solves = bar%solves + 1
  end subroutine

  ! One increment by Newton's method. On failure `bar` keeps its state.
  logical function try_increment(solver, bar, load) result(converged)
    type(solver_t), intent(in) :: solver
    type(bar_t), intent(inout) :: bar
    type(load_t), intent(in) :: load
    real(dp) :: iterate(SMA_NITERATE, elements), force(elements + 1), residual(elements)
    type(bar_t) :: trial
    integer :: i, n, status

    ! Parallel projection's memory between calls: zero at each increment's start.
    iterate = 0

    ! The first guess is free thermal expansion.
    trial = bar
    trial%load = load
    trial%displacement = bar%displacement &
                         + expansion * (load%temperature - bar%load%temperature) * [(n, n=0, elements)] * length

    converged = .false.
    do i = 1, max_solves
      status = evaluate(solver, bar, trial, iterate)
      if (status < 0) exit
      force = [area * trial%point%stress(1), load%force]
      residual = force(2:) - force(:elements)

      ! Balanced forces are not enough: every point must have converged too.
      converged = maxval(abs(residual)) <= force_tolerance .and. status == SMA_OK
      if (converged) exit
      call solve(trial, residual)
    end do
    bar%solves = trial%solves
    if (converged) bar = trial
  end function

  type(load_t) function between(a, b, t)
    type(load_t), intent(in) :: a, b
    real(dp), intent(in) :: t
    between = load_t(a%temperature + t * (b%temperature - a%temperature), a%force + t * (b%force - a%force))
  end function

  ! Takes the bar to `load`, in two halves if one increment will not do.
  recursive logical function advance(solver, bar, load, cutbacks_left) result(converged)
    type(solver_t), intent(in) :: solver
    type(bar_t), intent(inout) :: bar
    type(load_t), intent(in) :: load
    integer, intent(in) :: cutbacks_left

    converged = try_increment(solver, bar, load)
    if (converged .or. cutbacks_left == 0) return
    converged = advance(solver, bar, between(bar%load, load, 0.5_dp), cutbacks_left - 1)
    if (converged) converged = advance(solver, bar, load, cutbacks_left - 1)
  end function

  ! Runs `increments` out to `turn` and as many back, and prints the first element.
  subroutine run(solver, start, turn, increments)
    type(solver_t), intent(in) :: solver
    type(load_t), intent(in) :: start, turn
    integer, intent(in) :: increments
    type(bar_t) :: bar
    type(load_t) :: load
    integer :: i

    print '(a)', 'increment,temperature,stress,strain,martensite_fraction,transformation_strain,tip_displacement,solves'
    do i = 0, 2 * increments
      load = between(turn, start, abs(i - increments) / real(increments, dp))
      if (.not. advance(solver, bar, load, max_cutbacks)) then
        write (error_unit, '(a, i0, a)') 'bar: increment ', i, ' did not converge'
        stop 1
      end if
      print '(*(g0, :, ","))', i, load%temperature, bar%point(1)%stress, bar%point(1)%strain, &
        bar%point(1)%statev(1:2), bar%displacement(elements), bar%solves
    end do
  end subroutine

end module bar_solver

program bar
  use, intrinsic :: iso_fortran_env, only: error_unit
  use bar_solver
  use sma
  implicit none

  type(load_t), parameter :: starts(4) = [load_t(310, 5e6_dp), load_t(300, 0), load_t(340, 1e7_dp), load_t(180, 0)]
  type(load_t), parameter :: turns(4) = [load_t(310, 6e7_dp), load_t(180, 0), load_t(180, 1e7_dp), load_t(180, 2e7_dp)]
  type(solver_t) :: solver
  character(len=256) :: message
  real(dp) :: props(25)
  integer :: which, hardening, increments

  which = choose(1, [character(len=12) :: 'superelastic', 'thermal', 'actuation', 'detwinning'])
  solver%parallel_projection = choose(2, [character(len=19) :: 'return-mapping', 'parallel-projection']) == 2
  hardening = choose(3, [character(len=11) :: 'quadratic', 'cosine', 'exponential', 'smooth']) - 1
  increments = increments_argument(4)
  if (command_argument_count() > 4) call refuse(5)

  props = [real(dp) :: 32.5e9_dp, 23e9_dp, 0.33_dp, expansion, t0, & ! E_A, E_M, nu, alpha, T0
           226, 194, 241, 290, &                                     ! Ms, Mf, As, Af
           0.033_dp, -11.55e4_dp, &                                  ! H, rho ds0
           hardening, 0.5_dp, 0.5_dp, 0.5_dp, 0.5_dp, &              ! the law, and the smooth law's exponents
           0, 0, 0, 0, 0, 0, &                                       ! the defaults
           100e6_dp, 170e6_dp, 10e6_dp]                              ! detwinning start and finish, orientation stress
  ! The paper's model does not detwin.
  if (sma_material_new(props(:merge(size(props), SMA_NPROPS, which == 4)), solver%material, message) /= SMA_OK) then
    write (error_unit, '(2a)') 'bar: ', trim(message)
    stop 1
  end if
  call run(solver, starts(which), turns(which), increments)
  call sma_material_free(solver%material)

contains

  character(len=80) function argument(position)
    integer, intent(in) :: position
    call get_command_argument(position, argument)
  end function

  subroutine refuse(position)
    integer, intent(in) :: position
    write (error_unit, '(3a)') "bar: cannot use '", trim(argument(position)), "'"
    write (error_unit, '(a)') 'usage: bar [superelastic|thermal|actuation [return-mapping|parallel-projection', &
      '           [quadratic|cosine|exponential|smooth [INCREMENTS]]]]'
    stop 2
  end subroutine

  integer function choose(position, names)
    integer, intent(in) :: position
    character(len=*), intent(in) :: names(:)
    choose = 1
    if (position <= command_argument_count()) choose = findloc(names == argument(position), .true., dim=1)
    if (choose == 0) call refuse(position)
  end function

  integer function increments_argument(position) result(value)
    integer, intent(in) :: position
    character(len=80) :: text
    integer :: problem
    value = 100
    if (position > command_argument_count()) return
    text = argument(position)
    read (text, '(i80)', iostat=problem) value
    if (problem /= 0 .or. value < 1 .or. value > 1000000) call refuse(position)
  end function

end program bar
