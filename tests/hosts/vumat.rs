//! The VUMAT under Abaqus/Explicit's conventions.

use crate::closed_form::*;
use crate::failures::assert_prints_once;
use crate::history::*;
use crate::spare_pairs::assert_runs_on_two_pairs;
use approx::{assert_abs_diff_eq, assert_relative_eq};
use std::ptr::null;

/// The material's name, NDIR, NSHR, Abaqus's components and those that carry stress.
pub type Element = (&'static str, i32, i32, &'static [usize], &'static [usize]);

pub const ELEMENTS: [Element; 5] = [
    ("NITI", 3, 3, &[0, 1, 2, 3, 5, 4], &[0, 1, 2, 3, 4, 5]),
    ("NITI_PLANE_STRAIN", 3, 1, &[0, 1, 2, 3], &[0, 1, 2, 3]),
    ("Niti-Shell", 3, 1, &[0, 1, 2, 3], &[0, 1, 3]),
    ("NITI", 1, 1, &[0, 3], &[0, 3]),
    ("NITI", 1, 0, &[0], &[0]),
];
const DENSITY: f64 = 6.5e-9;

/// Tensor shear strains, in Abaqus's order.
pub fn tensor_strain(strain: &[f64; 6], columns: &[usize]) -> Vec<f64> {
    pick(&six(|i| strain[i] * if i < 3 { 1. } else { 0.5 }), columns)
}

/// Arrays have a column for each component.
#[derive(Clone)]
struct Block {
    element: Element,
    count: usize,
    single: bool,
    props: Vec<f64>,
    lanneal: i32,
    time: f64,
    dstrain: Vec<f64>,
    stress: Vec<f64>,
    state: Vec<f64>,
    energies: [Vec<f64>; 2],
}

macro_rules! call {
    ($entry:path, $real:ty, $block:expr, $temps:expr) => {{
        let b = $block;
        let narrow = |all: &[f64]| Vec::from_iter(all.iter().map(|&x| x as $real));
        let [props, mut dstrain, stress, state, internal, inelastic] = [
            &b.props,
            &b.dstrain,
            &b.stress,
            &b.state,
            &b.energies[0],
            &b.energies[1],
        ]
        .map(|all| narrow(all));
        let [density, old_temp, new_temp] =
            [DENSITY, $temps[0], $temps[1]].map(|x| vec![x as $real; b.count]);
        let mut new =
            [&stress, &state, &internal, &inelastic].map(|old| vec![<$real>::NAN; old.len()]);
        let [count, nstatev, nprops] =
            [b.count, state.len() / b.count, props.len()].map(|n| n as i32);
        let (name, time) = (format!("{:80}", b.element.0), b.time as $real);
        // SAFETY: each array that is used has the length that the manual gives it.
        unsafe {
            $entry(
                &count,
                &b.element.1,
                &b.element.2,
                &nstatev,
                &0,
                &nprops,
                &b.lanneal,
                &time,
                &time,
                &1.,
                name.as_ptr().cast(),
                null(),
                null(),
                props.as_ptr(),
                density.as_ptr(),
                dstrain.as_mut_ptr(),
                null(),
                old_temp.as_ptr(),
                null(),
                null(),
                null(),
                stress.as_ptr(),
                state.as_ptr(),
                internal.as_ptr(),
                inelastic.as_ptr(),
                new_temp.as_ptr(),
                null(),
                null(),
                null(),
                new[0].as_mut_ptr(),
                new[1].as_mut_ptr(),
                new[2].as_mut_ptr(),
                new[3].as_mut_ptr(),
            )
        };
        let widen = |all: Vec<$real>| Vec::from_iter(all.into_iter().map(Into::<f64>::into));
        [b.stress, b.state, b.energies[0], b.energies[1]] = new.map(widen);
        b.dstrain = widen(dstrain);
    }};
}

impl Block {
    fn new(props: &[f64], element: Element, count: usize, nstatev: usize) -> Self {
        Self {
            element,
            count,
            single: false,
            props: props.to_vec(),
            lanneal: 0,
            time: 1.,
            dstrain: Vec::new(),
            stress: vec![0.; count * element.3.len()],
            state: vec![0.; count * nstatev],
            energies: [vec![0.; count], vec![0.; count]],
        }
    }

    /// Strains the odd points. The even ones stay at rest.
    fn update(&mut self, dstrain: &[f64; 6], temps: [f64; 2]) {
        let column = |e: f64| (0..self.count).map(move |k| if k % 2 == 1 { e } else { 0. });
        self.dstrain = tensor_strain(dstrain, self.element.3)
            .into_iter()
            .flat_map(column)
            .collect();
        match self.single {
            true => call!(sma::sma_vumat_single, f32, self, temps),
            false => call!(sma::vumat_, f64, self, temps),
        }
    }

    fn row(&self, array: &[f64], point: usize) -> Vec<f64> {
        array[point..].iter().step_by(self.count).copied().collect()
    }
}

#[test]
fn each_element_follows_the_cycle_with_its_energies_and_its_thickness() {
    for alloy in Alloy::each() {
        for element @ (name, _, _, columns, components) in ELEMENTS {
            let (path, mut block) = (alloy.cycle(10), Block::new(&alloy.props, element, 43, 25));
            block.state[24 * 43..].fill(7.);
            let (mut work, mut before, mut thickness) = (0., [0.; 6], 0.);
            for ([start, end], (stress, state)) in
                increments(&path).zip(alloy.follow(components, &path))
            {
                let dstrain = start.change_to(&end);
                block.update(&dstrain, [start.temp, end.temp]);
                work += (0..6)
                    .map(|i| 0.5 * (before[i] + stress[i]) * dstrain[i])
                    .sum::<f64>();
                before = stress;
                for k in [1, 31, 33, 41] {
                    assert_same_stress(&block.row(&block.stress, k), &pick(&stress, columns));
                    assert_abs_diff_eq!(
                        block.row(&block.state, k)[..7],
                        state[..7],
                        epsilon = 1e-8
                    );
                    assert_abs_diff_eq!(DENSITY * block.energies[0][k], work, epsilon = 1e-6);
                    assert_abs_diff_eq!(DENSITY * block.energies[1][k], state[7], epsilon = 1e-6);
                }
                assert_eq!((block.state[42], block.state[24 * 43]), (0., 7.));

                if name.ends_with("Shell") {
                    thickness += block.row(&block.dstrain, 1)[2];
                    let [young, poisson] = alloy.elasticity(state[0]);
                    let other = match alloy.nstatv {
                        12 => 22e-6 * (end.temp - 300.),
                        _ => state[10],
                    };
                    let elastic = -poisson * (stress[0] + stress[1]) / young;
                    assert_abs_diff_eq!(thickness, elastic + state[3] + other, epsilon = 1e-8);
                }
            }
        }
    }
}

#[test]
fn a_solid_meets_the_closed_form() {
    let (expected, mut block) = (
        loaded_solid(&NITI50, 300.),
        Block::new(&NITI50, ELEMENTS[0], 2, 12),
    );
    block.update(&expected.strain, [300.; 2]);
    assert_same_stress(
        &block.row(&block.stress, 1),
        &[290., 20., -10., 30., 10., -20.],
    );
}

#[test]
fn the_call_at_time_zero_is_elastic_and_silent() {
    assert_prints_once(&[], || {
        for alloy in Alloy::each() {
            let mut block = Block::new(&alloy.props, ELEMENTS[2], 2, 24);
            block.time = 0.;
            block.update(&[0.5, 0., 0., 0.2, 0., 0.], [0.; 2]);
            let [young, nu] = alloy.elasticity(0.);
            let axial = 0.5 * young / (1. - nu * nu);
            assert_same_stress(
                &block.row(&block.stress, 1),
                &[axial, nu * axial, 0., 0.1 * young / (1. + nu)],
            );
            assert_relative_eq!(
                block.row(&block.dstrain, 1)[2],
                -0.5 * nu / (1. - nu),
                max_relative = 1e-12
            );
            assert!(block.state.iter().all(|&x| x == 0.));
        }
    });
}

#[test]
fn annealing_zeroes_stress_and_state() {
    let mut block = Block::new(&FRAME, ELEMENTS[4], 2, 24);
    block.update(&[0.03; 6], [37.; 2]);
    assert!(block.state[1] > 0.3);
    block.lanneal = 1;
    block.update(&[0.; 6], [37.; 2]);
    assert!(block.stress.iter().chain(&block.state).all(|&x| x == 0.));
}

/// The largest error in stress at the corners of the cycle, in 100,000 increments.
fn single_precision_error(alloy: &Alloy, nstatev: usize) -> f64 {
    // Rounded as Abaqus would round them, so that only the VUMAT's own rounding is measured.
    let single = |x: f64| f64::from(x as f32);
    let alloy = Alloy::new(&Vec::from_iter(alloy.props.iter().map(|&x| single(x))));
    let mut block = Block::new(&alloy.props, ELEMENTS[0], 2, nstatev);
    block.single = true;
    let (path, mut state, mut worst) = (alloy.cycle(25_000), vec![0.; alloy.nstatv], 0f64);
    let mut now = path[0];
    for [start, end] in increments(&path) {
        let dstrain = start.change_to(&end).map(single);
        let next = Instant {
            temp: single(end.temp),
            strain: six(|i| now.strain[i] + dstrain[i]),
        };
        block.update(&dstrain, [now.temp, next.temp]);
        let expected = alloy.stress(ELEMENTS[0].4, &mut state, [now, next]);
        for (a, b) in block
            .row(&block.stress, 1)
            .iter()
            .zip(pick(&expected, ELEMENTS[0].3))
        {
            assert!(a.is_finite());
            worst = worst.max((a - b).abs());
        }
        now = next;
    }
    worst
}

#[test]
fn single_precision_does_not_drift_where_the_state_has_room_for_its_rounding() {
    // Without detwinning this cycle has a jump, which one rounding can move by an increment.
    for alloy in [&detwinning()[..], &FRAME].map(Alloy::new) {
        let [bare, roomy] =
            [alloy.nstatv, 2 * alloy.nstatv + 6].map(|n| single_precision_error(&alloy, n));
        println!("single precision, MPa: {bare:.1e} bare, {roomy:.1e} with room");
        // One rounding of a stress below 2,048 MPa is at most 6.1e-5.
        assert!(roomy < 1e-4 && bare > 10. * roomy);
    }
}

fn assert_says(words: &[&str], stops: bool, block: impl Fn() -> Block + Sync) {
    assert_prints_once(words, || {
        let mut block = block();
        let state = block.state.clone();
        let temp = if block.props[1] < 1. { 37. } else { 300. };
        block.update(&[1e-3; 6], [temp; 2]);
        assert!(block.stress.iter().all(|s| s.is_nan() == stops));
        assert!(!stops || block.state == state);
    });
}

#[test]
fn single_precision_without_that_room_is_warned_of() {
    assert_says(&["SMA warning", "double=both", "54"], false, || Block {
        single: true,
        ..Block::new(&FRAME, ELEMENTS[0], 2, 31)
    });
}

#[test]
fn a_cards_annealing_steps_are_warned_of() {
    let props = [&FRAME[..14], &[1., 2.]].concat();
    assert_says(&["SMA warning", "*ANNEAL"], false, || {
        Block::new(&props, ELEMENTS[0], 2, 24)
    });
}

#[test]
fn a_plane_element_whose_name_does_not_tell_its_kind_stops_the_job() {
    assert_says(&["SMA error", "SHELL", "PLANE_STRAIN"], true, || {
        Block::new(&NITI50, ("NITI", 3, 1, &[0, 1, 2, 3], &[]), 2, 12)
    });
}

#[test]
fn too_few_state_variables_stop_the_job() {
    assert_says(&["NSTATV = 12", "24"], true, || {
        Block::new(&FRAME, ELEMENTS[0], 2, 12)
    });
}

#[test]
fn a_bad_constant_stops_the_job() {
    assert_says(&["Mf = 236"], true, || {
        Block::new(&niti50_with(7, 236.), ELEMENTS[0], 2, 12)
    });
}

#[test]
fn a_job_in_celsius_that_starts_at_zero_is_warned_of() {
    assert_prints_once(&["SMA warning", "T0 = 37"], || {
        Block::new(&FRAME, ELEMENTS[0], 2, 24).update(&[0.; 6], [0.; 2]);
    });
}

#[test]
fn cooling_without_stress_or_detwinning_is_warned_of() {
    assert_prints_once(&["SMA warning", "detwinning_start"], || {
        Block::new(&NITI50, ELEMENTS[4], 2, 12).update(&[-22e-4; 6], [300., 200.]);
    });
}

#[test]
fn a_bad_point_gets_nan_and_spoils_no_neighbour() {
    assert_prints_once(&["SMA error", "STATEV(1) = 1.5"], || {
        let mut block = Block::new(&NITI50, ELEMENTS[4], 40, 12);
        block.state[33] = 1.5;
        block.update(&[0.002; 6], [300.; 2]);
        assert!(block.stress[33].is_nan() && block.state[33] == 1.5);
        assert_same_stress(&[1, 32, 35].map(|k| block.stress[k]), &[65., 0., 65.]);
    });
}

#[test]
fn a_spare_hardening_pair_is_ignored_with_a_warning() {
    assert_runs_on_two_pairs(|props, strain| {
        let mut block = Block::new(props, ELEMENTS[0], 2, 24);
        block.update(strain, [37.; 2]);
        block.row(&block.stress, 1)
    });
}
