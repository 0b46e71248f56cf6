//! Every solid element: the patch test, rigid rotation, and the exactness of its stiffness.

use std::fmt::Write;
use std::path::Path;

use nalgebra::{Matrix3, Rotation3, Vector3};

use super::support::{TETRAHEDRA, assert_near};
use crate::fe::deck;
use crate::fe::element::ElementType;
use crate::fe::model::tensor;
use crate::fe::solver::{Algorithm, Settings, Statistics, solve};

/// Lamé's constants are both 400.
const ELASTIC: &str = "*ELASTIC\n1000., 0.25\n*EXPANSION\n1e-3\n";

fn solids() -> impl Iterator<Item = ElementType> {
    ElementType::ALL.into_iter().filter(|kind| !kind.is_truss())
}

/// A cube of side 2 in eight cells, distorted by moving their common corner.
struct Patch {
    nodes: Vec<Vector3<f64>>,
    mesh: String,
}

impl Patch {
    fn new(kind: ElementType) -> Self {
        let (mut nodes, mut elements) = (Vec::<Vector3<f64>>::new(), String::new());
        let pieces = match kind.linear() {
            ElementType::C3d4 => TETRAHEDRA.map(Vec::from).to_vec(),
            _ => vec![(0..8).collect()],
        };
        let natural = |corner| Vector3::from(ElementType::C3d8.natural(corner));
        let cells = (0..8).flat_map(|cell| pieces.iter().map(move |piece| (cell, piece)));
        for ((cell, piece), label) in cells.zip(1..) {
            let place = |&corner: &usize| match 0.5 * (natural(cell) + natural(corner)) {
                centre if centre == Vector3::zeros() => Vector3::new(0.15, -0.1, 0.2),
                place => place,
            };
            let corners: Vec<_> = piece.iter().map(place).collect();
            let middles =
                (kind.midside_edges().iter()).map(|&[a, b]| 0.5 * (corners[a] + corners[b]));
            write!(elements, "\n{label}").unwrap();
            for place in corners.iter().copied().chain(middles) {
                if !nodes.contains(&place) {
                    nodes.push(place);
                }
                let index = nodes.iter().position(|&node| node == place).unwrap();
                write!(elements, ", {}", index + 1).unwrap();
            }
        }
        let listed = nodes.iter().zip(1..);
        let listed: String = listed
            .map(|(at, label)| format!("{label}, {}, {}, {}\n", at.x, at.y, at.z))
            .collect();
        let mesh = format!(
            "*NODE, NSET=N\n{listed}*ELEMENT, TYPE={}, ELSET=E{elements}\n",
            kind.name()
        );
        Self { nodes, mesh }
    }

    /// Moves the nodes that `chosen` picks to `deformation` times their place.
    fn moved(&self, deformation: Matrix3<f64>, chosen: fn(&Vector3<f64>) -> bool) -> String {
        let mut card = String::from("*BOUNDARY\n");
        for (at, label) in self.nodes.iter().zip(1..).filter(|(at, _)| chosen(at)) {
            for (u, dof) in (deformation * at - at).iter().zip(1..) {
                writeln!(card, "{label}, {dof}, {dof}, {u:e}").unwrap();
            }
        }
        card
    }

    fn solve(&self, material: &str, steps: &[String]) -> StepEnd {
        let text = format!(
            "{}*MATERIAL, NAME=M\n{material}*SOLID SECTION, ELSET=E, MATERIAL=M\n\
             *INITIAL CONDITIONS, TYPE=TEMPERATURE\nN, 0\n{}*END STEP\n",
            self.mesh,
            steps.join("*END STEP\n")
        );
        let model = deck::parse(&text, Path::new("patch.inp")).unwrap();
        let (mut end, settings) = (
            StepEnd::default(),
            Settings::new(Algorithm::default(), None),
        );
        let points = model.elements[0].kind.points().len();
        solve(
            &model,
            &settings,
            &mut end.statistics,
            &mut |increment, _| {
                let stress =
                    |index| tensor(&(increment.point)(index / points, index % points).stress);
                end.stresses = (0..points * model.elements.len()).map(stress).collect();
                end.displacement = increment.displacement.to_vec();
                end.residuals = increment.residuals.to_vec();
                Ok(())
            },
        )
        .unwrap();
        end
    }

