//! Integration points.

use std::sync::LazyLock;

use super::ElementType;

/// An integration point of the reference element.
#[derive(Clone, Debug)]
pub struct IntegrationPoint {
    pub(super) natural: [f64; 3],
    pub(super) weight: f64,
    /// N of each node.
    pub shapes: Vec<f64>,
    /// ∂N/∂(r, s, t) of each node.
    pub(super) derivatives: Vec<[f64; 3]>,
    /// The weight of each node in the point's temperature.
    pub temperature_weights: Vec<f64>,
}

impl IntegrationPoint {
    /// The temperature here, in the element with these `nodes`.
    pub fn temperature(&self, nodes: &[usize], nodal_temperature: &[f64]) -> f64 {
        // Summing differences keeps a uniform field exact.
        let first = nodal_temperature[nodes[0]];
        let shares = self.temperature_weights.iter().zip(nodes);
        first
            + shares
                .map(|(share, &node)| share * (nodal_temperature[node] - first))
                .sum::<f64>()
    }
}

impl ElementType {
    /// The integration points, in CalculiX's order.
    pub fn points(self) -> &'static [IntegrationPoint] {
        static POINTS: LazyLock<[Vec<IntegrationPoint>; ElementType::ALL.len()]> =
            LazyLock::new(|| {
                ElementType::ALL.map(|kind| {
                    kind.rule()
                        .into_iter()
                        .map(|(at, w)| kind.point(at, w))
                        .collect()
                })
            });
        &POINTS[self as usize]
    }

    fn point(self, at: [f64; 3], weight: f64) -> IntegrationPoint {
        let (shapes, derivatives) = self.shapes(at);
        IntegrationPoint {
            natural: at,
            weight,
            shapes,
            derivatives,
            temperature_weights: self.temperature_weights(at),
        }
    }

    /// As in CalculiX, a fully integrated brick takes a temperature of lower order, to match its strain.
    fn temperature_weights(self, at: [f64; 3]) -> Vec<f64> {
        match self {
            Self::C3d8 | Self::C3d8i => vec![0.125; 8],
            Self::C3d20 => {
                // The trilinear field through the values at the 2 × 2 × 2 Gauss points.
                let mut weights = vec![0.0; 20];
                for (gauss, _) in gauss_product(2, 3) {
                    let share: f64 = (0..3).map(|i| 0.5 * (1.0 + at[i] / gauss[i])).product();
                    for (weight, shape) in weights.iter_mut().zip(self.shapes(gauss).0) {
                        *weight += share * shape;
                    }
                }
                weights
            }
            _ => self.shapes(at).0,
        }
    }

    fn rule(self) -> Vec<([f64; 3], f64)> {
        match self {
            Self::T3d2 => vec![([0.0; 3], 2.0)],
            Self::C3d4 => vec![([0.25; 3], 1.0 / 6.0)],
            Self::C3d10 => {
                let far = (5.0 - 5f64.sqrt()) / 20.0;
                let near = 1.0 - 3.0 * far;
                [
                    [far; 3],
                    [near, far, far],
                    [far, near, far],
                    [far, far, near],
                ]
                .map(|at| (at, 1.0 / 24.0))
                .into()
            }
            Self::C3d8r => gauss_product(1, 3),
            Self::C3d8 | Self::C3d8i | Self::C3d20r => gauss_product(2, 3),
            Self::C3d20 => gauss_product(3, 3),
        }
    }
}

/// Gauss-Legendre points on [−1, 1]ᵈ, one to three a side, the first coordinate running fastest.
pub(super) fn gauss_product(order: usize, dimensions: usize) -> Vec<([f64; 3], f64)> {
    let line = if order == 1 {
        vec![(0.0, 2.0)]
    } else if order == 2 {
        let x = (1.0f64 / 3.0).sqrt();
        vec![(-x, 1.0), (x, 1.0)]
    } else {
        let x = 0.6f64.sqrt();
        vec![(-x, 5.0 / 9.0), (0.0, 8.0 / 9.0), (x, 5.0 / 9.0)]
    };
    let point = |mut index: usize| {
        let (mut at, mut weight) = ([0.0; 3], 1.0);
        for coordinate in &mut at[..dimensions] {
            *coordinate = line[index % order].0;
            weight *= line[index % order].1;
            index /= order;
        }
        (at, weight)
    };
    (0..order.pow(dimensions as u32)).map(point).collect()
}
