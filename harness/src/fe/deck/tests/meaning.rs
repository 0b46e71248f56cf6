//! What decks mean, against values worked out from their text.

use super::support::{BAR, CAE, ROD, STEPS, edit, normalised, parse};
use crate::fe::model::{Behaviour, Equation};

#[test]
fn the_example_bar_is_pulled_by_its_end_pressure() {
    let model = parse(BAR).unwrap();
    assert_eq!(model.warnings, [""; 0]);
    let halfway = model.loading(&model.steps[1], 50.0, &[0.0; 297]);
    assert!((halfway.force.iter().skip(1).step_by(3).sum::<f64>() - 120.0).abs() < 1e-11);
    assert_eq!(halfway.temperature, [260.0; 99]);
    assert_eq!(halfway.prescribed, [0.0; 27]);
}

#[test]
fn loads_add_up_replace_hold_and_ramp_away() {
    let mut model = parse(STEPS).unwrap();
    model
        .steps
        .iter_mut()
        .for_each(|step| step.pressures.clear());
    let at = |step: usize, time| model.loading(&model.steps[step], time, &[5e-3; 36]);
    let dof = |node: usize, axis: usize| 3 * (node - 1) + axis - 1;
    assert_eq!(at(0, 0.5).force[dof(9, 1)], 7.5);
    assert_eq!(at(1, 1.0).force[dof(9, 1)], -2.5);
    assert_eq!(at(1, 1.0).force[dof(10, 1)], 10.0);
    assert_eq!(at(3, 0.25).force[dof(10, 1)], 7.5);
    // An amplitude in step time ends with its step; one in total time goes on.
    assert_eq!(at(0, 0.5).force[dof(12, 3)], 80.0);
    assert_eq!(at(1, 0.5).force[dof(12, 3)], 20.0);
    assert_eq!(at(1, 1.0).force[dof(7, 2)], 8.0);
    assert_eq!(at(3, 0.25).force[dof(11, 2)], 15.0);
    assert_eq!(at(2, 0.5).temperature[8], 40.0);
    assert_eq!(at(1, 1.0).prescribed[12], 3e-3);
    assert_eq!(model.steps[2].boundaries[12].0, dof(9, 1));
    assert_eq!(at(2, 0.5).prescribed[12..], [5e-3]);
}

#[test]
fn chained_and_circular_equations_are_solved() {
    let mean = |dependent| Equation {
        dependent,
        terms: vec![(26, 0.5), (29, 0.5)],
    };
    assert_eq!(parse(STEPS).unwrap().equations, [mean(35), mean(32)]);
    // u12 = u11 and 2 u11 = u12 + u9, so both are u9.
    let circular = parse(&edit(STEPS, "2., 10, 3,", "2., 12, 3,")).unwrap();
    let same = |dependent| Equation {
        dependent,
        terms: vec![(26, 1.0)],
    };
    assert_eq!(circular.equations, [same(35), same(32)]);
}

#[test]
fn instances_are_moved_turned_and_numbered_apart() {
    let model = parse(CAE).unwrap();
    let corner = model.nodes.iter().find(|node| node.label == 1007).unwrap();
    for (found, expected) in corner.position.into_iter().zip([4.0, 1.0, -1.0]) {
        assert!((found - expected).abs() < 1e-14, "{corner:?}");
    }
    assert_eq!(model.nodes[16].label, 2001);
    assert_eq!(model.equations.len(), 4);
    assert!(model.warnings[0].contains("add 1000 to the node numbers of instance RIGHT1"));
}

#[test]
fn constants_in_the_layouts_of_both_hosts() {
    let read = |count: usize, rest: &str| {
        let deck = edit(ROD, "CONSTANTS=12", &format!("CONSTANTS={count}"));
        let model = parse(&edit(&deck, "290., 0.033, -0.1155, 0.", rest)).unwrap();
        let Behaviour::User(props) = &model.materials[0].law else {
            panic!("not a user material")
        };
        (props[8..].to_vec(), model.warnings.concat())
    };
    assert_eq!(
        read(11, "1, 2, 3, 293."),
        (vec![1.0, 2.0, 3.0], String::new())
    );
    assert_eq!(
        read(12, "1, , 3, 4,"),
        (vec![1.0, 0.0, 3.0, 4.0], String::new())
    );
    assert_eq!(
        read(16, "1, 1, 1, 1, 1, 1, 1, 1\n293."),
        (vec![1.0; 8], String::new())
    );
    assert!(
        read(16, "1, 1, 1, 1, 1, 1, 1, 1")
            .1
            .contains("CalculiX needs one more line")
    );
    assert_eq!(
        read(17, "1, 2, 3\n4").0,
        [1.0, 2.0, 3.0, 0.0, 0.0, 0.0, 0.0, 0.0, 4.0]
    );
    let (props, warning) = read(11, "1, 2\n3");
    assert!(props == [1.0, 2.0, 3.0] && warning.contains("exactly eight a line"));
    let (props, warning) = read(9, "1.234567890123456e-05");
    assert!(props == [1.234567890123456e-05] && warning.contains("cuts it at 20 characters"));
}

#[test]
fn a_repeated_member_is_loaded_twice_with_a_warning() {
    let model = parse(&edit(ROD, "NSET=TIP\n11", "NSET=TIP\n11, 11")).unwrap();
    assert_eq!(
        model.loading(&model.steps[0], 1.0, &[0.0; 33]).force[30],
        10.0
    );
    assert!(model.warnings[0].contains("more than once"));
}

