//! A card with more hardening pairs than N_P runs on N_P of them, and says so once.

use crate::calculix_native::Native;
use crate::call::Call;
use crate::failures::assert_prints_once;
use approx::assert_abs_diff_eq;

const CARD: [f64; 22] = [
    58000., 0.33, 27000., 0.33, 0.04, 6.5, 420., 460., 37., 6.5, 220., 190., 420., 0., 0., 2.,
    1000., 0.078, 1150., 0.09, 1300., 0.13,
];
/// Beyond the second pair, at constant volume.
const STRAIN: [f64; 6] = [0.12, -0.06, -0.06, 0., 0., 0.];

/// `stress` takes a virgin solid of some constants to a strain, at 37 degrees.
///
/// The curve is flat after its last pair, so q is that pair's yield stress.
pub fn assert_runs_on_two_pairs(stress: impl Fn(&[f64], &[f64; 6]) -> Vec<f64> + Sync) {
    let words = [
        "SMA warning: ",
        "N_P = 2, but 3 hardening pairs",
        "set N_P = 3",
    ];
    assert_prints_once(&words, || {
        let found = stress(&CARD, &STRAIN);
        assert_abs_diff_eq!(found[0] - found[1], 1150., epsilon = 1e-6);
        assert_eq!(found, stress(&CARD[..20], &STRAIN));
    });
}

fn through_umat(start: Call, strain: &[f64; 6]) -> Vec<f64> {
    let start = Call {
        statev: vec![0.; 24],
        temp: 37.,
        ..start
    };
    start.strained_to(strain).stress.to_vec()
}

fn through_native(name: &'static str, props: &[f64], strain: &[f64; 6]) -> Vec<f64> {
    let start = Native {
        name,
        nstate: 64,
        temperature: 37.,
        xstateini: vec![0.; 12 * 64],
        xstate: vec![0.; 12 * 64],
        ..Native::new(props)
    };
    start.strained_to(strain).stress.to_vec()
}

#[test]
fn in_the_umat() {
    assert_runs_on_two_pairs(|props, strain| through_umat(Call::abaqus(props), strain));
}

#[test]
fn in_the_incremental_umat() {
    assert_runs_on_two_pairs(|props, strain| {
        let mut start = Call::abaqus(props);
        start.incremental = true;
        through_umat(start, strain)
    });
}

#[test]
fn in_calculixs_umat() {
    assert_runs_on_two_pairs(|props, strain| {
        through_umat(Call::calculix("@ABAQUS_SMA_UMAT", props), strain)
    });
}

#[test]
fn in_calculixs_return_mapping() {
    assert_runs_on_two_pairs(|props, strain| through_native("@SMA_FUNC", props, strain));
}

#[test]
fn in_calculixs_parallel_projection() {
    assert_runs_on_two_pairs(|props, strain| through_native("@SMA_PP", props, strain));
}

#[test]
fn zeros_after_the_pairs_print_nothing() {
    let padded = [&CARD[..20], &[0.; 4]].concat();
    assert_prints_once(&[], || {
        through_umat(Call::abaqus(&padded), &STRAIN);
    });
}
