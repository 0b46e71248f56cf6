//! Each derivative against differences, and the kinetic law against its statement.

use super::*;
use crate::laws::differences::assert_derivative;

/// Unequal Poisson's ratios and slopes, asymmetry, and a change of volume.
const PROPS: [f64; 14] = [
    62857.0, 0.33, 27778.0, 0.3, 0.046, 6.5, 460.0, 500.0, 37.0, 7.0, 240.0, 210.0, 690.0, 0.004,
];
const TOTAL: [f64; 2] = [0.03, 0.006];

fn hooke(card: &Card, total: [f64; 2], xi: f64) -> Elastic<f64> {
    let weights = DruckerPrager::exact(card, 0.0).weights;
    card.hooke(total, xi, weights, card.moduli(0.6).value)
}

#[test]
fn the_moduli_are_those_of_the_mixture_and_have_their_derivatives() {
    for martensite_poisson in [0.33, 0.3] {
        let props = [&PROPS[..3], &[martensite_poisson], &PROPS[4..]].concat();
        let card = Card::new(&props, drop).unwrap();
        let (young, poisson) = (0.5 * (62857.0 + 27778.0), 0.5 * (0.33 + martensite_poisson));
        let expected = [1.5 * young / (1.0 + poisson), young / (3.0 - 6.0 * poisson)];
        for (i, expected) in expected.into_iter().enumerate() {
            approx::assert_relative_eq!(card.moduli(0.5).value[i], expected, max_relative = 1e-14);
            assert_derivative(
                card.moduli(0.5).slope[i],
                |xi| card.moduli(xi).value[i],
                0.5,
            );
        }
    }
}

#[test]
fn the_stress_and_the_excess_have_their_derivatives_with_and_without_a_spring() {
    for spring in [None, Some([1e-4, 2e-4])] {
        let card = &Card {
            spring,
            ..Card::new(&PROPS, drop).unwrap()
        };
        let at = hooke(card, TOTAL, 0.4);
        assert_derivative(
            at.excess_by_fraction,
            |xi| hooke(card, TOTAL, xi).excess,
            0.4,
        );
        for i in 0..2 {
            let strained = |strain| {
                let mut total = TOTAL;
                total[i] = strain;
                hooke(card, total, 0.4)
            };
            assert_derivative(
                at.by_fraction[i],
                |xi| hooke(card, TOTAL, xi).stress[i],
                0.4,
            );
            assert_derivative(at.stiffness[i], |e| strained(e).stress[i], TOTAL[i]);
            assert_derivative(at.excess_by_strain[i], |e| strained(e).excess, TOTAL[i]);
        }
    }
}

#[test]
fn with_one_poissons_ratio_the_stress_has_its_second_derivatives() {
    let props = [&PROPS[..3], &[0.33], &PROPS[4..]].concat();
    let card = &Card::new(&props, drop).unwrap();
    for (i, found) in hooke(card, TOTAL, 0.4)
        .second_derivatives
        .into_iter()
        .enumerate()
    {
        assert_derivative(found, |xi| hooke(card, TOTAL, xi).by_fraction[i], 0.4);
    }
}

#[test]
fn the_driving_force_is_the_start_of_loading_in_tension_and_in_compression() {
    let criterion = DruckerPrager::exact(&Card::new(&PROPS, drop).unwrap(), 0.0);
    for stress in [460.0_f64, -690.0] {
        approx::assert_relative_eq!(
            criterion.of([stress.abs(), stress / 3.0]),
            460.0,
            max_relative = 1e-14
        );
    }
}

#[test]
fn the_kinetic_law_keeps_its_two_equations_and_has_their_derivatives() {
    let card = &Card::new(&PROPS, drop).unwrap();
    let z = |t: f64| 3.0 * t * t - 2.0 * t * t * t;
    // At T0 + 2 the plateaus are 473 to 513 and 224 to 254, so these stresses have t = 0.6 and 0.4.
    let forward = 1.0 - 0.5 * (1.0 - z(0.6)) / (1.0 - z(0.3));
    let reverse = 0.5 * z(0.4) / (z(0.8) * (1.0 + 0.5 * 3.0 * (6.0 * 0.4 * 0.6 / 30.0) / z(0.4)));
    for (positions, stress, expected) in
        [([0.3, 1.0], 497.0, forward), ([0.0, 0.8], 236.0, reverse)]
    {
        let law = |stress, excess, warming| {
            Kinetics::new(0.5, positions, warming).fraction(card, stress, excess)
        };
        let at = law(stress, 3.0, 2.0);
        approx::assert_relative_eq!(at.fraction, expected, max_relative = 1e-13);
        assert_derivative(
            at.by_stress,
            |f| law(stress + f - 1.0, 3.0, 2.0).fraction,
            1.0,
        );
        assert_derivative(
            at.by_excess,
            |excess| law(stress, excess, 2.0).fraction,
            3.0,
        );
        assert_derivative(
            at.by_temp,
            |warming| law(stress, 3.0, warming).fraction,
            2.0,
        );
        let second = law(stress, 0.0, 2.0).second_derivative;
        assert_derivative(second, |f| law(stress + f - 1.0, 0.0, 2.0).by_stress, 1.0);
    }
}
