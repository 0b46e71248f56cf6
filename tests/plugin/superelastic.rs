//! The superelastic law against Abaqus's output, reference values, its conditions and differences.

use crate::derivatives::difference;
use crate::support::superelastic::*;
use crate::support::{Answer, Batch, FAMILIES, Plugin, Point, SOLID, TRUSS, distance};
use approx::assert_abs_diff_eq;
use sma::*;
use std::collections::HashMap;
use std::io::Write;

/// From the deck `nitinol_matl_verification.inp` of github.com/kenaycock/Generic-IVC-Filter.
const FILTER: [f64; 22] = [
    59000., 0.33, 24750., 0.33, 0.042, 4.77, 395., 435., 37., 9., 165., 145., 395., 0.042, 0., 3.,
    1205., 0.09, 1350., 0.1, 1450., 0.12,
];

/// Takes a wire to `strain` in equal increments.
fn pull(plugin: &Plugin, point: &mut Point, strain: f64, increments: usize) -> Answer {
    let from = point.strain[0];
    let each = (1..=increments).map(|i| {
        let next = point.towards(
            &[from + (strain - from) * i as f64 / increments as f64],
            point.temp,
        );
        let answer = plugin.update(&next);
        *point = next.after(&answer);
        answer
    });
    each.fold(None, |_, answer| Some(answer)).unwrap()
}

#[test]
fn five_increments_of_a_frame_give_the_reference_values() {
    let (plugin, mut point) = (Plugin::new(&FRAME), virgin(SOLID, 37.));
    assert_eq!(unsafe { sma_material_nstatv(plugin.0) }, 24);
    for ([e11, e22, g12], temp, stress, xi, plastic) in [
        (
            [0.03, -0.014, 0.],
            37.,
            [438.7249, -78.7542, 0.],
            0.4290373,
            0.,
        ),
        (
            [0.02, -0.009, 0.03],
            37.,
            [260.3034, 10.4565, 129.2311],
            0.4290373,
            0.,
        ),
        (
            [0.012, -0.0055, 0.018],
            30.,
            [148.8280, 4.1102, 74.4263],
            0.2696919,
            0.,
        ),
        (
            [-0.11, 0.05, 0.],
            37.,
            [-1470.4094, 326.7047, 0.],
            1.,
            0.0033032,
        ),
        (
            [0.11, -0.047, 0.],
            37.,
            [1446.2639, -69.5320, 0.],
            1.,
            0.0168893,
        ),
    ] {
        point = point.towards(&[e11, e22, e22, g12], temp);
        let answer = plugin.update(&point);
        assert_abs_diff_eq!(
            [0, 1, 3].map(|i| answer.stress[i])[..],
            stress[..],
            epsilon = 1e-4
        );
        assert_abs_diff_eq!(
            [0, 14].map(|i| answer.statev[i])[..],
            [xi, plastic][..],
            epsilon = 1e-7
        );
        point = point.after(&answer);
    }
}

/// The largest miss of rows of leg, strain and stress. Each row is reached from the turning point
/// before it, in the increments that its leg is cut into.
fn miss_of_abaqus(rows: &[(usize, f64, f64)], increments: usize) -> f64 {
    let (plugin, mut turn, mut worst) = (Plugin::new(&FILTER), virgin(TRUSS, 37.), 0.0_f64);
    for (leg, end) in [1.08_f64.ln(), 0., 1.15_f64.ln()].into_iter().enumerate() {
        let step = (end - turn.strain[0]) / increments as f64;
        for &(_, strain, stress) in rows.iter().filter(|row| row.0 == leg) {
            let (mut point, whole) = (turn, ((strain - turn.strain[0]) / step) as usize);
            pull(
                &plugin,
                &mut point,
                turn.strain[0] + step * whole as f64,
                whole.max(1),
            );
            worst = worst.max((pull(&plugin, &mut point, strain, 1).stress[0] - stress).abs());
        }
        pull(&plugin, &mut turn, end, increments);
    }
    worst
}

