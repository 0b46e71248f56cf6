//! The status codes. Their numbers never change.

/// The update converged.
pub const SMA_OK: i32 = 0;
/// A valid parallel-projection step that has not yet converged.
pub const SMA_ITERATING: i32 = 1;
/// The argument stress is NULL.
pub const SMA_ERR_NULL_STRESS: i32 = -1;
/// The argument statev is NULL.
pub const SMA_ERR_NULL_STATEV: i32 = -2;
/// The argument strain is NULL.
pub const SMA_ERR_NULL_STRAIN: i32 = -3;
/// The argument dstrain is NULL.
pub const SMA_ERR_NULL_DSTRAIN: i32 = -4;
/// The argument temp is NULL.
pub const SMA_ERR_NULL_TEMP: i32 = -5;
/// The argument dtemp is NULL.
pub const SMA_ERR_NULL_DTEMP: i32 = -6;
/// The argument material is NULL.
pub const SMA_ERR_NULL_MATERIAL: i32 = -7;
/// The argument props is NULL.
pub const SMA_ERR_NULL_PROPS: i32 = -8;
/// The argument out is NULL.
pub const SMA_ERR_NULL_OUT: i32 = -9;
/// NDI and NSHR name no known element family.
pub const SMA_ERR_FAMILY: i32 = -10;
/// PROPS has too few constants, or a nonzero one past the last.
pub const SMA_ERR_NPROPS: i32 = -11;
/// count is larger than any array can be.
pub const SMA_ERR_COUNT: i32 = -12;
/// strain holds a NaN.
pub const SMA_ERR_STRAIN_NAN: i32 = -20;
/// strain holds an infinity.
pub const SMA_ERR_STRAIN_INFINITE: i32 = -21;
/// dstrain holds a NaN.
pub const SMA_ERR_DSTRAIN_NAN: i32 = -22;
/// dstrain holds an infinity.
pub const SMA_ERR_DSTRAIN_INFINITE: i32 = -23;
/// temp holds a NaN.
pub const SMA_ERR_TEMP_NAN: i32 = -24;
/// temp holds an infinity.
pub const SMA_ERR_TEMP_INFINITE: i32 = -25;
/// dtemp holds a NaN.
pub const SMA_ERR_DTEMP_NAN: i32 = -26;
/// dtemp holds an infinity.
pub const SMA_ERR_DTEMP_INFINITE: i32 = -27;
/// statev holds a NaN.
pub const SMA_ERR_STATEV_NAN: i32 = -28;
/// statev holds an infinity.
pub const SMA_ERR_STATEV_INFINITE: i32 = -29;
/// iterate holds a NaN.
pub const SMA_ERR_ITERATE_NAN: i32 = -30;
/// iterate holds an infinity.
pub const SMA_ERR_ITERATE_INFINITE: i32 = -31;
/// props holds a NaN.
pub const SMA_ERR_PROPS_NAN: i32 = -32;
/// props holds an infinity.
pub const SMA_ERR_PROPS_INFINITE: i32 = -33;
/// A strain or its increment is beyond 1e10.
pub const SMA_ERR_STRAIN_RANGE: i32 = -40;
/// The temperature or its increment is beyond 1e10.
pub const SMA_ERR_TEMP_RANGE: i32 = -41;
/// STATEV(1), the martensite fraction, is outside 0 to 1.
pub const SMA_ERR_FRACTION: i32 = -42;
/// STATEV(2) to (7) are far more strain than the martensite in STATEV(1) can carry.
pub const SMA_ERR_TRANSFORMATION_STRAIN: i32 = -43;
/// STATEV(2) to (4), the normal transformation strains, do not sum to zero.
pub const SMA_ERR_TRANSFORMATION_VOLUME: i32 = -44;
/// An entry of STATEV is outside its range.
pub const SMA_ERR_STATEV_RANGE: i32 = -45;
/// The deformation gradient turns the element inside out.
pub const SMA_ERR_INVERTED: i32 = -46;
/// The incoming stress is not finite, or stands for a strain beyond 1e10.
pub const SMA_ERR_STRESS: i32 = -47;
/// The local problem did not converge.
pub const SMA_ERR_NO_CONVERGENCE: i32 = -50;
/// An internal fault was caught at the boundary of the library.
pub const SMA_ERR_INTERNAL: i32 = -51;
/// PROPS(1) E_A is impossible.
pub const SMA_ERR_PROP_E_A: i32 = -101;
/// PROPS(2) E_M is impossible.
pub const SMA_ERR_PROP_E_M: i32 = -102;
/// PROPS(3) nu is impossible.
pub const SMA_ERR_PROP_POISSON: i32 = -103;
/// PROPS(4) alpha is impossible.
pub const SMA_ERR_PROP_ALPHA: i32 = -104;
/// PROPS(5) T0 is impossible.
pub const SMA_ERR_PROP_T0: i32 = -105;
/// PROPS(6) Ms is impossible.
pub const SMA_ERR_PROP_MS: i32 = -106;
/// PROPS(7) Mf is impossible.
pub const SMA_ERR_PROP_MF: i32 = -107;
/// PROPS(8) As is impossible.
pub const SMA_ERR_PROP_AS: i32 = -108;
/// PROPS(9) Af is impossible.
pub const SMA_ERR_PROP_AF: i32 = -109;
/// PROPS(10) H is impossible.
pub const SMA_ERR_PROP_H: i32 = -110;
/// PROPS(11) rho_ds0 is impossible.
pub const SMA_ERR_PROP_RHO_DS0: i32 = -111;
/// PROPS(12) hardening is impossible.
pub const SMA_ERR_PROP_HARDENING: i32 = -112;
/// PROPS(13) n1 is impossible.
pub const SMA_ERR_PROP_N1: i32 = -113;
/// PROPS(14) n2 is impossible.
pub const SMA_ERR_PROP_N2: i32 = -114;
/// PROPS(15) n3 is impossible.
pub const SMA_ERR_PROP_N3: i32 = -115;
/// PROPS(16) n4 is impossible.
pub const SMA_ERR_PROP_N4: i32 = -116;
/// PROPS(17) scheme is impossible.
pub const SMA_ERR_PROP_SCHEME: i32 = -117;
/// PROPS(18) H_min is impossible.
pub const SMA_ERR_PROP_H_MIN: i32 = -118;
/// PROPS(19) k is impossible.
pub const SMA_ERR_PROP_K: i32 = -119;
/// PROPS(20) sigma_crit is impossible.
pub const SMA_ERR_PROP_SIGMA_CRIT: i32 = -120;
/// PROPS(21) D is impossible.
pub const SMA_ERR_PROP_D: i32 = -121;
/// PROPS(22) absolute_zero is impossible.
pub const SMA_ERR_PROP_ABSOLUTE_ZERO: i32 = -122;
/// PROPS(23) detwinning_start is impossible.
pub const SMA_ERR_PROP_DETWINNING_START: i32 = -123;
/// PROPS(24) detwinning_finish is impossible.
pub const SMA_ERR_PROP_DETWINNING_FINISH: i32 = -124;
/// PROPS(25) orientation_stress is impossible.
pub const SMA_ERR_PROP_ORIENTATION_STRESS: i32 = -125;
/// PROPS(1) E_A of a superelastic card is impossible.
pub const SMA_ERR_SUPERELASTIC_E_A: i32 = -201;
/// PROPS(2) nu_A of a superelastic card is impossible.
pub const SMA_ERR_SUPERELASTIC_NU_A: i32 = -202;
/// PROPS(3) E_M of a superelastic card is impossible.
pub const SMA_ERR_SUPERELASTIC_E_M: i32 = -203;
/// PROPS(4) nu_M of a superelastic card is impossible.
pub const SMA_ERR_SUPERELASTIC_NU_M: i32 = -204;
/// PROPS(5) eps_L of a superelastic card is impossible.
pub const SMA_ERR_SUPERELASTIC_EPS_L: i32 = -205;
/// PROPS(6) C_L of a superelastic card is impossible.
pub const SMA_ERR_SUPERELASTIC_C_L: i32 = -206;
/// PROPS(7) sigma_LS of a superelastic card is impossible.
pub const SMA_ERR_SUPERELASTIC_SIGMA_LS: i32 = -207;
/// PROPS(8) sigma_LE of a superelastic card is impossible.
pub const SMA_ERR_SUPERELASTIC_SIGMA_LE: i32 = -208;
/// PROPS(9) T0 of a superelastic card is impossible.
pub const SMA_ERR_SUPERELASTIC_T0: i32 = -209;
/// PROPS(10) C_U of a superelastic card is impossible.
pub const SMA_ERR_SUPERELASTIC_C_U: i32 = -210;
/// PROPS(11) sigma_US of a superelastic card is impossible.
pub const SMA_ERR_SUPERELASTIC_SIGMA_US: i32 = -211;
/// PROPS(12) sigma_UE of a superelastic card is impossible.
pub const SMA_ERR_SUPERELASTIC_SIGMA_UE: i32 = -212;
/// PROPS(13) sigma_CL of a superelastic card is impossible.
pub const SMA_ERR_SUPERELASTIC_SIGMA_CL: i32 = -213;
/// PROPS(14) eps_V of a superelastic card is impossible.
pub const SMA_ERR_SUPERELASTIC_EPS_V: i32 = -214;
/// PROPS(15) N_A of a superelastic card is impossible.
pub const SMA_ERR_SUPERELASTIC_N_A: i32 = -215;
/// An annealing step of a superelastic card is impossible.
pub const SMA_ERR_SUPERELASTIC_STEP: i32 = -216;
/// N_P of a superelastic card is impossible.
pub const SMA_ERR_SUPERELASTIC_N_P: i32 = -217;
/// A yield stress of a superelastic card is impossible.
pub const SMA_ERR_SUPERELASTIC_YIELD_STRESS: i32 = -218;
/// A total strain of a superelastic card is impossible.
pub const SMA_ERR_SUPERELASTIC_YIELD_STRAIN: i32 = -219;

/// Only hosts meet this: a law's symmetric form is too far from the exact one.
pub(crate) const LAGGING: i32 = -60;

/// An error outranks `SMA_ITERATING`, which outranks `SMA_OK`; the first error stays.
pub(crate) fn worst(first: i32, second: i32) -> i32 {
    if first < 0 || second == SMA_OK {
        first
    } else {
        second
    }
}
