//! The USERMAT under Ansys's conventions.

use crate::closed_form::*;
use crate::failures::assert_prints_once;
use crate::history::*;
use crate::spare_pairs::assert_runs_on_two_pairs;
use approx::{assert_abs_diff_eq, assert_relative_eq};
use std::ptr::null;

/// nDirect, nShear and the components in Ansys's order.
pub type Element = (i32, i32, &'static [usize]);

pub const ELEMENTS: [Element; 4] = [
    (3, 3, &[0, 1, 2, 3, 5, 4]),
    (3, 1, &[0, 1, 2, 3]),
    (2, 1, &[0, 1, 3]),
    (1, 0, &[0]),
];
const BEAM: Element = (1, 2, &[0, 4, 3]);

pub fn sorted(components: &[usize]) -> Vec<usize> {
    (0..6).filter(|c| components.contains(c)).collect()
}

#[derive(Clone, Default)]
struct Point {
    element: Element,
    props: Vec<f64>,
    /// ldstep and isubst.
    step: [i32; 2],
    keycut: i32,
    cut_factor: f64,
    stress: Vec<f64>,
    statev: Vec<f64>,
    tangent: Vec<f64>,
    eps_pl: Vec<f64>,
    sed_el: f64,
    sed_pl: f64,
    epseq: f64,
    tsstif: [f64; 2],
    eps_zz: f64,
}

impl Point {
    fn new(props: &[f64], element: Element) -> Self {
        let ncomp = element.2.len();
        Self {
            element,
            props: props.to_vec(),
            step: [1, 1],
            stress: vec![0.; ncomp],
            statev: vec![0.; 24],
            tangent: vec![f64::NAN; ncomp * ncomp],
            eps_pl: vec![0.; ncomp],
            ..Self::default()
        }
    }

    fn after(&self, dstrain: &[f64; 6], [temp, end_temp]: [f64; 2]) -> Self {
        let (mut p, dstrain) = (self.clone(), pick(dstrain, self.element.2));
        let [ncomp, nstatev, nprop] =
            [dstrain.len(), p.statev.len(), p.props.len()].map(|n| n as i32);
        // SAFETY: each array that is used has the length that the manual gives it.
        #[rustfmt::skip]
        unsafe {
            sma::sma_usermat(
                &1, &7, &3, &1, &1, &p.step[0], &p.step[1], &mut p.keycut,
                &p.element.0, &p.element.1, &ncomp, &nstatev, &nprop, &0., &1., &temp, &(end_temp - temp),
                p.stress.as_mut_ptr(), p.statev.as_mut_ptr(), p.tangent.as_mut_ptr(),
                &mut p.sed_el, &mut p.sed_pl, &mut p.epseq, null(), dstrain.as_ptr(),
                p.eps_pl.as_mut_ptr(), p.props.as_ptr(), null(), null(), null(), null(),
                p.tsstif.as_mut_ptr(), &mut p.eps_zz, &mut p.cut_factor,
                null(), null(), null(), null(), null(), null(), null(),
            );
        };
        p
    }
}

#[test]
fn each_element_meets_the_closed_form_in_every_output() {
    for element @ (.., components) in ELEMENTS.into_iter().chain([BEAM]) {
        let expected = loaded(&NITI50, components, 300.);
        let end = Point::new(&NITI50, element).after(&expected.strain, [300.; 2]);
        let xi = expected.martensite_fraction;
        assert_eq!(end.keycut, 0);
        assert_same_stress(&end.stress, &pick(&expected.stress, components));
        let inelastic = pick(&expected.transformation_strain, components);
        assert_abs_diff_eq!(end.eps_pl[..], inelastic[..], epsilon = 1e-9);
        assert_relative_eq!(end.epseq, 0.033 * xi, max_relative = 1e-8);
        assert_relative_eq!(end.sed_el, expected.elastic_energy, max_relative = 1e-8);
        assert!(end.sed_pl > 0. && end.sed_pl == end.statev[7]);
        if element.0 == 2 {
            assert_relative_eq!(end.eps_zz, expected.strain[2], max_relative = 1e-8);
            let shear = Alloy::new(&NITI50).elasticity(xi)[0] / 2.66;
            assert_relative_eq!(end.tsstif[..], [shear; 2][..], max_relative = 1e-8);
        }
    }
}

#[test]
fn the_tangent_matches_differences_in_ansyss_order() {
    for alloy in Alloy::each() {
        let (path, temps) = (alloy.cycle(4), [alloy.t0; 2]);
        for element @ (.., components) in ELEMENTS.into_iter().chain([BEAM]) {
            let start = Point::new(&alloy.props, element).after(&path[2].strain, temps);
            let dstrain = [0.006, -0.002, -0.003, 0.005, 0.003, -0.001];
            let end = start.after(&dstrain, temps);
            assert!(end.statev[0] > start.statev[0]);
            for (column, &c) in end.tangent.chunks(components.len()).zip(components) {
                let nudged =
                    |h| start.after(&six(|i| dstrain[i] + if i == c { h } else { 0. }), temps);
                let (above, below) = (nudged(1e-6).stress, nudged(-1e-6).stress);
                let slope = Vec::from_iter(above.iter().zip(below).map(|(a, b)| (a - b) / 2e-6));
                assert_abs_diff_eq!(column, &slope[..], epsilon = 0.3);
            }
        }
    }
}

/// A solid that is given the beam's lateral strain must have the beam's stress, and no other.
#[test]
fn a_beam_is_a_solid_with_free_sides_all_round_the_cycle() {
    for alloy in Alloy::each() {
        let path = alloy.cycle(10);
        let (mut beam, mut state, mut now) = (
            Point::new(&alloy.props, BEAM),
            vec![0.; alloy.nstatv],
            path[0],
        );
        for [start, end] in increments(&path) {
            beam = beam.after(&start.change_to(&end), [start.temp, end.temp]);
            let [young, poisson] = alloy.elasticity(beam.statev[0]);
            let other = match alloy.nstatv {
                12 => 22e-6 * (end.temp - 300.),
                _ => beam.statev[9],
            };
            let lateral = beam.statev[2] + other - poisson * beam.stress[0] / young;
            let [axial, _, _, xy, xz, _] = end.strain;
            let next = Instant {
                strain: [axial, lateral, lateral, xy, xz, 0.],
                ..end
            };
            let solid = alloy.stress(FAMILIES[0].2, &mut state, [now, next]);
            assert_same_stress(
                &solid,
                &[beam.stress[0], 0., 0., beam.stress[2], beam.stress[1], 0.],
            );
            now = next;
        }
    }
}

#[test]
fn an_annealing_step_frees_the_stress_in_its_first_substep_only() {
    let start = Point::new(&[&FRAME[..14], &[1., 2.]].concat(), ELEMENTS[3]);
    let mut point = start.after(&[0.03; 6], [37.; 2]);
    assert!(point.stress[0] > 460.);
    for (substep, stress) in [(1, 62.857), (2, 125.714)] {
        point.step = [2, substep];
        point = point.after(&[0.001; 6], [37.; 2]);
        assert_same_stress(&point.stress, &[stress]);
    }
}

#[test]
fn a_failed_update_asks_for_a_cutback_and_changes_nothing_else() {
    assert_prints_once(&["element 7, point 3", "NaN", "retry"], || {
        let start = Point::new(&NITI50, BEAM).after(&[0.001; 6], [300.; 2]);
        let end = start.after(&[f64::NAN; 6], [300.; 2]);
        assert_eq!((end.keycut, end.cut_factor), (1, 0.25));
        assert_eq!((&end.stress, &end.statev), (&start.stress, &start.statev));
        assert_relative_eq!(end.tangent[..], start.tangent[..], epsilon = 1e-9);
    });
}

#[test]
fn too_few_state_variables_stop_the_job_with_ansyss_command() {
    assert_prints_once(&["SMA error", "nStatev = 12", "TB,STATE"], || {
        let mut start = Point::new(&FRAME, ELEMENTS[0]);
        start.statev.truncate(12);
        let end = start.after(&[0.001; 6], [37.; 2]);
        assert!(end.keycut == 1 && end.stress.iter().all(|s| s.is_nan()));
    });
}

#[test]
fn a_missing_temperature_is_warned_of_with_ansyss_command() {
    assert_prints_once(&["SMA warning", "T0 = 300", "TUNIF"], || {
        assert_eq!(
            Point::new(&detwinning(), BEAM)
                .after(&[0.001; 6], [0.; 2])
                .keycut,
            0
        );
    });
}

#[test]
fn a_spare_hardening_pair_is_ignored_with_a_warning() {
    assert_runs_on_two_pairs(|props, strain| {
        let start = Point::new(props, ELEMENTS[0]);
        start.after(strain, [37.; 2]).stress
    });
}