#[test]
fn abaqus_values_are_met_in_few_and_in_many_increments() {
    // From Abaqus's output for that deck, published beside it by the US FDA and Confluent Medical.
    let rows = [
        (0, 0.00955421, 400.953),
        (0, 0.0544882, 428.259),
        (0, 0.076961, 865.286),
        (1, 0.0314987, 163.682),
        (1, 0.00478852, 154.289),
        (2, 0.0971267, 1308.34),
        (2, 0.139762, 1450.),
    ];
    for increments in [2, 10, 1000] {
        assert!(miss_of_abaqus(&rows, increments) < 0.5, "{increments}");
    }
}

#[test]
fn the_whole_abaqus_curve_is_met_in_few_and_in_many_increments() {
    let file = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../shared/data/abaqus-uniaxial/curve.csv"
    );
    let Ok(text) = std::fs::read_to_string(file) else {
        return writeln!(
            std::io::stderr(),
            "\nSKIPPED: ../shared has no Abaqus curve"
        )
        .unwrap();
    };
    let mut rows = vec![(0, 0., 0.)];
    for (strain, stress) in text.lines().skip(2).filter_map(|line| line.split_once(',')) {
        let (strain, &(leg, last, _)) = (strain.parse().unwrap(), rows.last().unwrap());
        rows.push((
            leg + usize::from((strain < last) != (leg == 1)),
            strain,
            stress.parse().unwrap(),
        ));
    }
    assert_eq!((rows.len(), rows[150].0), (151, 2));
    for increments in [2, 10, 1000] {
        let miss = miss_of_abaqus(&rows, increments);
        println!("{increments} increments a leg: {miss:.3} MPa");
        assert!(miss < 0.5);
    }
}

#[test]
fn random_increments_keep_the_conditions_and_a_zero_increment_changes_nothing() {
    cases(51, 60_000, &FAMILIES, |p, plugin, point| {
        let answer = plugin.update(point);
        assert_eq!(
            broken_condition(p, point, &answer),
            None,
            "{p:?} {point:?} {answer:?}"
        );
        assert_eq!(plugin.project(point).stress, answer.stress);
        let again = plugin.update(&point.after(&answer));
        assert!(
            distance(&again.stress, &answer.stress) < 1e-5
                && distance(&again.statev[..7], &answer.statev[..7]) < 1e-8,
            "{p:?} {point:?} {answer:?} {again:?}"
        );
    });
}

#[test]
fn a_sheet_converges_where_a_solid_would_snap() {
    // The martensite has a far lower bulk modulus, so forming it relieves the pressure.
    let p = [
        37532.6, 0.42321, 41117.4, 0.277567, 0.0250474, 0.126, 667.7, 704.6, 37., 8.5, 365.5,
        360.9, 1017.7, 0., 0., 0.,
    ];
    let plugin = Plugin::new(&p);
    for step in 0..200 {
        let point = virgin((2, 0), 40.).towards(&[-0.0145, -0.04 - 1e-4 * f64::from(step)], 40.);
        assert_eq!(
            broken_condition(&p, &point, &plugin.update(&point)),
            None,
            "{step}"
        );
    }
}

#[test]
fn a_wire_keeps_hookes_law_where_a_solid_is_about_to_snap() {
    // So cold that martensite forms without stress, and its loss of volume drives more.
    let p = [
        79157.75,
        0.444885,
        37730.85,
        0.284022,
        0.069158,
        6.576443,
        630.2353,
        778.4575,
        37.,
        6.576443,
        523.1232,
        494.0453,
        691.1544,
        -0.00672988,
        0.,
        0.,
    ];
    let plugin = Plugin::new(&p);
    for step in 0..200 {
        let point = virgin(TRUSS, -38.).towards(&[0.], -62.9 - 1e-3 * f64::from(step));
        assert_eq!(
            broken_condition(&p, &point, &plugin.update(&point)),
            None,
            "{step}"
        );
    }
}