#[test]
fn steps_that_calculix_runs_otherwise_get_a_warning() {
    let warnings = |deck: &str| parse(deck).unwrap().warnings.concat();
    let [removal, pressure] = &parse(STEPS).unwrap().warnings[..] else {
        panic!("{}", warnings(STEPS))
    };
    assert!(removal.contains("They go at once, as in CalculiX; Abaqus ramps"));
    assert!(pressure.contains("both *DLOAD and *DSLOAD"));
    assert!(warnings(&edit(BAR, ", INC=10000", "")).contains("takes 1000 increments"));
    let pulsed = edit(STEPS, "*TEMPERATURE\n", "*TEMPERATURE, AMPLITUDE=PULSE\n");
    assert!(warnings(&pulsed).contains("runs through that amplitude again"));
    let pressed = edit(BAR, "END, P5, -220.", "END, P5, -220.\n1, P1, 5.");
    assert!(warnings(&pressed).contains("presses on new faces"));
}

/// The same material in Abaqus's keywords and as its user material, among cards that are refused.
#[test]
fn sma_materials_are_found_in_any_deck() {
    let deck = "*Element, type=S4R\n1, 1, 2, 3, 4\n\
        *Material, name=Vessel\n*Elastic, type=LAMINA\n1.\n*Plastic\n1., 0.\n\
        *Material, name=Frame\n*Density\n6.5e-9\n*Elastic\n60000., 0.3\n\
        *Superelastic, nonassociated=0.\n25000., 0.33, 0.04, 460., 500., 240., 210., 690.\n37., 6.5, 7.\n\
        *Superelastic Hardening\n1170., 0.087\n1240., 0.091\n\
        *Material, name=ABQ_SUPER_ELASTIC_1\n*Depvar\n31,\n*User Material, constants=20, unsymm\n\
        60000., 0.3, 25000., 0.33, 0.04, 6.5, 460., 500.\n37., 7., 240., 210., 690., 0., 0., 2.\n\
        1170., 0.087, 1240., 0.091\n*Step, nlgeom\n*Dynamic\n";
    let folder = tempfile::tempdir().unwrap();
    let read = |deck: &str| {
        std::fs::write(folder.path().join("job.inp"), deck).unwrap();
        crate::fe::deck::sma_materials(&folder.path().join("job.inp"))
    };
    let [keywords, user] = &read(deck).unwrap()[..] else {
        panic!("there are two SMA materials")
    };
    assert_eq!((&*keywords.name, &keywords.props), ("FRAME", &user.props));
    assert!(keywords.location.ends_with("job.inp:13") && user.props.len() == 20);
    assert!(user.nlgeom && !read(&edit(deck, "nlgeom", "nlgeom=NO")).unwrap()[0].nlgeom);
    let associated = read(&edit(deck, ", nonassociated=0.", "")).unwrap();
    assert_eq!(associated[0].props[13], 0.04);
    let modified = read(&edit(deck, "Hardening", "Hardening Modifications"));
    let message = modified.err().unwrap().to_string();
    assert!(message.contains("job.inp:16: *SUPERELASTIC HARDENING MODIFICATIONS is not"));
}

#[test]
fn a_deck_that_only_abaqus_reads_gets_its_rules() {
    let step = "*Step\n*Static\n*Dload, op=NEW\n*Boundary, op=NEW\nLeft.Base, ZSYMM\n*End Step\n";
    let deck = edit(CAE, "RP\n 1,", "RP\n 1, 1") + step;
    let model = parse(&deck).unwrap();
    assert!(!model.warnings.concat().contains("CalculiX"));
    // The repeated node is loaded once, and *DSLOAD outlives the OP=NEW of *DLOAD.
    let end = model.loading(&model.steps[1], 1.0, &[0.0; 51]);
    assert_eq!((end.force[50], end.pressures[0].1), (65.0, -32.5));
    assert_eq!(model.steps[1].released.len(), 3 + 7);

    let model = parse(STEPS).unwrap();
    assert!(model.steps.iter().all(|step| step.released.is_empty()));
}

#[test]
fn what_cae_writes_besides_changes_nothing() {
    let extras = "*Section Controls, name=EC-1, hourglass=ENHANCED\n1., 1., 1.\n\
        *Material, name=Vessel\n*Density\n1e-9,\n*Hyperelastic, ogden\n0.1, 2., 0.\n\
        *Surface Interaction, name=Wall\n1.,\n*Friction\n0.1,\n*Material, name=NiTi";
    let deck = edit(CAE, "*Material, name=NiTi", extras);
    let deck = edit(&deck, "material=NiTi", "controls=EC-1, material=NiTi");
    let deck = edit(
        &deck,
        "*Restart",
        "*Solver Controls, reset\n*Solver Controls\n0.9,\n*Restart",
    );
    assert_eq!(
        normalised(parse(&deck).unwrap()),
        normalised(parse(CAE).unwrap())
    );
}

#[test]
fn a_smooth_step_is_a_quintic() {
    let model = parse(&edit(
        CAE,
        "name=Amp-1,",
        "name=Amp-1, definition=SMOOTH STEP,",
    ))
    .unwrap();
    let force = model.loading(&model.steps[0], 0.25, &[0.0; 51]).force[50];
    assert_eq!(force, 65.0 * 53.0 / 512.0);
}
