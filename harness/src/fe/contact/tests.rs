//! The geometry of tools against closed forms, and the stiffness of a contact against differences.

use std::f64::consts::PI;
use std::path::Path;

use nalgebra::{Matrix3, Point3, Vector3};

use super::configuration::Configuration;
use super::law::{ContactLaw, Multipliers};
use super::surface::MasterSurface;
use crate::fe::deck;
use crate::fe::model::Model;

const TOOLS: &str = include_str!("../../../tests/decks/tools.inp");

/// The sample deck with another master in its first pair. Node 30 carries it, and moves and turns.
fn model(tool: &str, pair_parameters: &str) -> Model {
    let deck = TOOLS
        .replace(
            "INTERACTION=SMOOTH\nBOTTOM, FLOOR",
            &format!("INTERACTION=SMOOTH{pair_parameters}\nBOTTOM, TOOL"),
        )
        .replace(
            "*MATERIAL",
            &format!("*NODE\n30, 0.1, 0.2, 0.3\n{tool}*MATERIAL"),
        )
        .replace(
            "*END STEP",
            "30, 1, 3, 0.01\n30, 4, 4, 0.02\n30, 5, 6, -0.01\n*END STEP",
        );
    deck::parse(&deck, Path::new("job.inp")).unwrap()
}

/// Facets between `point(i, j)`, of which each second row is cut into triangles.
fn faceted(cells: [usize; 2], point: impl Fn(f64, f64) -> [f64; 3], smoothing: &str) -> Model {
    let node = |i: usize, j: usize| 100 + i + 100 * j;
    let mut tool = String::new();
    for (i, j) in (0..=cells[0]).flat_map(|i| (0..=cells[1]).map(move |j| (i, j))) {
        let [x, y, z] = point(i as f64, j as f64);
        tool += &format!("*NODE\n{}, {x:.15}, {y:.15}, {z:.15}\n", node(i, j));
        let [a, b, c, d] = [
            node(i, j),
            node(i + 1, j),
            node(i + 1, j + 1),
            node(i, j + 1),
        ];
        tool += &match (i < cells[0] && j < cells[1], j % 2) {
            (false, _) => String::new(),
            (true, 0) => format!("*ELEMENT, TYPE=R3D4, ELSET=TOOL\n{a}, {a}, {b}, {c}, {d}\n"),
            (true, _) => format!(
                "*ELEMENT, TYPE=R3D3, ELSET=TOOL\n{a}, {a}, {b}, {c}\n{a}00, {a}, {c}, {d}\n"
            ),
        };
    }
    tool += "*SURFACE, NAME=TOOL\nTOOL, SPOS\n*RIGID BODY, REF NODE=30, ELSET=TOOL\n";
    if smoothing.is_empty() {
        return model(&tool, "");
    }
    model(
        &format!("{tool}*SURFACE SMOOTHING, NAME=CURVED\n, TOOL, {smoothing}\n"),
        ", GEOMETRIC CORRECTION=CURVED",
    )
}

/// The outside of a torus about z with radii 5 and 2, in steps of 0.2 rad.
fn torus(round: f64, up: f64, minor: f64) -> [f64; 3] {
    let (round, up) = (0.2 * round, 0.2 * up);
    let radius = 5.0 + minor * up.cos();
    [radius * round.cos(), radius * round.sin(), minor * up.sin()]
}

fn faceted_torus(smoothing: &str) -> Model {
    faceted([4, 4], |i, j| torus(i, j, 2.0), smoothing)
}

/// About z: a cylinder of radius 7, a sharp corner at z = 0.5, a cone, and an arc after another corner.
fn analytical(parameters: &str, axes: &str) -> Model {
    let profile = "START, 5., 3.\nCIRCL, 6., 1.5, 4., 1.25\nLINE, 7., 0.5\nLINE, 7., -2.";
    let tool = format!(
        "*SURFACE, NAME=TOOL, {parameters}\n{axes}\n{profile}\n*RIGID BODY, REF NODE=30, ANALYTICAL SURFACE=TOOL\n"
    );
    model(&tool, "")
}

fn revolved(parameters: &str) -> Model {
    analytical(
        &format!("TYPE=REVOLUTION{parameters}"),
        "0., 0., 0., 0., 0., 1.",
    )
}

/// The first pair's tool, after the step if it has `moved`.
fn surface(model: &Model, moved: bool) -> MasterSurface<'_> {
    let (start, step) = (Configuration::at_rest(model), &model.steps[0]);
    let (mut end, mut u) = (start.clone(), vec![0.0; 3 * model.nodes.len()]);
    if moved {
        let loading = model.loading(step, 1.0, &u);
        for (&(dof, _), &value) in step.boundaries.iter().zip(&loading.prescribed) {
            u[dof] = value;
        }
        end.advance(model, step, &loading, &mut u);
    }
    let mut surface = MasterSurface::new(model, &model.pairs[0], 0.1);
    surface.update_position(model, [&start, &end]);
    surface
}