#[test]
fn a_hot_wire_yields_no_lower_than_the_top_of_either_plateau() {
    for slopes in [[7., 0.5], [0.5, 7.]] {
        let p = [
            45000., 0.43, 26000., 0.43, 0.045, slopes[0], 475., 495., 37., slopes[1], 126., 97.,
            760., 0.045, 0., 1., 715., 0.073,
        ];
        let (plugin, warming) = (Plugin::new(&p), 128.);
        let top = f64::max(495. + slopes[0] * warming, 126. + slopes[1] * warming);
        let yielding = (0..400).filter(|&step| {
            let point = virgin(TRUSS, 37. + warming)
                .towards(&[0.07 + 1e-4 * f64::from(step)], 37. + warming);
            let answer = plugin.update(&point);
            assert_eq!(broken_condition(&p, &point, &answer), None, "{step}");
            let yields = answer.report.flags & SMA_FLAG_PLASTIC != 0;
            assert!(
                !yields || (answer.stress[0] - top).abs() < 1e-6,
                "{answer:?}"
            );
            assert!(
                !yields || (answer.report.dstress_dtemp[0] - 7.).abs() < 1e-6,
                "{answer:?}"
            );
            yields
        });
        assert!((100..400).contains(&yielding.count()));
    }
}

#[test]
fn tangent_and_temperature_slope_equal_central_differences() {
    let mut seen = HashMap::<_, u32>::new();
    cases(52, 24_000, &FAMILIES, |p, plugin, point| {
        let (answer, n) = (plugin.update(point), point.ntens());
        for input in 0..=n {
            let (exact, scale) = match input < n {
                true => (&answer.tangent[n * input..][..n], p[0]),
                // At the apex the tangent's floor shows in the lateral strain.
                false if answer.report.flags & SMA_FLAG_APEX != 0 => {
                    (&answer.report.dstress_dtemp[..n], 100.)
                }
                false => (&answer.report.dstress_dtemp[..n], 10.),
            };
            if let Some(found) = difference(plugin, point, answer.report.flags, input, &[scale; 7])
            {
                assert!(
                    distance(exact, &found) < 1e-5 * scale,
                    "{input}: {found:?} {p:?} {point:?} {answer:?}"
                );
                *seen.entry((point.family, answer.report.flags)).or_default() += 1;
            }
        }
    });
    for family in FAMILIES {
        for flags in [
            0,
            SMA_FLAG_FORWARD,
            SMA_FLAG_REVERSE,
            SMA_FLAG_PLASTIC,
            SMA_FLAG_APEX,
        ] {
            assert!(
                seen.get(&(family, flags)).is_some_and(|&n| n >= 20),
                "{family:?} {flags}: {seen:?}"
            );
        }
    }
}

#[test]
fn the_batch_equals_single_calls_and_a_point_ignores_its_neighbours() {
    let mut rng = fastrand::Rng::with_seed(53);
    for round in 0..1200 {
        let (p, family) = (card(&mut rng), FAMILIES[round % 6]);
        let plugin = Plugin::new(&p);
        let points =
            Vec::from_iter((0..rng.usize(1..20)).map(|_| point(&mut rng, &p, &plugin, family)));
        let mut batch = Batch::new(&points, round % 12 < 6);
        assert_eq!(batch.update(&plugin), SMA_OK);
        for (i, point) in points.iter().enumerate() {
            let (found, single, mut alone) = (
                batch.answer(i),
                plugin.update(point),
                Batch::new(&[*point], false),
            );
            assert!(
                distance(&found.stress, &single.stress) < 1e-6
                    && distance(&found.statev, &single.statev) < 1e-6,
                "{found:?} {single:?}"
            );
            assert!(
                found.report.flags != single.report.flags
                    || distance(&found.tangent, &single.tangent) < 1e-5 * p[0],
                "{found:?} {single:?}"
            );
            alone.update(&plugin);
            assert_eq!(
                (alone.answer(0).stress, alone.answer(0).statev),
                (found.stress, found.statev)
            );
        }
    }
}