    #[track_caller]
    fn assert_uniform(
        &self,
        end: &StepEnd,
        deformation: Matrix3<f64>,
        stress: Matrix3<f64>,
        tolerance: f64,
    ) {
        for (at, u) in self.nodes.iter().zip(end.displacement.chunks(3)) {
            assert_near(
                (deformation * at - at - Vector3::from_row_slice(u)).amax(),
                0.0,
                1e-8,
            );
        }
        for found in &end.stresses {
            assert_near((found - stress).amax(), 0.0, tolerance);
        }
        assert_near(end.statistics.hourglass_energy, 0.0, 1e-9);
    }
}

#[derive(Default)]
struct StepEnd {
    stresses: Vec<Matrix3<f64>>,
    displacement: Vec<f64>,
    residuals: Vec<f64>,
    statistics: Statistics,
}

fn outside(at: &Vector3<f64>) -> bool {
    at.amax() == 1.0
}

fn base(at: &Vector3<f64>) -> bool {
    at.z == -1.0
}

fn hooke(strain: Matrix3<f64>) -> Matrix3<f64> {
    400.0 * (Matrix3::identity() * strain.trace() + 2.0 * strain)
}

#[test]
fn each_element_passes_the_patch_test_in_small_and_large_strain() {
    let gradient = Matrix3::new(0.1, 0.2, -0.05, 0.03, -0.08, 0.1, -0.15, 0.04, 0.06);
    let f = Matrix3::identity() + gradient;
    let green = 0.5 * (f.transpose() * f - Matrix3::identity());
    for kind in solids() {
        let patch = Patch::new(kind);
        for (step, stress) in [
            ("*STEP", hooke(gradient.symmetric_part())),
            (
                "*STEP, NLGEOM",
                f * hooke(green) * f.transpose() / f.determinant(),
            ),
        ] {
            let end = patch.solve(
                ELASTIC,
                &[format!("{step}\n*STATIC\n{}", patch.moved(f, outside))],
            );
            patch.assert_uniform(&end, f, stress, 1e-5);
        }
    }
}

/// Only the base is driven. Heat makes the cube 5% larger on the way.
#[test]
fn each_element_turns_and_expands_without_stress() {
    for kind in solids() {
        let patch = Patch::new(kind);
        let at = |step: i32| {
            let turn = Rotation3::new(Vector3::new(0.3, -0.2, 0.1) * f64::from(step));
            turn.matrix() * (1.0 + 0.01 * f64::from(step))
        };
        let step = |step| {
            let moved = patch.moved(at(step), base);
            format!(
                "*STEP, NLGEOM\n*STATIC\n*TEMPERATURE\nN, {}\n{moved}",
                10 * step
            )
        };
        let end = patch.solve(ELASTIC, &[1, 2, 3, 4, 5].map(step));
        patch.assert_uniform(&end, at(5), Matrix3::zeros(), 1e-6);
    }
}

/// Any term missing from the stiffness, of the stress or the pressure, would leave it linear.
#[test]
fn newton_converges_quadratically_under_pressure_that_follows() {
    for kind in solids() {
        let patch = Patch::new(kind);
        let held = patch.moved(Matrix3::identity(), base);
        let loaded = if kind.linear() == ElementType::C3d4 {
            "P3"
        } else {
            "P4"
        };
        let step = format!("*STEP, NLGEOM\n*STATIC, DIRECT\n{held}*DLOAD\nE, {loaded}, 8.\n");
        let residuals = patch.solve(ELASTIC, &[step]).residuals;
        let [.., before, after] = residuals[..residuals.partition_point(|&r| r > 1e-10)] else {
            panic!("{kind:?}: {residuals:?}")
        };
        assert!(
            (4..=8).contains(&residuals.len()) && after < before.powf(1.5),
            "{kind:?}: {residuals:?}"
        );
    }
}
