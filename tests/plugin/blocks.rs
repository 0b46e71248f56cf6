//! Optional blocks after a law's constants, and the one that names the law.

use crate::support::*;
use sma::*;
use std::ffi::CStr;
use std::ptr::null_mut;

const MARK: f64 = SMA_BLOCK_LAW as f64;

fn followed_by(constants: &[f64], blocks: &[f64]) -> Vec<f64> {
    let mut card = constants.to_vec();
    card.resize(card.len().max(SMA_BLOCK_OFFSET), 0.0);
    [&card, blocks].concat()
}

fn stress(props: &[f64], start: &Point) -> [f64; 6] {
    let point = start.towards(&[0.03, -0.014, -0.014, 0.01, 0.0, 0.0], start.temp);
    Plugin::new(props).update(&point).stress
}

#[test]
fn naming_its_own_law_and_padding_with_zeros_leave_a_card_as_it_was() {
    for (constants, law, start) in [
        (
            &niti(SMOOTH, 0)[..],
            SMA_LAW_LAGOUDAS,
            Point::virgin(SOLID, 300.0),
        ),
        (
            &superelastic::FRAME[..],
            SMA_LAW_SUPERELASTIC,
            superelastic::virgin(SOLID, 37.0),
        ),
    ] {
        for padding in [0, 1, 40] {
            let block = [&[law.into(), 1.0, MARK][..], &vec![0.0; padding]].concat();
            assert_eq!(
                stress(&followed_by(constants, &block), &start),
                stress(constants, &start)
            );
        }
    }
}

#[test]
fn a_named_card_runs_in_units_that_would_hide_its_law() {
    // In N/µm², E_M is below any bound that tells it from a Poisson's ratio.
    let (plain, start) = (
        &superelastic::FRAME[..14],
        superelastic::virgin(SOLID, 37.0),
    );
    let mut scaled = plain.to_vec();
    for i in [0, 2, 5, 6, 7, 9, 10, 11, 12] {
        scaled[i] *= 1e-6;
    }
    let named = followed_by(&scaled, &[SMA_LAW_SUPERELASTIC.into(), 1.0, MARK]);
    let law = |props: &[f64]| unsafe { sma_props_law(props.as_ptr(), props.len() as i32) };
    assert_eq!(
        (law(&scaled), law(&named)),
        (SMA_LAW_LAGOUDAS, SMA_LAW_SUPERELASTIC)
    );
    let in_megapascals = stress(&named, &start).map(|stress| stress * 1e6);
    approx::assert_relative_eq!(
        &in_megapascals[..],
        &stress(plain, &start)[..],
        epsilon = 1e-7
    );
}

#[test]
fn a_constant_that_equals_a_mark_is_still_a_constant() {
    let mut card = niti(0, 0)[..SMA_NPROPS_MIN].to_vec();
    card[SMA_NPROPS_MIN - 1] = MARK;
    let padded = followed_by(&card, &[0.0; 5]);
    let start = Point::virgin(SOLID, 300.0);
    assert_eq!(stress(&padded, &start), stress(&card, &start));
}

#[test]
fn a_broken_block_is_refused_by_its_position() {
    #[rustfmt::skip]
    let cases: [(&[f64], &str); 9] = [
        (&[7.0, 1.0, MARK], "PROPS(26) = 7 names no known law"),
        (&[0.5, 1.0, MARK], "PROPS(26) = 0.5 names no known law"),
        (&[f64::NAN, 1.0, MARK], "PROPS(26) = NaN names no known law"),
        (&[1.0, MARK], "PROPS(26) = 1 must count the values of its block"),
        (&[0.0, f64::NAN, MARK], "PROPS(27) = NaN must count the values of its block"),
        (&[0.0, 0.0, 2.0, MARK], "PROPS(28) = 2 is not the number of values"),
        (&[1.0, 0.002, 2.0, 1.0, 4.0, -7050.0], "PROPS(31) = -7050 marks a block that this release does not know"),
        (&[0.0, 1.0, MARK, 0.0, 1.0, MARK], "PROPS(28) = -7001 marks a kind of block that the card has twice"),
        (&[0.0, 1.0], "PROPS(27) = 1 has no meaning"),
    ];
    for (blocks, expected) in cases {
        let (card, mut made, mut text) = (followed_by(&niti(0, 0), blocks), null_mut(), [0; 256]);
        let status = unsafe {
            sma_material_new(
                card.as_ptr(),
                card.len() as i32,
                &mut made,
                text.as_mut_ptr(),
                256,
            )
        };
        let message = unsafe { CStr::from_ptr(text.as_ptr()) }.to_string_lossy();
        assert_eq!(status, SMA_ERR_NPROPS);
        assert!(message.starts_with(expected), "{message}");
    }
}