#[test]
fn a_closed_loop_dissipates_its_area_in_tension_and_in_compression() {
    for (props, peak) in [
        (&FRAME[..], 0.07),
        (&FRAME, -0.06),
        (&FRAME, 0.03),
        (&FILTER, 0.07),
    ] {
        let (plugin, mut point, mut area, mut last) =
            (Plugin::new(props), virgin(TRUSS, 37.), 0., 0.);
        for i in 1..=4000 {
            let (from, to) = (
                point.strain[0],
                peak * (1. - (f64::from(i) / 2000. - 1.).abs()),
            );
            let answer = pull(&plugin, &mut point, to, 1);
            area += 0.5 * (last + answer.stress[0]) * (to - from);
            last = answer.stress[0];
            let modulus = props[0] + answer.statev[0] * (props[2] - props[0]);
            assert_abs_diff_eq!(
                answer.report.elastic_energy,
                0.5 * last * last / modulus,
                epsilon = 1e-9
            );
        }
        assert_abs_diff_eq!(point.statev[7], area, epsilon = 1e-3 * area);
        let mut quick = virgin(TRUSS, 37.);
        pull(&plugin, &mut quick, peak, 1);
        assert_abs_diff_eq!(
            pull(&plugin, &mut quick, 0., 1).statev[7],
            area,
            epsilon = 0.1 * area
        );
    }
}

#[test]
fn martensite_that_forms_without_stress_dissipates_the_same_in_any_direction() {
    // Equal moduli, at 75 degrees below T0. tan β is 0.6, and the equivalent strain 0.042.
    let plugin = Plugin::new(&[
        6e4, 0.33, 6e4, 0.33, 0.046, 6.52, 460., 500., 300., 6.52, 240., 210., 690., 0.012,
    ]);
    let position: f64 = (75. * 6.52 - 460.) / 40.;
    let fraction = position.powi(2) * (3. - 2. * position);
    let drive = 460. + 40. * position / 2. - (480. + 225.) / 2.;
    let mut rng = fastrand::Rng::with_seed(1);
    for family in FAMILIES.into_iter().filter(|family| family.0 < 3) {
        for _ in 0..500 {
            let strain = [(); 3].map(|()| 0.01 * (rng.f64() - 0.5));
            let point = virgin(family, 225.).towards(&strain[..family.0 + family.1], 225.);
            assert_abs_diff_eq!(
                plugin.update(&point).statev[7],
                0.042 * (1. + 0.6 / 3.) * drive * fraction,
                epsilon = 1e-4
            );
        }
    }
}

#[test]
fn perfectly_plastic_flow_dissipates_its_work() {
    let (plugin, mut point) = (Plugin::new(&FILTER), virgin(TRUSS, 37.));
    pull(&plugin, &mut point, 0.13, 10);
    assert_abs_diff_eq!(
        pull(&plugin, &mut point, 0.15, 1).report.dissipation,
        1450. * 0.02,
        epsilon = 1e-8
    );
}

#[test]
fn the_plateaus_start_where_the_card_says_at_any_temperature() {
    for (temp, start) in [(37., 460.), (57., 460. + 20. * 6.52), (37., -690.)] {
        let plugin = Plugin::new(&FRAME);
        let fraction = |share: f64| {
            pull(
                &plugin,
                &mut virgin(TRUSS, temp),
                share * start / FRAME[0],
                1,
            )
            .statev[0]
        };
        assert!(fraction(0.9999) == 0. && fraction(1.0001) > 0.);
    }
}

