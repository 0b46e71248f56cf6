//! The new law at every entry, against the closed form of uniaxial tension.

use crate::*;
use approx::assert_relative_eq;
use std::ptr::{null, null_mut};

const CONSTANTS: [f64; 4] = [200e3, 0.3, 250.0, 2e3];
const STRESS: f64 = 290.0;
const PLASTIC_STRAIN: f64 = (STRESS - CONSTANTS[2]) / CONSTANTS[3];
const ELASTIC_STRAIN: f64 = STRESS / CONSTANTS[0];
const AXIAL: f64 = ELASTIC_STRAIN + PLASTIC_STRAIN;
const LATERAL: f64 = -CONSTANTS[1] * ELASTIC_STRAIN - 0.5 * PLASTIC_STRAIN;
const STRAIN: [f64; 6] = [AXIAL, LATERAL, LATERAL, 0.0, 0.0, 0.0];
const FAMILIES: [(i32, i32); 6] = [(3, 3), (3, 1), (2, 1), (2, 0), (1, 1), (1, 0)];

fn card() -> Vec<f64> {
    let mut card = CONSTANTS.to_vec();
    card.resize(SMA_BLOCK_OFFSET, 0.0);
    card.extend([laws::von_mises::LAW, 1, SMA_BLOCK_LAW].map(f64::from));
    card
}

/// It lives as long as the test does.
fn material() -> *const SmaMaterial {
    let mut made = null_mut();
    // SAFETY: the card has 28 entries.
    let status = unsafe { sma_material_new(card().as_ptr(), 28, &mut made, null_mut(), 0) };
    assert_eq!(status, SMA_OK);
    made
}

/// A virgin point, with room for any family.
struct Point {
    stress: [f64; 6],
    statev: [f64; 64],
    tangent: [f64; 36],
}

/// Runs `entry` on a virgin point, which must end in uniaxial tension at `stress`.
#[track_caller]
fn assert_yields(stress: f64, entry: impl FnOnce(*mut f64, *mut f64, *mut f64)) -> Point {
    let mut end = Point {
        stress: [0.0; 6],
        statev: [0.0; 64],
        tangent: [0.0; 36],
    };
    entry(
        end.stress.as_mut_ptr(),
        end.statev.as_mut_ptr(),
        end.tangent.as_mut_ptr(),
    );
    let flow = [1.0, -0.5, -0.5].map(|share| share * PLASTIC_STRAIN);
    assert_relative_eq!(
        &end.stress[..],
        &[stress, 0.0, 0.0, 0.0, 0.0, 0.0][..],
        epsilon = 1e-7
    );
    assert_relative_eq!(&end.statev[1..4], &flow[..], epsilon = 1e-11);
    end
}

// SAFETY, for every block below: each array is at least as long as its interface asks.

#[test]
fn every_family_in_the_single_batch_incremental_and_elastic_updates() {
    let (law, zero, none) = (material(), [0.0; 6].as_ptr(), null_mut());
    for (ndi, nshr) in FAMILIES {
        let own: [f64; 6] = std::array::from_fn(|i| if i < ndi as usize { STRAIN[i] } else { 0.0 });
        let (strain, iterate) = (own.as_ptr(), &mut [0.0; SMA_NITERATE]);
        #[rustfmt::skip]
        let end = unsafe {
            assert_yields(STRESS, |s, v, d| _ = sma_update_batch(1, s, v, d, zero, strain, zero, zero, law, ndi, nshr, iterate.as_mut_ptr(), none));
            assert_yields(STRESS, |s, v, d| _ = sma_update_incremental(1, s, v, d, strain, zero, zero, law, ndi, nshr, null_mut(), none));
            assert_yields(STRESS, |s, v, d| _ = sma_update(s, v, d, zero, strain, 0.0, 0.0, law, ndi, nshr, null_mut(), none))
        };
        assert_yields(STRESS, |s, v, d| unsafe {
            v.copy_from(end.statev.as_ptr(), 12);
            sma_update_elastic(s, v, d, strain, 0.0, law, ndi, nshr, none);
        });
        if ndi == 1 {
            let [young, _, _, hardening] = CONSTANTS;
            let slope = young * hardening / (young + hardening);
            assert_relative_eq!(end.tangent[0], slope, max_relative = 1e-10);
        }
    }
}

#[test]
fn large_deformation() {
    let [axial, lateral] = [AXIAL, LATERAL].map(f64::exp);
    let gradient = |a: f64, b: f64| [a, 0.0, 0.0, 0.0, b, 0.0, 0.0, 0.0, b];
    let (start, end) = (gradient(1.0, 1.0), gradient(axial, lateral));
    let (start, end, law) = (start.as_ptr(), end.as_ptr(), material());
    let second_piola = STRESS * lateral * lateral / axial;
    #[rustfmt::skip]
    unsafe {
        assert_yields(second_piola, |s, v, d| _ = sma_update_finite(s, v, d, start, end, 0.0, 0.0, law, null_mut(), null_mut()));
        assert_yields(second_piola, |s, v, d| _ = sma_update_finite_batch(1, s, v, d, start, end, &0.0, &0.0, law, null_mut(), null_mut()));
    };
}

#[test]
#[rustfmt::skip]
fn every_host() {
    let (card, name, zeros) = (card(), [b' '; 80], [0.0; 64]);
    let (props, name, zero, strain) = (card.as_ptr(), name.as_ptr().cast(), zeros.as_ptr(), STRAIN.as_ptr());
    let no = null_mut();
    for umat in [sma_umat, sma_umat_incremental] {
        assert_yields(STRESS, |s, v, d| unsafe { umat(
            s, v, d, no, no, no, no, no, no, no, zero, strain, zero, zero, zero, zero, zero, zero, name, &3, &3, &6,
            &12, props, &28, zero, null(), no, zero, zero, zero, &1, &1, &1, &1, [1, 1, 0, 0].as_ptr(), &1,
        ) });
    }
    assert_yields(STRESS, |s, v, d| unsafe { sma_usermat(
        &1, &1, &1, &1, &1, &1, &1, &mut 0, &3, &3, &6, &12, &28, zero, zero, zero, zero, s, v, d,
        &mut 0.0, &mut 0.0, &mut 0.0, zero, strain, [0.0; 6].as_mut_ptr(), props, zero, zero, zero, zero,
        no, no, &mut 0.0, zero, zero, zero, zero, zero, zero, zero,
    ) });
    assert_yields(STRESS, |s, v, _| unsafe { sma_vumat(
        &1, &3, &3, &12, &0, &28, &0, &1.0, &1.0, &1.0, name, zero, zero, props, &1.0, { STRAIN }.as_mut_ptr(),
        zero, zero, zero, zero, zero, zero, zero, zero, zero, zero, zero, zero, zero, s, v, &mut 0.0, &mut 0.0,
    ) });
    #[cfg(feature = "standard-names")]
    for native in [FUNC, PP] {
        assert_yields(STRESS, |s, v, d| unsafe { native(
            name, &1, &1, &-128, props, strain, zero, zero, zero, zero, null(), zero, &0, zero, zero, zero, zero,
            &0, &0, &1, &64, zero, v, s, d, &0, zero, zero, &mut -1.0, &0,
        ) });
    }
}
