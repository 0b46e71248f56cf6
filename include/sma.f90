! The SMA material for Fortran 2018. Compile this file with your own, and link with -lsma.
! sma.h documents each procedure. What is NULL there is an absent argument here.
module sma
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: sma_material_new, sma_material_free, sma_update, sma_update_batch, sma_update_elastic
  public :: sma_update_incremental, sma_update_finite, sma_update_finite_batch, sma_update_finite_elastic
  public :: sma_material_nstatv, sma_begin_step, sma_props_law, sma_props_required, sma_prop_name, sma_prop_rule
  public :: sma_status_text, sma_report_message, sma_vector_path, sma_version

  integer(c_int32_t), parameter, public :: SMA_NSTATV = 12, SMA_NSTATV_MAX = 24, SMA_NITERATE = 32
  integer(c_int32_t), parameter, public :: SMA_LAW_LAGOUDAS = 0, SMA_LAW_SUPERELASTIC = 1
  integer(c_int32_t), parameter, public :: SMA_NPROPS_MIN = 11, SMA_NPROPS = 22
  integer(c_int32_t), parameter, public :: SMA_BLOCK_OFFSET = 25, SMA_BLOCK_LAW = -7001
  ! Every other status is an error, and negative.
  integer(c_int32_t), parameter, public :: SMA_OK = 0, SMA_ITERATING = 1
  integer(c_int32_t), parameter, public :: SMA_FLAG_FORWARD = 1, SMA_FLAG_REVERSE = 2, SMA_FLAG_APEX = 4
  integer(c_int32_t), parameter, public :: SMA_FLAG_BOUND = 8, SMA_FLAG_SAFEGUARD = 16, SMA_FLAG_SLIP = 32, SMA_FLAG_PLASTIC = 64

  type, bind(c), public :: sma_report
    integer(c_int32_t) :: status, local_steps, flags, bad_index
    real(c_double) :: bad_value, residual, dstress_dtemp(6)
    real(c_double) :: elastic_energy, dissipation, heat, dheat_dstrain(6), dheat_dtemp
    real(c_double) :: reserved(4)
  end type

  integer(c_size_t), parameter :: longest_message = 256

  ! Outputs are INOUT because an error leaves them as they were.
  interface
    subroutine sma_material_free(material) bind(c)
      import
      type(c_ptr), value :: material
    end subroutine

    integer(c_int32_t) function sma_material_nstatv(material) bind(c)
      import
      type(c_ptr), value :: material
    end function

    integer(c_int32_t) function sma_props_required(law) bind(c)
      import
      integer(c_int32_t), value :: law
    end function

    integer(c_int32_t) function sma_begin_step(statev, strain, step, material, ndi, nshr) bind(c)
      import
      real(c_double), intent(inout) :: statev(*)
      real(c_double), intent(in) :: strain(*)
      integer(c_int32_t), value :: step, ndi, nshr
      type(c_ptr), value :: material
    end function

    integer(c_int32_t) function sma_update(stress, statev, ddsdde, strain, dstrain, temp, dtemp, &
                                           material, ndi, nshr, iterate, report) bind(c)
      import
      real(c_double), intent(inout) :: stress(*), statev(*)
      real(c_double), intent(inout), optional :: ddsdde(*), iterate(*)
      real(c_double), intent(in) :: strain(*), dstrain(*)
      real(c_double), value :: temp, dtemp
      type(c_ptr), value :: material
      integer(c_int32_t), value :: ndi, nshr
      type(sma_report), intent(out), optional :: report
    end function

    ! The point is the last index of each array.
    integer(c_int32_t) function sma_update_batch(count, stress, statev, ddsdde, strain, dstrain, temp, dtemp, &
                                                 material, ndi, nshr, iterate, reports) bind(c)
      import
      integer(c_size_t), value :: count
      real(c_double), intent(inout) :: stress(*), statev(*)
      real(c_double), intent(inout), optional :: ddsdde(*), iterate(*)
      real(c_double), intent(in) :: strain(*), dstrain(*), temp(*), dtemp(*)
      type(c_ptr), value :: material
      integer(c_int32_t), value :: ndi, nshr
      type(sma_report), intent(inout), optional :: reports(*)
    end function

    integer(c_int32_t) function sma_update_elastic(stress, statev, ddsdde, strain, temp, &
                                                   material, ndi, nshr, report) bind(c)
      import
      real(c_double), intent(inout) :: stress(*)
      real(c_double), intent(in) :: statev(*), strain(*)
      real(c_double), intent(inout), optional :: ddsdde(*)
      real(c_double), value :: temp
      type(c_ptr), value :: material
      integer(c_int32_t), value :: ndi, nshr
      type(sma_report), intent(out), optional :: report
    end function

    integer(c_int32_t) function sma_update_incremental(count, stress, statev, ddsdde, dstrain, temp, dtemp, &
                                                       material, ndi, nshr, iterate, reports) bind(c)
      import
      integer(c_size_t), value :: count
      real(c_double), intent(inout) :: stress(*), statev(*)
      real(c_double), intent(inout), optional :: ddsdde(*), iterate(*)
      real(c_double), intent(in) :: dstrain(*), temp(*), dtemp(*)
      type(c_ptr), value :: material
      integer(c_int32_t), value :: ndi, nshr
      type(sma_report), intent(inout), optional :: reports(*)
    end function

    ! defgrad(i, j) is the derivative of position i by reference position j.
    integer(c_int32_t) function sma_update_finite(stress, statev, ddsdde, defgrad0, defgrad1, temp, dtemp, &
                                                  material, iterate, report) bind(c)
      import
      real(c_double), intent(inout) :: stress(6), statev(*)
      real(c_double), intent(inout), optional :: ddsdde(6, 6), iterate(*)
      real(c_double), intent(in) :: defgrad0(3, 3), defgrad1(3, 3)
      real(c_double), value :: temp, dtemp
      type(c_ptr), value :: material
      type(sma_report), intent(out), optional :: report
    end function

    integer(c_int32_t) function sma_update_finite_batch(count, stress, statev, ddsdde, defgrad0, defgrad1, temp, dtemp, &
                                                        material, iterate, reports) bind(c)
      import
      integer(c_size_t), value :: count
      real(c_double), intent(inout) :: stress(6, *), statev(*)
      real(c_double), intent(inout), optional :: ddsdde(6, 6, *), iterate(*)
      real(c_double), intent(in) :: defgrad0(3, 3, *), defgrad1(3, 3, *), temp(*), dtemp(*)
      type(c_ptr), value :: material
      type(sma_report), intent(inout), optional :: reports(*)
    end function

    integer(c_int32_t) function sma_update_finite_elastic(stress, statev, ddsdde, defgrad, temp, material, report) bind(c)
      import
      real(c_double), intent(inout) :: stress(6)
      real(c_double), intent(in) :: statev(*), defgrad(3, 3)
      real(c_double), intent(inout), optional :: ddsdde(6, 6)
      real(c_double), value :: temp
      type(c_ptr), value :: material
      type(sma_report), intent(out), optional :: report
    end function

    ! These deal in C strings and counts, and have Fortran forms below.
    integer(c_int32_t) function c_material_new(props, nprops, material, message, length) &
      bind(c, name='sma_material_new')
      import
      real(c_double), intent(in) :: props(*)
      integer(c_int32_t), value :: nprops
      type(c_ptr), intent(out) :: material
      type(c_ptr), value :: message
      integer(c_size_t), value :: length
    end function

    integer(c_int32_t) function c_props_law(props, nprops) bind(c, name='sma_props_law')
      import
      real(c_double), intent(in) :: props(*)
      integer(c_int32_t), value :: nprops
    end function

    type(c_ptr) function c_prop_name(law, position) bind(c, name='sma_prop_name')
      import
      integer(c_int32_t), value :: law, position
    end function

    type(c_ptr) function c_prop_rule(law, position) bind(c, name='sma_prop_rule')
      import
      integer(c_int32_t), value :: law, position
    end function

    type(c_ptr) function c_report_message(report, message, length) bind(c, name='sma_report_message')
      import
      type(sma_report), intent(in) :: report
      type(c_ptr), value :: message
      integer(c_size_t), value :: length
    end function

    type(c_ptr) function c_status_text(status) bind(c, name='sma_status_text')
      import
      integer(c_int32_t), value :: status
    end function

    type(c_ptr) function c_vector_path() bind(c, name='sma_vector_path')
      import
    end function

    type(c_ptr) function c_version() bind(c, name='sma_version')
      import
    end function

    integer(c_size_t) function strlen(text) bind(c)
      import
      type(c_ptr), value :: text
    end function
  end interface

