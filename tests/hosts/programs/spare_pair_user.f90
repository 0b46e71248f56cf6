! Pulls a wire whose card has three hardening pairs and N_P = 2. Prints the message and the stress.
program spare_pair_user
  use, intrinsic :: iso_c_binding
  use sma
  implicit none
  integer, parameter :: dp = c_double
  real(dp), parameter :: props(22) = [real(dp) :: 58000, 0.33_dp, 27000, 0.33_dp, 0.04_dp, 6.5_dp, 420, 460, 37, 6.5_dp, &
                                      220, 190, 420, 0, 0, 2, 1000, 0.078_dp, 1150, 0.09_dp, 1300, 0.13_dp]
  real(dp) :: stress(1) = 0, statev(24) = 0
  character(len=256) :: message
  type(c_ptr) :: material

  if (sma_material_new(props, material, message) /= SMA_OK) error stop
  if (sma_update(stress, statev, strain=[0.0_dp], dstrain=[0.12_dp], temp=37.0_dp, dtemp=0.0_dp, &
                 material=material, ndi=1, nshr=0) /= SMA_OK) error stop
  call sma_material_free(material)
  print '(a)', trim(message)
  print '(g0)', stress
end program
