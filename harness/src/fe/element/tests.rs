//! Each solid element against the closed forms of an affine map.

use nalgebra::{Matrix3, Vector3};

use super::ElementType;

fn solids() -> impl Iterator<Item = ElementType> {
    ElementType::ALL.into_iter().filter(|kind| !kind.is_truss())
}

/// The positions and the volume of a sheared reference element.
fn sheared(kind: ElementType) -> (Vec<[f64; 3]>, f64) {
    let map = Matrix3::new(2.0, 0.3, 0.1, -0.2, 1.0, 0.4, 0.5, 0.0, 3.0);
    let position = |node| {
        (map * Vector3::from(kind.natural(node)))
            .add_scalar(7.0)
            .into()
    };
    let reference = if kind.linear() == ElementType::C3d4 {
        1.0 / 6.0
    } else {
        8.0
    };
    (
        (0..kind.node_count()).map(position).collect(),
        reference * map.determinant(),
    )
}

#[test]
fn a_shape_function_is_one_at_its_own_node_alone() {
    for kind in ElementType::ALL {
        for node in 0..kind.node_count() {
            for (other, value) in kind.shapes(kind.natural(node)).0.into_iter().enumerate() {
                assert_eq!(value, f64::from(node == other), "{kind:?}");
            }
        }
    }
}

#[test]
fn derivatives_match_central_differences() {
    for kind in ElementType::ALL {
        for axis in 0..3 {
            let moved = |by: f64| {
                let mut at = [0.1, 0.2, 0.3];
                at[axis] += by;
                kind.shapes(at)
            };
            for node in 0..kind.node_count() {
                let difference = (moved(1e-3).0[node] - moved(-1e-3).0[node]) / 2e-3;
                assert!(
                    (moved(0.0).1[node][axis] - difference).abs() < 1e-11,
                    "{kind:?}"
                );
            }
        }
    }
}

/// The divergence theorem: a unit pressure all round gives node a the force −∫ ∇Nₐ dV.
#[test]
fn pressure_all_round_balances_a_hydrostatic_stress() {
    for kind in solids() {
        let (positions, volume) = sheared(kind);
        let points: Vec<_> = kind
            .points()
            .iter()
            .map(|p| kind.geometry(p, &positions))
            .collect();
        assert!((points.iter().map(|p| p.volume).sum::<f64>() - volume).abs() < 1e-12);
        for node in 0..kind.node_count() {
            let inside = points
                .iter()
                .map(|p| p.volume * Vector3::from(p.gradients[node]));
            let outside = (0..kind.faces().len())
                .map(|face| Vector3::from(kind.pressure_forces(face, &positions)[node]));
            assert!(
                inside.chain(outside).sum::<Vector3<f64>>().norm() < 1e-12,
                "{kind:?}"
            );
        }
    }
}