contains

  integer(c_int32_t) function sma_material_new(props, material, message) result(status)
    real(c_double), intent(in) :: props(:)
    type(c_ptr), intent(out) :: material
    character(len=*), intent(out), optional :: message
    character(kind=c_char), target :: buffer(longest_message)

    status = c_material_new(props, size(props, kind=c_int32_t), material, c_loc(buffer), longest_message)
    if (present(message)) message = text_at(c_loc(buffer))
  end function

  integer(c_int32_t) function sma_props_law(props) result(law)
    real(c_double), intent(in) :: props(:)
    law = c_props_law(props, size(props, kind=c_int32_t))
  end function

  function sma_prop_name(law, position) result(text)
    integer(c_int32_t), intent(in) :: law, position
    character(len=:), allocatable :: text
    text = text_at(c_prop_name(law, position))
  end function

  function sma_prop_rule(law, position) result(text)
    integer(c_int32_t), intent(in) :: law, position
    character(len=:), allocatable :: text
    text = text_at(c_prop_rule(law, position))
  end function

  function sma_report_message(report) result(text)
    type(sma_report), intent(in) :: report
    character(len=:), allocatable :: text
    character(kind=c_char), target :: buffer(longest_message)
    text = text_at(c_report_message(report, c_loc(buffer), longest_message))
  end function

  function sma_status_text(status) result(text)
    integer(c_int32_t), intent(in) :: status
    character(len=:), allocatable :: text
    text = text_at(c_status_text(status))
  end function

  function sma_vector_path() result(text)
    character(len=:), allocatable :: text
    text = text_at(c_vector_path())
  end function

  function sma_version() result(text)
    character(len=:), allocatable :: text
    text = text_at(c_version())
  end function

  function text_at(address) result(text)
    type(c_ptr), intent(in) :: address
    character(len=:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)

    text = ''
    if (.not. c_associated(address)) return
    call c_f_pointer(address, letters, [strlen(address)])
    text = transfer(letters, repeat(' ', size(letters)))
  end function

end module sma