#[test]
fn an_annealing_step_makes_the_present_shape_free_of_stress() {
    let plugin = Plugin::new(&[&FRAME[..14], &[2., 2., 5.], &FRAME[15..]].concat());
    for family in FAMILIES {
        let stretch = [0.11, -0.05, -0.05, 0.02];
        let stretch = &stretch[..(family.0 + family.1).min(4)];
        let loaded = virgin(family, 37.).towards(stretch, 37.);
        let first = plugin.update(&loaded);
        for step in 1..=5 {
            let mut point = loaded.after(&first);
            let (ndi, nshr) = (family.0 as i32, family.1 as i32);
            assert_eq!(
                unsafe {
                    sma_begin_step(
                        point.statev.as_mut_ptr(),
                        point.strain.as_ptr(),
                        step,
                        plugin.0,
                        ndi,
                        nshr,
                    )
                },
                SMA_OK
            );
            if step == 2 || step == 5 {
                assert_abs_diff_eq!(
                    plugin.update(&point).stress[..],
                    [0.; 6][..],
                    epsilon = 1e-9
                );
                point.dstrain = loaded.dstrain;
                assert_abs_diff_eq!(
                    plugin.update(&point).stress[..],
                    first.stress[..],
                    epsilon = 1e-7
                );
            } else {
                assert_eq!(point.statev, first.statev);
            }
        }
    }
}

#[test]
fn each_impossible_constant_is_named_with_its_value() {
    for (position, value, status, words) in [
        (1, -5., -201, "PROPS(1) E_A = -5 must be positive"),
        (2, 0.6, -202, "nu_A = 0.6 must be above -1"),
        (4, 33., -204, "nu_M = 33 "),
        (5, 4.6, -205, "eps_L = 4.6 must be above 0 and below 1"),
        (6, -1., -206, "C_L = -1 "),
        (
            7,
            500.,
            -207,
            "sigma_LS = 500 must be below PROPS(8) sigma_LE = 500",
        ),
        (8, 0., -208, "sigma_LE = 0 "),
        (9, f64::NAN, SMA_ERR_PROPS_NAN, "T0 = NaN must be finite"),
        (10, -6., -210, "C_U = -6 "),
        (11, 600., -211, "sigma_US = 600 must be at most PROPS(8)"),
        (12, 250., -212, "sigma_UE = 250 must be below PROPS(11)"),
        (13, -690., -213, "sigma_CL = -690 must be positive, or 0"),
        (14, 0.46, -214, "eps_V = 0.46 must be in size at most twice"),
        (15, 0.5, -215, "N_A = 0.5 "),
        (15, 2., -216, "PROPS(17) annealing step"),
        (
            16,
            9.,
            SMA_ERR_NPROPS,
            "N_P = 9 needs 34 constants in all, but NPROPS = 32",
        ),
        (16, -1., -217, "N_P = -1 "),
        (19, 0., -218, "PROPS(19) yield stress = 0 "),
        (
            20,
            0.088,
            -219,
            "PROPS(20) total strain = 0.088 must be so large",
        ),
    ] {
        let mut props = FRAME;
        props[position - 1] = value;
        props[16] += f64::from(status == -216) * 0.5;
        let (found, message) = Plugin::try_new(&props).err().unwrap();
        assert!(
            found == status && message.contains(words),
            "{found}: {message}"
        );
    }
    assert!(
        Plugin::try_new(&FRAME[..13])
            .err()
            .unwrap()
            .1
            .contains("at least 14: E_A, nu_A")
    );
    assert!(Plugin::try_new(&FRAME[..14]).is_ok() && Plugin::try_new(&FRAME[..15]).is_ok());
}

/// The curve is flat after its last pair, so a wire pulled further stays at that yield stress.
#[test]
fn pairs_beyond_their_count_are_ignored_with_a_warning() {
    let stress = |plugin: &Plugin| pull(plugin, &mut virgin(TRUSS, 37.), 0.115, 5).stress[0];
    let martensite = 24750. * (0.115 - 0.042);
    for (used, expected) in [(2, 1350.), (1, 1205.), (0, martensite)] {
        for (annealing, padding) in [(&[0.][..], 0), (&[0.], 3), (&[1., 4.], 2)] {
            let head = [&FILTER[..14], annealing, &[used as f64]].concat();
            let props = [&head, &FILTER[16..], &vec![0.; padding]].concat();
            let (plugin, message) = Plugin::with_message(&props).unwrap();
            let (at, end) = (head.len(), head.len() + 2 * used);
            assert_eq!(
                message,
                format!(
                    "PROPS({at}) N_P = {used}, but 3 hardening pairs follow, so PROPS({}) to \
                     PROPS({}) are ignored: set N_P = 3 to use them, or delete them",
                    end + 1,
                    at + 6
                )
            );
            assert_abs_diff_eq!(stress(&plugin), expected, epsilon = 1e-6);

            let cut = [&props[..end], &vec![0.; padding]].concat();
            let (cut, message) = Plugin::with_message(&cut).unwrap();
            assert_eq!((stress(&cut), &message[..]), (stress(&plugin), ""));
        }
    }
}

