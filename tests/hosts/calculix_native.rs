//! CalculiX's calls through its native interface, `@SMA_FUNC`, replayed.

use crate::call::{Call, GARBAGE};
use crate::closed_form::*;
use std::ptr::null;

/// The model has 3 elements of 4 points with 14 state variables; this is element 2, point 3.
const NSTATE: usize = 14;
const POINT: std::ops::Range<usize> = 6 * NSTATE..7 * NSTATE;

#[derive(Clone)]
pub struct Native {
    pub name: &'static str,
    pub props: Vec<f64>,
    pub nstate: i32,
    pub initial_stress: [f64; 6],
    pub ithermal: i32,
    pub temperature: f64,
    pub icmd: i32,
    pub ielas: i32,
    pub xstateini: Vec<f64>,
    pub xstate: Vec<f64>,
    pub stress: [f64; 6],
    pub stiff: [f64; 21],
    pub pnewdt: f64,
}

impl Native {
    pub fn new(props: &[f64]) -> Self {
        let mut xstateini = vec![GARBAGE; 12 * NSTATE];
        xstateini[POINT].fill(0.);
        Self {
            name: "@SMA_FUNC",
            props: props.to_vec(),
            nstate: NSTATE as i32,
            initial_stress: [0.; 6],
            ithermal: 1,
            temperature: props[4],
            icmd: 0,
            ielas: 0,
            xstateini,
            // What an earlier iteration left here must not count.
            xstate: vec![0.5; 12 * NSTATE],
            stress: [0.; 6],
            stiff: [GARBAGE; 21],
            pnewdt: -1.,
        }
    }

    /// The arguments after a call at the engineering strain `strain`.
    pub fn strained_to(&self, strain: &[f64; 6]) -> Self {
        let mut c = self.clone();
        let name = format!("{:80}", c.name);
        let (emec, emec0) = (six(|i| strain[i] / shear(i)), [0.; 6]);
        let kode = -100 - c.props.len() as i32;
        let xstateini = c.xstateini.first().map_or(null(), |_| c.xstateini.as_ptr());
        let entry = match c.name {
            "@SMA_PP" => sma::PP,
            _ => sma::FUNC,
        };
        // SAFETY: each pointer that the interface uses has the length that CalculiX gives it.
        #[rustfmt::skip]
        unsafe {
            entry(
                name.as_ptr().cast(), &2, &3, &kode, c.props.as_ptr(), emec.as_ptr(), emec0.as_ptr(),
                c.initial_stress.as_ptr(), null(), null(), null(), null(), &c.ithermal, &c.temperature,
                &1., &1., &0., &c.icmd, &c.ielas, &4, &c.nstate, xstateini,
                c.xstate.as_mut_ptr(), c.stress.as_mut_ptr(), c.stiff.as_mut_ptr(),
                &0, null(), null(), &mut c.pnewdt, null(),
            );
        };
        c
    }
}

/// The upper triangle of the symmetric part, column after column.
fn packed(full: &[f64]) -> Vec<f64> {
    (0..6)
        .flat_map(|j| (0..=j).map(move |i| 0.5 * (full[6 * j + i] + full[6 * i + j])))
        .collect()
}

#[test]
fn tensor_shears_give_the_closed_form_and_the_symmetrised_tangent() {
    for props in [NITI50, real_alloy()] {
        let expected = loaded_solid(&props, 305.);
        let end = Native {
            temperature: 305.,
            ..Native::new(&props)
        }
        .strained_to(&expected.strain);
        let through_umat = Call {
            temp: 305.,
            dstran: expected.strain,
            ..Call::abaqus(&props)
        };

        assert_close(&end.stress, &expected.stress, 1e-8);
        assert_close(
            &end.xstate[POINT][1..7],
            &expected.transformation_strain,
            1e-8,
        );
        assert_close(
            &end.stiff,
            &packed(&through_umat.tangent_by_differences()),
            1e-5,
        );
        assert_eq!(end.pnewdt, -1.);
        let mut others = end.xstate[..POINT.start]
            .iter()
            .chain(&end.xstate[POINT.end..]);
        assert!(others.all(|&x| x == 0.5), "another point's state changed");
    }
}

#[test]
fn ielas_freezes_the_state_of_the_increments_start() {
    let strain = loaded_solid(&NITI50, 300.).strain;
    let xstateini = Native::new(&NITI50).strained_to(&strain).xstate;
    let state = xstateini[POINT][..12].to_vec();
    let further = strain.map(|x| 2. * x);
    let end = Native {
        ielas: 1,
        xstateini,
        ..Native::new(&NITI50)
    }
    .strained_to(&further);
    assert_close(&end.stress, &frozen_stress(&state, &further), 1e-12);
    assert_close(&end.stiff, &packed(&elastic_tangent(state[0])), 1e-12);
    assert_eq!(end.xstate[POINT][..12], state);
}

#[test]
fn icmd_3_gives_the_stress_and_leaves_the_tangent_alone() {
    let expected = loaded_solid(&NITI50, 300.);
    let end = Native {
        icmd: 3,
        ..Native::new(&NITI50)
    }
    .strained_to(&expected.strain);
    assert_close(&end.stress, &expected.stress, 1e-8);
    assert!(end.stiff.iter().all(|x| x.is_nan()));
}

#[test]
fn without_a_temperature_field_the_temperature_is_t0() {
    let expected = loaded_solid(&NITI50, 300.);
    let start = Native {
        ithermal: 0,
        temperature: 0.,
        ..Native::new(&NITI50)
    };
    assert_close(
        &start.strained_to(&expected.strain).stress,
        &expected.stress,
        1e-8,
    );
}

#[test]
fn a_failure_asks_for_a_smaller_increment_and_hands_back_the_starting_state() {
    let end = Native::new(&NITI50).strained_to(&[f64::INFINITY; 6]);
    assert!(0. < end.pnewdt && end.pnewdt < 1.);
    assert_eq!(end.xstate[POINT][..12], [0.; 12]);
    assert_close(&end.stiff, &packed(&elastic_tangent(0.)), 1e-12);
}

#[test]
fn a_buckling_step_which_passes_no_state_is_stopped() {
    let mut call = Native::new(&NITI50);
    call.xstateini.clear();
    assert!(
        call.strained_to(&[1e-3; 6])
            .stress
            .iter()
            .all(|s| s.is_nan())
    );
}