fn every_shape() -> [Model; 4] {
    [
        faceted_torus(""),
        faceted_torus("TOROIDAL, 0., 0., 0., 0., 0., 1., 5."),
        revolved(", FILLET RADIUS=1."),
        analytical(
            "TYPE=CYLINDER, FILLET RADIUS=1.",
            "0., 0., 0., 1., 0., 0.\n0., 1., 0.",
        ),
    ]
}

/// Across the facets and the corners of each of those shapes.
fn path(count: usize) -> impl Iterator<Item = Point3<f64>> {
    (0..count).map(move |i| {
        let share = i as f64 / count as f64;
        torus(0.31 + 2.9 * share, 0.23 + 3.4 * share, 1.99).into()
    })
}

#[test]
fn the_stiffness_is_the_derivative_of_the_force_in_stick_and_in_slip() {
    for (model, elastic_slip) in every_shape()
        .iter()
        .flat_map(|model| [(model, 1e-3), (model, 10.0)])
    {
        let surface = surface(model, true);
        let law = ContactLaw {
            penalty: 50.0,
            friction: 0.3,
            elastic_slip,
        };
        for node in path(23) {
            let respond = |offset: Vector3<f64>| {
                let at = surface.project(node + offset);
                let exact = Multipliers {
                    normal: -law.penalty * at.gap,
                    ..Multipliers::default()
                };
                law.evaluate(&at, Vector3::new(0.3, -0.2, 0.1) + offset, exact, false)
            };
            let differences = Matrix3::from_columns(&[0, 1, 2].map(|axis| {
                let step = Vector3::ith(axis, 1e-6);
                (respond(-step).force - respond(step).force) / 2e-6
            }));
            let response = respond(Vector3::zeros());
            assert_eq!(response.multipliers.sticks(), elastic_slip > 1.0);
            let error = (response.stiffness - differences).amax();
            assert!(error < 1e-6 * law.penalty, "{error} at {node}");
        }
    }
}

#[test]
fn the_normal_and_the_gap_are_continuous() {
    for model in every_shape().iter().chain([&revolved("")]) {
        let surface = surface(model, false);
        // On the surface, where a node in contact is.
        let seen = Vec::from_iter(path(40_000).map(|node| {
            let at = surface.project(node);
            (at.gap, surface.project(node - at.gap * at.normal).normal)
        }));
        assert!(seen[0].1.angle(&seen[seen.len() - 1].1) > 0.3);
        for pair in seen.windows(2) {
            assert!(
                (pair[0].0 - pair[1].0).abs() < 2e-4 && pair[0].1.angle(&pair[1].1) < 5e-3,
                "{pair:?}"
            );
        }
    }
}

#[test]
fn smoothing_recovers_the_curved_surface_from_its_facets() {
    let sphere = |i: f64, j: f64, radius: f64| {
        let (round, up) = (0.2 * i, 0.2 * j);
        [
            radius * up.cos() * round.cos(),
            radius * up.cos() * round.sin(),
            radius * up.sin(),
        ]
    };
    let cylinder =
        |i: f64, j: f64, radius: f64| [radius * (0.2 * i).cos(), radius * (0.2 * i).sin(), j];
    type Shape = fn(f64, f64, f64) -> [f64; 3];
    let shapes: [(Shape, _); 3] = [
        (cylinder, "CIRCUMFERENTIAL, 0., 0., 0., 0., 0., 1."),
        (sphere, "SPHERICAL, 0., 0., 0."),
        (torus, "TOROIDAL, 0., 0., 0., 0., 0., 1., 5."),
    ];
    for (shape, smoothing) in shapes {
        let [flat, curved] = ["", smoothing].map(|smoothing| {
            let model = faceted([4, 4], |i, j| shape(i, j, 2.0), smoothing);
            let surface = surface(&model, false);
            let places =
                (0..400).map(|k| shape(f64::from(k) / 100.0, f64::from(k * 37 % 400) / 100.0, 2.0));
            places
                .map(|node| surface.project(node.into()).gap.abs())
                .fold(0.0, f64::max)
        });
        // R (1 − cos 0.1) is 0.01.
        assert!(
            flat > 0.009 && curved < 0.06 * flat,
            "{smoothing}: {flat}, {curved}"
        );
    }
}

#[test]
fn a_fillet_has_its_radius_and_a_tool_ends_just_past_its_edge() {
    let model = revolved(", FILLET RADIUS=1.");
    let (tool, facets) = (surface(&model, false), faceted_torus(""));
    // A corner of 45° stands off its fillet by R (1 / cos 22.5° − 1).
    let corner = tool.project(Point3::new(0.0, 7.0, 0.5));
    assert!((corner.gap - (1.0 / (PI / 8.0).cos() - 1.0)).abs() < 1e-12);
    assert!((corner.normal - Vector3::new(0.0, (PI / 8.0).cos(), (PI / 8.0).sin())).norm() < 1e-12);
    for (past, off_edge) in [(0.09, false), (0.11, true)] {
        assert_eq!(
            tool.project(Point3::new(7.0, 0.0, -2.0 - past)).off_edge,
            off_edge
        );
        let node = torus(-past, 0.5, 2.0);
        assert_eq!(
            surface(&facets, false).project(node.into()).off_edge,
            off_edge
        );
    }
}