#[test]
fn values_that_do_not_continue_the_hardening_curve_are_refused() {
    let no_pairs = [&FILTER[..15], &[0.]].concat();
    for (card, rest, why) in [
        (&FILTER[..], &[1500.][..], "half a pair"),
        (&FILTER, &[1500., 0.], "half a pair, padded"),
        (&FILTER, &[1500., 0.14, 1.], "a pair and a half"),
        (&FILTER, &[0., 0., 1500., 0.14], "a gap"),
        (&FILTER, &[1500., 0.11], "a smaller strain"),
        (&FILTER, &[1500., 0.121], "steeper than E_M"),
        (&FILTER, &[1500., 2.], "a count for a strain"),
        (&FILTER, &[1., 0.5], "a code for a stress"),
        (&FILTER, &[1500., 0.14, 1., 0.5], "a pair, then a code"),
        (&FILTER, &[f64::NAN, 0.14], "NaN"),
        (&FILTER, &[f64::INFINITY, 0.14], "infinite"),
        (&no_pairs, &[1., 0.5], "below the plateau's stress"),
        (&no_pairs, &[1500., 0.01], "below the plateau's strain"),
    ] {
        let (status, message) = Plugin::try_new(&[card, rest].concat()).err().expect(why);
        let words = format!("has no meaning: there are {} constants", card.len());
        assert!(
            status == SMA_ERR_NPROPS && message.contains(&words),
            "{why}: {message}"
        );
    }
}

#[test]
fn an_impossible_state_is_named_and_kept() {
    let plugin = Plugin::new(&FRAME);
    for (index, value, status) in [
        (1, 1.5, SMA_ERR_FRACTION),
        (10, f64::NAN, SMA_ERR_STATEV_NAN),
        (15, f64::INFINITY, SMA_ERR_STATEV_INFINITE),
        (16, 460., SMA_ERR_STATEV_RANGE),
        (2, 1e20, SMA_ERR_STATEV_RANGE),
    ] {
        let mut point = virgin(SOLID, 37.).towards(&[0.01], 37.);
        point.statev[index - 1] = value;
        let mut batch = Batch::new(&[point; 9], false);
        batch.update(&plugin);
        for answer in [plugin.update(&point), batch.answer(3)] {
            assert_eq!(
                (answer.status, answer.report.bad_index),
                (status, index as i32)
            );
            assert_eq!(
                answer.statev.map(f64::to_bits),
                point.statev.map(f64::to_bits)
            );
        }
    }
}

#[test]
fn the_abi_names_the_constants_of_both_laws() {
    let text = |text: *const std::ffi::c_char| {
        (!text.is_null()).then(|| unsafe { std::ffi::CStr::from_ptr(text) }.to_str().unwrap())
    };
    assert_eq!(
        unsafe { sma_props_law(FRAME.as_ptr(), 32) },
        SMA_LAW_SUPERELASTIC
    );
    assert_eq!(
        unsafe { sma_props_law([32500., 23000., 33.].as_ptr(), 3) },
        SMA_LAW_LAGOUDAS
    );
    assert_eq!(
        [-1, 0, 1, 2].map(|law| sma_props_required(law)),
        [0, 11, 14, 0]
    );
    assert_eq!(
        [0, 1, 15, 16].map(|i| text(sma_prop_name(SMA_LAW_SUPERELASTIC, i))),
        [None, Some("E_A"), Some("N_A"), None]
    );
    assert_eq!(text(sma_prop_rule(SMA_LAW_LAGOUDAS, 11)), Some("negative"));
}
